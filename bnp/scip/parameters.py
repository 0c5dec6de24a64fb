"""SCIP's parameters: those that branch-and-price needs, and which of them a user may change."""

import difflib
import math
import os
import re
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from pyscipopt import Model

from bnp.instances import InputError, check_writable
from bnp.pricing.mip.model import quiet_model

Parameters = Mapping[str, Any] | Sequence[str] | str
"""Values by name, or texts ``NAME=VALUE``."""

_DUAL_TOLERANCE, _DUAL_TOLERANCE_RANGE = 1e-7, (1e-10, 1e-4)  # the first in the engine's units
_COLUMNS_PER_ROUND = 10_000  # a whole basis, where SCIP would take 100
_TRUTH = {"true": True, "1": True, "false": False, "0": False}

_PROPAGATORS = "dualfix genvbounds obbt nlobbt probing pseudoobj redcost rootredcost symmetry vbounds"
_NEEDED = {
    **{f"propagating/{name}/freq": -1 for name in _PROPAGATORS.split()},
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

_WITH_POOL = {
    "lp/cleanupcols": True,  # children inherit only the basis
    "lp/cleanupcolsroot": True,
    "lp/colagelimit": 3,  # the solves for which a column may be unused
    "lp/rowagelimit": 3,  # no row of ours can leave, but this also says how often SCIP looks at the columns' ages
}

_GUARDED = (
    (r"presolving/.*|propagating/.*|constraints/.*|conflict/.*", "SCIP would reason as if it knew all columns"),
    (r"misc/(allow\w+dualreds|usesymmetry|scaleobj)", "SCIP would reason as if it knew all columns"),
    (r"separating/.*", "pricing must know every row of the LP; choose cuts with the setting `cuts`"),
    (r"numerics/.*|lp/check\w+", "the proof relies on these tolerances"),
    (r"lp/(solvefreq|(min)?solvedepth|disablecutoff|(root)?iterlim)", "pricing needs the optimal duals of every node"),
    (r"lp/(cleanup\w+|\w+agelimit)|pricing/.*", "pricing keeps track of the LP's rows and columns"),
    (r"pricers/.*|reoptimization/.*|exact/.*|certificate/.*|benders/.*", "it does not work with bnp's pricer"),
    (r"(limits|estimation)/(auto)?restart\w*(/.*)?|misc/catchctrlc", "bnp has to see every node and every Ctrl-C"),
    (r"solvingphases/enabled", "SCIP would change other parameters as it goes"),
)

_WRITTEN = "visual/vbcfilename", "visual/bakfilename", "heuristics/alns/rewardfilename"
_READ = "estimation/regforestfilename", "heuristics/repair/filename"
_NODE_LIMITS = "limits/nodes", "limits/totalnodes"
_OF_ONE_MODEL = *_WRITTEN, "limits/stallnodes", "limits/solutions", "limits/bestsol", "limits/softtime"
_OF_WHOLE_TREE = *_OF_ONE_MODEL, "limits/gap", "limits/absgap", "limits/primal", "limits/dual"


def prepare(scip: Model, scale: float, has_pool: bool) -> None:
    """After our plug-ins are included. ``scale`` is the engine's units in one of SCIP's."""
    least, most = _DUAL_TOLERANCE_RANGE
    scip.setParams(_NEEDED)
    if has_pool:
        scip.setParams(_WITH_POOL)
    scip.setParam("numerics/dualfeastol", min(max(_DUAL_TOLERANCE / scale, least), most))


def admit(scip: Model, columns: int = _COLUMNS_PER_ROUND) -> None:
    """How many columns may enter the LP in one round below the root. The others wait for the next round."""
    scip.setIntParam("pricing/maxvars", columns)


def parsed(given: Parameters | None) -> dict[str, Any]:
    """The user's parameters, each with a value of its type, if that is a change. Refuses those that break exactness."""
    if not given:
        return {}
    if not isinstance(given, Mapping):
        texts = [given] if isinstance(given, str) else given
        if wrong := [text for text in texts if "=" not in str(text)]:
            raise InputError(f"write a SCIP parameter as NAME=VALUE, not {wrong[0]!r}")
        given = {name.strip(): value.strip() for name, _, value in (text.partition("=") for text in texts)}
    values = {name: _value(name, value) for name, value in given.items()}
    changed = {name: value for name, value in values.items() if value != _usual()[name]}
    for name, value in changed.items():
        if _reason(name):
            raise _refusal(name)
        if name in _WRITTEN:
            check_writable(value)
        if name in _READ and not os.path.isfile(value):
            raise InputError(f"is no file, but the SCIP parameter {name} names it", path=value)
    return changed


def written_files(values: Mapping[str, Any]) -> list[str]:
    return [values[name] for name in _WRITTEN if name in values]


def node_limit(values: Mapping[str, Any]) -> float:
    """We count the nodes ourselves, over all models and workers."""
    return float(min((values[name] for name in _NODE_LIMITS if values.get(name, -1) >= 0), default=math.inf))


def needs_one_model(values: Mapping[str, Any]) -> bool:
    """Whether a new model would start a file or a count again."""
    return any(name in values for name in _OF_ONE_MODEL)


def of_whole_tree(values: Mapping[str, Any]) -> list[str]:
    """The names of those that would be wrong in a worker's subtree."""
    return [name for name in values if name in _OF_WHOLE_TREE]


def for_workers(values: Mapping[str, Any]) -> dict[str, Any]:
    """The solve itself enforces the limits on time and nodes."""
    left_out = {"limits/time", *_NODE_LIMITS, *of_whole_tree(values)}
    return {name: value for name, value in values.items() if name not in left_out}


def guarded_values(scip: Model) -> dict[str, Any]:
    return {name: value for name, value in scip.getParams().items() if _reason(name)}


def check_unchanged(scip: Model, before: Mapping[str, Any]) -> None:
    for name, value in before.items():
        if scip.getParam(name) != value:
            raise _refusal(name)


def _value(name: str, value: Any) -> Any:
    if name not in _known():
        if _reason(name):  # of one of our plug-ins
            raise _refusal(name)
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
    if _reason(name):
        raise _refusal(name)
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


@cache
def _usual() -> dict[str, Any]:
    """The values in our models. The dual tolerance depends on the instance."""
    return dict(quiet_model("usual").getParams()) | _NEEDED | {"numerics/dualfeastol": None, "display/verblevel": None}
