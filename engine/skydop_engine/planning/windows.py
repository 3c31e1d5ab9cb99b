"""The stretches of time in which the geometry is good enough."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from skydop_engine.accuracy.dop import USABLE_PDOP, DopSeries
from skydop_engine.arrays import BoolArray, FloatArray
from skydop_engine.errors import require_between
from skydop_engine.jobs import Job, part, slices

_MOST_PIECES = 60
_BRACKETS_PER_STEP = 4


@dataclass(frozen=True)
class Limits:
    """What a window must meet: a highest PDOP, a number of satellites and a length."""

    max_pdop: float = USABLE_PDOP
    min_satellites: int = 0
    min_duration_s: float = 0.0

    def __post_init__(self) -> None:
        require_between("the highest PDOP", self.max_pdop, 0.01, 1e6)
        require_between("the fewest satellites", self.min_satellites, 0, 50_000)
        require_between("the shortest window", self.min_duration_s / 60, 0, 1e8, " minutes")

    def met(self, series: DopSeries) -> BoolArray:
        return (series.pdop <= self.max_pdop) & (series.satellites >= self.min_satellites)


@dataclass(frozen=True)
class Window:
    """A good period, from its first good second up to, but not including, the first bad one."""

    start_s: float
    end_s: float
    worst_pdop: float
    fewest_satellites: int

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s


def changes_s(
    good_at: Callable[[FloatArray], Job[BoolArray]], ends_s: FloatArray, good: BoolArray
) -> Job[list[float]]:
    """The whole seconds at which `good_at` changes in brackets (B, 2), whose ends are `good`."""
    edges_s: list[float] = []
    for run in slices(len(ends_s), _BRACKETS_PER_STEP):
        open_s, states, done = ends_s[run], good[run], run.start / len(ends_s)
        while len(open_s):
            low_s, high_s = open_s[:, :1], open_s[:, 1:]
            pieces = min(math.ceil((high_s - low_s).max()) + 1, _MOST_PIECES)
            inner_s = np.round(low_s + (high_s - low_s) * np.arange(1, pieces) / pieces)
            inner_s = np.clip(inner_s, low_s, high_s)
            inner = (yield from part(good_at(inner_s.ravel()), done, done)).reshape(inner_s.shape)
            # The ends are known already, and computing them again could round differently.
            inner = np.where(inner_s == low_s, states[:, :1], inner)
            inner = np.where(inner_s == high_s, states[:, 1:], inner)
            times_s = np.hstack([low_s, inner_s, high_s])
            every = np.hstack([states[:, :1], inner, states[:, 1:]])
            rows, columns = np.nonzero(every[:, 1:] != every[:, :-1])
            pairs = rows[:, None], columns[:, None] + np.arange(2)
            open_s, states = times_s[pairs], every[pairs]
            settled = np.ceil(open_s[:, 1]) - np.floor(open_s[:, 0]) <= 1
            edges_s += np.ceil(open_s[settled, 1]).tolist()
            open_s, states = open_s[~settled], states[~settled]
        yield run.stop / len(ends_s)
    return sorted(edges_s)


def least_peak(values: FloatArray, length: int) -> int:
    """Where the run of `length` values with the lowest maximum starts; the earliest, in a tie."""
    peaks, covered = values.astype(np.float32), 1
    while covered < length:
        stride = min(covered, length - covered)
        peaks = np.maximum(peaks[:-stride], peaks[stride:])
        covered += stride
    return int(peaks.argmin())
