"""What the almanac formats share: numbered satellites, and records of a fixed count of lines."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby

from skydop_engine.errors import SkydopError
from skydop_engine.orbits.almanac import Almanac, AlmanacEntry
from skydop_engine.orbits.formats.faults import SkippedRecords
from skydop_engine.orbits.formats.health import qzss_healthy
from skydop_engine.orbits.satellite import Satellite, System, refuse_too_many

Line = tuple[int, str]
IdRanges = Sequence[tuple[range, int, System, Sequence[float]]]
"""For each system: its ids, the offset from id to PRN, the system, and its orbit radii in km."""

BEIDOU_KM, GEOSYNCHRONOUS_KM = 27_906, 42_164
BEIDOU_IDS = range(1, 64), range(174, 211)
"""BeiDou's own PRNs, and its ids in the study almanacs of Stanford's MAAST."""
ID_RANGES: IdRanges = (
    (range(1, 64), 0, System.GPS, [26_560]),
    (range(1, 38), 0, System.GLONASS, [25_510]),
    (range(38, 75), 37, System.GLONASS, [25_510]),
    (range(1, 37), 0, System.GALILEO, [29_600]),
    (range(75, 112), 74, System.GALILEO, [29_600]),
    *((ids, ids.start - 1, System.BEIDOU, [BEIDOU_KM]) for ids in BEIDOU_IDS),
    (range(120, 159), 100, System.SBAS, [GEOSYNCHRONOUS_KM]),
    (range(193, 203), 192, System.QZSS, [GEOSYNCHRONOUS_KM]),
)


def identify(
    number: int, axis_m: float, eccentricity: float, health: int, ranges: IdRanges = ID_RANGES
) -> Satellite:
    """The satellite for an id. Only GPS ids are standard, so the orbit must confirm a system."""

    def near(radius_km: float) -> bool:
        return abs(axis_m / 1000 / radius_km - 1) < 0.02

    # QZSS's inclined orbits are eccentric, and BeiDou's are not. Nor are its medium ones, whose
    # size two Galileo satellites share that were launched into the wrong orbit.
    eccentric = eccentricity > 0.05
    if eccentric and near(BEIDOU_KM):
        axis_m = 29_600e3
    for numbers, offset, system, radii_km in ranges:
        fits = any(map(near, radii_km)) and not (eccentric and system is System.BEIDOU)
        if fits and number in numbers:
            healthy = bool(qzss_healthy(health)) if system is System.QZSS else health == 0
            return Satellite(f"{system}{number - offset:02}", system, healthy)
    system = System.BEIDOU if near(BEIDOU_KM) else System.OTHER
    return Satellite(f"{number:02}", system, health == 0)


def read_entries[T](
    records: Iterable[tuple[int, T]], read: Callable[[T], AlmanacEntry], skipped: SkippedRecords
) -> tuple[list[AlmanacEntry], list[str]]:
    """Read (line number, record) pairs into entries, with warnings for those skipped."""
    entries: dict[tuple[str, int, float], AlmanacEntry] = {}
    for line, record in records:
        try:
            entry = read(record)
            key = entry.satellite.id, entry.week, entry.time_of_week_s
            if entries.setdefault(key, entry) != entry:
                raise SkydopError(f"{entry.satellite.id} is given twice for one time")
        except SkydopError as error:
            skipped.add(line, error)
        refuse_too_many(skipped.name, len(entries))
    return list(entries.values()), skipped.warnings(len(entries))


def read_almanac[T](
    name: str, records: Iterable[tuple[int, T]], read: Callable[[T], AlmanacEntry]
) -> tuple[Almanac, list[str]]:
    entries, warnings = read_entries(records, read, SkippedRecords(name))
    return Almanac(name, entries), warnings


def blocks(lines: Sequence[Line], size: int) -> list[list[Line]]:
    """Split lines into records at blank lines or, if those do not fit, every `size` lines."""
    parted = [list(run) for blank, run in groupby(lines, lambda n: not n[1].strip()) if not blank]
    if 2 * sum(len(block) == size for block in parted) >= len(parted):
        # A run of whole records has lost its blank lines. Any other run gives just one record.
        runs = [(run, len(run) if len(run) % size else size) for run in parted]
    else:
        runs = [([line for run in parted for line in run], size)]
    return [run[at : at + size] for run, step in runs for at in range(0, len(run), step)]
