"""The diagnosis of a sky, and where one more satellite would help it most."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skydop_engine.accuracy.diagnosis import Diagnosis, diagnose, pdop_with_one_more
from skydop_engine.geodesy.frames import directions_enu
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.snapshot import Sky, directions_of, systems_of

_SEARCH_STEP_DEG = 5


@dataclass(frozen=True, eq=False)
class Explanation:
    """A sky's `Diagnosis`. `pdop_without` is by the id of each satellite, and None for no fix."""

    diagnosis: Diagnosis
    pdop_without: dict[str, float | None]


class BestAddition(NamedTuple):
    """The direction in which one more satellite gives the lowest PDOP."""

    azimuth_deg: float
    elevation_deg: float
    pdop: float


def explain(sky: Sky) -> Explanation:
    """Diagnose the satellites that a sky has in use."""
    used = sky.in_use
    diagnosis = diagnose(directions_of(used), sky.model, systems_of(used))
    pdop_without = {
        seen.satellite.id: None if math.isnan(pdop) else pdop
        for seen, pdop in zip(used, diagnosis.pdop_without.tolist(), strict=True)
    }
    return Explanation(diagnosis, pdop_without)


def best_addition(scene: Scene, sky: Sky) -> BestAddition | None:
    """Search the open sky on a grid. Returns None if one more satellite gives no fix."""
    lowest_deg = -90.0 if scene.whole_sphere else scene.mask.cutoff_deg
    azimuth_grid_deg, elevation_grid_deg = np.meshgrid(
        np.arange(0.0, 360, _SEARCH_STEP_DEG),
        np.append(np.arange(lowest_deg, 90, _SEARCH_STEP_DEG), 90),
    )
    azimuth_deg, elevation_deg = azimuth_grid_deg.ravel(), elevation_grid_deg.ravel()
    candidates = directions_enu(azimuth_deg, elevation_deg)

    used = sky.in_use
    pdop = pdop_with_one_more(directions_of(used), sky.model, systems_of(used), candidates)
    if not scene.whole_sphere:
        pdop[scene.mask.hides(azimuth_deg, elevation_deg)] = np.nan
    if np.isnan(pdop).all():
        return None

    best = np.nanargmin(pdop)
    return BestAddition(float(azimuth_deg[best]), float(elevation_deg[best]), float(pdop[best]))
