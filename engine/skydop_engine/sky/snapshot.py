"""A scene at a time: directions, what is in use, and the DOP."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from skydop_engine.accuracy.dop import Dop, DopSeries, NoFix, dop_series, joined
from skydop_engine.accuracy.geometrical import BestFour, NoBestFour, best_four
from skydop_engine.accuracy.least_squares import Model
from skydop_engine.arrays import EVERY, FloatArray
from skydop_engine.errors import (
    ArgumentTypeError,
    SkydopError,
    require_between,
    require_numbers,
    require_pairs,
    require_type,
)
from skydop_engine.geodesy.frames import angles_from_enu, directions_enu
from skydop_engine.jobs import Job, slices
from skydop_engine.orbits.satellite import SYSTEMS, Satellite, System
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.screening import Run, exact_runs, worth_screening
from skydop_engine.sky.sightlines import Interpolator, Sightlines, exact, worth_interpolating

_CROWD = 400
_ENTRIES_PER_STEP = 14_000
_ENTRIES_PER_BLOCK = 600_000


class Status(StrEnum):
    """Whether a satellite is in use, or why not. The first that applies is given."""

    UNHEALTHY = "unhealthy"
    EXCLUDED = "excluded"
    MASKED = "masked"
    USED = "used"


@dataclass(frozen=True)
class Sighting:
    """A satellite's direction and status. `index` is its place in the orbits, or else -1."""

    satellite: Satellite
    azimuth_deg: float
    elevation_deg: float
    status: Status
    climb_deg_s: float = 0.0
    index: int = -1


@dataclass(frozen=True)
class Sky:
    """The satellites above the horizon. The indices in `geometrical` point into `sightings`."""

    model: Model
    sightings: tuple[Sighting, ...]
    dop: Dop | NoFix
    geometrical: BestFour | NoBestFour


def sky_at(scene: Scene, time_s: float) -> Sky:
    """The sky at a time: seconds from T+0 for a constellation, or `gps_from_utc` otherwise."""
    require_type("scene", scene, Scene, "a Scene")
    require_numbers(time_s=time_s)
    if not math.isfinite(time_s):
        raise SkydopError(f"the time must be a finite number, not {time_s}")
    return _solved(*_sighted(scene, time_s), scene.model)


def sightings_at(scene: Scene, time_s: float) -> list[Sighting]:
    return _sighted(scene, time_s)[0]


def sky_of_sightings(sightings: Sequence[Sighting], model: Model) -> Sky:
    angles_deg = np.array([(seen.azimuth_deg, seen.elevation_deg) for seen in sightings])
    return _solved(sightings, directions_enu(*angles_deg.reshape(-1, 2).T), model)


def _solved(sightings: Sequence[Sighting], directions: FloatArray, model: Model) -> Sky:
    used = np.array([seen.status is Status.USED for seen in sightings], dtype=bool)
    systems = np.array([SYSTEMS.index(seen.satellite.system) for seen in sightings], dtype=int)
    dop = dop_series(directions[None], model, used[None], systems).at(0)
    best = best_four(directions[used])
    if isinstance(best, BestFour):
        best = BestFour(best.dop, tuple(np.flatnonzero(used)[list(best.indices)].tolist()))
    return Sky(model, tuple(sightings), dop, best)


def _sighted(scene: Scene, time_s: float) -> tuple[list[Sighting], FloatArray]:
    """The sightings above the horizon, and their unit directions."""
    scene, now_s = scene.listed_for(time_s), np.array([time_s])
    crowded = len(scene.orbits.satellites) > _CROWD
    shown = np.arange(len(scene.orbits.satellites))
    if crowded and not scene.whole_sphere:  # This spares a second position of those that are down.
        shown = np.flatnonzero(scene.clearances(scene.directions_enu(now_s))[0] >= 0)
    directions = scene.directions_enu(np.array([time_s, time_s + 1.0]), shown if crowded else EVERY)
    azimuth_deg, elevation_deg = angles_from_enu(directions)
    up = elevation_deg[0] >= (-90.0 if scene.whole_sphere else scene.mask.floor_deg)
    shown, now = shown[up], directions[0, up]
    healthy = scene.orbits.healthy_at(now_s, shown)
    flagged = np.zeros(len(shown), dtype=bool) if healthy is None else ~healthy[0]
    used = scene.eligible_now[shown] & scene.open_towards(now) & ~flagged
    sightings = []
    columns = shown, azimuth_deg[0, up], *elevation_deg[:, up], used, flagged
    rows = zip(*(column.tolist() for column in columns), strict=True)
    for index, azimuth, elevation, later, in_use, unhealthy in rows:
        satellite = scene.orbits.satellites[index]
        status = Status.USED if in_use else status_when_hidden(scene, satellite)
        status = Status.UNHEALTHY if unhealthy else status
        sightings.append(Sighting(satellite, azimuth, elevation, status, later - elevation, index))
    return sightings, now


