"""Choosing the few crests that let a skyline be redrawn for other antennas.

Arrays have shape (A, R): the crest that looks highest from each of A antennas along each of R rays.
"""

from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.masks.obstacles import Layer

RAYS = 720
TOLERANCE_DEG = 0.1
MOST_POINTS = 1850  # About 48 kB in a site's file.
_OTHER_ANTENNAS_M = (0, 0.1, 0.25, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9, 10)
_POINTS = "north north-east east south-east south south-west west north-west"


class Found(NamedTuple):
    """A skyline, and what its user should be told about it."""

    layer: Layer
    notes: list[str]


def antennas_m(antenna_m: float) -> FloatArray:
    """The antenna asked for, then the others that a layer should serve."""
    others_m = {*_OTHER_ANTENNAS_M, max(antenna_m - 3, 0), antenna_m + 3} - {antenna_m}
    return np.array([antenna_m, *sorted(others_m)], dtype=float)


def elevations_deg(
    height_m: FloatArray, distance_m: FloatArray, antenna_m: FloatArray | float
) -> FloatArray:
    return np.asarray(np.degrees(np.arctan2(height_m - antenna_m, distance_m)))


def skyline_points(
    azimuths_deg: FloatArray, heights_m: FloatArray, distances_m: FloatArray, antennas_m: FloatArray
) -> tuple[tuple[float, ...], ...]:
    """A layer's points: each ray's crest for the first antenna, and those that others miss most.

    An infinite distance stands for the level horizon.
    """
    rays = np.arange(len(azimuths_deg))
    seen_deg = elevations_deg(heights_m[:, None], distances_m[:, None], antennas_m[:, None])
    true_deg, drawn_deg = seen_deg.max(axis=0), seen_deg[0]
    worth_deg = np.zeros(heights_m.shape)  # The error that each crest removes.
    worth_deg[0] = np.inf
    for _ in antennas_m[1:]:
        missed_deg = true_deg - drawn_deg
        worst = missed_deg.argmax(axis=0)
        worth_deg[worst, rays] = np.maximum(worth_deg[worst, rays], missed_deg[worst, rays])
        drawn_deg = np.maximum(drawn_deg, seen_deg[worst, :, rays].T)
    least_deg = max(TOLERANCE_DEG, np.sort(worth_deg, axis=None)[-MOST_POINTS - 1])
    points = []
    for ray, crest in np.argwhere(np.transpose(worth_deg > least_deg)):
        point = round(float(azimuths_deg[ray]), 2), round(float(seen_deg[crest, 0, ray]), 2) + 0.0
        distance_m = distances_m[crest, ray]
        points.append((*point, float(f"{distance_m:.3g}")) if distance_m < np.inf else point)
    return tuple(points)


def length(distance_m: float) -> str:
    """A distance for a message, to two or three figures."""
    if distance_m < 995:
        return f"{round(distance_m, -1 if distance_m > 100 else 0):.0f} m"
    return f"{distance_m / 1000:,.{1 if distance_m < 9950 else 0}f} km"


def away(distance_m: float, azimuth_deg: float) -> str:
    """A distance and a direction for a message, as in "1.2 km to the south-west"."""
    return f"{length(distance_m)} to the {_POINTS.split()[round(azimuth_deg / 45) % 8]}"
