"""Tries SCIP's parameters at 1 and at the ends of their ranges, each group in a forked process that may crash.

As a script it tries all that are not refused, or with a number a seeded sample of so many groups, and prints faults.
"""

import os
import random
import resource
import signal
import sys
import tempfile
from collections import defaultdict

from proofs import PLAIN_TREE, assert_valid, optimum
from pyscipopt import Model
from random_instances import WITH_GAP

import bnp
from bnp.scip import parameters

INSTANCE, OPTIONS = WITH_GAP[7], PLAIN_TREE | {"cuts": "capacity"}
_CPU_SECONDS, _SECONDS, _GIGABYTES = 4, 120, 1


def other_values(name, default):
    kind, allowed = parameters._known()[name]
    if kind == "string":
        return [os.path.abspath("some.file"), os.path.abspath("missing/some.file")]
    if kind in ("bool", "char"):
        return [not default] if kind == "bool" else list(allowed)
    return [*allowed.split(","), 1]


def is_accepted(name, value):
    try:
        return bool(parameters.parsed({name: value}))
    except bnp.InputError:
        return False


def groups():
    """The parameters of one plug-in go together, with a heuristic switched on. Each limit goes alone."""
    found, defaults = defaultdict(dict), Model().getParams()
    for name, default in defaults.items():
        family = name if name.startswith("limits/") else "/".join(name.split("/")[:-1][:2])
        family = family.split("/")[0] if name.startswith(("display", "table", "reading", "nlhdlr", "expr")) else family
        for index, value in enumerate(other_values(name, default)):
            if is_accepted(name, value):
                found[family, index][name] = value
    for (family, index), group in found.items():
        switch = {f"{family}/freq": 1} if family.startswith("heuristics/") and f"{family}/freq" in defaults else {}
        if switch and not index:
            yield {}, switch
        yield switch, {name: value for name, value in group.items() if name not in switch}


def fault(given, preset):
    """What goes wrong with these parameters, if anything. Only a limit may keep the solve from its proof."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        resource.setrlimit(resource.RLIMIT_CPU, (_CPU_SECONDS, _CPU_SECONDS))
        signal.alarm(_SECONDS)
        for stream in 1, 2:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        try:
            result = bnp.solve(INSTANCE, preset=preset, scip=given, memory_limit=_GIGABYTES, **OPTIONS)
            assert_valid(INSTANCE, result, optimum(INSTANCE))
            is_limited = any(name.startswith(("limits/", "memory/")) for name in given) and (
                result.notes or "limit" in result.status
            )
            assert is_limited or (result.status, result.objective) == ("optimal", optimum(INSTANCE)), result.status
        except BaseException as error:
            os.write(writing, repr(error).encode())
        os._exit(0)
    os.close(writing)
    with os.fdopen(reading, errors="replace") as pipe:
        printed = pipe.read()
    status = os.waitpid(child, 0)[1]
    return f"signal {os.WTERMSIG(status)}" if status else printed


def faults(switch, group, preset):
    """Halves a group that fails, down to the parameters that are to blame."""
    if not (found := fault(switch | group, preset)):
        return []
    items = list(group.items())
    if len(items) <= 1 or (switch and fault(switch, preset)):
        return [(preset, switch | group if len(items) <= 1 else switch, found)]
    halves = dict(items[::2]), dict(items[1::2])
    return [each for half in halves for each in faults(switch, half, preset)] or [(preset, switch | group, found)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        assert all(bnp.solve(INSTANCE, preset=preset, **OPTIONS).nodes > 1 for preset in ("fast", "paper"))
        optimum(INSTANCE)
        cases = [(*group, preset) for group in groups() for preset in ("fast", "paper")]
        for case in random.Random(1).sample(cases, int(sys.argv[1])) if sys.argv[1:] else cases:
            for each in faults(*case):
                if not each[-1].startswith("InputError"):  # a clear refusal is no fault
                    print(*each, flush=True)
        print("tried", sys.argv[1] if sys.argv[1:] else len(cases))
