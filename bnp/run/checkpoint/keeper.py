"""Resumes a solve from its checkpoint, and keeps the checkpoint up to date."""

import os
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

from bnp.engine.methods import Methods
from bnp.engine.node import Node
from bnp.instances import InputError, check_writable
from bnp.instances.errors import FilePath
from bnp.instances.output import remove_drafts
from bnp.run.checkpoint import file
from bnp.run.checkpoint.fingerprint import fingerprint
from bnp.run.checkpoint.search_state import SearchState, keeps_restrictions
from bnp.settings import Settings

_PROOF = ("upper_bound", "formulation", "pricer", "separators", "branching")
"""The settings on which a stored proof rests. A plug-in may do anything to the problem."""
_NETWORK = ("carp_network", "relaxation", "cuts")
"""The settings that can change the master."""


class Keeper:
    """Made before the search, which a file that is refused never starts.

    Attributes:
        earlier_seconds: Of the parts before this one.
        notes: For the result.
    """

    def __init__(self, path: FilePath, name: str, settings: Settings) -> None:
        self._path, self._name, self._settings = path, name, settings
        self._stored: file.Summary | None
        self._stored, self._state = file.read(path) if os.path.exists(path) else (None, b"")
        self.earlier_seconds = self._stored.seconds if self._stored else 0.0
        self.notes: list[str] = []
        self._due, self._is_failing = time.monotonic() + settings.checkpoint_every, False
        if changes := self._changes(_PROOF):
            raise file.refusal(path, f"is a checkpoint of another proof, with {changes}")
        if not self.is_finished:
            check_writable(path)

    @property
    def is_finished(self) -> bool:
        return self._stored is not None and not self._stored.open_nodes

    def expect_no_file(self) -> None:
        """For an instance that needs no search, and so never has a checkpoint."""
        if self._stored:
            raise self._other_instance()

    def resume(self, methods: Methods) -> Sequence[Node]:
        """The open nodes. The methods, the best solution and the statistics become as they were."""
        self._methods, context, stored = methods, methods.context, self._stored
        model, bounds, meter = context.model, context.bounds, context.meter
        if not keeps_restrictions(model):
            self.notes.append("the formulation has no `restore`, so a resumed solve repeats some of its branching")
        if stored and stored.master != self._fingerprint:
            raise self._other_instance()
        remove_drafts(self._path)
        if stored is None:
            return [Node.root(model)]
        state, self._state = SearchState.from_bytes(model, self._state), b""
        if self._changes(["relaxation"]):
            state = replace(state, learned=replace(state.learned, relaxation=methods.relaxation))
        state.hand_to(methods)
        if state.best_paths is not None and bounds.best is None:
            raise file.refusal(self._path, "is a damaged checkpoint: its routes are no solution")
        meter.counts.update(stored.counts)
        meter.seconds.update(stored.phases)
        meter.nodes_by_worker, meter.open_nodes = list(stored.nodes_by_worker), len(state.nodes)
        bounds.history = list(stored.history)
        return state.nodes

    def save_if_due(self, open_nodes: Callable[[], Sequence[Node]]) -> None:
        if time.monotonic() >= self._due:
            self.save(open_nodes())

    def save(self, nodes: Sequence[Node]) -> None:
        """A failure is only a warning: the solve goes on, and the last good file stays."""
        if self.is_finished:
            return
        context = self._methods.context
        try:
            with context.meter.timed("saving"):
                file.write(
                    self._path, self._summary(nodes), SearchState.of(self._methods, nodes).to_bytes(context.model)
                )
            self._is_failing = False
        except (InputError, MemoryError) as error:
            message = f"the checkpoint was not saved, and any earlier one is kept: {str(error) or 'out of memory'}"
            if not self._is_failing:
                warnings.warn(message, RuntimeWarning, stacklevel=1)
            self._is_failing, self.notes = True, list(dict.fromkeys([*self.notes, message]))
        self._due = time.monotonic() + self._settings.checkpoint_every

    @cached_property
    def _fingerprint(self) -> str:
        return fingerprint(self._methods.context.model)

    def _summary(self, nodes: Sequence[Node]) -> file.Summary:
        bounds, meter = self._methods.context.bounds, self._methods.context.meter
        lower, best = bounds.standing
        return file.Summary(
            instance=self._name,
            master=self._fingerprint,
            settings=self._settings.to_dict(),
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
