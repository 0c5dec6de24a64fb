"""SCIP's parameters: those that branch-and-price needs, and which of them a user may change."""

import difflib
import os
import re
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from pyscipopt import Model

from bnp.instances import InputError

Parameters = Mapping[str, Any] | Sequence[str] | str
"""Values by name, or texts ``NAME=VALUE``."""

_DUAL_TOLERANCE, _DUAL_TOLERANCE_RANGE = 1e-7, (1e-10, 1e-4)  # the first in the engine's units
_COLUMNS_PER_ROUND = 10_000  # a whole basis, where SCIP would take 100
_TRUTH = {"true": True, "1": True, "false": False, "0": False}

_NEEDED = {
    "constraints/linear/propfreq": -1,
    "lp/disablecutoff": 1,
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "misc/usesymmetry": 0,
    "nodeselection/bfs/stdpriority": 10**6,
    "nodeselection/bfs/minplungedepth": 0,
    "nodeselection/bfs/maxplungedepth": 0,
    "pricing/maxvars": _COLUMNS_PER_ROUND,
    "pricing/maxvarsroot": _COLUMNS_PER_ROUND,
    "separating/maxaddrounds": -1,
    "separating/maxstallrounds": -1,
    "separating/maxstallroundsroot": -1,
    "separating/poolfreq": -1,
    "separating/cuts/expbackoff": 1,
}

_GUARDED = (
    (r"presolving/.*|propagating/.*|constraints/.*|conflict/.*", "SCIP would reason as if it knew all columns"),
    (r"misc/(allow\w+dualreds|usesymmetry|scaleobj)", "SCIP would reason as if it knew all columns"),
    (r"separating/.*", "pricing must know every row of the LP; choose cuts with the setting `cuts`"),
    (r"numerics/.*|lp/check\w+", "the proof relies on these tolerances"),
    (r"lp/(solvefreq|solvedepth|disablecutoff|(root)?iterlim)", "pricing needs the optimal duals of every node"),
    (r"lp/(cleanup\w+|\w+agelimit)|pricing/.*", "pricing keeps track of the LP's rows and columns"),
    (r"pricers/.*|reoptimization/.*|exact/.*|certificate/.*|benders/.*", "it does not work with bnp's pricer"),
    (r"(limits|estimation)/(auto)?restart\w*(/.*)?|misc/catchctrlc", "bnp has to see every node and every Ctrl-C"),
)


def prepare(scip: Model, scale: float) -> None:
    """After our plug-ins are included. ``scale`` is the engine's units in one of SCIP's."""
    least, most = _DUAL_TOLERANCE_RANGE
    scip.setParams(dict.fromkeys(_foreign_propagators(), -1) | _NEEDED)
    scip.setParam("numerics/dualfeastol", min(max(_DUAL_TOLERANCE / scale, least), most))


def admit(scip: Model, columns: int = _COLUMNS_PER_ROUND) -> None:
    """How many columns may enter the LP in one round below the root. The others wait for the next round."""
    scip.setIntParam("pricing/maxvars", columns)


def parsed(given: Parameters | None) -> dict[str, Any]:
    """The user's parameters, each with a value of its type. Refuses those that would break exactness."""
    if not given:
        return {}
    if not isinstance(given, Mapping):
        texts = [given] if isinstance(given, str) else given
        if wrong := [text for text in texts if "=" not in str(text)]:
            raise InputError(f"write a SCIP parameter as NAME=VALUE, not {wrong[0]!r}")
        given = {name.strip(): value.strip() for name, _, value in (text.partition("=") for text in texts)}
    return {name: _value(name, value) for name, value in given.items()}


def guarded_values(scip: Model) -> dict[str, Any]:
    return {name: value for name, value in scip.getParams().items() if _reason(name)}


def check_unchanged(scip: Model, before: Mapping[str, Any]) -> None:
    for name, value in before.items():
        if scip.getParam(name) != value:
            raise _refusal(name)


def _value(name: str, value: Any) -> Any:
    if _reason(name):
        raise _refusal(name)
    if name not in _known():
        close = difflib.get_close_matches(name, list(_known()), n=1)
        raise InputError(f"SCIP has no parameter {name!r}" + (f"; did you mean {close[0]!r}?" if close else ""))
    (kind, allowed), text = _known()[name], str(value).strip('"')
    if kind == "string" or (kind == "char" and len(text) == 1 and text in allowed):
        return text
    if kind == "bool" and text.lower() in _TRUTH:
        return _TRUTH[text.lower()]
    wanted = "true or false" if kind == "bool" else f"one of the letters {allowed}"
    if kind not in ("bool", "char"):
        number, (least, most) = float if kind == "real" else int, allowed.split(",")
        with suppress(ValueError):
            if number(least) <= number(text) <= number(most):
                return number(text)
        wanted = f"a {'' if kind == 'real' else 'whole '}number between {least} and {most}"
    raise InputError(f"the SCIP parameter {name} must be {wanted}, not {value!r}")


def _reason(name: str) -> str | None:
    return next((reason for pattern, reason in _GUARDED if re.fullmatch(pattern, name)), None)


def _refusal(name: str) -> InputError:
    return InputError(f"the SCIP parameter {name} cannot be changed, or the result might not be exact: {_reason(name)}")


@cache
def _known() -> dict[str, tuple[str, str]]:
    """Each parameter's type and range. Only a file of parameters gives these; a wrong value makes SCIP print errors."""
    with tempfile.TemporaryDirectory() as folder:
        Model().writeParams(path := os.path.join(folder, "all.set"), onlychanged=False, verbose=False)
        text = Path(path).read_text()
    found = re.findall(
        r"^# \[type: (\w+), advanced: \w+(?:, range: .(.*?).)?, default: .*\n(\S+) =", text, re.MULTILINE
    )
    return {name: (kind, allowed) for kind, allowed, name in found}


def _foreign_propagators() -> list[str]:
    names = "dualfix genvbounds obbt nlobbt probing pseudoobj redcost rootredcost symmetry vbounds"
    return [f"propagating/{name}/freq" for name in names.split()]
