"""YUMA almanacs: a record of `label: value` lines for each satellite."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.earth import WGS84
from skydop_engine.geodesy.timescales import BEIDOU_BEHIND_S, ERA_WEEKS, WEEK_S
from skydop_engine.orbits.almanac import Almanac, AlmanacEntry
from skydop_engine.orbits.formats.almanacs.entries import (
    BEIDOU_RANGES,
    GEOSYNCHRONOUS_KM,
    ID_RANGES,
    IdRange,
    Line,
    axis_from_root_m,
    identify,
    is_comment,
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

# Labels by their letters in lower case. The clock terms are not needed.
_SHORT_LABELS = {"id": "ID", "week": "week"}
# These are known by their first letters, since producers differ in the rest.
_LABELS_BY_START = {
    "health": "Health",
    "eccentricity": "Eccentricity",
    "timeofapp": "Time of Applicability",
    "orbitalinc": "Orbital Inclination",
    "rateofright": "Rate of Right Ascen",
    "sqrt": "SQRT(A)",
    "rightasc": "Right Ascen",
    "argumentofper": "Argument of Perigee",
    "meananom": "Mean Anom",
}
_HEADING = re.compile(r"\s*\*+\s*week\s*(?P<week>\d{1,4})\b", re.IGNORECASE)
_LONGEST_LINE = 200
_MOST_RECORD_LINES = 30  # A record has 15, and a file may be double-spaced.
_BEIDOU_FIRST_WEEK = 1356  # The GPS week in which BeiDou time began.


@dataclass
class _Record:
    first_line: int
    heading_week: int | None = None
    values: dict[str, Line] = field(default_factory=dict)
    """The text after each label."""
    unterminated: bool = False
    """Whether its last value ends the file, with no line end after it."""

    def takes(self, label: str) -> bool:
        """Whether a label belongs here. An ID or a repeat begins a new record, so none mix."""
        if label == "ID":
            return not self.values
        return label not in self.values

    def read[T](self, label: str, parse: Callable[[str, str], T]) -> T:
        if label not in self.values:
            raise SkydopError(f"the record has no '{label}' line")
        line = self.values[label]
        try:
            return parse(line.text, label)
        except SkydopError as error:
            raise RecordError(str(error), line.number) from None


def read_yuma(text: str, name: str) -> tuple[Almanac, list[str]]:
    refuse_too_many(name, text.count("\n") // _MOST_RECORD_LINES)
    records = _records(text)
    refuse_too_many(name, len(records))
    ranges = _id_ranges(records)
    previous_week: int | None = None

    def read(record: _Record) -> AlmanacEntry:
        nonlocal previous_week
        entry = _entry(record, ranges)
        if record.unterminated:
            _require_whole_week(record, entry.week, previous_week)
        previous_week = entry.week
        return entry

    numbered = ((record.first_line, record) for record in records)
    entries, warnings = read_entries(numbered, read, SkippedRecords(name))
    dated_entries = [dated for entry in entries for dated in _at_each_possible_date(entry)]
    return Almanac(name, dated_entries), warnings


def _require_whole_week(record: _Record, week: int, previous_week: int | None) -> None:
    """A file that is cut inside its last number still parses, so that week must match another."""
    expected = previous_week if record.heading_week is None else record.heading_week
    if expected is not None and (expected - week) % ERA_WEEKS:
        raise CutOffError(record.values["week"].number)


def _id_ranges(records: list[_Record]) -> list[IdRange]:
    """The ranges of ids by which the records of one file are told apart by system.

    Where the file has a BeiDou satellite in some range of ids, a geosynchronous orbit with an id
    in that range is taken as BeiDou's too.
    """
    beidou_ids = set()
    for record in records:
        with suppress(SkydopError):
            if _entry(record, ID_RANGES).satellite.system is System.BEIDOU:
                beidou_ids.add(record.read("ID", whole_number))
    geosynchronous = [
        medium._replace(radius_km=GEOSYNCHRONOUS_KM)
        for medium in BEIDOU_RANGES
        if not beidou_ids.isdisjoint(medium.ids)
    ]
    return [*geosynchronous, *ID_RANGES]


def _at_each_possible_date(entry: AlmanacEntry) -> Iterator[AlmanacEntry]:
    """An entry at each date that its week can mean. As with eras, the nearest is then used.

    BeiDou counts its own weeks, and a full GPS week from before it began can only be one of them.
    """
    may_be_beidou_week = entry.satellite.system is System.BEIDOU and entry.week < _BEIDOU_FIRST_WEEK
    if not may_be_beidou_week or entry.week < ERA_WEEKS:
        yield entry
    if may_be_beidou_week:
        yield _from_beidou_time(entry)


def _from_beidou_time(entry: AlmanacEntry) -> AlmanacEntry:
    carried_weeks, time_of_week_s = divmod(entry.time_of_week_s + BEIDOU_BEHIND_S, WEEK_S)
    turned_rad = WGS84.rate_rad_s * (time_of_week_s - entry.time_of_week_s)
    return replace(
        entry,
        week=entry.week + _BEIDOU_FIRST_WEEK + int(carried_weeks),
        time_of_week_s=time_of_week_s,
        node_at_week_start_rad=(entry.node_at_week_start_rad + turned_rad) % math.tau,
    )


def _records(text: str) -> list[_Record]:
    records: list[_Record] = []
    lines = text.split("\n")
    for line_number, line in enumerate(lines, 1):
        if heading := _HEADING.match(line):
            records.append(_Record(line_number, heading_week=int(heading["week"])))
        elif label := _label_of(line):
            if not (records and records[-1].takes(label)):
                records.append(_Record(line_number))
            records[-1].values[label] = Line(line_number, _value_of(line, label))
            records[-1].unterminated = line_number == len(lines)
    return records


def _label_of(line: str) -> str | None:
    written, colon, _ = line.partition(":")
    if not colon or is_comment(line):
        return None
    letters = re.sub("[^a-z]", "", written.lower())
    for start, label in _LABELS_BY_START.items():
        if letters.startswith(start):
            return label
    return _SHORT_LABELS.get(letters)


def _value_of(line: str, label: str) -> str:
    # A file with no last line end leaves the heading of the next on the line of its last week.
    heading = _HEADING.search(line[:_LONGEST_LINE]) if label == "week" else None
    if heading:
        line = line[: heading.start()]
    _, _, value = line.partition(":")
    return value.strip()


def _entry(record: _Record, ranges: Sequence[IdRange]) -> AlmanacEntry:
    written_id = record.read("ID", whole_number)
    health = record.read("Health", whole_number)
    week = record.read("week", whole_number)
    eccentricity = record.read("Eccentricity", number)
    time_of_week_s = record.read("Time of Applicability", number)
    inclination_rad = record.read("Orbital Inclination", number)
    node_rate_rad_s = record.read("Rate of Right Ascen", number)
    axis_m = axis_from_root_m(record.read("SQRT(A)", number))
    return AlmanacEntry(
        satellite=identify(written_id, axis_m, eccentricity, health, ranges),
        week=week,
        time_of_week_s=time_of_week_s,
        semi_major_axis_m=axis_m,
        eccentricity=eccentricity,
        inclination_rad=inclination_rad,
        node_at_week_start_rad=record.read("Right Ascen", number),
        node_rate_rad_s=node_rate_rad_s,
        perigee_rad=record.read("Argument of Perigee", number),
        mean_anomaly_rad=record.read("Mean Anom", number),
    )
