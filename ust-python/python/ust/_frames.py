"""The edges of a data frame, whose columns are chosen by the reader of tables."""

import csv
import io
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from . import _native
from ._errors import note
from ._libraries import is_hashable, is_instance
from ._native import Error

# The reader judges a table by this many rows.
SAMPLE_ROWS = 1000

CHOOSE = "give a frame of just the columns that you mean"


class Column(NamedTuple):
    name: Any
    # The values in this many rows, or in all. A missing one is None.
    values: Callable[[int | None], list[Any]]


class Frame(NamedTuple):
    """A table of pandas, polars or pyarrow."""

    # The levels of pandas' index, unless it is one with no name.
    levels: list[Column]
    columns: list[Column]
    row_name: Callable[[int], Any]


def as_frame(table: Any) -> Frame | None:
    if is_instance(table, "pandas", "Series") and table.index.nlevels > 1:
        table = table.to_frame()
    if is_instance(table, "pandas", "DataFrame"):
        is_plain = table.index.nlevels == 1 and table.index.name is None
        levels = [] if is_plain else [table.index.get_level_values(level) for level in range(table.index.nlevels)]
        index = [of_pandas(level.name, level.to_series()) for level in levels]
        return Frame(index, [of_pandas(name, series) for name, series in table.items()], table.index.__getitem__)
    if is_instance(table, "polars", "DataFrame"):
        return Frame([], [of_arrow(series.name, series, "to_list") for series in table.get_columns()], int)
    if is_instance(table, "pyarrow", "Table", "RecordBatch"):
        columns = [of_arrow(*named, "to_pylist") for named in zip(table.column_names, table.columns)]
        # A table that came from pandas has the index at its end, under a made-up name if it had none.
        index = (table.schema.pandas_metadata or {}).get("index_columns", [])
        levels = [column for column in columns if column.name in index]
        is_plain = [level.name for level in levels] == ["__index_level_0__"]
        return Frame([] if is_plain else levels, [column for column in columns if column not in levels], int)
    return None


def of_pandas(name: Any, series: Any) -> Column:
    def values(rows: int | None) -> list[Any]:
        head = series.iloc[:rows]
        return list((head.astype(object).where(head.notna(), None) if head.hasnans else head).tolist())

    return Column("" if name is None else name, values)


def of_arrow(name: str, array: Any, to_list: str) -> Column:
    def values(rows: int | None) -> list[Any]:
        listed = getattr(array[:rows], to_list)()
        return [None if isinstance(value, float) and math.isnan(value) else value for value in listed]

    return Column(name, values)


def rows_of_frame(frame: Frame, weights: object) -> Iterator[tuple[Any, ...]]:
    """``weights`` is a column's name, or weights from elsewhere, or None."""
    named = []
    if isinstance(weights, str):
        named = [column for column in frame.columns + frame.levels if column.name == weights][:1]
        if not named:
            raise Error(f"the frame has no column {weights!r}")
    index, columns = ([column for column in part if column not in named] for part in (frame.levels, frame.columns))
    columns += [level for level in index if str(level.name).lower() == "weight"]
    index = [level for level in index if level not in columns]
    if holds_an_end(index, columns):
        columns = index + columns
    used = [columns[place] for place in chosen_columns(columns, weights is not None, bool(named))] + named
    lists = [column.values(None) for column in used]
    for ends in lists[:2]:
        for row in (row for row, end in enumerate(ends) if end is None):
            raise Error(f"the row {frame.row_name(row)!r} lacks an end of its edge")
    return zip(*lists)


def holds_an_end(index: list[Column], columns: list[Column]) -> bool:
    """Whether the index is part of the table, as it would be in a file. Otherwise it only names the rows."""
    if not index or len(columns) < 2:
        return bool(index)
    try:
        places, are_named, _ = _native.edge_columns(as_csv(index + columns))
    except Error:
        places, are_named = [], False
    if are_named:
        return min(places[:2]) < len(index)
    first = index[0].values(SAMPLE_ROWS)
    if len(index) == 1 and len(set(first)) == len(first):
        if share_labels(index[0], columns[0]) and share_labels(*columns[:2]):
            note(f"the index {index[0].name!r} was taken to name the rows; if it holds an end, use reset_index()")
            return False
        return share_labels(index[0], columns[0])
    return share_labels(*(index + columns)[:2]) or not share_labels(*columns[:2])


def share_labels(first: Column, second: Column) -> bool:
    own, other = (set(filter(is_hashable, column.values(SAMPLE_ROWS))) for column in (first, second))
    return not own.isdisjoint(other) and not any(isinstance(value, float) and value % 1 for value in own | other)


def chosen_columns(columns: list[Column], is_weighed: bool, is_weight_named: bool) -> list[int]:
    """The places of the two ends, and of the weight if one is still needed and the frame has it."""
    names = [str(column.name).lower() for column in columns]
    if len(names) < 2:
        raise Error(f"the frame has the columns {names}; expected two ends, and perhaps a weight")
    if "source" in names and "target" in names:
        # A file's one other column of numbers would be its weight, but a frame's is documented not to be.
        if "weight" not in names and len(names) > 2 and not is_weighed:
            note("the frame has no column called weight, so its other columns were not used; weights= can name one")
        places = [names.index(name) for name in ("source", "target", "weight") if name in names]
        return places[:2] if is_weight_named else places
    try:
        places, are_named, notes = _native.edge_columns(as_csv(columns))
    except Error as error:
        if len(names) > 3:
            raise Error(f"{error}; {CHOOSE}") from None
        note(f"the frame's columns were taken in their order, though as a file it would be refused: {error}")
        return list(range(2 if is_weight_named else len(names)))
    if is_weight_named or (is_weighed and names[places[-1]] != "weight"):
        places = places[:2]
    if notes and len(places) < len(names) and not (is_weight_named and are_named):
        note(f"the frame was {notes[0]}; weights= can name a column, or {CHOOSE}")
    return places


def note_on_points(table: Any) -> None:
    """Says what the reader would say of these columns as coordinates."""
    if frame := as_frame(table):
        for line in _native.point_notes(as_csv(frame.columns), len(frame.columns)):
            note(line)


def as_csv(columns: Sequence[Column]) -> str:
    text = io.StringIO()
    rows: Iterable[tuple[Any, ...]] = zip(*(column.values(SAMPLE_ROWS) for column in columns))
    csv.writer(text).writerows([[column.name for column in columns], *rows])
    return text.getvalue()
