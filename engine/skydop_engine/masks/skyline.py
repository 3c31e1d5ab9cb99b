"""Horizon profiles: joining them, redrawing them, and making one of a whole mask.

A profile may step vertically, so it has two elevations at an azimuth: one just before it and one
just after. These are its "sides", and arrays of them have shape (N, 2).
"""

import math
from collections.abc import Sequence
from functools import reduce
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray
from skydop_engine.masks.mask import Curtain, Horizon, Mask
from skydop_engine.masks.obstacles import OPEN_DEG, Layer, Obstacle

type Point = tuple[float, float]
"""An azimuth and an elevation, in degrees."""
type AzimuthRange = tuple[float, float]
"""The azimuths at which a clockwise range starts and ends, in degrees."""

_CURVE_STEP_DEG = 0.25  # The curved top of a wall is sampled at this spacing.
_BESIDE_DEG = 1e-10  # How far from an azimuth its sides are taken.
_CLEARLY_BESIDE_DEG = 1e-7  # The same, with room for the rounding of a range's ends.
_TOUCHING_DEG = 1e-6  # Profiles that are closer than this touch, and do not cross.
_COLLINEAR_DEG2 = 1e-9  # Three points are in line if their cross product is smaller.
_AZIMUTH_DECIMALS = 6
_ELEVATION_DECIMALS = 5


class HiddenSector(NamedTuple):
    """A clockwise range of azimuth that is hidden from the ground up to one elevation."""

    start_deg: float
    width_deg: float
    top_deg: float


def level(elevation_deg: float) -> Horizon:
    """A profile with the same elevation all round."""
    return Horizon(((0.0, elevation_deg),))


def stepped(points_deg: Sequence[Point]) -> Horizon:
    """A profile in which each elevation holds until the next azimuth, and is 0 outside them."""
    first_deg, _ = points_deg[0]
    last_deg, _ = points_deg[-1]

    corners = [(0.0, 0.0), (first_deg, 0.0)]
    for (start_deg, elevation_deg), (end_deg, _) in pairwise(points_deg):
        corners += [(start_deg, elevation_deg), (end_deg, elevation_deg)]
    corners += [(last_deg, 0.0), (360.0, 0.0)]
    return _simplified(Horizon(tuple(corners)))


def of_sectors(sectors: Sequence[HiddenSector]) -> Horizon:
    """The profile of sectors that may overlap, with open sky between them."""
    sectors = [sector._replace(start_deg=sector.start_deg % 360) for sector in sectors]
    edges_deg = [0.0, 360.0]
    for sector in sectors:
        edges_deg += [sector.start_deg, (sector.start_deg + sector.width_deg) % 360]
    azimuths_deg = np.unique(np.round(edges_deg, _AZIMUTH_DECIMALS))

    # The profile is level between two edges, so it is found at the middle of each such span.
    middles_deg = (azimuths_deg[:-1] + azimuths_deg[1:]) / 2
    tops_deg = np.full(len(middles_deg), OPEN_DEG)
    for sector in sectors:
        # A turn earlier, the sector covers what it has beyond north.
        for start_deg in (sector.start_deg, sector.start_deg - 360):
            first, stop = np.searchsorted(middles_deg, [start_deg, start_deg + sector.width_deg])
            tops_deg[first:stop] = np.maximum(tops_deg[first:stop], sector.top_deg)

    before_deg = np.append(OPEN_DEG, tops_deg)
    after_deg = np.append(tops_deg, OPEN_DEG)
    return _from_sides(azimuths_deg, np.column_stack([before_deg, after_deg]))


def profile_of(obstacle: Obstacle, antenna_m: float) -> Horizon:
    """An obstacle's skyline. Its edges and corners are exact, and a curve is finely sampled."""
    if isinstance(obstacle, Layer):
        bearings_deg, _ = obstacle.outline_deg(antenna_m)
        corners_deg = bearings_deg + (obstacle.declination_deg or 0)
    else:
        start_deg, width_deg = obstacle.extent_deg
        along_deg = np.append(np.arange(0, width_deg, _CURVE_STEP_DEG), width_deg)
        corners_deg = along_deg + start_deg

    azimuths_deg = np.union1d([0.0, 360.0], corners_deg % 360)
    sides_deg = obstacle.top_deg(_beside_deg(azimuths_deg), antenna_m)
    return _from_sides(azimuths_deg, sides_deg)