def status_when_hidden(scene: Scene, satellite: Satellite) -> Status:
    """The status of a satellite that is not in use."""
    if not satellite.healthy:
        return Status.UNHEALTHY
    return Status.MASKED if scene.selection.admits(satellite) else Status.EXCLUDED


def sky_of_directions(angles_deg: Sequence[tuple[float, float]], model: Model) -> Sky:
    """A sky of (azimuth, elevation) pairs numbered from 1. All count, below the horizon too."""
    require_type("angles_deg", angles_deg, Iterable, "pairs of numbers")
    pairs_deg, sightings = list(angles_deg), []
    require_pairs("angles_deg", pairs_deg)
    for number, (azimuth_deg, elevation_deg) in enumerate(pairs_deg, 1):
        require_between("an azimuth", azimuth_deg, -360, 360, " degrees")
        require_between("an elevation", elevation_deg, -90, 90, " degrees")
        satellite = Satellite(f"{number:02}", System.GPS)
        sightings.append(Sighting(satellite, azimuth_deg % 360, elevation_deg, Status.USED))
    return sky_of_sightings(sightings, Model(model))


def dop_over(scene: Scene, times_s: FloatArray | Sequence[float]) -> DopSeries:
    """The DOP at each of many times, as `sky_at` gives it for one."""
    require_type("scene", scene, Scene, "a Scene")
    try:
        times_s = np.asarray(times_s, dtype=float)
    except (TypeError, ValueError):
        raise ArgumentTypeError("times_s must be a sequence of numbers") from None
    if times_s.ndim != 1 or not np.isfinite(times_s).all():
        raise SkydopError("times_s must be a flat sequence of finite numbers")
    return dop_with_lags(scene, times_s, None)


def dop_with_lags(scene: Scene, times_s: FloatArray, lags_s: FloatArray | None) -> DopSeries:
    """The DOP at many times, with the Earth's rotation held back by `lags_s` if given."""
    eligible = np.flatnonzero(scene.eligible)
    directions, used = exact(scene, times_s, eligible, lags_s)
    return dop_series(directions, scene.model, used, scene.systems[eligible])


def sightlines_along(scene: Scene, times_s: FloatArray) -> Iterator[tuple[slice, Sightlines]]:
    """The eligible satellites' sightlines at increasing times, in runs of a few milliseconds."""
    eligible = np.flatnonzero(scene.eligible)
    width = max(len(eligible), 1)
    for block in slices(len(times_s), _ENTRIES_PER_BLOCK // width):
        first_s, last_s = times_s[block][[0, -1]].tolist()
        dense = worth_interpolating(scene, times_s[block])
        interpolator = Interpolator(scene, eligible, first_s, last_s) if dense else None
        entries = _ENTRIES_PER_STEP * (6 if dense else 1)
        for within in slices(block.stop - block.start, entries // width):
            run = slice(block.start + within.start, block.start + within.stop)
            run_s = times_s[run]
            yield run, interpolator.at(run_s) if interpolator else exact(scene, run_s, eligible)


def runs_along(scenes: Sequence[Scene], times_s: FloatArray, lead_s: float = 0) -> Iterator[Run]:
    """Several sites' sightlines at increasing times, screened where interpolation does not pay."""
    first, eligible = scenes[0], np.flatnonzero(scenes[0].eligible)
    block_s = times_s[: _ENTRIES_PER_BLOCK // max(len(eligible), 1)]
    if worth_screening(first, times_s, eligible) and not worth_interpolating(first, block_s):
        yield from exact_runs(scenes, times_s, lead_s)
        return
    for steps in zip(*(sightlines_along(scene, times_s) for scene in scenes), strict=True):
        yield Run(steps[0][0], EVERY, [sights for _, sights in steps])


def dop_along(scene: Scene, times_s: FloatArray) -> Job[DopSeries]:
    """The DOP at increasing times, as a job. Directions are interpolated to within 0.001°."""
    parts, systems = [], scene.systems[scene.eligible]
    for run, among, [(directions, used)] in runs_along([scene], times_s):
        parts.append(dop_series(directions, scene.model, used, systems[among]))
        if run.stop < len(times_s):
            yield run.stop / len(times_s)
    return joined(parts)
