"""`Scale`: where a DOP lies on a chart. It is logarithmic, since DOPs compare by ratio."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from skydop_engine.accuracy.dop import USABLE_PDOP
from skydop_engine.arrays import FloatArray

_LEAST_RATIO = 1.25  # From bottom to top, so that a steady DOP looks steady.
_LOW_PERCENTILE, _HIGH_PERCENTILE = 3, 90  # The usual values lie between these.
_HEADROOM_RATIO = 1.03
_SPIKE_RATIO = 1.5  # A peak is a spike if it is this many times the usual values.
_SPIKE_SHARE = 0.2  # Of the chart's height.
_HIGHEST_SPIKE = 100.0
_TICK_TOLERANCE_ROWS = 0.3  # How far from the middle of a row the DOP that labels it may lie.

_ROUND_FACTORS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
_ROUND_DOPS = tuple(factor * 10.0**power for power in range(-2, 7) for factor in _ROUND_FACTORS)
_FINER_FACTORS = (*range(11, 30), 35, 70, 90)
_FINER_DOPS = tuple(factor * 10.0**power for power in (-2, -1, 0) for factor in _FINER_FACTORS)


class Scale(NamedTuple):
    """Some rising DOPs, and their heights as shares of the chart's. It is logarithmic between."""

    dops: tuple[float, ...]
    shares: tuple[float, ...] = (0.0, 1.0)

    def share(self, dop: FloatArray | float) -> FloatArray:
        """The height of a DOP on the chart, from 0 at the bottom to 1 at the top. NaN stays NaN."""
        return np.asarray(np.interp(np.log(dop), np.log(self.dops), self.shares))

    def dop_at(self, share: float) -> float:
        """The DOP at a height on the chart, from 0 at the bottom to 1 at the top."""
        return math.exp(np.interp(share, self.shares, np.log(self.dops)))

    def ticks(self, rows: int) -> dict[float, str]:
        """Labels by height, for a chart whose first and last rows are the ends of the scale."""
        row_gaps = max(rows - 1, 1)
        dop_by_row: dict[int, float] = {}
        for row, dop in self._near_rows(_ROUND_DOPS, row_gaps):
            dop_by_row.setdefault(row, dop)

        # Less round numbers fill long gaps, and never stand next to another label.
        for row, dop in self._near_rows(_FINER_DOPS, row_gaps):
            if {row - 1, row, row + 1}.isdisjoint(dop_by_row):
                dop_by_row[row] = dop

        return {row / row_gaps: _format_round(dop) for row, dop in sorted(dop_by_row.items())}

    def _near_rows(self, dops: Iterable[float], row_gaps: int) -> list[tuple[int, float]]:
        """The DOPs that lie near the middle of a row, each after its row, the nearest first."""
        near = []
        for dop in dops:
            if self.dops[0] <= dop <= self.dops[-1]:
                height_rows = row_gaps * float(self.share(dop))
                row = round(height_rows)
                miss_rows = abs(height_rows - row)
                if miss_rows < _TICK_TOLERANCE_ROWS:
                    near.append((miss_rows, row, dop))
        return [(row, dop) for _, row, dop in sorted(near)]


def usual_scale(dops: FloatArray) -> Scale:
    """A scale on which the usual values have most of the height, and any spikes the top fifth."""
    values = np.sort(dops[np.isfinite(dops)]).tolist()
    if not values:
        values = [1.0, USABLE_PDOP]
    low = values[len(values) * _LOW_PERCENTILE // 100]
    highest_usual = values[len(values) * _HIGH_PERCENTILE // 100]
    peak = values[-1]

    has_spikes = peak > _SPIKE_RATIO * highest_usual
    high = _HEADROOM_RATIO * (highest_usual if has_spikes else peak)
    widening = math.sqrt(max(_LEAST_RATIO * low / high, 1))
    low, high = low / widening, high * widening
    if not has_spikes:
        return Scale((low, high))

    top = max(min(peak, _HIGHEST_SPIKE), _SPIKE_RATIO * high)
    return Scale((low, high, top), (0, 1 - _SPIKE_SHARE, 1))


def whole_scale(*dops: FloatArray) -> Scale:
    """A scale between round numbers that holds every finite value of some arrays."""
    values = np.concatenate([array[np.isfinite(array)] for array in dops]).tolist()
    if not values:
        values = [1.0, 2.0]

    lowest, highest = min(values), max(values)
    low = max((dop for dop in _ROUND_DOPS if dop <= lowest), default=_ROUND_DOPS[0])
    least_high = max(highest, low * _LEAST_RATIO)
    high = min(dop for dop in _ROUND_DOPS if dop >= least_high)
    return Scale((low, high))


def format_tick(dop: float) -> str:
    """A DOP in at most four characters."""
    # Each limit is where rounding would reach the next form.
    if dop < 1.995:
        return f"{dop:.2f}"
    if dop < 9.95:
        return f"{dop:.1f}"
    if dop >= 999_500:
        return "1M"
    if dop >= 9999.5:
        return f"{dop / 1000:.0f}k"
    return f"{dop:.0f}"


def _format_round(dop: float) -> str:
    """A round DOP in at most four characters, with no zeros after its point."""
    return f"{dop:g}" if dop < 10_000 else format_tick(dop)
