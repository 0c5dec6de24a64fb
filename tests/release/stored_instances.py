"""Instances as plain data, so that a stored checkpoint does not depend on a random generator or on a reader."""

import importlib.util
from dataclasses import fields

import numpy as np

import bnp


def example(path):
    """A recorded example as a module. A checkpoint knows its formulation by this module's name."""
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def to_data(value):
    """The arguments that make an instance, without the empty ones."""
    if isinstance(value, bnp.Fleet):
        return [value.minimum, value.maximum]
    if isinstance(value, bnp.VRP | bnp.CARP | bnp.Vehicle):
        given = {field.name: to_data(getattr(value, field.name)) for field in fields(value)}
        if isinstance(value, bnp.VRP) and value.duration is value.distance:
            del given["duration"]
        return {name: each for name, each in given.items() if each not in (None, [], {}) or name == "end"}
    if isinstance(value, np.ndarray | np.generic):
        return to_data(value.tolist())
    if isinstance(value, tuple | list):
        return [to_data(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def from_data(data, release):
    """The instance, and the keywords of ``solve`` that it needs."""
    if isinstance(data, list):
        module = example(release / "examples" / "delivery_options.py")
        places, km, weights, carriers = data
        places, carriers = [module.Place(*each) for each in places], [module.Carrier(*each) for each in carriers]
        return module.Deliveries(places, np.array(km), weights, carriers), {"formulation": module.DeliveryOptions}
    given = data | {"fleet": tuple(data["fleet"]), "vehicles": [bnp.Vehicle(**v) for v in data.get("vehicles", [])]}
    if "allowed" in given:
        given["allowed"] = {int(customer): names for customer, names in given["allowed"].items()}
    return (bnp.CARP if "edges" in given else bnp.VRP)(**given), {}
