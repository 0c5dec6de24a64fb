"""What the user asks of workers, and whether this solve can have them."""

from dataclasses import dataclass
from importlib.util import find_spec

from bnp import plugins
from bnp.instances import InputError
from bnp.run.solver_spec import SolverSpec


@dataclass(frozen=True)
class WorkerOptions:
    """How many workers to use and where, and what they build their solvers from.

    Attributes:
        workers: To start on this machine. With a scheduler, the most of its threads to use, or 0 for all.
        spec: Pickled.
    """

    workers: int
    scheduler: str | None
    spec: bytes

    @staticmethod
    def of(spec: SolverSpec, workers: int | None, scheduler: str | None, **local: object) -> "WorkerOptions | None":
        """``None`` for a solve in one process. ``local`` has the keywords that work only there."""
        if workers is not None and (isinstance(workers, bool) or not isinstance(workers, int) or workers < 1):
            raise InputError(f"workers must be a whole number of at least 1, not {workers!r}")
        if scheduler is None and workers in (None, 1):
            return None
        if given := [name for name, value in local.items() if value is not None]:
            raise InputError(f"{given[0]} cannot be used with workers, because each has SCIP models of its own")
        if not find_spec("distributed"):
            raise InputError("workers need Dask: install bnp with the extra 'cluster'")
        for plugin in (*spec.pricer, *spec.separators, *spec.branching, *spec.formulation):
            _pickled(plugin, f"the plug-in {plugins.name_of(plugin)}")
        return WorkerOptions(workers or 0, scheduler, _pickled(spec, "the instance"))


def _pickled(value: object, name: str) -> bytes:
    import cloudpickle  # Dask's own, which also sends classes that a script or a notebook defines

    try:
        data: bytes = cloudpickle.dumps(value)
        cloudpickle.loads(data)
    except Exception as error:
        raise InputError(f"{name} cannot be sent to workers: {error}") from error
    return data
