"""Messages in the user's own labels and options."""

import inspect
import re
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from ._arguments import Ids
from ._native import Error


class Note(UserWarning):
    """Something was merged, dropped or guessed, or a result is within ε where it would have been exact."""


# Filters of warnings are shared by all threads, and this is not.
IS_QUIET = ContextVar("is_quiet", default=False)


@contextmanager
def without_notes() -> Iterator[None]:
    token = IS_QUIET.set(True)
    try:
        yield
    finally:
        IS_QUIET.reset(token)


def note(message: str) -> None:
    """Warns at the nearest line that is not the package's."""
    if IS_QUIET.get():
        return
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, Note, stacklevel=level)


def pass_on(notes: Iterable[tuple[str, bool]]) -> None:
    """Of the library's notes, warns of those that bear on the law."""
    for message, is_warning in notes:
        if is_warning:
            note(message)


@contextmanager
def in_labels(labels: Sequence[Hashable], ends_of: Callable[[int], Ids]) -> Iterator[None]:
    """Replaces `<vertex 3>` and `<edge 5>` in an error."""

    def name(found: re.Match[str]) -> str:
        number = int(found[2])
        if found[1] == "vertex":
            return repr(labels[number])
        try:
            return repr(tuple(labels[end] for end in ends_of(number)))
        except Error:
            return str(number)

    try:
        yield
    except Error as error:
        error.args = (re.sub(r"<(vertex|edge) (\d+)>", name, str(error)),)
        raise
