"""Resumes a solve from its checkpoint, and keeps the checkpoint up to date."""

import math
import os
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace

from bnp.engine.context import Context
from bnp.engine.methods import Methods
from bnp.engine.node import Node
from bnp.instances import InputError, check_writable
from bnp.instances.errors import FilePath
from bnp.instances.output import remove_drafts
from bnp.run.checkpoint import file
from bnp.run.checkpoint.fingerprint import doubt_about_format_1, instance_fingerprint, master_fingerprint
from bnp.run.checkpoint.search_state import SearchState, keeps_restrictions
from bnp.settings import Settings

_PROOF = ("upper_bound", "formulation", "pricer", "separators", "branching")
"""The settings on which a stored proof rests. A plug-in may do anything to the problem."""
_NETWORK = ("carp_network", "relaxation", "cuts")
"""The settings that can change the master."""


class Keeper:
    """Reads and writes the checkpoint of one solve. It is made before the search, which
    a refused file never starts.

    Attributes:
        earlier_seconds: Of the parts before this one.
        ceiling: For the units in which the earlier parts ended.
        notes: For the result.
    """

    def __init__(self, path: FilePath, instance: object, name: str, settings: Settings) -> None:
        self._path, self._instance, self._name, self._settings = path, instance, name, settings
        self._stored: file.Summary | None
        self._stored, self._state = file.read(path) if os.path.exists(path) else (None, b"")
        self.earlier_seconds = self._stored.seconds if self._stored else 0.0
        self.ceiling = math.inf if self._stored is None or self._stored.ceiling is None else self._stored.ceiling
        self._is_finished = self._stored is not None and not self._stored.open_nodes
        self.notes: list[str] = []
        self._due, self._is_failing = time.monotonic() + settings.checkpoint_every, False
        if changes := self._changes(_PROOF):
            raise file.refusal(path, f"is a checkpoint of another proof, with {changes}")
        if not self._is_finished:
            check_writable(path)

    @property
    def settings(self) -> Settings:
        """Those to go on with. Stored nodes name resources by their index, so the order of these stays as it was."""
        if self._stored is None:
            return self._settings
        return replace(self._settings, tightest_first=bool(self._stored.settings.get("tightest_first")))

    def expect_no_file(self) -> None:
        """For an instance that needs no search, and so never has a checkpoint."""
        if self._stored:
            raise self._other_instance()

    def resume(self, methods: Methods) -> Sequence[Node]:
        """The open nodes. The methods, the best solution and the statistics become as they were."""
        context, stored = methods.context, self._stored
        model, bounds, meter = context.model, context.bounds, context.meter
        if model.master.lazy or model.master.oracle:
            raise InputError(
                "no checkpoint can tell whether lazy constraints or an oracle have changed, so none is kept"
            )
        if model.has_resources:
            raise InputError(
                "a network with resources= cannot have a checkpoint: nothing would show that its functions have changed"
            )
        if not keeps_restrictions(model):
            self.notes.append("the formulation has no `restore`, so a resumed solve repeats some of its branching")
        self._fingerprints = master, data = master_fingerprint(model), instance_fingerprint(self._instance)
        if stored and (stored.master, stored.data) not in ((master, data), (master.split()[0], None)):
            raise self._other_instance()
        remove_drafts(self._path)
        if stored is None:
            return [Node.root(model)]
        state, self._state = SearchState.from_bytes(model, self._state), b""
        meter.counts.update(stored.counts)
        meter.seconds.update(stored.phases)
        meter.nodes_by_worker = list(stored.nodes_by_worker)
        if stored.data is None and (doubt := doubt_about_format_1(model, not self._settings.formulation)):
            self.notes.append(f"the checkpoint is of format 1, which {doubt}; its routes are used, but not its bounds")
            self._is_finished = False
            bounds.offer(state.best_paths or [])
            return [Node.root(model)]
        if self._changes(["relaxation"]):
            state = replace(state, learned=replace(state.learned, relaxation=methods.relaxation))
        state.hand_to(methods)
        if state.best_paths is not None and bounds.best is None:
            raise file.refusal(self._path, "is a damaged checkpoint: its routes are no solution")
        self._is_finished &= bounds.ceiling is None
        meter.open_nodes, bounds.history = len(state.nodes), list(stored.history)
        return state.nodes

    def save_if_due(self, methods: Methods, open_nodes: Callable[[], Sequence[Node]]) -> None:
        if time.monotonic() >= self._due:
            self.save(methods, open_nodes())

    def save(self, methods: Methods, nodes: Sequence[Node]) -> None:
        """A failure is only a warning: the solve goes on, and the last good file stays."""
        if self._is_finished:
            return
        context = methods.context
        if context.bounds.ceiling is not None:  # the search is about to start again
            nodes = [Node.root(context.model)]
        try:
            with context.meter.timed("saving"):
                state = SearchState.of(methods, nodes).to_bytes(context.model)
                file.write(self._path, self._summary(context, nodes), state)
            self._is_failing = False
        except (InputError, MemoryError) as error:
            message = f"the checkpoint was not saved, and any earlier one is kept: {str(error) or 'out of memory'}"
            if not self._is_failing:
                warnings.warn(message, RuntimeWarning, stacklevel=1)
            self._is_failing, self.notes = True, list(dict.fromkeys([*self.notes, message]))
        self._due = time.monotonic() + self._settings.checkpoint_every

    def _summary(self, context: Context, nodes: Sequence[Node]) -> file.Summary:
        bounds, meter, ceiling = context.bounds, context.meter, context.model.units.ceiling
        lower, best = bounds.standing
        return file.Summary(
            instance=self._name,
            master=self._fingerprints[0],
            data=self._fingerprints[1],
            ceiling=ceiling if ceiling < math.inf else None,
            settings=self.settings.to_dict(),
            seconds=bounds.seconds,
            lower_bound=best.cost if best and not nodes else lower,
            objective=best.cost if best else None,
            routes=best.routes if best else [],
            open_nodes=len(nodes),
            history=bounds.history,
            counts=dict(meter.counts),
            phases=dict(meter.seconds),
            nodes_by_worker=meter.nodes_by_worker,
        )

    def _changes(self, names: Sequence[str]) -> str:
        now = self._settings.to_dict()
        then = self._stored.settings if self._stored else now
        return ", ".join(f"{name}={then[name]!r} (now {now[name]!r})" for name in names if then[name] != now[name])

    def _other_instance(self) -> InputError:
        assert self._stored is not None
        cause = f"is a checkpoint of another instance ({self._stored.instance}), or of other data, vehicles or rounding"
        if changes := self._changes(_NETWORK):
            cause += f", or of another network, with {changes}"
        return file.refusal(self._path, cause)
