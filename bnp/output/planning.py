"""From an instance and its result to the plan that tables and exports show."""

from typing import Any

from bnp.instances import CARP, VRP, InputError
from bnp.output.plan import Plan
from bnp.output.stops import plan_stops
from bnp.output.streets import plan_streets
from bnp.result_data import ResultData


def plan_of(instance: VRP | CARP, result: ResultData) -> Plan:
    check_instance(instance)
    check_result(instance, result)
    return plan_streets(instance, result) if isinstance(instance, CARP) else plan_stops(instance, result)


def check_instance(instance: object) -> None:
    if not isinstance(instance, VRP | CARP):
        raise InputError(f"tables and exports are made for a VRP or a CARP, not for {type(instance).__name__}")


def check_result(instance: Any, result: ResultData) -> None:
    if result.problem != instance.problem:
        raise InputError(
            f"the result is of a {result.problem.upper()}, but the instance is a {instance.problem.upper()}"
        )
