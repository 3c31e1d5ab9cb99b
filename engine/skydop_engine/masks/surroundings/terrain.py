"""The skyline of height rasters, with the Earth's curvature and without refraction."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray
from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_engine.jobs import Job, part
from skydop_engine.masks.obstacles import HIGHEST_ANTENNA_M, Layer, Origin
from skydop_engine.masks.surroundings import crests
from skydop_engine.masks.surroundings.crests import RAYS, Found, away
from skydop_engine.masks.surroundings.ground import radii_m
from skydop_engine.masks.surroundings.raster import Raster, Samples, sample

REACH_M = 200_000.0
_NEAR_M = 5000.0  # An edge or a void nearer than this is always named.
_DOUBT_DEG = 5.0  # So is a farther edge, if ground beyond it could add this much.
_LOWEST_LAND_M = -450.0  # The shore of the Dead Sea is at about -440 m.
_DISAGREEMENT_M = 10.0
_WHOLE = 0.9999  # Of a sample's weight.
_ENOUGH = 0.45  # For the ground under the site, which may be on the very edge.
_AZIMUTHS_DEG = np.arange(RAYS) * (360 / RAYS)


class _Mosaic:
    """Samples from several rasters, shape (distances, rays). The first whole one stays."""

    def __init__(self, count: int) -> None:
        self.heights_m = np.zeros((count, RAYS))
        self.shifts_m, self.weights = np.zeros((2, count, RAYS), np.float32)
        self.covered, self.void = np.zeros((count, RAYS), bool), np.zeros((count, RAYS), bool)

    def add(self, differences_m: list[float], new: Samples) -> None:
        """Add samples. Some of their differences from earlier ones go into `differences_m`."""
        heights_m, weights = self.heights_m.ravel(), self.weights.ravel()
        self.covered.ravel()[new.at] = True
        self.void.ravel()[new.at[new.void]] = True
        earlier, whole = weights[new.at], new.weights > _WHOLE
        both = np.flatnonzero((earlier > _WHOLE) & whole)[::97]
        differences_m += (new.heights_m[both] - heights_m[new.at[both]]).tolist()
        # Only the site itself makes do with the part of a cell that is not void.
        free = (earlier <= _WHOLE) & (~new.void | (new.at < RAYS)) & (new.weights > 0)
        seam = np.flatnonzero(free & ~whole & (earlier > 0))
        share = earlier[seam] / (earlier[seam] + new.weights[seam])
        for old, added in ((heights_m, new.heights_m), (self.shifts_m.ravel(), new.shifts_m)):
            added[seam] += share * (old[new.at[seam]] - added[seam])
        new.weights[seam] += earlier[seam]
        some = slice(None) if free.all() else free
        at = new.at[some]
        heights_m[at], weights[at] = new.heights_m[some], new.weights[some]
        self.shifts_m.ravel()[at] = new.shifts_m[some]


def terrain_skyline(rasters: Sequence[Raster], site: Observer, antenna_m: float) -> Job[Found]:
    """The skyline from an antenna above the rasters' ground. In an overlap the finest counts."""
    cells_m = [raster.cell_m(site) for raster in rasters]
    distances_m = _distances_m(min(cells_m))
    mosaic, notes = _Mosaic(len(distances_m)), [note for one in rasters for note in one.notes]
    for count, index in enumerate(np.argsort(np.log(cells_m).round(1), kind="stable")):
        differences_m: list[float] = []
        take = partial(mosaic.add, differences_m)
        sampling = sample(rasters[index], site, _AZIMUTHS_DEG, distances_m, take)
        yield from part(sampling, 0.9 * count / len(rasters), 0.9 * (count + 1) / len(rasters))
        if differences_m and abs(step_m := np.median(differences_m)) > _DISAGREEMENT_M:
            notes.append(
                f"{rasters[index].name} differs by {abs(step_m):.0f} m from a raster that it "
                "overlaps, which makes a false step where they join; check their units and datums"
            )
    names = list(dict.fromkeys(raster.name for raster in rasters))
    name = names[0] if len(names) == 1 else "the terrain"
    heights_m, covered, void = mosaic.heights_m, mosaic.covered, mosaic.void
    heights_m[0, mosaic.weights[0] < _ENOUGH] = np.nan
    heights_m[1:][mosaic.weights[1:] <= _WHOLE] = np.nan
    ranges_m = mosaic.shifts_m + distances_m.astype(np.float32)[:, None]
    del mosaic
    _require_ground(heights_m, void, distances_m, site, names)
    notes += _flood(heights_m, name)
    heights_m = (heights_m - heights_m[0, 0]).astype(np.float32)
    relief_m = float(np.nanmax(heights_m))
    yield 0.9
    antennas_m = crests.antennas_m(antenna_m)
    tops_m, ranges_m = yield from _crests(heights_m[1:], ranges_m[1:], site, antennas_m)
    skyline_deg = crests.elevations_deg(tops_m[0], ranges_m[0], antenna_m)
    notes += _about_edge(covered, distances_m, relief_m, skyline_deg, name)
    notes += _about_voids(void & np.isnan(heights_m), distances_m, name)
    points = crests.skyline_points(_AZIMUTHS_DEG, tops_m, ranges_m, antennas_m)
    return Found(Layer(Origin.TERRAIN, points, antenna_m, ", ".join(names), name="terrain"), notes)


