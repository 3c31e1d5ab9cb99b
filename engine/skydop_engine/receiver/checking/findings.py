"""What stands out in a log's sky: where it is blocked, and where its signals are weak."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray
from skydop_engine.masks.mask import Mask
from skydop_engine.masks.skyline import runs_deg
from skydop_engine.receiver.checking.evidence import (
    LEVELS,
    SECTOR_DEG,
    SECTORS,
    Evidence,
    satellites_in,
)
from skydop_engine.receiver.checking.learning import SHORTEST_S, Skyline, lost_skyline

# Even in the open a receiver finds a rising satellite only some degrees up.
_LOWEST_WALL_DEG, _ABOVE_FLOOR_DEG, _FOOT_DEG = 6, 4, 2
_NARROWEST_DEG, _STEP_DEG = 10, 8
_HIGHEST_CUTOFF_DEG = 20
_FEWEST_MISSED = 3  # One or two satellites may just have been picked up late.
_WEDGES, _LOWEST_JUDGED_DEG, _THINNEST_DEG = 24, 10, 8
# Satellites differ by several dB among themselves, so fewer of them must be weaker by more.
_WEAKER_DB, _SATELLITES_DIFFER_DB = 4.0, 7.0
_WEAK_EVERYWHERE_DBHZ = 38.0
_WIDEST_BRIDGED = 4
OPEN_SKY_DBHZ = 45.0
"""What a small antenna gets from a high satellite. A geodetic one gets some 5 dB more."""


class Kind(StrEnum):
    """Whether most signals are lost there, or only weaker."""

    BLOCKED = "blocked"
    WEAK = "weak"


@dataclass(frozen=True)
class Finding:
    """A clockwise range of azimuth, up to an elevation. 0 to 360 is all round.

    A weak one is `weaker_db` below the sky round `better_azimuth_deg` at the same elevations, or
    below the rest of it if that is None. One that is all round is below OPEN_SKY_DBHZ.
    """

    kind: Kind
    from_azimuth_deg: float
    to_azimuth_deg: float
    top_deg: float
    weaker_db: float | None = None
    better_azimuth_deg: float | None = None

    @property
    def width_deg(self) -> float:
        return (self.to_azimuth_deg - self.from_azimuth_deg) % 360 or 360

    @property
    def middle_deg(self) -> float:
        return (self.from_azimuth_deg + self.width_deg / 2) % 360

    def is_foreseen_by(self, mask: Mask) -> bool:
        """Whether a mask hides most of it already."""
        azimuth_deg = self.from_azimuth_deg + np.arange(0.5, self.width_deg)
        return bool(
            mask.hides(azimuth_deg, np.full_like(azimuth_deg, 0.7 * self.top_deg)).mean() > 0.7
        )


@dataclass(frozen=True)
class Findings:
    """The findings, the largest of each kind first.

    `cutoff_deg` is a level line below which nothing is tracked, as a receiver's own setting makes;
    or else 0. `known_share` is of the azimuths at which the skyline could be judged.
    """

    each: tuple[Finding, ...]
    cutoff_deg: float
    known_share: float


def find(evidence: Evidence) -> Findings:
    if evidence.moved_m:
        return Findings(tuple(_weak_everywhere(evidence)), 0.0, 0.0)
    skyline = Skyline(np.zeros(SECTORS), np.zeros(SECTORS, dtype=bool))
    if evidence.length_s >= SHORTEST_S:  # Before that, a satellite that is missing proves no wall.
        skyline = lost_skyline(evidence)
    cutoff_deg = _receiver_cutoff_deg(skyline)
    weak = _weak_wedges(evidence, skyline.heights_deg) + _weak_everywhere(evidence)
    blocked = _blocked(skyline, cutoff_deg, evidence)
    blocked.sort(key=lambda one: -one.width_deg * one.top_deg)
    return Findings((*blocked, *weak), cutoff_deg, float(skyline.known.mean()))


def _receiver_cutoff_deg(skyline: Skyline) -> float:
    """The height of the skyline's lowest part, if that is level for a good way and not too high."""
    heights_deg = skyline.heights_deg[skyline.known]
    if not len(heights_deg):
        return 0.0
    lowest_deg, usual_deg = np.quantile(heights_deg, [0.05, 0.35], method="lower")
    level = usual_deg - lowest_deg <= 1 and _ABOVE_FLOOR_DEG <= usual_deg <= _HIGHEST_CUTOFF_DEG
    return float(usual_deg) * bool(level)


