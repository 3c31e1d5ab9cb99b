"""`Scale`: where a DOP lies on a chart. It is logarithmic, since DOPs compare by ratio."""

import math
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import FloatArray

_LEAST_RATIO = 2  # From bottom to top, so that a steady DOP looks steady.
_MOST_RATIO = 10  # Beyond this a peak leaves the chart, so that the rest keeps its shape.
_HIGHEST_USUAL_TOP = 80
_HIGHEST_BOTTOM = 2.0  # So that a sky which is always poor has tall bars.
_TICK_TOLERANCE_ROWS = 0.25  # How far from the middle of a row the DOP that labels it may lie.
_CROWDED_ROWS = 8  # From this height on, no two neighbouring rows are labelled.

# Round numbers, the roundest kind first. None is written with more than two digits.
_TICKS = (
    (0.01, 0.1, 1, 10, 1000, 10_000, 1_000_000),
    (0.02, 0.05, 0.2, 0.3, 0.5, 2, 3, 5, 20, 30, 50),
    (0.4, 0.6, 0.7, 0.8, 1.5, 4, 6, 8, 15, 40, 60, 80),
    (0.9, 1.2, 1.4, 1.6, 2.5, 12),
)
_ROUND_DOPS = sorted(dop for kind in _TICKS for dop in kind)
_FINER_TICKS = (1.8, 2.2, 2.8, 3.5, 4.5, 7, 25)  # For the rows that those leave bare.
_BOTTOMS = [dop for dop in _ROUND_DOPS if dop <= 1 or dop in (1.5, _HIGHEST_BOTTOM)]
_FAR_TOPS = (10, 20, 50, 1000, 10_000, 1_000_000)  # Few, so that a scale seldom changes.


class Scale(NamedTuple):
    """The DOPs at the middles of a chart's bottom and top rows."""

    low: float
    high: float

    def share(self, dop: FloatArray | float) -> FloatArray:
        """The height of a DOP, from 0 at `low` to 1 at `high`, and beyond. NaN stays NaN."""
        return np.asarray(np.log(np.divide(dop, self.low)) / math.log(self.high / self.low))

    def holding(self, dop: float | None) -> Scale:
        """This scale, widened only if a value lies outside it."""
        if dop is None or self.low <= dop <= self.high:
            return self
        if dop < self.low:
            return Scale(_bottom_for(dop), self.high)
        return Scale(self.low, next((top for top in _FAR_TOPS if top >= dop), _FAR_TOPS[-1]))

    def through(self, dop: float, rows: int) -> Scale:
        """The narrowest scale that holds this one and has a value at the middle of a row."""
        row_gaps = rows - 1
        below = math.log(dop / self.low)
        above = math.log(self.high / dop)

        def step_with_it_on(row: int) -> float:
            return max(_per_row(below, row), _per_row(above, row_gaps - row))

        row = min(range(rows), key=step_with_it_on)
        step = step_with_it_on(row)
        if math.isinf(step):  # With two rows, neither lies between the ends.
            return self
        return Scale(dop * math.exp(-step * row), dop * math.exp(step * (row_gaps - row)))

    def ticks(self, rows: int) -> dict[int, str]:
        """Round labels for some rows, which are counted from the bottom."""
        ends = [dop for dop in self if dop in _ROUND_DOPS]
        finer = _FINER_TICKS if rows >= _CROWDED_ROWS else ()
        labels: dict[int, str] = {}
        for dop in (*ends, *(dop for kind in _TICKS for dop in kind), *finer):
            height_rows = float(self.share(dop)) * (rows - 1)
            row = round(height_rows)
            is_near = 0 <= row < rows and abs(height_rows - row) <= _TICK_TOLERANCE_ROWS
            neighbours = {row - 1, row, row + 1} if rows >= _CROWDED_ROWS else {row}
            if is_near and neighbours.isdisjoint(labels):
                labels[row] = _format_round(dop)
        return labels


def _per_row(log_ratio: float, rows: int) -> float:
    """The step with which some rows cover a ratio. No rows cover only a ratio of 1 or less."""
    if log_ratio <= 0:
        return 0.0
    return log_ratio / rows if rows else math.inf


def scale_for(*dops: FloatArray) -> Scale:
    """A scale between round numbers for the finite values of some arrays.

    It leaves out high peaks, but always has room above the median.
    """
    values = np.sort(np.concatenate([array[np.isfinite(array)] for array in dops])).tolist()
    if not values:
        values = [1.0]
    low = _bottom_for(values[0])
    above_usual = min(_LEAST_RATIO * values[len(values) // 2], values[-1], _HIGHEST_USUAL_TOP)
    highest_shown = min(values[-1], _MOST_RATIO * low)
    least_high = max(_LEAST_RATIO * low, above_usual, highest_shown)
    return Scale(low, next((dop for dop in _ROUND_DOPS if dop >= least_high), _ROUND_DOPS[-1]))


def _bottom_for(dop: float) -> float:
    return max((bottom for bottom in _BOTTOMS if bottom <= dop), default=_BOTTOMS[0])


def format_brief(dop: float) -> str:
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
    """A tick in at most three characters."""
    if dop >= 1_000_000:
        return "1M"
    if dop >= 1000:
        return f"{dop / 1000:g}k"
    return f"{dop:g}".removeprefix("0") if dop < 0.1 else f"{dop:g}"
