"""The DOP over a window of time round the present, cut into columns."""

import math
from dataclasses import dataclass

import numpy as np

from skydop_engine.accuracy.dop import DopSeries, concatenated
from skydop_engine.arrays import FloatArray
from skydop_engine.geodesy.timescales import DAY_S, HOUR_S
from skydop_engine.jobs import Job
from skydop_engine.orbits.age import age_at
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.snapshot import dop_along

PAST_S = HOUR_S
SPAN_S = 6 * HOUR_S
_LONGEST_STEP_S = 60.0
_FEW_SATELLITES = 40  # With so few, the DOP has peaks that last only minutes.
_MANY_SATELLITES = 1000  # With more, the DOP hardly changes, and each sample is expensive.


@dataclass(frozen=True, eq=False)
class Forecast:
    """The DOP at samples no more than a minute apart, which fall into some columns.

    `usual` is the DOP of a whole day of the scene, the same at any time, for scaling charts.
    `first_column` lets the next forecast reuse this one's samples.
    """

    samples: DopSeries
    columns: int
    first_column: int
    usual: DopSeries

    @property
    def now_column(self) -> int:
        return column_of_now(self.columns)

    def worst(self, component: str, parts_per_column: int = 1) -> FloatArray:
        """The highest of one kind of DOP in each column, or each half of one; infinity for no fix.

        So a short outage always shows.
        """
        dops = np.where(self.samples.fix, getattr(self.samples, component), np.inf)
        return np.asarray(dops.reshape(self.columns * parts_per_column, -1).max(axis=1))

    def column_at(self, time_s: float) -> int | None:
        """Which of its columns holds a time, if one does."""
        column = column_of(time_s, self.columns) - self.first_column
        return column if 0 <= column < self.columns else None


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
        usual = yield from _usual_day(scene, first * column_s)
    else:
        usual = earlier.usual
    return Forecast(samples, columns, first, usual)


def _usual_day(scene: Scene, near_s: float) -> Job[DopSeries]:
    """The DOP over the day round T+0, or round the time at which real orbits are at their best."""
    count = len(scene.orbits.satellites)
    if count <= _FEW_SATELLITES:
        step_s = _LONGEST_STEP_S
    elif count <= _MANY_SATELLITES:
        step_s = 4 * _LONGEST_STEP_S
    else:
        step_s = HOUR_S
    age = age_at(scene.orbits, near_s)
    middle_s = age.own_time_s if age else 0.0
    return dop_along(scene, middle_s + np.arange(-DAY_S / 2, DAY_S / 2, step_s))
