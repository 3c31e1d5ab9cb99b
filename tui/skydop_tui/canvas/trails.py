"""Trails: the short tracks that show where satellites have just been."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from skydop_engine.sky import passes
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.snapshot import Sky, Status

_STEPS_PER_DEGREE = 2  # Of orbit.
_TRAIL_STEPS = 40  # That is 40 minutes for GPS.
_MAX_TRAILS = 120


class Trails(NamedTuple):
    """Recent tracks. `systems` has each track's system, as an index into `System`."""

    tracks: passes.Tracks
    systems: tuple[int, ...]


def trails(scene: Scene, sky: Sky, time_s: float, backwards: bool) -> Trails | None:
    """The trails of the satellites in view, or None if there are none or too many to read.

    They lie in the future when time runs backwards.
    """
    indices = tuple(
        sighting.index
        for sighting in sky.sightings
        if sighting.index >= 0 and sighting.status in (Status.USED, Status.MASKED)
    )
    if not 0 < len(indices) <= _MAX_TRAILS:
        return None

    # Steps are fixed in time, so the same trails serve every frame until the next step.
    next_step = math.floor(_STEPS_PER_DEGREE * time_s / passes.degree_step_s(scene)) + 1
    first_step = next_step if backwards else next_step - _TRAIL_STEPS
    return _trails_from(scene, indices, first_step)


@lru_cache(maxsize=2)
def _trails_from(scene: Scene, indices: tuple[int, ...], first_step: int) -> Trails:
    steps = first_step + np.arange(_TRAIL_STEPS)
    times_s = steps * passes.degree_step_s(scene) / _STEPS_PER_DEGREE
    subset = np.array(indices)
    tracks = passes.tracks(scene, times_s, subset)
    systems = tuple(scene.systems[subset].tolist())
    return Trails(tracks, systems)
