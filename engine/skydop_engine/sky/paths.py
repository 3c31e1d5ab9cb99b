"""The paths of a scene's satellites over some periods, in a bounded amount that can be drawn."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray
from skydop_engine.geodesy.frames import angles_from_enu
from skydop_engine.geodesy.timescales import DAY_S, HOUR_S
from skydop_engine.jobs import Job, slices
from skydop_engine.orbits.satellite import Satellite
from skydop_engine.sky.passes import degree_step_s
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.sightlines import exact

MOST_SATELLITES = 200
_MOST_SAMPLES = 2000
_LOW_ORBIT_S = 4 * HOUR_S
_LOW_ORBIT_GAIN = 8  # A low satellite crosses the sky that much faster than it goes round.
_DOWN, _HIDDEN, _OPEN = range(3)


class Stretch(NamedTuple):
    """A part of a satellite's path that is all open or all hidden. `last` if it ends a period."""

    satellite: Satellite
    azimuth_deg: FloatArray
    elevation_deg: FloatArray
    hidden: bool
    last: bool


@dataclass(frozen=True, eq=False)
class Paths:
    """The stretches of `followed` out of `eligible` satellites, from one time to another."""

    stretches: list[Stretch]
    start_s: float
    end_s: float
    followed: int
    eligible: int


def paths(scenes: Sequence[Scene], periods_s: Sequence[tuple[float, float]]) -> Job[list[Paths]]:
    """The paths above each of some sites. What any of them cannot see is hidden at every one.

    They cover the first day at most, and less for low orbits. Of a very large constellation an even
    sample is followed.
    """
    scene = scenes[0]
    eligible = np.flatnonzero(scene.eligible)
    count = min(len(eligible), MOST_SATELLITES)
    followed = eligible[np.arange(count) * len(eligible) // max(count, 1)]
    step_s = degree_step_s(scene)
    if scene.orbits.period_s < _LOW_ORBIT_S and not scene.whole_sphere:
        step_s /= _LOW_ORBIT_GAIN
    first_s = periods_s[0][0]
    limit_s = first_s + min(DAY_S + HOUR_S, _MOST_SAMPLES * step_s)  # A day may have 25 hours.
    if periods_s[-1][1] > limit_s:
        limit_s = min(limit_s, first_s + DAY_S)
    covered_s = [(a, min(b, limit_s)) for a, b in periods_s if a < limit_s]
    found: list[list[Stretch]] = [[] for _ in scenes]
    for start_s, end_s in covered_s:
        times_s = np.linspace(start_s, end_s, max(math.ceil((end_s - start_s) / step_s), 8) + 1)
        for run in slices(count, 10_000 // len(times_s)):
            subset = followed[run]
            sights = [exact(each, times_s, subset) for each in scenes]
            used = np.logical_and.reduce([sight.used for sight in sights])
            usable = scene.usable_at(times_s, subset)
            for each, (directions, _), stretches in zip(scenes, sights, found, strict=True):
                up = each.clearances(directions) >= (-math.inf if each.whole_sphere else 0)
                up &= True if usable is None else usable
                for at, index in enumerate(subset.tolist()):
                    satellite = scene.orbits.satellites[index]
                    stretches += _split(satellite, directions[:, at], up[:, at], used[:, at])
                yield run.stop / count
    return [Paths(each, first_s, covered_s[-1][1], count, len(eligible)) for each in found]


def _split(
    satellite: Satellite, directions_enu: FloatArray, up: BoolArray, used: BoolArray
) -> list[Stretch]:
    """One satellite's samples as stretches. Two that adjoin meet halfway between samples."""
    states = np.where(up, np.where(used, _OPEN, _HIDDEN), _DOWN)
    count, stretches = len(states), []
    for start, stop in pairwise([0, *(np.flatnonzero(np.diff(states)) + 1).tolist(), count]):
        if states[start] == _DOWN:
            continue
        before = start - 1 if start and up[start - 1] else start
        after = stop if stop < count and up[stop] else stop - 1
        ends = (directions_enu[[before, after]] + directions_enu[[start, stop - 1]]) / 2
        angles_deg = angles_from_enu(np.vstack([ends[0], directions_enu[start:stop], ends[1]]))
        hidden = bool(states[start] == _HIDDEN)
        stretches.append(Stretch(satellite, *angles_deg, hidden, stop == count))
    return stretches
