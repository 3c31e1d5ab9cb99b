"""Trimble's multi-GNSS almanacs: blocks of 13 rows, with a column of 10 characters a satellite."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from skydop_engine.errors import SkydopError
from skydop_engine.orbits.almanac import Almanac, AlmanacEntry
from skydop_engine.orbits.formats.almanacs.entries import (
    BEIDOU_KM,
    GALILEO_KM,
    GEOSYNCHRONOUS_KM,
    GLONASS_KM,
    GPS_KM,
    Block,
    IdRange,
    Line,
    axis_from_root_m,
    blocks,
    identify,
    numbered_lines,
    read_almanac,
)
from skydop_engine.orbits.formats.faults import CutOffError, number, whole_number
from skydop_engine.orbits.formats.signatures import TRIMBLE_START
from skydop_engine.orbits.satellite import System

# The format is not published. These were found by matching precise orbits.
_ID_RANGES = (
    IdRange(range(1, 38), System.GPS, GPS_KM),
    IdRange(range(38, 65), System.GLONASS, GLONASS_KM, offset=37),
    IdRange(range(111, 120), System.QZSS, GEOSYNCHRONOUS_KM, offset=110),
    IdRange(range(120, 159), System.SBAS, GEOSYNCHRONOUS_KM, offset=100),
    IdRange(range(201, 237), System.GALILEO, GALILEO_KM, offset=200),
    IdRange(range(264, 301), System.BEIDOU, BEIDOU_KM, offset=263),
    IdRange(range(264, 301), System.BEIDOU, GEOSYNCHRONOUS_KM, offset=263),
    IdRange(range(366, 392), System.BEIDOU, BEIDOU_KM, offset=328),
    IdRange(range(366, 392), System.BEIDOU, GEOSYNCHRONOUS_KM, offset=328),
)
_NOMINAL_INCLINATION_DEG = 54.0
_COLUMN_WIDTH = 10
_MINUS_OF_NUMBER = re.compile(r"(?<![eE])-")
_DIGIT_FIRST = re.compile(r"\s*[0-9]")


class _Column(NamedTuple):
    """A satellite's cells, as they are written."""

    id: str
    health: str
    eccentricity: str
    root_axis: str
    node_deg: str
    perigee_deg: str
    mean_anomaly_deg: str
    time_of_week_s: str
    extra_inclination_deg: str
    node_rate_deg_per_1000_s: str
    clock_bias: str
    clock_drift: str
    week: str


_ROWS = len(_Column._fields)


def read_trimble(text: str, name: str) -> tuple[Almanac, list[str]]:
    return read_almanac(name, _columns(text), _entry)


def _columns(text: str) -> Iterator[tuple[int, _Column | SkydopError]]:
    """Each satellite's line number and cells, or the error that makes them unreadable."""
    table = re.search(TRIMBLE_START, "\n" + text)
    assert table is not None  # The format was recognised by this pattern.
    lines_above = text.count("\n", 0, table.start())
    lines = numbered_lines(text[table.start() :], lines_above + 1)
    found = [block for block in blocks(lines, _ROWS) if not _is_remark(block)]
    for block in found:
        yield from _columns_of_block(block, lines[-1], is_last=block is found[-1])


def _is_remark(block: Block) -> bool:
    return len(block) == 1 and not _DIGIT_FIRST.match(block[0].text)


def _columns_of_block(
    block: Block, last_line: Line, *, is_last: bool
) -> Iterator[tuple[int, _Column | SkydopError]]:
    rows = [_cells(line.text) for line in block]
    count = len(rows[0])
    top, bottom = block[0], block[-1]
    uneven = [line for line, row in zip(block, rows, strict=True) if len(row) != count]

    first_cut_column = count
    if is_last and (len(rows) < _ROWS or uneven == [bottom]):
        first_cut_column = 0
    elif bottom == last_line and _has_short_last_week(rows[-1]):
        first_cut_column = count - 1

    for column in range(count):
        if column >= first_cut_column:
            yield bottom.number, CutOffError()
        elif len(rows) != _ROWS:
            yield top.number, SkydopError(f"the block has {len(rows)} rows, not {_ROWS}")
        elif uneven:
            yield uneven[0].number, SkydopError(f"the row does not have {count} values")
        else:
            yield top.number, _Column._make(row[column] for row in rows)


def _has_short_last_week(weeks: list[str]) -> bool:
    """With no line end after it, the last week is whole only if it is as long as the first."""
    return len(weeks[-1].strip()) < len(weeks[0].strip())


def _cells(row: str) -> list[str]:
    """Split a row into cells. A negative number may fill its column and touch the one before."""
    words = _MINUS_OF_NUMBER.sub(" -", row).split()
    if all(len(word) <= _COLUMN_WIDTH for word in words):
        return words
    starts = range(0, len(row.rstrip()), _COLUMN_WIDTH)
    return [row[start : start + _COLUMN_WIDTH] for start in starts]


def _entry(column: _Column | SkydopError) -> AlmanacEntry:
    if isinstance(column, SkydopError):
        raise column
    eccentricity = _value(column.eccentricity)
    axis_m = axis_from_root_m(_value(column.root_axis))
    node_deg = _value(column.node_deg)
    perigee_deg = _value(column.perigee_deg)
    mean_anomaly_deg = _value(column.mean_anomaly_deg)
    time_of_week_s = _value(column.time_of_week_s)
    inclination_deg = _NOMINAL_INCLINATION_DEG + _value(column.extra_inclination_deg)
    node_rate_deg_s = _value(column.node_rate_deg_per_1000_s) / 1000
    written_id = whole_number(column.id, "the id")
    health = whole_number(column.health, "the health")
    return AlmanacEntry(
        satellite=identify(written_id, axis_m, eccentricity, health, _ID_RANGES),
        week=whole_number(column.week, "the week"),
        time_of_week_s=time_of_week_s,
        semi_major_axis_m=axis_m,
        eccentricity=eccentricity,
        inclination_rad=math.radians(inclination_deg),
        node_at_week_start_rad=math.radians(node_deg),
        node_rate_rad_s=math.radians(node_rate_deg_s),
        perigee_rad=math.radians(perigee_deg),
        mean_anomaly_rad=math.radians(mean_anomaly_deg),
    )


def _value(cell: str) -> float:
    return number(cell, "a value")