def _sectors(start_deg: float, end_deg: float) -> np.ndarray:
    width_deg = (end_deg - start_deg) % 360 or 360
    azimuths_deg = np.arange(start_deg, start_deg + width_deg, SECTOR_DEG)
    return np.asarray(azimuths_deg // SECTOR_DEG % SECTORS, dtype=int)


def _bridged(inside: BoolArray, unjudged: BoolArray, widest: int) -> BoolArray:
    """Join two stretches of a circle across at most `widest` places that could not be judged."""
    inside, size_deg = inside.copy(), 360 / len(inside)
    for start_deg, end_deg in runs_deg(unjudged & ~inside):
        first, count = round(start_deg / size_deg), round((end_deg - start_deg) % 360 / size_deg)
        if 0 < count <= widest and inside[first - 1] and inside[(first + count) % len(inside)]:
            inside[np.arange(first, first + count) % len(inside)] = True
    return inside


def _blocked(skyline: Skyline, cutoff_deg: float, evidence: Evidence) -> list[Finding]:
    heights_deg, findings = skyline.heights_deg, []
    least_deg = max(_LOWEST_WALL_DEG, cutoff_deg + _ABOVE_FLOOR_DEG)
    raised = _bridged(heights_deg >= least_deg, ~skyline.known, 15)
    raised = _bridged(raised, heights_deg >= least_deg - _FOOT_DEG, 3)
    for ends_deg in runs_deg(raised):
        for piece in _level_pieces(_sectors(*ends_deg), heights_deg, skyline.known):
            top_deg = int(np.quantile(heights_deg[piece], 0.85, method="lower"))
            missed = satellites_in(
                evidence.missed_by[piece, (top_deg + int(cutoff_deg)) // 2 : top_deg]
            )
            if SECTOR_DEG * len(piece) >= _NARROWEST_DEG and missed >= _FEWEST_MISSED:
                start_deg, end_deg = SECTOR_DEG * piece[0], SECTOR_DEG * (piece[-1] + 1)
                findings.append(
                    Finding(Kind.BLOCKED, float(start_deg), float(end_deg), float(top_deg))
                )
    return findings


def _level_pieces(
    sectors: np.ndarray, heights_deg: FloatArray, known: BoolArray
) -> list[np.ndarray]:
    """Split a stretch of skyline wherever one side is, on the whole, much higher than the other."""
    least = _NARROWEST_DEG // SECTOR_DEG
    places = np.flatnonzero(known[sectors])
    if len(places) < 2 * least:
        return [sectors]
    tops_deg, counts = heights_deg[sectors[places]], np.arange(least, len(places) - least + 1)
    before = tops_deg.cumsum()[counts - 1]
    steps_deg = np.abs(before / counts - (tops_deg.sum() - before) / (len(places) - counts))
    best = int((steps_deg**2 * counts * (len(places) - counts)).argmax())
    if steps_deg[best] < _STEP_DEG / 2 + tops_deg.min() / 4:
        return [sectors]
    sides = np.split(sectors, [places[counts[best]]])
    return [piece for side in sides for piece in _level_pieces(side, heights_deg, known)]


def _weak_wedges(evidence: Evidence, skyline_deg: FloatArray) -> list[Finding]:
    """Where the signals above the skyline are much weaker than in the best quarter of the sky."""
    # The edge of a wall is not known exactly, and reflections from behind it must not count.
    round_deg = np.max([np.roll(skyline_deg, by) for by in range(-2, 3)], axis=0) + 1
    lowest_deg = np.maximum(round_deg, _LOWEST_JUDGED_DEG)[:, None]
    judged = ~np.isnan(evidence.mean_dbhz) & (np.arange(LEVELS) >= lowest_deg)
    if not judged.any():
        return []
    short_db = np.where(judged, evidence.open_dbhz - evidence.mean_dbhz, 0)
    starts_deg = np.arange(_WEDGES) * 360 / _WEDGES
    quarters = [_sectors(start_deg, start_deg + 90) for start_deg in starts_deg]
    crossed = [quarter for quarter in quarters if judged[quarter].sum() >= judged.sum() / 8]
    best = min(crossed, key=lambda quarter: short_db[quarter].sum() / judged[quarter].sum())
    weaker_db = judged * (short_db - short_db[best].sum() / judged[best].sum())

    def weak_part(sectors: np.ndarray) -> tuple[int, float]:
        """The level up to which some sectors are weak, and by how much on average."""
        each_db, cells = weaker_db[sectors].sum(axis=0), judged[sectors].sum(axis=0)
        thick = np.cumsum(cells > 0) >= min(_THINNEST_DEG, np.count_nonzero(cells))
        top = int(np.where(thick, (each_db - cells * _WEAKER_DB).cumsum(), -np.inf).argmax()) + 1
        return top, float(each_db[:top].sum() / max(cells[:top].sum(), 1))

    wedges = [_sectors(start_deg, start_deg + 360 / _WEDGES) for start_deg in starts_deg]
    weak = np.array([weak_part(wedge)[1] >= _WEAKER_DB for wedge in wedges])
    empty, findings = np.array([not judged[wedge].any() for wedge in wedges]), []
    for start_deg, end_deg in runs_deg(_bridged(weak, empty, _WIDEST_BRIDGED)):
        top, mean_db = weak_part(sectors := _sectors(start_deg, end_deg))
        count = satellites_in(evidence.measured_by[sectors, :top][judged[sectors, :top]])
        if count > 1 and mean_db >= _WEAKER_DB + _SATELLITES_DIFFER_DB / math.sqrt(count):
            middle = best[len(best) // 2]
            better_deg = None if np.isin(best, sectors).mean() > 0.3 else float(SECTOR_DEG * middle)
            findings.append(Finding(Kind.WEAK, start_deg, end_deg, float(top), mean_db, better_deg))
    return sorted(findings, key=lambda one: -one.width_deg * (one.weaker_db or 0))


def _weak_everywhere(evidence: Evidence) -> list[Finding]:
    """A finding if even the best signals are poor, as with a bad cable or under a roof."""
    best_dbhz = float(evidence.open_dbhz.max())
    if not best_dbhz < _WEAK_EVERYWHERE_DBHZ:
        return []
    return [Finding(Kind.WEAK, 0, 360, 90, OPEN_SKY_DBHZ - best_dbhz)]
