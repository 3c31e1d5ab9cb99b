"""A scene at a time: directions, what is in use, and the DOP."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import partial

import numpy as np

from skydop_engine.accuracy.dop import Dop, DopSeries, NoFix, concatenated, dop_series
from skydop_engine.accuracy.geometrical import BestFour, NoBestFour, best_four
from skydop_engine.accuracy.least_squares import Model
from skydop_engine.arrays import EVERY, FloatArray, IntArray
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
from skydop_engine.sky.sightlines import (
    Interpolator,
    Sightlines,
    exact_sightlines,
    worth_interpolating,
)

_MANY_SATELLITES = 400  # With more, it pays to find first which are up.
# An entry is one satellite at one time. A step takes a few milliseconds, and a block is as much as
# one interpolator holds.
_EXACT_ENTRIES_PER_STEP = 14_000
_INTERPOLATED_ENTRIES_PER_STEP = 84_000
_ENTRIES_PER_BLOCK = 600_000


class Status(StrEnum):
    """Whether a satellite is in use, or why not. The first that applies is given."""

    UNHEALTHY = "unhealthy"
    EXCLUDED = "excluded"
    MASKED = "masked"
    USED = "used"


@dataclass(frozen=True)
class Sighting:
    """A satellite's direction and status.

    `climb_deg_s` is the rate of its elevation. `index` is its place in the scene's orbits, and -1
    for a satellite that is not from orbits.
    """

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

    @property
    def in_use(self) -> list[Sighting]:
        """The sightings that count towards the DOP."""
        return [seen for seen in self.sightings if seen.status is Status.USED]


def sky_at(scene: Scene, time_s: float) -> Sky:
    """The sky at a time: seconds from T+0 for a constellation, or `gps_from_utc` otherwise."""
    require_type("scene", scene, Scene, "a Scene")
    require_numbers(time_s=time_s)
    if not math.isfinite(time_s):
        raise SkydopError(f"the time must be a finite number, not {time_s}")
    sightings, directions = _sightings_and_directions(scene, time_s)
    return _sky_with_dop(sightings, directions, scene.model)


def sightings_at(scene: Scene, time_s: float) -> list[Sighting]:
    """The sightings of `sky_at`, without the cost of their DOP."""
    sightings, _ = _sightings_and_directions(scene, time_s)
    return sightings


def sky_of_sightings(sightings: Sequence[Sighting], model: Model) -> Sky:
    """The sky of sightings from any source, such as a receiver."""
    return _sky_with_dop(sightings, directions_of(sightings), model)


def directions_of(sightings: Sequence[Sighting]) -> FloatArray:
    """The unit vectors towards sightings, shape (S, 3) as east, north, up."""
    angles_deg = np.array([(seen.azimuth_deg, seen.elevation_deg) for seen in sightings])
    azimuth_deg, elevation_deg = angles_deg.reshape(-1, 2).T
    return directions_enu(azimuth_deg, elevation_deg)


def systems_of(sightings: Sequence[Sighting]) -> IntArray:
    """The system of each sighting, by its place in `System`, shape (S,)."""
    return np.array([SYSTEMS.index(seen.satellite.system) for seen in sightings], dtype=int)


def _sky_with_dop(sightings: Sequence[Sighting], directions: FloatArray, model: Model) -> Sky:
    used = np.array([seen.status is Status.USED for seen in sightings], dtype=bool)
    dop = dop_series(directions[None], model, used[None], systems_of(sightings)).at(0)

    best = best_four(directions[used])
    if isinstance(best, BestFour):
        # Its indices count only the satellites in use, and a sky's count all the sightings.
        used_indices = np.flatnonzero(used).tolist()
        best = BestFour(best.dop, tuple(used_indices[index] for index in best.indices))
    return Sky(model, tuple(sightings), dop, best)


def _sightings_and_directions(scene: Scene, time_s: float) -> tuple[list[Sighting], FloatArray]:
    """The sightings above the horizon, and their unit directions (S, 3)."""
    scene = scene.listed_for(time_s)
    now_s = np.array([time_s])
    indices = np.arange(len(scene.orbits.satellites))
    many = len(indices) > _MANY_SATELLITES
    if many and not scene.whole_sphere:
        indices = np.flatnonzero(scene.clearances(scene.directions_enu(now_s))[0] >= 0)

    # The direction a second later gives the rate of climb.
    both_s = np.array([time_s, time_s + 1.0])
    both = scene.directions_enu(both_s, indices if many else EVERY)
    (azimuths_deg, _), (elevations_deg, later_deg) = angles_from_enu(both)
    climbs_deg_s = later_deg - elevations_deg

    up = elevations_deg >= (-90.0 if scene.whole_sphere else scene.mask.floor_deg)
    indices = indices[up]
    directions = both[0, up]
    rows = zip(
        indices.tolist(),
        azimuths_deg[up].tolist(),
        elevations_deg[up].tolist(),
        climbs_deg_s[up].tolist(),
        _statuses(scene, now_s, indices, directions),
        strict=True,
    )
    satellites = scene.orbits.satellites
    sightings = [
        Sighting(satellites[index], azimuth_deg, elevation_deg, status, climb_deg_s, index)
        for index, azimuth_deg, elevation_deg, climb_deg_s, status in rows
    ]
    return sightings, directions


def _statuses(
    scene: Scene, now_s: FloatArray, indices: IntArray, directions: FloatArray
) -> list[Status]:
    """The status of some satellites, which lie in these directions (S, 3) at one time (1,)."""
    health = scene.orbits.healthy_at(now_s, indices)
    healthy = np.ones(len(indices), dtype=bool) if health is None else health[0]
    used = scene.eligible_now[indices] & scene.open_towards(directions)

    statuses = []
    for index, is_healthy, is_used in zip(indices.tolist(), healthy, used, strict=True):
        if not is_healthy:
            statuses.append(Status.UNHEALTHY)
        elif is_used:
            statuses.append(Status.USED)
        else:
            statuses.append(status_when_hidden(scene, scene.orbits.satellites[index]))
    return statuses


def status_when_hidden(scene: Scene, satellite: Satellite) -> Status:
    """The status of a satellite that is not in use."""
    if not satellite.healthy:
        return Status.UNHEALTHY
    return Status.MASKED if scene.selection.admits(satellite) else Status.EXCLUDED


def sky_of_directions(angles_deg: Sequence[tuple[float, float]], model: Model) -> Sky:
    """A sky of (azimuth, elevation) pairs numbered from 1. All count, below the horizon too."""
    require_type("angles_deg", angles_deg, Iterable, "pairs of numbers")
    pairs_deg = list(angles_deg)
    require_pairs("angles_deg", pairs_deg)

    sightings = []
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
    except TypeError, ValueError:
        raise ArgumentTypeError("times_s must be a sequence of numbers") from None
    if times_s.ndim != 1 or not np.isfinite(times_s).all():
        raise SkydopError("times_s must be a flat sequence of finite numbers")
    return dop_with_lags(scene, times_s)


def dop_with_lags(scene: Scene, times_s: FloatArray, lags_s: FloatArray | None = None) -> DopSeries:
    """The DOP at many times, with the Earth's rotation held back by `lags_s` if given."""
    eligible = np.flatnonzero(scene.eligible)
    directions, used = exact_sightlines(scene, times_s, eligible, lags_s)
    return dop_series(directions, scene.model, used, scene.systems[eligible])


