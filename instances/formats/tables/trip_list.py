"""A matrix that is written as a list with a row for each trip: from, to, and a distance or a duration."""

import re
from math import inf, nan

import numpy as np

from bnp.instances.errors import quoted
from bnp.instances.formats.line import Line
from bnp.instances.formats.sheets.headings import key, listed, unit, words
from bnp.instances.formats.sheets.sheet import Sheet
from bnp.instances.formats.tables.matrix_cells import Matrix, borne_unit, cell_value
from bnp.instances.model.validation import roads

_FROM, _TO = re.compile("(from|origin|source|start)(id|name)?"), re.compile("(to|destination|target|end)(id|name)?")
_VALUES = {"matrix": re.compile("dist|length|km|met(er|re)|mile|cost"), "durations": re.compile("dur|time|min|sec")}
# A list of trips has a row for each pair of places, which is far more memory than a matrix of the same size takes.
_MAX_ROWS = 1_100_000


def read_trips(sheet: Sheet, names: list[str], kind: str, what: str) -> Matrix | None:
    """``None`` if the sheet is no such list."""
    for start in sheet.starts():
        ends = [[at for at, cell in enumerate(start.cells[:20]) if end.fullmatch(key(cell))] for end in (_FROM, _TO)]
        if all(ends) and not set(names) <= set(start.cells):
            break
    else:
        return None
    header, *rows = start.rows(_MAX_ROWS)
    tail, head = (next(at for at, cell in enumerate(header.cells) if end.fullmatch(key(cell))) for end in (_FROM, _TO))
    others = [at for at, cell in enumerate(header.cells) if cell and at not in (tail, head)]
    found = [at for at in others if any(map(_VALUES[kind].match, words(header.cells[at])))]
    if len(found := found or others) != 1:
        raise header.line.error(f"one column must hold the {what}; the headings are {listed(header.cells)}")
    index = {name.casefold(): site for site, name in enumerate(names)} | {name: site for site, name in enumerate(names)}
    strangers: dict[str, Line] = {}
    borne = borne_unit((line, cell) for line, cells in rows[:3] for cell in cells[found[0] : found[0] + 1])
    values, seen = np.full((len(names),) * 2, nan), np.zeros((len(names),) * 2, dtype=bool)
    for line, cells in rows:
        if len(cells) != len(header.cells):
            raise line.error(f"the row has {len(cells)} cells, but the header has {len(header.cells)}")
        one, other = (index.get(cells[end], index.get(cells[end].casefold())) for end in (tail, head))
        if (one is None) != (other is None):
            strangers.setdefault(cells[tail if one is None else head], line)
        if one is not None and other is not None and one != other:
            if seen[one, other]:
                raise line.error(f"there is a second row from {quoted(names[one])} to {quoted(names[other])}")
            values[one, other], seen[one, other] = cell_value(line, cells[found[0]], what, borne), True
    for site in np.flatnonzero(~(seen | seen.T).any(axis=0)) if len(names) > 1 else ():
        raise header.line.error(f"no trip starts or ends at {quoted(names[site])}")
    notes: tuple[str, ...] = ()
    if len(names) > 1 and not (seen & seen.T).any() and (seen | seen.T).sum() == seen.size - len(seen):
        values, notes = np.where(seen, values, values.T), (f"each {what} is listed once, and was taken for both ways",)
    if np.isnan(values).sum() > len(names):
        _refuse_misspelt(strangers, names)
    unused = tuple(header.cells[at] for at in others if at != found[0] and any(cells[at] for _, cells in rows))
    stated = borne or unit(header.cells[found[0]])
    return Matrix(roads(np.where(np.isnan(values), inf, values), what), stated, notes, not_considered=unused)


def _refuse_misspelt(strangers: dict[str, Line], names: list[str]) -> None:
    """A list may have further places. But where trips are missing, one that is almost a stop's name is a slip."""
    known = {key(name): name for name in names}
    for stranger, line in strangers.items():
        if key(stranger) in known:
            raise line.error(f"is {quoted(stranger)} the stop {quoted(known[key(stranger)])}? Spell both alike")