def higher(first: Horizon, second: Horizon) -> Horizon:
    """The upper envelope of two profiles."""
    corners_deg = _corners_deg(first, second)
    crossings_deg = _crossings_deg(first, second, corners_deg)
    azimuths_deg = np.sort(np.concatenate([corners_deg, crossings_deg]))
    sides_deg = np.maximum(_sides_deg(first, azimuths_deg), _sides_deg(second, azimuths_deg))
    return _from_sides(azimuths_deg, sides_deg)


def _crossings_deg(first: Horizon, second: Horizon, corners_deg: FloatArray) -> FloatArray:
    """The azimuths at which two profiles cross, given all the corners of both."""
    lead_deg = _sides_deg(first, corners_deg) - _sides_deg(second, corners_deg)
    lead_at_start_deg = lead_deg[:-1, 1]
    lead_at_end_deg = lead_deg[1:, 0]

    changes_sign = lead_at_start_deg * lead_at_end_deg < 0
    apart = np.minimum(np.abs(lead_at_start_deg), np.abs(lead_at_end_deg)) > _TOUCHING_DEG
    crosses = changes_sign & apart

    # Both profiles are straight between two corners, so the lead changes linearly there.
    shares = lead_at_start_deg[crosses] / (lead_at_start_deg - lead_at_end_deg)[crosses]
    return np.asarray(corners_deg[:-1][crosses] + shares * np.diff(corners_deg)[crosses])


def redrawn(horizon: Horizon, start_deg: float, width_deg: float, elevation_deg: float) -> Horizon:
    """The profile with one clockwise range set level and marked as known."""
    ends_deg = [start_deg % 360, (start_deg + width_deg) % 360]
    azimuths_deg = np.union1d(_corners_deg(horizon), ends_deg)
    inside = (_beside_deg(azimuths_deg, _CLEARLY_BESIDE_DEG) - start_deg) % 360 < width_deg
    sides_deg = np.where(inside, elevation_deg, _sides_deg(horizon, azimuths_deg))
    profile = _from_sides(azimuths_deg, sides_deg)

    middles_deg = np.arange(360) + 0.5
    outside = (middles_deg - start_deg) % 360 >= width_deg
    still_unknown = horizon.unknown_at(middles_deg) & outside
    return Horizon(profile.points_deg, runs_deg(still_unknown))


def runs_deg(sectors: BoolArray) -> tuple[AzimuthRange, ...]:
    """The ranges of azimuth in which a circle's equal sectors are true. One may cross north."""
    groups = groupby(range(len(sectors)), key=sectors.item)
    runs = [list(indices) for is_true, indices in groups if is_true]
    if len(runs) > 1 and sectors[0] and sectors[-1]:
        after_north = runs.pop(0)
        runs[-1] += after_north

    sector_deg = 360 / len(sectors)
    return tuple((sector_deg * run[0], sector_deg * (run[-1] + 1)) for run in runs)


def skyline_of(mask: Mask) -> tuple[Horizon, list[Curtain]]:
    """A mask as one profile, and the curtains left out because they have open sky beneath."""
    skyline = _simplified(level(mask.cutoff_deg))
    if mask.horizon is not None:
        skyline = higher(skyline, mask.horizon)
    for obstacle in mask.obstacles:
        skyline = higher(skyline, profile_of(obstacle, mask.antenna_m))

    # The lowest come first, since one curtain may stand on another.
    overhead = []
    for curtain in sorted(mask.curtains, key=lambda curtain: curtain.bottom_deg):
        if _stands_on(curtain, skyline):
            skyline = higher(skyline, _curtain_profile(curtain, curtain.top_deg))
        else:
            overhead.append(curtain)
    return skyline, overhead


def _stands_on(curtain: Curtain, skyline: Horizon) -> bool:
    """Whether a curtain has no open sky between its bottom and the skyline."""
    if curtain.bottom_deg == 0:
        return True
    filled_beneath = higher(skyline, _curtain_profile(curtain, curtain.bottom_deg))
    unchanged = higher(skyline, skyline)  # Rounded as often as the other, so that they compare.
    return filled_beneath == unchanged


