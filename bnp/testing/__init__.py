"""Tries a user's pricer or resource against enumeration."""

from bnp.testing.pricer_check import PricerFailure, check_pricer
from bnp.testing.resource_check import ResourceFailure, check_resource

__all__ = ["PricerFailure", "ResourceFailure", "check_pricer", "check_resource"]
