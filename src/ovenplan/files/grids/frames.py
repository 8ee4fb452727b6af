"""pandas and Polars tables as grids, without importing either."""

from __future__ import annotations

import numbers
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any
from zoneinfo import ZoneInfo

from ovenplan.files.contents.grid import Cell, Grid
from ovenplan.files.grids.sources import check_extent

_NAME = "the table"


class _SecondTime(datetime):
    """The later 02:30 of the night that the clocks go back. Python takes it as equal to the earlier."""

    __hash__ = datetime.__hash__

    def __eq__(self, other: object) -> bool:
        return isinstance(other, datetime) and other.fold == self.fold and super().__eq__(other)


def is_frame(source: object) -> bool:
    return any(kind.__name__ in ("DataFrame", "LazyFrame") for kind in type(source).__mro__)


def frame_grid(frame: Any) -> Grid:
    """The header is row 1. A pandas index counts as a column if it has a name."""
    if hasattr(type(frame), "collect"):
        frame = frame.collect()
    check_extent(_NAME, *frame.shape)
    if hasattr(type(frame), "iter_rows"):
        columns = [_polars_values(column) for column in frame.get_columns()]
    else:
        if any(name is not None and name not in frame.columns for name in frame.index.names):
            frame = frame.reset_index(allow_duplicates=True)
        columns = [_pandas_values(column) for _, column in frame.items()]
    header: list[Cell] = [str(name) for name in frame.columns]
    return Grid(_NAME, None, [header, *([*map(_cell, row)] for row in zip(*columns, strict=True))])


def _polars_values(column: Any) -> list[object]:
    if str(column.dtype) == "Float32":  # Widened, 0.1 would be 0.100000001.
        return [None if text is None else float(text) for text in column.cast(str)]
    return list(column.to_list())


def _pandas_values(column: Any) -> list[object]:
    is_narrow = str(column.dtype).lower() == "float32"
    values = column.astype(str).tolist() if is_narrow else column.tolist()
    missing = column.isna().tolist()
    return [None if gap else float(v) if is_narrow else v for v, gap in zip(values, missing, strict=True)]


def _moment(value: datetime) -> datetime:
    """A plain datetime. In pytz, which pandas 2 uses, a zone differs between summer and winter."""
    moment = datetime.combine(value.date(), value.timetz())
    if isinstance(zone := getattr(moment.tzinfo, "zone", None), str):
        moment = moment.astimezone(ZoneInfo(zone))
    if moment.fold and moment.tzinfo:
        return _SecondTime(*moment.timetuple()[:6], moment.microsecond, moment.tzinfo, fold=1)
    return moment


def _cell(value: object) -> Cell:
    if value is None or (isinstance(value, float | Decimal) and value != value):
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime):
        return _moment(value)
    if isinstance(value, str | int | float | Decimal | Fraction | date | time | timedelta):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, list | tuple | set):
        return ", ".join(map(str, value))
    return str(value)
