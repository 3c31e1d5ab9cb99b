"""Choosing the few crests that let a skyline be redrawn for other antennas.

A crest is the point that looks highest along a ray. From a higher antenna a farther point may
look highest, so crests are found for several. Arrays of them have shape (antennas, rays).
"""

from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.masks.obstacles import Layer

RAYS = 720  # One at each half degree.
TOLERANCE_DEG = 0.1  # A smaller error is not worth a point.
MOST_POINTS = 1850  # About 48 kB in a site's file.
_OTHER_ANTENNAS_M = (0, 0.1, 0.25, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9, 10)
_ANTENNA_MARGIN_M = 3  # A layer also serves antennas this far below and above its own.


class Found(NamedTuple):
    """A skyline, and what its user should be told about it."""

    layer: Layer
    notes: list[str]


def antennas_m(antenna_m: float) -> FloatArray:
    """The height of the antenna asked for, then those of the others that a layer should serve."""
    lower_m = max(antenna_m - _ANTENNA_MARGIN_M, 0)
    higher_m = antenna_m + _ANTENNA_MARGIN_M
    others_m = {*_OTHER_ANTENNAS_M, lower_m, higher_m} - {antenna_m}
    return np.array([antenna_m, *sorted(others_m)], dtype=float)


def elevations_deg(
    height_m: FloatArray, distance_m: FloatArray, antenna_m: FloatArray | float
) -> FloatArray:
    """The elevations of points at level distances from an antenna. The arrays broadcast."""
    return np.asarray(np.degrees(np.arctan2(height_m - antenna_m, distance_m)))


def skyline_points(
    azimuths_deg: FloatArray, heights_m: FloatArray, distances_m: FloatArray, antennas_m: FloatArray
) -> tuple[tuple[float, ...], ...]:
    """A layer's points: each ray's crest for the first antenna, and those that others need most.

    An infinite distance stands for the level horizon, and its point has no distance.
    """
    # Every crest as seen from every antenna, shape (crests, antennas, rays).
    seen_deg = elevations_deg(heights_m[:, None], distances_m[:, None], antennas_m[:, None])
    worth_deg = _worth_deg(seen_deg)
    best_left_out_deg = float(np.sort(worth_deg, axis=None)[-MOST_POINTS - 1])
    kept = worth_deg > max(TOLERANCE_DEG, best_left_out_deg)

    points: list[tuple[float, ...]] = []
    for ray, crest in np.argwhere(kept.T):
        azimuth_deg = round(float(azimuths_deg[ray]), 2)
        elevation_deg = round(float(seen_deg[crest, 0, ray]), 2) + 0.0  # Never -0.0.
        distance_m = distances_m[crest, ray]
        if distance_m < np.inf:
            points.append((azimuth_deg, elevation_deg, float(f"{distance_m:.3g}")))
        else:
            points.append((azimuth_deg, elevation_deg))
    return tuple(points)


def _worth_deg(seen_deg: FloatArray) -> FloatArray:
    """The error that each crest removes from the skyline, shape (crests, rays).

    The first antenna's crests are always kept. Each round then adds, on every ray, the crest of
    the antenna whose skyline is most wrong so far.
    """
    crest_count, _, ray_count = seen_deg.shape
    rays = np.arange(ray_count)
    true_deg = seen_deg.max(axis=0)

    drawn_deg = seen_deg[0]
    worth_deg = np.zeros((crest_count, ray_count))
    worth_deg[0] = np.inf
    for _ in range(crest_count - 1):
        error_deg = true_deg - drawn_deg
        worst = error_deg.argmax(axis=0)
        worth_deg[worst, rays] = np.maximum(worth_deg[worst, rays], error_deg[worst, rays])
        drawn_deg = np.maximum(drawn_deg, seen_deg[worst, :, rays].T)
    return worth_deg
