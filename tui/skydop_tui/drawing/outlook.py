"""Engine results that reach beyond the present, kept while they hold.

Each is asked for at a time rounded to its own step, so most frames find it ready.
"""

import math
from functools import lru_cache

import numpy as np

from skydop_engine import forecast, passes
from skydop_engine.arrays import FloatArray
from skydop_engine.scene import Scene
from skydop_engine.timescales import DAY_S

_TRAIL_STEPS = 40  # Of half a degree of orbit each: 40 minutes for GPS.

_forecast = lru_cache(maxsize=4)(forecast.forecast)
_typical_pdop = lru_cache(maxsize=2)(forecast.typical_pdop)
_pass_at = lru_cache(maxsize=2)(passes.pass_at)
_next_crossings_s = lru_cache(maxsize=2)(passes.next_crossings_s)


def dop_forecast(scene: Scene, time_s: float, columns: int) -> forecast.Forecast:
    return _forecast(scene, forecast.column_of(time_s, columns), columns)


def typical_pdop(scene: Scene, time_s: float) -> float | None:
    return _typical_pdop(scene, math.floor(time_s / DAY_S))


def current_pass(scene: Scene, index: int, time_s: float) -> passes.Pass | None:
    found = _pass_at(scene, index, _rounded_down_s(scene, time_s))
    if found is not None and found.set_s is not None and found.set_s < time_s:
        return _pass_at(scene, index, found.set_s + 1)
    return found


def next_crossings_s(scene: Scene, time_s: float) -> FloatArray:
    crossings_s = _next_crossings_s(scene, _rounded_down_s(scene, time_s))
    if (crossings_s > time_s).all():
        return crossings_s
    later_s = _next_crossings_s(scene, _rounded_down_s(scene, time_s, steps_on=1))
    return np.where(crossings_s > time_s, crossings_s, later_s)


def trails(scene: Scene, time_s: float, backwards: bool) -> passes.Tracks:
    """Where the satellites have just been, which is in the future when time runs backwards."""
    step = math.floor(2 * time_s / passes.degree_step_s(scene))
    return _trails(scene, step + 1 if backwards else step + 1 - _TRAIL_STEPS)


@lru_cache(maxsize=2)
def _trails(scene: Scene, first_step: int) -> passes.Tracks:
    step_s = passes.degree_step_s(scene) / 2
    return passes.tracks(scene, (first_step + np.arange(_TRAIL_STEPS)) * step_s)


def _rounded_down_s(scene: Scene, time_s: float, steps_on: int = 0) -> float:
    step_s = 5 * passes.degree_step_s(scene)
    return (math.floor(time_s / step_s) + steps_on) * step_s
