"""Dilution of precision: what the geometry does to equal, independent range errors."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from skydop_engine.accuracy.least_squares import POSITION_UNKNOWNS, Model, solve_directions
from skydop_engine.arrays import BoolArray, FloatArray, IntArray

USABLE_PDOP = 6.0
"""The limit by which the GPS SPS Performance Standard counts availability."""


@dataclass(frozen=True)
class Dop:
    """The DOP of one sky. Without a clock there is no TDOP or GDOP."""

    satellites: int
    pdop: float
    hdop: float
    vdop: float
    tdop: float | None
    gdop: float | None


@dataclass(frozen=True)
class NoFix:
    """A sky that cannot give a position."""

    satellites: int
    needed: int

    @property
    def reason(self) -> str:
        if self.satellites < self.needed:
            return f"{self.satellites} in use, {self.needed} needed"
        return "the geometry is singular"


@dataclass(frozen=True, eq=False)
class DopSeries:
    """The DOP of many skies, in arrays of shape (T,).

    Values are NaN where `fix` is false or the model lacks them. `unknowns` is how many satellites
    a fix needs.
    """

    satellites: IntArray
    unknowns: IntArray
    fix: BoolArray
    pdop: FloatArray
    hdop: FloatArray
    vdop: FloatArray
    tdop: FloatArray
    gdop: FloatArray

    @property
    def pdop_or_inf(self) -> FloatArray:
        """The PDOP with no fix as infinity, so that it ranks worst."""
        return np.where(self.fix, self.pdop, np.inf)

    @property
    def typical_pdop(self) -> float | None:
        """The median PDOP of the skies with a fix; None if there are none."""
        values = np.sort(self.pdop[self.fix])
        return float(values[len(values) // 2]) if len(values) else None

    def at(self, index: int) -> Dop | NoFix:
        """The DOP of one of the skies."""
        satellites = int(self.satellites[index])
        unknowns = int(self.unknowns[index])
        if not self.fix[index]:
            return NoFix(satellites, unknowns)

        has_clock = unknowns > POSITION_UNKNOWNS
        return Dop(
            satellites,
            pdop=float(self.pdop[index]),
            hdop=float(self.hdop[index]),
            vdop=float(self.vdop[index]),
            tdop=float(self.tdop[index]) if has_clock else None,
            gdop=float(self.gdop[index]) if has_clock else None,
        )

    def worst_of_every(self, count: int) -> DopSeries:
        """One sky from each run of `count`: one with no fix if any, else the highest PDOP."""
        runs = self.pdop_or_inf.reshape(-1, count)
        run_starts = count * np.arange(len(runs))
        return self.picked(run_starts + runs.argmax(axis=1))

    def picked(self, which: IntArray | slice) -> DopSeries:
        """Some of the skies, by index."""
        return DopSeries(**{name: getattr(self, name)[which] for name in _SERIES_FIELDS})

    def usable_share(self) -> float:
        """The share of skies with a PDOP no higher than USABLE_PDOP."""
        return float(np.mean(self.pdop <= USABLE_PDOP))


_SERIES_FIELDS = tuple(field.name for field in fields(DopSeries))


def concatenated(parts: Sequence[DopSeries]) -> DopSeries:
    """Several series, one after another."""
    arrays = {}
    for name in _SERIES_FIELDS:
        arrays[name] = np.concatenate([getattr(part, name) for part in parts])
    return DopSeries(**arrays)


def worst_at_each_time(parts: Sequence[DopSeries]) -> DopSeries:
    """The worst of several series at each time: the one with no fix, or else the highest PDOP."""
    if len(parts) == 1:
        return parts[0]
    worst_part = np.argmax([series.pdop_or_inf for series in parts], axis=0)
    times = len(worst_part)
    return concatenated(parts).picked(worst_part * times + np.arange(times))


def dop_series(
    directions_enu: FloatArray,
    model: Model,
    used: BoolArray | None = None,
    systems: IntArray | None = None,
) -> DopSeries:
    """The DOP of unit directions (T, S, 3), counting those marked in `used` (T, S).

    `systems` (S,) numbers each satellite's system. With several clocks, TDOP and GDOP hold the
    clock of the lowest-numbered system in use.
    """
    solved = solve_directions(directions_enu, model, systems, used)
    variances = (
        solved.position_variance,
        solved.horizontal_variance,
        solved.vertical_variance,
        solved.clock_variance(),
    )
    pdop, hdop, vdop, tdop = np.sqrt(np.where(solved.fix, variances, np.nan))
    gdop = np.sqrt(pdop**2 + tdop**2)
    return DopSeries(solved.satellites, solved.unknowns, solved.fix, pdop, hdop, vdop, tdop, gdop)
