"""Where in the sky a receiver's signals were strong, weak or absent."""

import math
from dataclasses import dataclass

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray, IntArray
from skydop_engine.geodesy.observer import Observer

SECTOR_DEG = 2
SECTORS, LEVELS = 360 // SECTOR_DEG, 90
CELL_MIDDLES_DEG = (np.arange(SECTORS)[:, None] + 0.5) * SECTOR_DEG, np.arange(LEVELS) + 0.5
_ABSENT, _UNMEASURED, _LEAST_DBHZ, _BINS = 0, 1, 2, 60
_WEAK_BELOW_DB = 9.0  # Under the open sky's upper quartile at that elevation.
_MOST_FALL_DB = 12.0  # From the zenith to the horizon, with any usual antenna.


@dataclass(frozen=True, eq=False)
class Evidence:
    """Counts of samples by sector of azimuth and degree of elevation, shape (SECTORS, LEVELS).

    A signal of no stated strength counts as strong. `mean_dbhz` is NaN in a cell that has no
    strengths, and `open_dbhz` (LEVELS,) is what this receiver gets from an open sky.
    `measured_by` and `missed_by` have a bit for each satellite that had a strength in a cell, or
    was absent there. `observer` is the receiver's mean position or, if it gave none, the one that
    was assumed.
    """

    observer: Observer | None
    moved_m: float
    length_s: float
    strong: FloatArray
    weak: FloatArray
    absent: FloatArray
    mean_dbhz: FloatArray
    open_dbhz: FloatArray
    measured_by: np.ndarray
    missed_by: np.ndarray

    @property
    def samples(self) -> FloatArray:
        return self.strong + self.weak + self.absent

    def pooled(self, groups: IntArray, count: int) -> tuple[FloatArray, FloatArray]:
        """The mean strength and the share of absent samples in groups of cells; NaN without any.

        `groups` (SECTORS, LEVELS) numbers each cell's group, from 0 to below `count`.
        """
        measured = np.where(np.isnan(self.mean_dbhz), 0, self.strong + self.weak)
        values = np.nan_to_num(self.mean_dbhz) * measured, measured, self.absent, self.samples
        dbhz, measured, absent, samples = (
            np.bincount(groups.ravel(), one.ravel(), count) for one in values
        )
        with np.errstate(invalid="ignore"):
            return dbhz / measured, absent / samples

    @property
    def has_strengths(self) -> bool:
        return not np.isnan(self.open_dbhz[0])


class SkyCounts:
    """Counts samples by direction and strength, in memory that hardly grows with the log.

    A missing signal counts only if that satellite is heard at some time, so it waits until then.
    """

    def __init__(self) -> None:
        self._counts = np.zeros((SECTORS * LEVELS, _BINS), dtype=np.int32)
        self._measured_by, self._missed_by = np.zeros((2, SECTORS * LEVELS), dtype=np.uint64)
        self._waiting: dict[int, list[IntArray]] = {}

    def add(
        self,
        azimuth_deg: FloatArray,
        elevation_deg: FloatArray,
        cn0_dbhz: FloatArray,
        heard: BoolArray,
    ) -> None:
        """Add samples (T, C). `heard` (C,) says which satellites have had a signal so far."""
        up = elevation_deg >= 0
        sectors = (azimuth_deg[up] // SECTOR_DEG).astype(int) % SECTORS
        cells = sectors * LEVELS + np.minimum(elevation_deg[up], LEVELS - 1).astype(int)
        columns, dbhz = np.nonzero(up)[1], cn0_dbhz[up]
        measured = np.clip(np.round(dbhz), _LEAST_DBHZ, _BINS - 1)
        bins = np.select([dbhz > 0, dbhz == 0], [measured, _UNMEASURED], _ABSENT).astype(int)
        counted = heard[columns]
        np.add.at(self._counts, (cells[counted], bins[counted]), 1)
        for bits, which in (
            (self._measured_by, dbhz > 0),
            (self._missed_by, counted & (bins == _ABSENT)),
        ):
            np.bitwise_or.at(bits, cells[which], _bit(columns[which]))
        for column in np.unique(columns[~counted]).tolist():
            self._waiting.setdefault(column, []).append(cells[columns == column].astype(np.int16))
        for column in [column for column in self._waiting if heard[column]]:
            cells = np.concatenate(self._waiting.pop(column))
            np.add.at(self._counts[:, _ABSENT], cells, 1)
            self._missed_by[cells] |= _bit(column)

    def forget_unheard(self) -> None:
        self._waiting.clear()

    def evidence(self, observer: Observer | None, moved_m: float, length_s: float) -> Evidence:
        counts = self._counts.reshape(SECTORS, LEVELS, _BINS)
        measured, dbhz = counts[..., _LEAST_DBHZ:], np.arange(_LEAST_DBHZ, _BINS)
        open_dbhz, total = _open_sky_dbhz(measured.sum(axis=0)), measured.sum(axis=-1)
        is_weak = (dbhz < open_dbhz[:, None] - _WEAK_BELOW_DB).astype(np.int32)
        weak = np.einsum("slb,lb->sl", measured, is_weak).astype(float)
        mean_dbhz = np.where(total, measured @ dbhz / np.maximum(total, 1), np.nan)
        strong, absent = total - weak + counts[..., _UNMEASURED], counts[..., _ABSENT].astype(float)
        by = (bits.reshape(SECTORS, LEVELS).copy() for bits in (self._measured_by, self._missed_by))
        return Evidence(
            observer, moved_m, length_s, strong, weak, absent, mean_dbhz, open_dbhz, *by
        )


def _bit(columns: IntArray | int) -> np.ndarray:
    """A satellite's bit. Some share one, which does no harm in telling a few from many."""
    return np.asarray(np.uint64(1) << np.asarray(columns % 64, dtype=np.uint64))


def satellites_in(bits: np.ndarray) -> int:
    """How many satellites some cells of `measured_by` or `missed_by` hold, at the least."""
    return int(np.bitwise_or.reduce(bits, axis=None)).bit_count()


def _open_sky_dbhz(counts: IntArray) -> FloatArray:
    """The signal from an open sky at each elevation, from counts by level and strength."""

    def upper_quartile(band: IntArray) -> float:
        so_far = band.sum(axis=0).cumsum()
        above = float(np.searchsorted(so_far, 0.75 * so_far[-1]))
        return _LEAST_DBHZ + above if so_far[-1] else math.nan

    middles_deg = np.arange(5, LEVELS, 10)
    levels = np.array([upper_quartile(counts[at - 5 : at + 5]) for at in middles_deg])
    # Where a whole band is blocked its signals are all weak, so the fall is bounded.
    floor = np.fmax.reduce(levels) - _MOST_FALL_DB * (1 - np.sin(np.radians(middles_deg)))
    return np.asarray(np.interp(np.arange(LEVELS), middles_deg, np.fmax(levels, floor - 2)))