def _curtain_profile(curtain: Curtain, elevation_deg: float) -> Horizon:
    """A profile that has one elevation across a curtain's azimuths, and is open elsewhere."""
    return redrawn(level(OPEN_DEG), curtain.from_azimuth_deg, curtain.width_deg, elevation_deg)


def joined(masks: Sequence[Mask]) -> Mask:
    """One mask that hides whatever any of these does."""
    skylines = []
    overhead = []
    for mask in masks:
        skyline, curtains = skyline_of(mask)
        skylines.append(skyline)
        overhead += curtains

    cutoff_deg = max(mask.cutoff_deg for mask in masks)
    return Mask(cutoff_deg, tuple(overhead), reduce(higher, skylines))


def by_whole_degrees(horizon: Horizon) -> list[Point]:
    """Steps that hold each degree's highest elevation, ending with one at 360.

    Elevations are rounded up to a tenth of a degree, so the steps never hide less than the profile.
    """
    azimuths_deg = np.union1d(_corners_deg(horizon), np.arange(361.0))
    sides_deg = _sides_deg(horizon, azimuths_deg)
    span_tops_deg = np.maximum(sides_deg[:-1, 1], sides_deg[1:, 0])
    first_span_of_degree = np.searchsorted(azimuths_deg, np.arange(360))
    degree_tops_deg = np.maximum.reduceat(span_tops_deg, first_span_of_degree)

    steps: list[Point] = []
    previous_deg = None
    for azimuth_deg, top_deg in enumerate(degree_tops_deg.tolist()):
        tenths = round(top_deg * 10, 4)  # So that a rounding error does not add a tenth.
        level_deg = math.ceil(tenths) / 10
        if level_deg != previous_deg:
            steps.append((float(azimuth_deg), level_deg))
        previous_deg = level_deg
    return [*steps, (360.0, level_deg)]


def _corners_deg(*horizons: Horizon) -> FloatArray:
    """The azimuths of all the profiles' points, with 0 and 360, in order."""
    azimuths_deg = {0.0, 360.0}
    for horizon in horizons:
        azimuths_deg.update(azimuth_deg for azimuth_deg, _ in horizon.points_deg)
    return np.array(sorted(azimuths_deg))


def _beside_deg(azimuths_deg: FloatArray, offset_deg: float = _BESIDE_DEG) -> FloatArray:
    """The azimuths just before and just after each one, shape (N, 2)."""
    return np.asarray(azimuths_deg[:, None] + [-offset_deg, offset_deg])


def _sides_deg(horizon: Horizon, azimuths_deg: FloatArray) -> FloatArray:
    """The elevation just before and just after each azimuth, shape (N, 2)."""
    return horizon.elevation_deg(_beside_deg(azimuths_deg))


def _simplified(horizon: Horizon) -> Horizon:
    """The same profile, from 0 to 360 and without needless points."""
    azimuths_deg = _corners_deg(horizon)
    return _from_sides(azimuths_deg, _sides_deg(horizon, azimuths_deg))


def _from_sides(azimuths_deg: FloatArray, sides_deg: FloatArray) -> Horizon:
    """The profile with these sides at azimuths from 0 to 360, without needless points."""
    # The side before 0 and the side after 360 lie outside the circle.
    each_azimuth_deg = np.repeat(azimuths_deg, 2)[1:-1].tolist()
    each_elevation_deg = sides_deg.ravel()[1:-1].tolist()

    kept: list[Point] = []
    for azimuth_deg, elevation_deg in zip(each_azimuth_deg, each_elevation_deg, strict=True):
        # Adding 0.0 turns -0.0 into 0.0.
        point = (
            round(azimuth_deg, _AZIMUTH_DECIMALS) + 0.0,
            round(elevation_deg, _ELEVATION_DECIMALS) + 0.0,
        )
        if kept and point == kept[-1]:
            continue
        if len(kept) > 1 and _collinear(kept[-2], kept[-1], point):
            kept.pop()
        kept.append(point)
    return Horizon(tuple(kept))


def _collinear(first: Point, second: Point, third: Point) -> bool:
    x0, y0 = first
    x1, y1 = second
    x2, y2 = third
    return abs((x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0)) < _COLLINEAR_DEG2
