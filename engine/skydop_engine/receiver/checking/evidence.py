"""Where in the sky a receiver's signals were strong, weak or absent."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from skydop_engine.arrays import BoolArray, FloatArray, IntArray
from skydop_engine.geodesy.observer import Observer
from skydop_engine.receiver.signals import UNMEASURED_DBHZ

# The sky is divided into cells: sectors of azimuth, by levels of one degree of elevation.
SECTOR_DEG = 2
SECTORS = 360 // SECTOR_DEG
LEVELS = 90
CELL_MIDDLES_DEG = (np.arange(SECTORS)[:, None] + 0.5) * SECTOR_DEG, np.arange(LEVELS) + 0.5
"""The cells' azimuths (SECTORS, 1) and elevations (LEVELS,)."""

# Each cell has a histogram. Two bins are for samples without a C/N0, and the rest are whole dB-Hz.
_ABSENT_BIN = 0
_UNMEASURED_BIN = 1
_LEAST_DBHZ = 2
_BINS = 60

# The open sky's C/N0 is the upper quartile in each band of elevation.
_BAND_DEG = 10
_OPEN_QUANTILE = 0.75
_WEAK_BELOW_DB = 9.0  # Under the open sky's C/N0 at that elevation.
_MOST_FALL_DB = 12.0  # From the zenith to the horizon, with any usual antenna.
_FALL_MARGIN_DB = 2

type SatelliteBits = NDArray[np.uint64]
"""Sets of satellites, one bit each. Some share a bit, which still tells a few from many."""


@dataclass(frozen=True, eq=False)
class Evidence:
    """Counts of samples by sector of azimuth and degree of elevation, shape (SECTORS, LEVELS)."""

    observer: Observer | None
    """The receiver's mean position or, if it gave none, the one that was assumed."""
    moved_m: float
    length_s: float
    strong: FloatArray
    """A signal without a C/N0 counts as strong."""
    weak: FloatArray
    absent: FloatArray
    mean_dbhz: FloatArray
    """NaN in a cell that has no C/N0."""
    open_dbhz: FloatArray
    """What this receiver gets from an open sky, shape (LEVELS,)."""
    measured_by: SatelliteBits
    """The satellites that had a C/N0 in each cell."""
    missed_by: SatelliteBits
    """The satellites that were absent in each cell."""

    @property
    def samples(self) -> FloatArray:
        return self.strong + self.weak + self.absent

    @property
    def has_cn0(self) -> bool:
        return not np.isnan(self.open_dbhz[0])

    def pooled(self, groups: IntArray, count: int) -> tuple[FloatArray, FloatArray]:
        """The mean C/N0 and the share of absent samples in groups of cells; NaN without any.

        `groups` (SECTORS, LEVELS) numbers each cell's group, from 0 to below `count`.
        """

        def sums(by_cell: FloatArray) -> FloatArray:
            return np.asarray(np.bincount(groups.ravel(), by_cell.ravel(), count), dtype=float)

        measured = np.where(np.isnan(self.mean_dbhz), 0, self.strong + self.weak)
        with np.errstate(invalid="ignore"):
            mean_dbhz = sums(np.nan_to_num(self.mean_dbhz) * measured) / sums(measured)
            absent_share = sums(self.absent) / sums(self.samples)
        return mean_dbhz, absent_share


