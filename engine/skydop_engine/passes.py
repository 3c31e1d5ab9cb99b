"""Satellites' paths across the sky, and when they rise and set.

Samples fall on whole multiples of a step, so that a path holds still while time moves.
"""

import math
from dataclasses import dataclass

import numpy as np

from skydop_engine.arrays import EVERY, BoolArray, FloatArray, Subset
from skydop_engine.earth import SIDEREAL_DAY_S
from skydop_engine.frames import angles_from_enu
from skydop_engine.scene import Scene
from skydop_engine.timescales import DAY_S


@dataclass(frozen=True, eq=False)
class Tracks:
    """Directions at a run of times, shape (T, S)."""

    times_s: FloatArray
    azimuth_deg: FloatArray
    elevation_deg: FloatArray
    hidden: BoolArray


@dataclass(frozen=True, eq=False)
class Pass:
    """One satellite's path above the horizon. An end is None if it is more than a day away."""

    track: Tracks
    rise_s: float | None
    set_s: float | None

    @property
    def highest_deg(self) -> float:
        return float(self.track.elevation_deg.max())


def degree_step_s(scene: Scene) -> float:
    """The time in which the fastest satellite, or else the Earth, turns by one degree."""
    return min(scene.orbits.period_s, SIDEREAL_DAY_S) / 360


def tracks(scene: Scene, times_s: FloatArray, subset: Subset = EVERY) -> Tracks:
    azimuth_deg, elevation_deg = angles_from_enu(scene.directions_enu(times_s, subset))
    return Tracks(times_s, azimuth_deg, elevation_deg, scene.hides(azimuth_deg, elevation_deg))


def pass_at(scene: Scene, index: int, time_s: float) -> Pass | None:
    """The pass that a satellite is on, or else its next one; None if it stays down for a day."""
    one = np.array([index])
    step_s = degree_step_s(scene)
    if scene.whole_sphere:
        orbit_s = (round(time_s / step_s) + np.arange(-180, 180.5, 0.5)) * step_s
        return Pass(tracks(scene, orbit_s, one), None, None)

    reach = math.ceil(DAY_S / step_s)
    times_s = (math.floor(time_s / step_s) + np.arange(-reach, reach + 1)) * step_s
    # The present is a sample too, or the last moments of a pass would count as the next one.
    times_s = np.insert(times_s, reach + 1, time_s)
    up = scene.directions_enu(times_s, one)[:, 0, 2] >= 0
    if not up[reach + 1 :].any():
        return None
    inside = reach + 1 + int(up[reach + 1 :].argmax())
    down = np.flatnonzero(~up)
    before, after = down[down < inside], down[down > inside]
    rise_s = _crossing_s(scene, one, times_s[before[-1] :][:2]) if len(before) else None
    set_s = _crossing_s(scene, one, times_s[after[0] - 1 :][:2]) if len(after) else None
    start_s = times_s[reach] - DAY_S / 2 if rise_s is None else rise_s
    end_s = max(times_s[reach], start_s) + DAY_S / 2 if set_s is None else set_s
    return Pass(tracks(scene, np.linspace(start_s, end_s, 720), one), rise_s, set_s)


def _crossing_s(scene: Scene, one: Subset, bracket_s: FloatArray) -> float:
    times_s = np.linspace(bracket_s[0], bracket_s[1], 61)
    return float(_first_crossings_s(times_s, scene.directions_enu(times_s, one)[..., 2])[0])


def next_crossings_s(scene: Scene, time_s: float) -> FloatArray:
    """When each satellite next rises or sets, shape (S,); infinite if not in two revolutions."""
    if scene.whole_sphere:
        return np.full(len(scene.orbits.satellites), np.inf)
    step_s = degree_step_s(scene)
    times_s = (math.floor(time_s / step_s) + np.arange(721)) * step_s
    times_s[0] = time_s
    return _first_crossings_s(times_s, scene.directions_enu(times_s)[..., 2])


def _first_crossings_s(times_s: FloatArray, heights: FloatArray) -> FloatArray:
    """The first zero of each column of `heights` (T, S), by linear interpolation."""
    crosses = (heights[1:] >= 0) != (heights[:-1] >= 0)
    first, columns = crosses.argmax(axis=0), np.arange(heights.shape[1])
    found = crosses[first, columns]
    before, after = heights[first, columns], heights[first + 1, columns]
    share = before / np.where(found, before - after, 1.0)
    return np.where(found, times_s[first] + share * np.diff(times_s)[first], np.inf)