def _distances_m(cell_m: float) -> FloatArray:
    """Where a ray is sampled: at half a cell, but closer near the site and wider far from it.

    A step that misses a crest errs by its share of the distance, so that share is what is limited.
    """
    cell_m, distances_m = min(max(cell_m, 0.2), 100), [0.0]
    while (last_m := distances_m[-1]) < REACH_M:
        step_m = max(cell_m / 20, min(last_m / 100, cell_m / 2), last_m / 500)
        distances_m.append(min(last_m + step_m, REACH_M))
    return np.array(distances_m)


def _crests(
    heights_m: FloatArray, distances_m: FloatArray, site: Observer, antennas_m: FloatArray
) -> Job[tuple[FloatArray, FloatArray]]:
    """The height above the site's level and the distance of each crest, shape (antennas, rays)."""
    distances_m = distances_m.T.copy()
    nearness = 1 / distances_m
    curvatures = (0.5 / radii_m(site, _AZIMUTHS_DEG)).astype(np.float32)[:, None]
    slopes = np.multiply(heights_m.T, nearness, order="C")
    slopes -= curvatures * distances_m
    slopes[np.isnan(slopes)] = -np.inf
    best = []
    for antenna_m in antennas_m.tolist():
        best.append((slopes - antenna_m * nearness).argmax(axis=1))
        yield 0.9 + 0.1 * len(best) / len(antennas_m)
    ranges_m = distances_m[np.arange(RAYS), np.array(best)].astype(float)
    tops_m = slopes[np.arange(RAYS), np.array(best)] * ranges_m
    met = np.isfinite(tops_m)
    return np.where(met, tops_m, 0), np.where(met, ranges_m, np.inf)


def _nearest(where: BoolArray, distances_m: FloatArray) -> tuple[float, float]:
    """The distance and azimuth of the nearest of some samples."""
    step = where.any(axis=1).argmax()
    middle = np.exp(1j * np.radians(_AZIMUTHS_DEG[where[step]])).sum()
    azimuth_deg = np.angle(middle, deg=True) if abs(middle) > 0.5 else where[step].argmax() / 2
    return float(distances_m[step]), float(azimuth_deg)


def _require_ground(
    heights_m: FloatArray,
    void: BoolArray,
    distances_m: FloatArray,
    site: Observer,
    names: list[str],
) -> None:
    if not math.isnan(heights_m[0, 0]):
        return
    known = ~np.isnan(heights_m)
    place = f"the site at {site.latitude_deg:.5f}, {site.longitude_deg:.5f}"
    files = names[0] if len(names) == 1 else f"the {len(names)} rasters"
    nearest = (
        f"the nearest height is {away(*_nearest(known, distances_m))}"
        if known.any()
        else f"there is no height within {crests.length(REACH_M)}"
    )
    if void[0, 0]:
        raise SkydopError(
            f"{place} is in a void of {files}, so the height of its ground is unknown; {nearest}; "
            "add a raster that fills the void"
        )
    raise SkydopError(f"{place} is outside {files}: {nearest}; check the place and the file")


def _flood(heights_m: FloatArray, name: str) -> list[str]:
    """Raise the sea floor to sea level, where it cannot be land."""
    ground_m = heights_m[0, 0]
    if ground_m < _LOWEST_LAND_M or (ground_m >= 0 and np.nanmin(heights_m) < _LOWEST_LAND_M):
        np.maximum(heights_m, 0, out=heights_m)
    if ground_m < _LOWEST_LAND_M:
        return [f"{name} has sea {-ground_m:,.0f} m deep at the site; the antenna is put afloat"]
    if ground_m < -5:
        return [
            f"{name} has the site {-ground_m:.0f} m below sea level, which is taken for dry land; "
            f"if that is the sea floor, add {-ground_m:.0f} m to the antenna's height"
        ]
    return []


def _about_edge(
    covered: BoolArray, distances_m: FloatArray, relief_m: float, skyline_deg: FloatArray, name: str
) -> list[str]:
    """Name an edge that is near, or at which the highest ground would top the skyline."""
    edges_m = np.where(covered.all(axis=0), np.inf, distances_m[covered.argmin(axis=0)])
    could_deg = np.degrees(np.arctan2(relief_m, edges_m))
    doubtful = (edges_m < _NEAR_M) | (could_deg > np.maximum(skyline_deg, 0) + _DOUBT_DEG)
    if not doubtful.any():
        return []
    return [
        f"the edge of {name} is only {away(*_nearest(~covered & doubtful, distances_m))}, and "
        "ground beyond it is not counted; add the next tile or a wider raster"
    ]


def _about_voids(void: BoolArray, distances_m: FloatArray, name: str) -> list[str]:
    near = void & (distances_m < _NEAR_M)[:, None]
    if not near.any():
        return []
    where = away(*_nearest(near, distances_m))
    return [
        f"{name} has voids, the nearest {where}; they are passed over, so the skyline may be too "
        "low there"
    ]


def with_horizon(layer: Layer, other: Layer) -> Layer:
    """A terrain layer that is nowhere lower than another, whose distances are not known."""
    own_deg = layer.top_deg(_AZIMUTHS_DEG, HIGHEST_ANTENNA_M)
    other_deg = other.top_deg(_AZIMUTHS_DEG, layer.antenna_m).round(2)
    higher = np.column_stack([_AZIMUTHS_DEG, other_deg])[other_deg > own_deg]
    points = tuple(sorted([*layer.points, *map(tuple, higher.tolist())]))
    source = f"{layer.source}, {other.source}"
    return Layer(Origin.TERRAIN, points, layer.antenna_m, source, name=layer.name)
