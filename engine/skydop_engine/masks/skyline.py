"""Horizon profiles: joining them, redrawing them, and making one of a whole mask."""

import math
from collections.abc import Sequence
from functools import partial, reduce
from itertools import groupby, pairwise

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray
from skydop_engine.masks.mask import Curtain, Horizon, Mask
from skydop_engine.masks.obstacles import OPEN_DEG, Layer, Obstacle

Point = tuple[float, float]
_SAMPLE_DEG = 0.25
_BESIDE_DEG = 1e-10


def _sides_deg(horizon: Horizon, azimuths_deg: FloatArray) -> FloatArray:
    """The elevation just before and just after each azimuth, shape (N, 2)."""
    return horizon.elevation_deg(azimuths_deg[:, None] + np.array([-_BESIDE_DEG, _BESIDE_DEG]))


def _breaks_deg(*horizons: Horizon) -> FloatArray:
    return np.array(sorted({0.0, 360.0, *(az for line in horizons for az, _ in line.points_deg)}))


def _through(azimuths_deg: FloatArray, sides_deg: FloatArray) -> Horizon:
    """The profile from 0 to 360 through `_sides_deg` values, without collinear points."""
    pairs = zip(np.repeat(azimuths_deg, 2).tolist(), sides_deg.ravel().tolist(), strict=True)
    kept: list[Point] = []
    for point in [(round(az, 6) + 0.0, round(el, 5) + 0.0) for az, el in pairs][1:-1]:
        if kept and point == kept[-1]:
            continue
        if len(kept) > 1:
            (x0, y0), (x1, y1), (x2, y2) = kept[-2], kept[-1], point
            if abs((x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0)) < 1e-9:
                kept.pop()
        kept.append(point)
    return Horizon(tuple(kept))


def higher(first: Horizon, second: Horizon) -> Horizon:
    """The upper envelope of two profiles."""
    azimuths_deg = _breaks_deg(first, second)
    lead_deg = _sides_deg(first, azimuths_deg) - _sides_deg(second, azimuths_deg)
    after, before = lead_deg[:-1, 1], lead_deg[1:, 0]
    crossing = (after * before < 0) & (np.minimum(np.abs(after), np.abs(before)) > 1e-6)
    shares = after[crossing] / (after - before)[crossing]
    crossings_deg = azimuths_deg[:-1][crossing] + shares * np.diff(azimuths_deg)[crossing]
    azimuths_deg = np.sort(np.concatenate([azimuths_deg, crossings_deg]))
    sides_deg = np.maximum(_sides_deg(first, azimuths_deg), _sides_deg(second, azimuths_deg))
    return _through(azimuths_deg, sides_deg)


def level(elevation_deg: float) -> Horizon:
    return Horizon(((0.0, elevation_deg),))


def redrawn(horizon: Horizon, start_deg: float, width_deg: float, elevation_deg: float) -> Horizon:
    """The profile with one clockwise stretch set level and marked as known."""
    ends = Horizon(tuple(sorted((az % 360, 0.0) for az in (start_deg, start_deg + width_deg))))
    azimuths_deg = _breaks_deg(horizon, ends)
    beside_deg = azimuths_deg[:, None] + np.array([-1e-7, 1e-7])
    inside = (beside_deg - start_deg) % 360 < width_deg
    sides_deg = np.where(inside, elevation_deg, _sides_deg(horizon, azimuths_deg))
    degrees = np.arange(360) + 0.5
    unknown = horizon.unknown_at(degrees) & ((degrees - start_deg) % 360 >= width_deg)
    return Horizon(_through(azimuths_deg, sides_deg).points_deg, runs_deg(unknown))


def runs_deg(sectors: BoolArray) -> tuple[Point, ...]:
    """The clockwise azimuth ranges of the true sectors of a circle. One may cross north."""
    size_deg = 360 / len(sectors)
    runs = [list(run) for inside, run in groupby(range(len(sectors)), sectors.item) if inside]
    if len(runs) > 1 and sectors[0] and sectors[-1]:
        first = runs.pop(0)
        runs[-1] += first
    return tuple((size_deg * run[0], size_deg * (run[-1] + 1)) for run in runs)


def stepped(points_deg: Sequence[Point]) -> Horizon:
    """A profile in which each elevation holds until the next azimuth, and is 0 outside them."""
    corners = [(0.0, 0.0), (points_deg[0][0], 0.0)]
    for (start_deg, elevation_deg), (end_deg, _) in pairwise(points_deg):
        corners += [(start_deg, elevation_deg), (end_deg, elevation_deg)]
    return _simplified(Horizon((*corners, (points_deg[-1][0], 0.0), (360.0, 0.0))))


