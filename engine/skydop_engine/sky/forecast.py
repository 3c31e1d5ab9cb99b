"""The DOP over a window of time round the present, cut into columns."""

import math
from dataclasses import dataclass

import numpy as np

from skydop_engine.accuracy.dop import DopSeries, concatenated
from skydop_engine.geodesy.timescales import DAY_S, HOUR_S
from skydop_engine.jobs import Job
from skydop_engine.orbits.age import age_at
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.snapshot import dop_along

PAST_S = HOUR_S
SPAN_S = 6 * HOUR_S
_LONGEST_STEP_S = 60.0
_MANY_SATELLITES = 1000  # With more, the DOP hardly changes, and each sample is expensive.


@dataclass(frozen=True, eq=False)
class Forecast:
    """The DOP by column and half column. Each holds its worst sky, so short outages show.

    `usual` is the DOP of a whole day of the scene, the same at any time, for scaling charts.
    `samples` and `first_column` let the next forecast reuse this one.
    """

    columns: DopSeries
    half_columns: DopSeries
    now_column: int
    usable_share: float
    samples: DopSeries
    first_column: int
    usual: DopSeries


def column_of(time_s: float, columns: int) -> int:
    """Which column holds a time. Columns are fixed in time, so the window moves by whole ones."""
    return math.floor(time_s * columns / SPAN_S)


def column_of_now(columns: int) -> int:
    """Which of a forecast's own columns holds the present."""
    return round(PAST_S / SPAN_S * columns)


def forecast(
    scene: Scene, present_column: int, columns: int, earlier: Forecast | None = None
) -> Job[Forecast]:
    """Compute a forecast, reusing the columns of an `earlier` one of the same scene and width."""
    column_s = SPAN_S / columns
    first = present_column - column_of_now(columns)
    many = len(scene.orbits.satellites) > _MANY_SATELLITES
    samples_per_half = 1 if many else math.ceil(column_s / 2 / _LONGEST_STEP_S)
    samples_per_column = 2 * samples_per_half

    def sampled(start_column: int, stop_column: int) -> Job[DopSeries]:
        numbers = np.arange(start_column * samples_per_column, stop_column * samples_per_column)
        return dop_along(scene, numbers * (column_s / samples_per_column))

    moved = 0 if earlier is None else first - earlier.first_column
    if earlier is None or not 0 < abs(moved) < columns:
        samples = yield from sampled(first, first + columns)
    elif moved > 0:
        kept = earlier.samples.picked(slice(moved * samples_per_column, None))
        new = yield from sampled(earlier.first_column + columns, first + columns)
        samples = concatenated([kept, new])
    else:
        kept = earlier.samples.picked(slice(None, moved * samples_per_column))
        new = yield from sampled(first, earlier.first_column)
        samples = concatenated([new, kept])

    if earlier is None:
        usual = yield from _usual_day(scene, first * column_s, sparse=many)
    else:
        usual = earlier.usual

    half_columns = samples.worst_of_every(samples_per_half)
    return Forecast(
        columns=half_columns.worst_of_every(2),
        half_columns=half_columns,
        now_column=column_of_now(columns),
        usable_share=samples.usable_share(),
        samples=samples,
        first_column=first,
        usual=usual,
    )


def _usual_day(scene: Scene, near_s: float, *, sparse: bool) -> Job[DopSeries]:
    """The DOP over the day round T+0, or round the time at which real orbits are at their best.

    It has the worst of three skies for every 12 minutes or, if `sparse`, one sky for each hour.
    """
    age = age_at(scene.orbits, near_s)
    middle_s = age.own_time_s if age else 0.0
    samples = 24 if sparse else 360
    series = yield from dop_along(scene, middle_s + np.linspace(-DAY_S / 2, DAY_S / 2, samples))
    return series if sparse else series.worst_of_every(3)
