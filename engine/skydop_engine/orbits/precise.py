"""Precise orbits: tabulated positions, interpolated. Outside the table positions are NaN."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import EVERY, FloatArray, IntArray, Subset
from skydop_engine.orbits.interpolation import lagrange
from skydop_engine.orbits.kepler import period_s
from skydop_engine.orbits.protocol import GRACE_S, Kind, RealOrbits, SpanS, merged_spans
from skydop_engine.orbits.satellite import Satellite

_POINTS = 10
FEWEST_POINTS = 6
_LONGEST_GAP_STEPS = 3.5


class _Arc(NamedTuple):
    """A gapless run of epochs, for the satellites that have positions at exactly those epochs."""

    satellites: IntArray
    epochs_s: FloatArray
    positions_m: FloatArray

    def interpolated_m(self, times_s: FloatArray, satellites: IntArray) -> FloatArray:
        """The positions of some of its satellites, shape (T, S, 3)."""
        # Picking satellites copies their positions, so only the epochs that matter are taken.
        first, last = np.searchsorted(self.epochs_s, (times_s.min(), times_s.max()))
        rows = slice(max(first - _POINTS, 0), last + _POINTS)
        columns = np.searchsorted(self.satellites, satellites)
        return lagrange(self.epochs_s[rows], self.positions_m[rows, columns], times_s, _POINTS)


class Precise(RealOrbits):
    """Orbits from a table, extrapolated one step past its end so a daily file covers its day."""

    kind = Kind.PRECISE

    def __init__(
        self,
        name: str,
        satellites: Sequence[Satellite],
        epochs_s: FloatArray,
        positions_m: FloatArray,
    ) -> None:
        """`positions_m` (N, S, 3) holds N epochs, with NaN for a missing position."""
        self.name = name
        self.satellites = tuple(satellites)
        lowest_radius_m = float(np.nanmin(np.linalg.norm(positions_m, axis=-1)))
        self.period_s = period_s(lowest_radius_m)

        steps_s = np.sort(np.diff(epochs_s))
        self._step_s = float(steps_s[(len(steps_s) - 1) // 2])  # The median, which ignores gaps.
        self._arcs = list(_arcs_of(epochs_s, positions_m, _LONGEST_GAP_STEPS * self._step_s))
        self.span_s = self._span_of(epochs_s)
        arc_spans_s = [self._span_of(arc.epochs_s) for arc in self._arcs]
        self.spans_s = merged_spans(arc_spans_s or [self.span_s])

    def _span_of(self, epochs_s: FloatArray) -> SpanS:
        return float(epochs_s[0]), float(epochs_s[-1]) + self._step_s

    def epochs_s(self, near_s: float) -> FloatArray:
        first_s, last_s = self.span_near(near_s) or (near_s, near_s)
        return np.full(len(self.satellites), min(max(near_s, first_s), last_s))

    def ages_s(self, times_s: FloatArray, subset: Subset = EVERY) -> FloatArray:
        beyond_each_s = [np.abs(times_s - times_s.clip(*span_s)) for span_s in self.spans_s]
        beyond_s = np.min(beyond_each_s, axis=0)
        wanted = np.arange(len(self.satellites))[subset]
        return np.broadcast_to(beyond_s[:, None], (len(times_s), len(wanted)))

    def positions_ecef_m(self, times_s: FloatArray, subset: Subset = EVERY) -> FloatArray:
        wanted = np.arange(len(self.satellites))[subset]
        positions_m = np.full((len(times_s), len(wanted), 3), np.nan)
        for arc in self._arcs:
            first_s, last_s = self._span_of(arc.epochs_s)
            rows = np.flatnonzero((times_s >= first_s - GRACE_S) & (times_s <= last_s + GRACE_S))
            columns = np.flatnonzero(np.isin(wanted, arc.satellites))
            if len(rows) and len(columns):
                interpolated_m = arc.interpolated_m(times_s[rows], wanted[columns])
                positions_m[rows[:, None], columns] = interpolated_m
        return positions_m


def _arcs_of(epochs_s: FloatArray, positions_m: FloatArray, longest_gap_s: float) -> Iterator[_Arc]:
    """The arcs of a table that have enough epochs to be interpolated."""
    known = np.isfinite(positions_m[..., 0])
    satellites_by_pattern: dict[bytes, list[int]] = {}
    for satellite, pattern in enumerate(known.T):
        satellites_by_pattern.setdefault(pattern.tobytes(), []).append(satellite)

    for satellites in satellites_by_pattern.values():
        rows = np.flatnonzero(known[:, satellites[0]])
        restarts = np.flatnonzero(np.diff(epochs_s[rows]) > longest_gap_s) + 1
        for run in np.split(rows, restarts):
            if len(run) >= FEWEST_POINTS:
                yield _Arc(np.array(satellites), epochs_s[run], positions_m[run][:, satellites])