def sightlines_along(scene: Scene, times_s: FloatArray) -> Iterator[tuple[slice, Sightlines]]:
    """The eligible satellites' sightlines at increasing times, in runs of a few milliseconds."""
    eligible = np.flatnonzero(scene.eligible)
    width = max(len(eligible), 1)
    for block in slices(len(times_s), _ENTRIES_PER_BLOCK // width):
        block_s = times_s[block]
        sightlines_at: Callable[[FloatArray], Sightlines]
        if worth_interpolating(scene, block_s):
            sightlines_at = Interpolator(scene, eligible, float(block_s[0]), float(block_s[-1])).at
            entries_per_step = _INTERPOLATED_ENTRIES_PER_STEP
        else:
            sightlines_at = partial(exact_sightlines, scene, subset=eligible)
            entries_per_step = _EXACT_ENTRIES_PER_STEP

        for within in slices(len(block_s), entries_per_step // width):
            run = slice(block.start + within.start, block.start + within.stop)
            yield run, sightlines_at(times_s[run])


def runs_along(scenes: Sequence[Scene], times_s: FloatArray, lead_s: float = 0) -> Iterator[Run]:
    """Several sites' sightlines at increasing times, screened where interpolation does not pay.

    For `lead_s`, see `exact_runs`.
    """
    first = scenes[0]
    eligible = np.flatnonzero(first.eligible)
    block_s = times_s[: _ENTRIES_PER_BLOCK // max(len(eligible), 1)]
    if worth_screening(first, times_s, eligible) and not worth_interpolating(first, block_s):
        yield from exact_runs(scenes, times_s, lead_s)
        return

    # The sites have the same satellites, so their runs are of the same times.
    by_site = [sightlines_along(scene, times_s) for scene in scenes]
    for steps in zip(*by_site, strict=True):
        times, _ = steps[0]
        yield Run(times, EVERY, [sightlines for _, sightlines in steps])


def dop_along(scene: Scene, times_s: FloatArray) -> Job[DopSeries]:
    """The DOP at increasing times, as a job. Directions are interpolated to within 0.001°."""
    systems = scene.systems[scene.eligible]
    parts = []
    for run in runs_along([scene], times_s):
        directions, used = run.sites[0]
        parts.append(dop_series(directions, scene.model, used, systems[run.among]))
        if run.times.stop < len(times_s):
            yield run.times.stop / len(times_s)
    return concatenated(parts)
