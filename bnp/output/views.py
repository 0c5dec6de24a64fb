"""What a ``Result`` shows of itself. It lies below this package, and asks for these by a plug-in's name."""

from typing import Any

from bnp.instances import CARP, VRP, InputError
from bnp.output.plan import Plan, Row
from bnp.output.stops import plan_stops
from bnp.output.streets import plan_streets
from bnp.output.summary import summary_html
from bnp.result import Result


class Views:
    def table(self, result: Result, instance: Any) -> list[Row]:
        return plan_of(instance, result).rows()

    def html(self, result: Result) -> str:
        return summary_html(result)


def plan_of(instance: VRP | CARP, result: Result) -> Plan:
    check_instance(instance)
    check_result(instance, result)
    return plan_streets(instance, result) if isinstance(instance, CARP) else plan_stops(instance, result)


def check_instance(instance: object) -> None:
    if not isinstance(instance, VRP | CARP):
        raise InputError(f"tables and exports are made for a VRP or a CARP, not for {type(instance).__name__}")


def check_result(instance: Any, result: Result) -> None:
    if result.problem != instance.problem:
        raise InputError(
            f"the result is of a {result.problem.upper()}, but the instance is a {instance.problem.upper()}"
        )
