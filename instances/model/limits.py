"""The largest input that is accepted. Readers test a header's claim before they allocate for it."""

from bnp.instances.errors import InputError

LIMITS = {
    "customers": 3_000,
    "depots": 1_000,
    "kinds of vehicle": 3_000,
    "required edges": 3_000,
    "vertices": 50_000,
    "edges": 200_000,
}
# The rows of a table of customers and depots.
MAX_PLACES = LIMITS["customers"] + LIMITS["depots"]
MAX_FILE_BYTES = 256 * 2**20

# Whole numbers up to here are exact in float64.
MAX_NUMBER = 1e15


def check_size(count: int, what: str, line: int | None = None) -> None:
    if count > LIMITS[what]:
        raise InputError(f"{count:,} {what} are more than the limit of {LIMITS[what]:,}", line)