class SkyCounts:
    """Counts samples by direction and C/N0, in memory that hardly grows with the log.

    A missing signal counts only if that satellite is heard at some time, so it waits until then.
    """

    def __init__(self) -> None:
        # Cells are numbered level by level within each sector.
        self._counts = np.zeros((SECTORS * LEVELS, _BINS), dtype=np.int32)
        self._measured_by = np.zeros(SECTORS * LEVELS, dtype=np.uint64)
        self._missed_by = np.zeros(SECTORS * LEVELS, dtype=np.uint64)
        self._waiting: dict[int, list[NDArray[np.int16]]] = {}
        """The cells in which each satellite that is still unheard was absent, by its column."""

    def add(
        self,
        azimuth_deg: FloatArray,
        elevation_deg: FloatArray,
        cn0_dbhz: FloatArray,
        heard: BoolArray,
    ) -> None:
        """Add samples (T, C). `heard` (C,) says which satellites have had a signal so far."""
        up = elevation_deg >= 0
        _, columns = np.nonzero(up)
        cells = _cell_numbers(azimuth_deg[up], elevation_deg[up])
        bins = _bin_numbers(cn0_dbhz[up])

        counted = heard[columns]
        measured = bins >= _LEAST_DBHZ
        missed = counted & (bins == _ABSENT_BIN)
        np.add.at(self._counts, (cells[counted], bins[counted]), 1)
        np.bitwise_or.at(self._measured_by, cells[measured], _bits(columns[measured]))
        np.bitwise_or.at(self._missed_by, cells[missed], _bits(columns[missed]))

        for column in np.unique(columns[~counted]).tolist():
            own_cells = cells[columns == column].astype(np.int16)
            self._waiting.setdefault(column, []).append(own_cells)

    def count_waiting(self, heard: BoolArray) -> None:
        """Count the earlier absences of the satellites that have now been heard."""
        newly_heard = [column for column in self._waiting if heard[column]]
        for column in newly_heard:
            cells = np.concatenate(self._waiting.pop(column))
            np.add.at(self._counts[:, _ABSENT_BIN], cells, 1)
            self._missed_by[cells] |= _bits(column)

    def forget_unheard(self) -> None:
        self._waiting.clear()

    def evidence(self, observer: Observer | None, moved_m: float, length_s: float) -> Evidence:
        counts = self._counts.reshape(SECTORS, LEVELS, _BINS)
        histograms = counts[..., _LEAST_DBHZ:]
        bins_dbhz = np.arange(_LEAST_DBHZ, _BINS)
        measured = histograms.sum(axis=-1)
        mean_dbhz = histograms @ bins_dbhz / np.maximum(measured, 1)

        open_dbhz = _open_sky_dbhz(histograms.sum(axis=0))
        is_weak = bins_dbhz < open_dbhz[:, None] - _WEAK_BELOW_DB  # By level and bin.
        weak = np.einsum("slb,lb->sl", histograms, is_weak.astype(np.int32)).astype(float)
        return Evidence(
            observer=observer,
            moved_m=moved_m,
            length_s=length_s,
            strong=measured - weak + counts[..., _UNMEASURED_BIN],
            weak=weak,
            absent=counts[..., _ABSENT_BIN].astype(float),
            mean_dbhz=np.where(measured, mean_dbhz, np.nan),
            open_dbhz=open_dbhz,
            measured_by=self._measured_by.reshape(SECTORS, LEVELS).copy(),
            missed_by=self._missed_by.reshape(SECTORS, LEVELS).copy(),
        )


def _cell_numbers(azimuth_deg: FloatArray, elevation_deg: FloatArray) -> IntArray:
    sectors = (azimuth_deg // SECTOR_DEG).astype(int) % SECTORS
    levels = np.minimum(elevation_deg, LEVELS - 1).astype(int)
    return np.asarray(sectors * LEVELS + levels)


def _bin_numbers(cn0_dbhz: FloatArray) -> IntArray:
    whole_dbhz = np.clip(np.round(cn0_dbhz), _LEAST_DBHZ, _BINS - 1)
    other_bins = np.where(cn0_dbhz == UNMEASURED_DBHZ, _UNMEASURED_BIN, _ABSENT_BIN)
    return np.where(cn0_dbhz > 0, whole_dbhz, other_bins).astype(int)


def _bits(columns: IntArray | int) -> SatelliteBits:
    """The bit of the satellite in each column."""
    return np.asarray(np.uint64(1) << np.asarray(columns % 64, dtype=np.uint64))


def satellites_in(cells: SatelliteBits) -> int:
    """How many satellites some cells of `measured_by` or `missed_by` hold, at the least."""
    return int(np.bitwise_or.reduce(cells, axis=None)).bit_count()


def _open_sky_dbhz(histograms: IntArray) -> FloatArray:
    """The C/N0 from an open sky at each elevation, from a histogram for each level."""
    by_band = histograms.reshape(LEVELS // _BAND_DEG, _BAND_DEG, -1).sum(axis=1)
    bands_dbhz = np.array([_upper_quartile_dbhz(histogram) for histogram in by_band])
    middles_deg = np.arange(_BAND_DEG // 2, LEVELS, _BAND_DEG)

    # Where a whole band is blocked its signals are all weak, so the fall is bounded.
    most_fall_db = _MOST_FALL_DB * (1 - np.sin(np.radians(middles_deg)))
    least_dbhz = np.fmax.reduce(bands_dbhz) - most_fall_db - _FALL_MARGIN_DB
    return np.asarray(np.interp(np.arange(LEVELS), middles_deg, np.fmax(bands_dbhz, least_dbhz)))


def _upper_quartile_dbhz(histogram: IntArray) -> float:
    total = histogram.sum()
    if not total:
        return math.nan
    return _LEAST_DBHZ + float(np.searchsorted(histogram.cumsum(), _OPEN_QUANTILE * total))
