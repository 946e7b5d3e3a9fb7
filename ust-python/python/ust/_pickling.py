"""Pickles name only `restore`, a public class and a version, so the private modules may move."""

import dataclasses
import importlib
from typing import Any, Self

from ._errors import without_notes
from ._native import Error

# Format 2 has `CliqueRun.schedule`, log-weights of any span, loops as roots, and constraints on arborescences.
# Format 3 has a graph's gaps and all its settings, and `CliqueRun.loads`.
VERSION = 3


class Versioned:
    """By default the state is the fields of a dataclass, and is given to the constructor."""

    def _state(self) -> dict[str, Any]:
        fields = dataclasses.fields(self)  # type: ignore[arg-type]
        return {field.name: getattr(self, field.name) for field in fields}

    @classmethod
    def _upgraded(cls, version: int, state: dict[str, Any]) -> dict[str, Any]:
        """Today's state, from that of a pickle in this format."""
        return state

    @classmethod
    def _restored(cls, state: dict[str, Any]) -> Self:
        return cls(**state)

    def __reduce__(self) -> tuple[Any, ...]:
        public = vars(importlib.import_module("ust"))
        ours = next(kind for kind in type(self).__mro__ if public.get(kind.__name__) is kind)
        return restore, (VERSION, ours.__name__, self._state())


def restore(version: int, name: str, state: dict[str, Any]) -> Any:
    if version not in range(1, VERSION + 1):
        raise Error(
            f"this {name} was pickled in format {version}, and this release reads formats 1 to {VERSION}; upgrade ust"
        )
    kind = getattr(importlib.import_module("ust"), name)
    # The notes were given when it was first made.
    with without_notes():
        return kind._restored(kind._upgraded(version, state))
