"""YUMA almanacs: a record of `label: value` lines for each satellite."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from skydop_engine.errors import SkydopError
from skydop_engine.formats.text import decode
from skydop_engine.orbits.almanac import Almanac, AlmanacEntry
from skydop_engine.satellite import Satellite, System
from skydop_engine.timescales import ERA_WEEKS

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
_HEADING = re.compile(r"\s*\*+\s*week\s*(\d{1,4})\b", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?")

# The ids of each system, the id before its first satellite, and its orbit radius in km. YUMA
# defines only GPS ids, so the radius has to bear out the guess.
_ID_RANGES = (
    (range(1, 64), 0, System.GPS, 26_560),
    (range(38, 75), 37, System.GLONASS, 25_510),
    (range(75, 112), 74, System.GALILEO, 29_600),
    (range(120, 159), 100, System.SBAS, 42_164),
    (range(193, 203), 192, System.QZSS, 42_164),
)


@dataclass
class _Record:
    line: int
    heading_week: int | None = None
    values: dict[str, tuple[int, str]] = field(default_factory=dict)
    unterminated: bool = False


def read_yuma(content: bytes, name: str = "almanac") -> tuple[Almanac, list[str]]:
    """The almanac, and a warning for each record that had to be skipped."""
    text = decode(content)
    records = list(_records(text))
    if not any(len(record.values) > 2 for record in records):
        what = "is not a YUMA almanac" if text.strip() else "is empty"
        raise SkydopError(f"{name} {what}")

    entries: dict[str, AlmanacEntry] = {}
    faults = []
    for record in records:
        try:
            entry = _entry(record)
            if record.unterminated:
                _check_last_week(record, entry, list(entries.values()))
            if entries.setdefault(entry.satellite.id, entry) != entry:
                raise SkydopError(f"line {record.line}: {entry.satellite.id} is given twice")
        except SkydopError as error:
            faults.append(f"{name}, {error}")
    if not entries:
        raise SkydopError(f"{faults[0]}; no record in the file is usable")
    lost = f"; record skipped ({len(faults)} of {len(records)} lost)"
    return Almanac(name, list(entries.values())), [fault + lost for fault in faults]


def _records(text: str) -> Iterator[_Record]:
    record = None
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        heading = _HEADING.match(line)
        label = _label(line)
        if heading or (label and _starts_record(record, label)):
            if record is not None:
                yield record
            record = _Record(number, int(heading[1]) if heading else None)
        if record is not None and label and not heading:
            record.values[label] = (number, line.partition(":")[2].strip())
            record.unterminated = number == len(lines)
    if record is not None:
        yield record


def _starts_record(record: _Record | None, label: str) -> bool:
    """A second ID or a repeated label starts a record, so that no two are ever mixed."""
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


def _number(record: _Record, label: str) -> float:
    if label not in record.values:
        raise SkydopError(f"line {record.line}: the record has no '{label}' line")
    line, written = record.values[label]
    plain = written.lower().replace("d", "e").replace(",", ".").replace("−", "-")
    if not _NUMBER.fullmatch(plain):
        raise SkydopError(f"line {line}: {label} is {written[:40]!r}, which is not a number")
    return float(plain)


def _whole_number(record: _Record, label: str) -> int:
    value = _number(record, label)
    line, written = record.values[label]
    if not re.fullmatch(r"\+?[0-9]{1,6}([.,]0{1,2})?", written):
        raise SkydopError(f"line {line}: {label} is {written[:40]!r}, which is not a whole number")
    return int(value)


def _entry(record: _Record) -> AlmanacEntry:
    number, health, week = (_whole_number(record, label) for label in ("ID", "Health", "week"))
    value = {label: _number(record, label) for label in _LABELS.values()}
    axis_m = value["SQRT(A)"] * abs(value["SQRT(A)"])
    try:
        return AlmanacEntry(
            Satellite(*_identity(number, axis_m), healthy=health == 0),
            week=week,
            time_of_week_s=value["Time of Applicability"],
            semi_major_axis_m=axis_m,
            eccentricity=value["Eccentricity"],
            inclination_rad=value["Orbital Inclination"],
            node_at_week_start_rad=value["Right Ascen"],
            node_rate_rad_s=value["Rate of Right Ascen"],
            perigee_rad=value["Argument of Perigee"],
            mean_anomaly_rad=value["Mean Anom"],
        )
    except SkydopError as error:
        raise SkydopError(f"line {record.line}: {error}") from None


def _identity(number: int, axis_m: float) -> tuple[str, System]:
    for numbers, offset, system, radius_km in _ID_RANGES:
        if number in numbers and abs(axis_m / 1000 / radius_km - 1) < 0.02:
            return f"{system}{number - offset:02}", system
    return f"{number:02}", System.OTHER


def _check_last_week(record: _Record, entry: AlmanacEntry, earlier: list[AlmanacEntry]) -> None:
    """A file cut inside its last number still parses, so that week needs a witness."""
    witness = record.heading_week
    if witness is None:
        witness = earlier[-1].week if earlier else entry.week
    if (witness - entry.week) % ERA_WEEKS:
        raise SkydopError(f"line {record.values['week'][0]}: the file is cut off")
