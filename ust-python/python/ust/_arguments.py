"""Checks of arguments, so that a wrong one is an `Error` that names it."""

import numbers
import sys
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from ._native import Error

Ids: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Whole: TypeAlias = int | np.integer[Any]
Rng: TypeAlias = (
    Whole
    | Sequence[int]
    | NDArray[np.integer[Any]]
    | np.random.SeedSequence
    | np.random.BitGenerator
    | np.random.Generator
    | None
)

EPSILON = 1e-6


def whole(name: str, value: object) -> int:
    if isinstance(value, numbers.Integral) and 0 <= int(value) < 2**63:
        return int(value)
    raise Error(f"{name} is {value!r}; expected a whole number that is not negative")


def optional_whole(name: str, value: object) -> int | None:
    return None if value is None else whole(name, value)


def wholes(name: str, values: Iterable[object]) -> list[int]:
    found = listed(name, values)
    if any(isinstance(value, bool | np.bool_) for value in found):
        raise Error(f"{name} takes numbers, not a mask; numpy.flatnonzero gives them")
    return [whole(f"an item of {name}", value) for value in found]


def listed(name: str, values: Iterable[Any]) -> list[Any]:
    """A string is refused, since it is far likelier to be one label than many."""
    try:
        items = None if isinstance(values, str | bytes) else iter(values)
    except TypeError:
        items = None
    if items is None:
        raise Error(f"{name} is {values!r}; expected a list")
    return list(items)


def real(name: str, value: object) -> float:
    if isinstance(value, numbers.Real) and abs(cast(float, value)) <= sys.float_info.max:
        return float(value)
    raise Error(f"{name} is {value!r}; expected a finite number")


def fraction(name: str, value: object) -> float:
    if 0 < (number := real(name, value)) < 1:
        return number
    raise Error(f"{name} is {value!r}; expected a number between 0 and 1")


def is_text(value: str) -> bool:
    """Whether it is free of lone surrogates, which Rust's strings cannot hold."""
    return value.isascii() or not any("\ud800" <= character <= "\udfff" for character in value)


def text(name: str, value: object) -> str:
    if isinstance(value, str) and is_text(value):
        return value
    raise Error(f"{name} is {value!r}; expected a string")


def choice(name: str, value: str, choices: Sequence[str]) -> str:
    if text(name, value) in choices:
        return value
    raise Error(f"{name} is {value!r}; expected one of {list(choices)}")


def floats(name: str, values: Any, dimensions: int) -> Floats:
    if np.ma.is_masked(values):
        raise Error(f"{name} has masked entries; say what they stand for with .filled()")
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its type is {array.dtype}")
        array = np.require(array, np.float64, "A")
    except (TypeError, ValueError, OverflowError) as error:
        raise Error(f"{name} is no array of real numbers: {error}") from None
    if array.ndim != dimensions:
        raise Error(f"{name} has the shape {array.shape}; expected {dimensions} dimensions")
    return array


def id_array(ids: Any) -> Ids:
    try:
        array = np.asarray(ids)
    except ValueError as error:
        raise Error(f"the ids are no array: {error}") from None
    if array.size and array.dtype.kind not in "iu":
        raise Error(f"the ids have the type {array.dtype}; expected whole numbers")
    return array.astype(np.int64)


def seed_of(rng: Rng) -> int:
    """Draws once, so that a generator advances."""
    try:
        return int(np.random.default_rng(rng).integers(2**64, dtype=np.uint64))
    except (TypeError, ValueError) as error:
        raise Error(f"rng is {rng!r}: {error}") from None


def how_many(count: Whole | None) -> int:
    return 1 if count is None else whole("count", count)


def shaped(samples: Ids, count: Whole | None) -> Ids:
    """With no count, the one sample stands alone, as in NumPy."""
    return samples.reshape(-1) if count is None else samples


def sketching(epsilon: float | None, rng: Rng) -> tuple[float | None, int]:
    """The error allowed, and the seed of a sketch. An exact answer draws nothing."""
    return (None, 0) if epsilon is None else (fraction("epsilon", epsilon), seed_of(rng))


def ragged(elements: Ids, ends: list[int], count: Whole | None) -> Ids | list[Ids]:
    """Sets that follow one another, as a list. With no count, the one set by itself."""
    return elements if count is None else [elements[start:end] for start, end in zip([0, *ends], ends)]
