"""What the almanac formats share: numbered satellites, and records of a fixed count of lines."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import batched, chain, groupby
from typing import NamedTuple

from skydop_engine.errors import SkydopError
from skydop_engine.orbits.almanac import Almanac, AlmanacEntry
from skydop_engine.orbits.formats.faults import SkippedRecords
from skydop_engine.orbits.formats.health import qzss_healthy
from skydop_engine.orbits.satellite import (
    PRN_OFFSETS,
    Satellite,
    System,
    refuse_too_many,
    rinex_id,
)

# The radii of the systems' orbits.
GPS_KM = 26_560
GLONASS_KM = 25_510
GALILEO_KM = 29_600
BEIDOU_KM = 27_906
GEOSYNCHRONOUS_KM = 42_164
_RADIUS_TOLERANCE = 0.02
_MOST_BEIDOU_ECCENTRICITY = 0.05

_NUMBER_START = re.compile(r"\s*[-+.0-9]")


class IdRange(NamedTuple):
    """The ids that a format gives to a system's satellites in orbits of one radius."""

    ids: range
    system: System
    radius_km: float
    offset: int = 0
    """What is taken off an id to give the PRN as RINEX writes it."""


BEIDOU_RANGES = (
    IdRange(range(1, 64), System.BEIDOU, BEIDOU_KM),
    IdRange(range(174, 211), System.BEIDOU, BEIDOU_KM, offset=173),
)
"""BeiDou's own PRNs, and its ids in the study almanacs of Stanford's MAAST."""
ID_RANGES = (
    IdRange(range(1, 64), System.GPS, GPS_KM),
    IdRange(range(1, 38), System.GLONASS, GLONASS_KM),
    IdRange(range(38, 75), System.GLONASS, GLONASS_KM, offset=37),
    IdRange(range(1, 37), System.GALILEO, GALILEO_KM),
    IdRange(range(75, 112), System.GALILEO, GALILEO_KM, offset=74),
    *BEIDOU_RANGES,
    IdRange(range(120, 159), System.SBAS, GEOSYNCHRONOUS_KM, offset=PRN_OFFSETS[System.SBAS]),
    IdRange(range(193, 203), System.QZSS, GEOSYNCHRONOUS_KM, offset=PRN_OFFSETS[System.QZSS]),
)


def identify(
    written_id: int,
    axis_m: float,
    eccentricity: float,
    health: int,
    ranges: Sequence[IdRange] = ID_RANGES,
) -> Satellite:
    """The satellite for an id. Only GPS ids are standard, so the orbit must confirm a system."""
    # QZSS's inclined orbits are eccentric, and BeiDou's are not. Nor are its medium ones, whose
    # size two Galileo satellites share that were launched into the wrong orbit.
    eccentric = eccentricity > _MOST_BEIDOU_ECCENTRICITY
    axis_km = axis_m / 1000
    if eccentric and _is_near(axis_km, BEIDOU_KM):
        axis_km = GALILEO_KM

    for ids, system, radius_km, offset in ranges:
        if eccentric and system is System.BEIDOU:
            continue
        if written_id in ids and _is_near(axis_km, radius_km):
            healthy = bool(qzss_healthy(health)) if system is System.QZSS else health == 0
            return Satellite(rinex_id(system, written_id - offset), system, healthy)

    system = System.BEIDOU if _is_near(axis_km, BEIDOU_KM) else System.OTHER
    return Satellite(f"{written_id:02}", system, healthy=health == 0)


def _is_near(axis_km: float, radius_km: float) -> bool:
    return abs(axis_km / radius_km - 1) < _RADIUS_TOLERANCE


def axis_from_root_m(root_axis: float) -> float:
    """The semi-major axis. That of a negative root is negative too, so that it is refused."""
    return root_axis * abs(root_axis)


def read_entries[T](
    records: Iterable[tuple[int, T]], read: Callable[[T], AlmanacEntry], skipped: SkippedRecords
) -> tuple[list[AlmanacEntry], list[str]]:
    """Read (line number, record) pairs into entries, with warnings for those skipped."""
    entries: dict[tuple[str, int, float], AlmanacEntry] = {}
    for line_number, record in records:
        try:
            entry = read(record)
        except SkydopError as error:
            skipped.add(line_number, error)
            continue
        key = entry.satellite.id, entry.week, entry.time_of_week_s
        first_given = entries.setdefault(key, entry)
        if entry != first_given:
            skipped.add(line_number, f"{entry.satellite.id} is given twice for one time")
        refuse_too_many(skipped.name, len(entries))
    return list(entries.values()), skipped.warnings(len(entries))


def read_almanac[T](
    name: str, records: Iterable[tuple[int, T]], read: Callable[[T], AlmanacEntry]
) -> tuple[Almanac, list[str]]:
    entries, warnings = read_entries(records, read, SkippedRecords(name))
    return Almanac(name, entries), warnings


class Line(NamedTuple):
    number: int
    text: str


type Block = tuple[Line, ...]


def numbered_lines(text: str, first_number: int) -> list[Line]:
    return [Line(*numbered) for numbered in enumerate(text.split("\n"), first_number)]


def is_comment(text: str) -> bool:
    return text.lstrip().startswith(("#", "%"))


def starts_with_number(text: str) -> bool:
    return bool(_NUMBER_START.match(text))


def blocks(lines: Sequence[Line], size: int) -> list[Block]:
    """Split lines into records at blank lines or, if those do not fit, every `size` lines.

    Comments are left out.
    """
    uncommented = (line for line in lines if not is_comment(line.text))
    runs = groupby(uncommented, key=lambda line: not line.text.strip())
    paragraphs = [tuple(run) for is_blank, run in runs if not is_blank]
    fitting_count = sum(len(paragraph) == size for paragraph in paragraphs)
    if 2 * fitting_count < len(paragraphs):
        return list(batched(chain.from_iterable(paragraphs), size, strict=False))

    records: list[Block] = []
    for paragraph in paragraphs:
        if len(paragraph) % size == 0:  # Whole records, which may have lost their blank lines.
            records += batched(paragraph, size, strict=True)
        else:  # One record, which lacks lines or has other text straight after it.
            records.append(paragraph[:size])
    return records
