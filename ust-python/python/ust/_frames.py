"""The edges of a data frame, whose columns are chosen by the reader of tables."""

from collections.abc import Iterator
from typing import Any

from . import _native
from ._errors import note
from ._native import Error

# The reader judges a table by this many rows.
SAMPLE_ROWS = 1000

CHOOSE = "give a frame of just the columns that you mean"


def rows_of_frame(frame: Any, weights: object) -> Iterator[tuple[Any, ...]]:
    """``weights`` is a column's name, or weights from elsewhere, or None."""
    if isinstance(weights, str):
        if weights not in frame.columns:
            raise Error(f"the frame has no column {weights!r}")
        rest = frame.drop(columns=weights)
        used = rest.iloc[:, chosen_columns(rest, is_weighed=True)].copy()
        used.insert(2, weights, frame[weights].to_numpy())
    else:
        used = frame.iloc[:, chosen_columns(frame, is_weighed=weights is not None)]
    if (lacking := used.iloc[:, :2].isna().any(axis=1)).any():
        raise Error(f"the row {lacking.idxmax()!r} lacks an end of its edge")
    rows: Iterator[tuple[Any, ...]] = used.itertuples(index=False, name=None)
    return rows


def chosen_columns(frame: Any, is_weighed: bool) -> list[int]:
    """The places of the two ends, and of the weight if one is still needed and the frame has it."""
    names = [str(name).lower() for name in frame.columns]
    if len(names) < 2:
        raise Error(f"the frame has the columns {names}; expected two ends, and perhaps a weight")
    if "source" in names and "target" in names:
        # A file's one other column of numbers would be its weight, but a frame's is documented not to be.
        if "weight" not in names and len(names) > 2 and not is_weighed:
            note("the frame has no column called weight, so its other columns were not used; weights= can name one")
        return [names.index(name) for name in ("source", "target", "weight") if name in names]
    try:
        columns, notes = _native.edge_columns(frame.head(SAMPLE_ROWS).to_csv(index=False))
    except Error as error:
        cause = str(error).split(";")[0]
        if len(names) > 3:
            raise Error(f"{cause}; {CHOOSE}") from None
        note(f"the frame's columns were taken in their order, though as a file it would be refused: {cause}")
        return list(range(len(names)))
    if is_weighed and names[columns[-1]] != "weight":
        columns = columns[:2]
    if notes and len(columns) < len(names):
        note(f"the frame was {notes[0].split(';')[0]}; weights= can name a column, or {CHOOSE}")
    return columns
