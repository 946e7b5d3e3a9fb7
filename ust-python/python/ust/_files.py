"""The options of the file readers."""

import os
from collections.abc import Callable
from typing import Any, TypeVar

from ._arguments import listed, real, text
from ._errors import note
from ._native import Error

Content = TypeVar("Content")
Unit = TypeVar("Unit")

TEXTS = ["format", "encoding", "weight", "repeats", "label", "delimiter", "decimal", "comments"]
NUMBERS = ["default_weight", "power"]
SWITCHES = ["unweighted", "log_weights", "directed", "both_ways", "loops_are_roots"]


def checked(options: dict[str, Any]) -> dict[str, Any]:
    found: dict[str, Any] = {name: bool(options[name]) for name in SWITCHES}
    for names, check in ((TEXTS, text), (NUMBERS, real)):
        found |= {name: None if options[name] is None else check(name, options[name]) for name in names}
    found["header"] = None if options["header"] is None else bool(options["header"])
    found["columns"] = [text("a column", str(column)) for column in listed("columns", options["columns"])]
    if isinstance(options["header"], str):
        raise Error("header is True, False or None")
    return found


def read(
    reader: Callable[[str, dict[str, Any]], tuple[Content, Unit, list[str], list[str]]],
    path: str | os.PathLike[str],
    options: dict[str, Any],
) -> tuple[Content, Unit, tuple[str, ...]]:
    if not isinstance(path, str | os.PathLike):
        raise Error(f"path is {path!r}; expected the name of a file")
    name = os.fsdecode(path)
    # A missing file raises what `open` would.
    os.stat(name)
    try:
        content, unit, labels, notes = reader(name, checked(options))
    except Error as error:
        raise Error(f"{name}: {error}") from None
    for line in notes:
        note(f"{name}: {line}")
    return content, unit, tuple(labels)
