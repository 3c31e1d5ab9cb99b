"""The DOP over a window of time round the present, cut into columns."""

import math
from dataclasses import dataclass

import numpy as np

from skydop_engine.dop import DopSeries
from skydop_engine.scene import Scene
from skydop_engine.sky import dop_over
from skydop_engine.timescales import DAY_S, HOUR_S

PAST_S = HOUR_S
SPAN_S = 6 * HOUR_S
_LONGEST_STEP_S = 60.0


@dataclass(frozen=True, eq=False)
class Forecast:
    """Each column, and each half of one, holds its worst sky, so that a short outage shows."""

    columns: DopSeries
    half_columns: DopSeries
    now_column: int
    usable_share: float


def column_of(time_s: float, columns: int) -> int:
    """Which column holds a time. Columns are fixed in time, so the window moves by whole ones."""
    return math.floor(time_s * columns / SPAN_S)


def forecast(scene: Scene, present_column: int, columns: int) -> Forecast:
    column_s = SPAN_S / columns
    now_column = round(PAST_S / column_s)
    per_half = math.ceil(column_s / 2 / _LONGEST_STEP_S)
    samples = np.arange(2 * per_half * columns) / (2 * per_half)
    series = dop_over(scene, (present_column - now_column + samples) * column_s)
    halves = series.worst_of_every(per_half)
    return Forecast(halves.worst_of_every(2), halves, now_column, series.usable_share())


def typical_pdop(scene: Scene, day: int) -> float | None:
    """The median PDOP of a day's skies that have a fix, to choose a steady scale by."""
    series = dop_over(scene, (day + np.arange(47) / 47) * DAY_S)
    values = np.sort(series.pdop[series.fix])
    return float(values[len(values) // 2]) if len(values) else None
