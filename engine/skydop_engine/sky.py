"""A scene at a time: directions, what is in use, and the DOP."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray
from skydop_engine.dop import Dop, DopSeries, Model, NoFix, dop_series
from skydop_engine.errors import require_between
from skydop_engine.frames import angles_from_enu, directions_enu
from skydop_engine.geometrical import BestFour, NoBestFour, best_four
from skydop_engine.satellite import Satellite, System
from skydop_engine.scene import Scene


class Status(StrEnum):
    """The first of these that applies to a satellite."""

    UNHEALTHY = "unhealthy"
    EXCLUDED = "excluded"
    MASKED = "masked"
    USED = "used"


@dataclass(frozen=True)
class Sighting:
    satellite: Satellite
    azimuth_deg: float
    elevation_deg: float
    status: Status
    climb_deg_s: float = 0.0


@dataclass(frozen=True)
class Sky:
    """The satellites above the horizon. The indices in `geometrical` point into `sightings`."""

    model: Model
    sightings: tuple[Sighting, ...]
    dop: Dop | NoFix
    geometrical: BestFour | NoBestFour


def sky_at(scene: Scene, time_s: float) -> Sky:
    directions = scene.directions_enu(np.array([time_s, time_s + 1.0]))
    azimuth_deg, elevation_deg = angles_from_enu(directions)
    used = scene.eligible & ~scene.hides(azimuth_deg[0], elevation_deg[0])
    shown = np.flatnonzero(scene.shows(elevation_deg[0]))
    sightings = []
    for index, azimuth, (elevation, later), in_use in zip(
        shown.tolist(),
        azimuth_deg[0, shown].tolist(),
        elevation_deg[:, shown].T.tolist(),
        used[shown].tolist(),
        strict=True,
    ):
        satellite = scene.orbits.satellites[index]
        status = Status.USED if in_use else status_when_hidden(scene, satellite)
        sightings.append(Sighting(satellite, azimuth, elevation, status, later - elevation))
    dop = dop_series(directions[:1], scene.model, used[None], scene.systems).at(0)
    return Sky(scene.model, tuple(sightings), dop, _best_used(directions[0, shown], used[shown]))


def status_when_hidden(scene: Scene, satellite: Satellite) -> Status:
    """The status of a satellite that is not in use."""
    if not satellite.healthy:
        return Status.UNHEALTHY
    return Status.MASKED if scene.selection.admits(satellite) else Status.EXCLUDED


def sky_of_directions(angles_deg: Sequence[tuple[float, float]], model: Model) -> Sky:
    """A sky of (azimuth, elevation) pairs numbered from 1. All count, below the horizon too."""
    sightings = []
    for number, (azimuth_deg, elevation_deg) in enumerate(angles_deg, 1):
        require_between("an azimuth", azimuth_deg, -360, 360, " degrees")
        require_between("an elevation", elevation_deg, -90, 90, " degrees")
        satellite = Satellite(f"{number:02}", System.GPS)
        sightings.append(Sighting(satellite, azimuth_deg % 360, elevation_deg, Status.USED))
    directions = directions_enu(*np.array(angles_deg, dtype=float).reshape(-1, 2).T)
    dop = dop_series(directions[None], model).at(0)
    return Sky(model, tuple(sightings), dop, best_four(directions))


def dop_over(scene: Scene, times_s: FloatArray, lags_s: FloatArray | None = None) -> DopSeries:
    """The DOP at each of many times, as `sky_at` gives it for one."""
    eligible = np.flatnonzero(scene.eligible)
    directions = scene.directions_enu(times_s, eligible, lags_s)
    used = ~scene.hides(*angles_from_enu(directions))
    return dop_series(directions, scene.model, used, scene.systems[eligible])


def _best_used(directions: FloatArray, used: BoolArray) -> BestFour | NoBestFour:
    found = best_four(directions[used])
    if isinstance(found, NoBestFour):
        return found
    return replace(found, indices=tuple(np.flatnonzero(used)[list(found.indices)].tolist()))
