"""Trails: short ones that show where satellites have just been, or their tracks over a day."""

import math
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from skydop_engine.geodesy.timescales import DAY_S
from skydop_engine.jobs import Job, slices
from skydop_engine.sky import passes
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.snapshot import Sky, Status

_STEPS_PER_DEGREE = 2  # Of orbit.
_TRAIL_STEPS = 40  # That is 40 minutes for GPS.
_MAX_TRAILS = 120
_MOST_DAY_POINTS = 150_000  # More would fill the whole plot, and be slow.
_LONGEST_DAY_STEP_DEG = 3  # Of orbit. With longer steps the points would not form tracks.
_POINTS_PER_STEP = 30_000


class TrailLength(Enum):
    """The choices of trails, in the order in which their key goes round, with words for each."""

    NONE = "no trails"
    SHORT = "trails"
    DAY = "whole day"

    def following(self) -> TrailLength:
        members = list(TrailLength)
        return members[(members.index(self) + 1) % len(members)]


class Trails(NamedTuple):
    """Some tracks. `systems` has each track's system, as an index into `System`."""

    tracks: passes.Tracks
    systems: tuple[int, ...]


def short_trails(scene: Scene, sky: Sky, time_s: float, *, backwards: bool) -> Trails | None:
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


def has_few_day_tracks(scene: Scene) -> bool:
    """Whether a day's tracks are few enough to draw."""
    return _day_step_s(scene) <= _LONGEST_DAY_STEP_DEG * passes.degree_step_s(scene)


def _day_step_s(scene: Scene) -> float:
    """The step of short trails, or a longer one if that would make too many points."""
    satellites = int(np.count_nonzero(scene.eligible))
    return max(
        passes.degree_step_s(scene) / _STEPS_PER_DEGREE, satellites * DAY_S / _MOST_DAY_POINTS
    )


def day_tracks(scene: Scene, start_s: float) -> Job[Trails | None]:
    """The tracks, for a day, of all satellites that may be used; None if there are too many."""
    subset = np.flatnonzero(scene.eligible)
    if not len(subset) or not has_few_day_tracks(scene):
        return None
    times_s = start_s + np.arange(0, DAY_S, _day_step_s(scene))
    parts: list[passes.Tracks] = []
    for part in slices(len(times_s), _POINTS_PER_STEP // len(subset)):
        if parts:
            yield part.start / len(times_s)
        parts.append(passes.tracks(scene, times_s[part], subset))
    return Trails(passes.joined(parts), tuple(scene.systems[subset].tolist()))
