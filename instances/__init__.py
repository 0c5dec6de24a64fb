"""Problem data, file formats and the solution checker. Importing this package loads only NumPy."""

from bnp.instances.checker.verdict import Verdict, check
from bnp.instances.errors import InputError
from bnp.instances.generators import random_carp, random_cvrp, random_day, random_esppcc, random_vrptw
from bnp.instances.infeasibility.explanation import explain_infeasibility
from bnp.instances.model.carp import CARP
from bnp.instances.model.esppcc import ESPPCC
from bnp.instances.model.fleet import Fleet
from bnp.instances.model.solution import Solution
from bnp.instances.model.vehicle import Vehicle
from bnp.instances.model.vrp import VRP
from bnp.instances.output import check_writable, write_whole
from bnp.instances.pyvrp_data import from_pyvrp
from bnp.instances.reader import read
from bnp.instances.samples import sample
from bnp.instances.solution import named_routes, read_solution, write_solution
from bnp.instances.toml_file import read_toml

__all__ = [
    "CARP",
    "ESPPCC",
    "VRP",
    "Fleet",
    "InputError",
    "Solution",
    "Vehicle",
    "Verdict",
    "check",
    "check_writable",
    "explain_infeasibility",
    "from_pyvrp",
    "named_routes",
    "random_carp",
    "random_cvrp",
    "random_day",
    "random_esppcc",
    "random_vrptw",
    "read",
    "read_solution",
    "read_toml",
    "sample",
    "write_solution",
    "write_whole",
]