def of_sectors(sectors_deg: Sequence[tuple[float, float, float]]) -> Horizon:
    """The profile of (start, clockwise width, elevation) sectors, with open sky between them."""
    spans_deg = [(start % 360, width, top) for start, width, top in sectors_deg]
    ends_deg = (end for start, width, _ in spans_deg for end in (start, (start + width) % 360))
    azimuths_deg = np.unique(np.round([0.0, 360.0, *ends_deg], 6))
    middles_deg = (azimuths_deg[:-1] + azimuths_deg[1:]) / 2
    tops_deg = np.full(len(middles_deg), OPEN_DEG)
    for start_deg, width_deg, top_deg in spans_deg:
        for first_deg in (start_deg, start_deg - 360):
            inside = slice(*np.searchsorted(middles_deg, [first_deg, first_deg + width_deg]))
            tops_deg[inside] = np.maximum(tops_deg[inside], top_deg)
    sides_deg = np.column_stack([np.append(OPEN_DEG, tops_deg), np.append(tops_deg, OPEN_DEG)])
    return _through(azimuths_deg, sides_deg)


def _simplified(horizon: Horizon) -> Horizon:
    azimuths_deg = _breaks_deg(horizon)
    return _through(azimuths_deg, _sides_deg(horizon, azimuths_deg))


def profile_of(obstacle: Obstacle, antenna_m: float) -> Horizon:
    """An obstacle's skyline. Its edges and corners are exact, and a curve is finely sampled."""
    start_deg, width_deg = obstacle.extent_deg
    if isinstance(obstacle, Layer):
        corners_deg = obstacle.outline_deg(antenna_m)[0] + (obstacle.declination_deg or 0)
    else:
        corners_deg = np.append(np.arange(0, width_deg, _SAMPLE_DEG), width_deg) + start_deg
    azimuths_deg = np.unique([0.0, 360.0, *(corners_deg % 360)])
    beside_deg = azimuths_deg[:, None] + np.array([-_BESIDE_DEG, _BESIDE_DEG])
    return _through(azimuths_deg, obstacle.top_deg(beside_deg, antenna_m))


def skyline_of(mask: Mask) -> tuple[Horizon, list[Curtain]]:
    """A mask as one profile, and the curtains left out because they have open sky beneath."""
    line = _simplified(level(mask.cutoff_deg))
    profiles = [profile_of(obstacle, mask.antenna_m) for obstacle in mask.obstacles]
    line = reduce(higher, filter(None, [mask.horizon, *profiles]), line)
    hanging = sorted(mask.curtains, key=lambda curtain: curtain.bottom_deg)
    for curtain in list(hanging):
        up_to = partial(redrawn, level(OPEN_DEG), curtain.from_azimuth_deg, curtain.width_deg)
        if curtain.bottom_deg == 0 or higher(line, up_to(curtain.bottom_deg)) == higher(line, line):
            line = higher(line, up_to(curtain.top_deg))
            hanging.remove(curtain)
    return line, hanging


def by_whole_degrees(horizon: Horizon) -> list[Point]:
    """Steps that hold each degree's highest elevation, ending with one at 360."""
    azimuths_deg = np.union1d(_breaks_deg(horizon), np.arange(361.0))
    sides_deg = _sides_deg(horizon, azimuths_deg)
    highest_deg = np.maximum(sides_deg[:-1, 1], sides_deg[1:, 0])
    each_deg = np.maximum.reduceat(highest_deg, np.searchsorted(azimuths_deg, np.arange(360)))
    levels_deg = [math.ceil(round(top * 10, 4)) / 10 for top in each_deg.tolist()]
    changes = [az for az in range(360) if az == 0 or levels_deg[az] != levels_deg[az - 1]]
    return [*((float(az), levels_deg[az]) for az in changes), (360.0, levels_deg[-1])]


def joined(masks: Sequence[Mask]) -> Mask:
    """One mask that hides whatever any of these does."""
    skylines = [skyline_of(mask) for mask in masks]
    hanging = tuple(curtain for _, curtains in skylines for curtain in curtains)
    line = reduce(higher, (line for line, _ in skylines))
    return Mask(max(mask.cutoff_deg for mask in masks), hanging, line)
