"""YUMA almanacs: a record of `label: value` lines for each satellite."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.earth import WGS84
from skydop_engine.geodesy.timescales import BEIDOU_BEHIND_S, ERA_WEEKS, WEEK_S
from skydop_engine.orbits.almanac import Almanac, AlmanacEntry
from skydop_engine.orbits.formats.almanacs.entries import (
    BEIDOU_IDS,
    GEOSYNCHRONOUS_KM,
    ID_RANGES,
    IdRanges,
    identify,
    read_entries,
)
from skydop_engine.orbits.formats.faults import (
    CutOffError,
    RecordError,
    SkippedRecords,
    number,
    whole_number,
)
from skydop_engine.orbits.satellite import System, refuse_too_many

# Labels are known by their first letters, since producers differ in the rest. The clock terms
# are not needed.
_LABELS = {
    "id": "ID",
    "health": "Health",
    "eccentricity": "Eccentricity",
    "timeofapp": "Time of Applicability",
    "orbitalinc": "Orbital Inclination",
    "rateofright": "Rate of Right Ascen",
    "sqrt": "SQRT(A)",
    "rightasc": "Right Ascen",
    "argumentofper": "Argument of Perigee",
    "meananom": "Mean Anom",
    "week": "week",
}
_WHOLE = ("ID", "Health", "week")
_HEADING = re.compile(r"\s*\*+\s*week\s*(\d{1,4})\b", re.IGNORECASE)
_BEIDOU_FIRST_WEEK = 1356  # The GPS week in which BeiDou time began.


@dataclass
class _Record:
    line: int
    heading_week: int | None = None
    values: dict[str, tuple[int, str]] = field(default_factory=dict)
    unterminated: bool = False


def read_yuma(text: str, name: str) -> tuple[Almanac, list[str]]:
    weeks: list[int] = []

    def read(record: _Record) -> AlmanacEntry:
        entry = _entry(record, ranges)
        # A file cut inside its last number still parses, so its week must match another.
        expected = [entry.week, *weeks][-1] if record.heading_week is None else record.heading_week
        if record.unterminated and (expected - entry.week) % ERA_WEEKS:
            raise CutOffError(record.values["week"][0])
        weeks.append(entry.week)
        return entry

    refuse_too_many(name, text.count("\n") // 30)
    records = list(_records(text))
    refuse_too_many(name, len(records))
    ranges = _id_ranges(records)
    entries, warnings = read_entries(((r.line, r) for r in records), read, SkippedRecords(name))
    return Almanac(name, [dated for entry in entries for dated in _datings(entry)]), warnings


def _id_ranges(records: list[_Record]) -> IdRanges:
    """A geosynchronous orbit is BeiDou's if it is numbered among BeiDou's medium orbits."""
    medium = set()
    for record in records:
        with suppress(SkydopError):
            if _entry(record, ID_RANGES).satellite.system is System.BEIDOU:
                medium.add(_field(record, "ID", whole_number))
    used = (ids for ids in BEIDOU_IDS if not medium.isdisjoint(ids))
    return (*((ids, ids.start - 1, System.BEIDOU, [GEOSYNCHRONOUS_KM]) for ids in used), *ID_RANGES)


def _datings(entry: AlmanacEntry) -> Iterator[AlmanacEntry]:
    """An entry at each date that its week can mean. As with eras, the nearest is then used.

    BeiDou counts its own weeks, and a full GPS week from before it began can only be one of them.
    """
    beidou_time = entry.satellite.system is System.BEIDOU and entry.week < _BEIDOU_FIRST_WEEK
    if not beidou_time or entry.week < ERA_WEEKS:
        yield entry
    if beidou_time:
        weeks, time_of_week_s = divmod(entry.time_of_week_s + BEIDOU_BEHIND_S, WEEK_S)
        turned_rad = WGS84.rate_rad_s * (time_of_week_s - entry.time_of_week_s)
        yield replace(
            entry,
            week=entry.week + _BEIDOU_FIRST_WEEK + int(weeks),
            time_of_week_s=time_of_week_s,
            node_at_week_start_rad=(entry.node_at_week_start_rad + turned_rad) % math.tau,
        )


def _records(text: str) -> Iterator[_Record]:
    record = None
    lines = text.split("\n")
    for at, line in enumerate(lines, 1):
        heading = _HEADING.match(line)
        label = _label(line)
        # A file with no last line end leaves the heading of the next on the same line.
        if label == "week" and (joined := _HEADING.search(line[:200])):
            line = line[: joined.start()]
        if heading or (label and _starts_record(record, label)):
            if record is not None:
                yield record
            record = _Record(at, int(heading[1]) if heading else None)
        if record is not None and label and not heading:
            record.values[label] = (at, line.partition(":")[2].strip())
            record.unterminated = at == len(lines)
    if record is not None:
        yield record


def _starts_record(record: _Record | None, label: str) -> bool:
    """Whether a label starts a new record. An ID or a repeat does, so that two never mix."""
    return record is None or label in record.values or (label == "ID" and bool(record.values))


def _label(line: str) -> str | None:
    start, colon, _ = line.partition(":")
    if not colon or line.lstrip().startswith(("#", "%")):
        return None
    letters = re.sub("[^a-z]", "", start.lower())
    for key, label in _LABELS.items():
        if letters == key or (key not in ("id", "week") and letters.startswith(key)):
            return label
    return None


def _field[T](record: _Record, label: str, read: Callable[[str, str], T]) -> T:
    if label not in record.values:
        raise SkydopError(f"the record has no '{label}' line")
    line, written = record.values[label]
    try:
        return read(written, label)
    except SkydopError as error:
        raise RecordError(str(error), line) from None


def _entry(record: _Record, ranges: IdRanges) -> AlmanacEntry:
    ident, health, week = (_field(record, key, whole_number) for key in _WHOLE)
    eccentricity, time_of_week_s, inclination, node_rate, root_axis, node, perigee, mean = (
        _field(record, label, number) for label in _LABELS.values() if label not in _WHOLE
    )
    axis_m, angles_rad = root_axis * abs(root_axis), (inclination, node, node_rate, perigee, mean)
    satellite = identify(ident, axis_m, eccentricity, health, ranges)
    return AlmanacEntry(satellite, week, time_of_week_s, axis_m, eccentricity, *angles_rad)
