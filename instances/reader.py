"""Recognises a file's format from its content, and reads it."""

from bnp.instances.carp import CARP
from bnp.instances.errors import FilePath, InputError, in_file, quoted
from bnp.instances.esppcc import ESPPCC
from bnp.instances.fleet import Fleet, FleetLike
from bnp.instances.formats.carplib import is_carplib, is_plain_carp, read_carplib, read_plain_carp
from bnp.instances.formats.cordeau import is_cordeau, read_cordeau
from bnp.instances.formats.customer_table import find_customer_table, read_customer_table
from bnp.instances.formats.golden import is_golden, read_golden
from bnp.instances.formats.mixed import is_mixed, read_mixed
from bnp.instances.formats.options import Options
from bnp.instances.formats.solomon import is_solomon, read_solomon
from bnp.instances.formats.street_table import find_street_table, read_street_table
from bnp.instances.formats.text import read_text
from bnp.instances.formats.tsplib import is_tsplib, read_tsplib
from bnp.instances.vrp import VRP


def read(
    path: FilePath,
    *,
    customers: int | None = None,
    rounding: str | None = None,
    vehicles: FleetLike = None,
    capacity: float | None = None,
    depot: str | int | None = None,
    matrix: FilePath | None = None,
    speed: float | None = None,
    encoding: str | None = None,
) -> VRP | CARP | ESPPCC:
    """Reads a Solomon, TSPLIB, VRPLIB, SPPRCLIB or CARP file, or a CSV table of customers or of streets.

    Args:
        customers: Keep only the first so many.
        rounding: ``trunc1``, ``nint`` or ``none``, in place of the format's convention for Euclidean distances.
        vehicles: As ``Fleet.of`` takes it. By default at most the file's number, and no limit in a CARP.
        capacity: Needed for a table; in other files it replaces the stated one.
        depot: The name of the depot in a table, or its number in a CARP file.
        matrix: A CSV file of distances between the customers of a table.
        speed: For a table of customers whose times are minutes: the distance driven in an hour.
        encoding: The code page of a file that is not Unicode.

    Raises:
        InputError: If the file is malformed, ambiguous or too large, or an option does not apply to it.
    """
    fleet = None if vehicles is None else Fleet.of(vehicles)
    options = Options(customers, rounding, fleet, capacity, depot, matrix, speed)
    with in_file(path):
        text = read_text(path, encoding)
        if is_mixed(text):
            return read_mixed(text, options)
        if is_tsplib(text):
            return read_tsplib(text, options)
        if is_carplib(text):
            return read_carplib(text, options)
        if is_golden(text):
            return read_golden(text, options)
        if is_cordeau(text):
            return read_cordeau(text, options)
        if is_solomon(text):
            return read_solomon(text, options)
        if table := find_street_table(text):
            return read_street_table(table, text, options)
        if table := find_customer_table(text):
            return read_customer_table(table, text, options, encoding)
        if is_plain_carp(text):
            return read_plain_carp(text, options)
        if not text.lines:
            raise InputError("the file is empty")
        raise text.lines[0].error(
            f"{quoted(text.lines[0].text)} does not start a Solomon, TSPLIB or CARP file, and no line is the header "
            "of a table of customers (name, x, y, demand) or of streets (from, to, cost, demand)"
        )
