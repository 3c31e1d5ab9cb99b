"""The skyline of walls on level ground."""

from collections.abc import Callable, Iterator

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray, IntArray
from skydop_engine.geodesy.observer import Observer
from skydop_engine.jobs import Job, slices
from skydop_engine.masks.obstacles import Layer, Origin
from skydop_engine.masks.surroundings import crests
from skydop_engine.masks.surroundings.crests import MOST_POINTS, RAYS, TOLERANCE_DEG, Found
from skydop_engine.masks.surroundings.footprints import Footprints
from skydop_engine.masks.surroundings.raster import Projection

_FINE = 50  # Rays to a sector of half a degree, so that an edge is placed to 0.01°.
_AZIMUTHS_DEG = np.arange(RAYS * _FINE) * (360 / RAYS / _FINE)
_EAST, _NORTH = np.sin(np.radians(_AZIMUTHS_DEG)), np.cos(np.radians(_AZIMUTHS_DEG))
_SECTORS_A_STEP = 1500
_CLOSEST_M = 0.01


class _Highest:
    """The wall that looks highest so far, shape (antennas, rays); at first, the level horizon."""

    def __init__(self, antennas_m: FloatArray) -> None:
        self.antennas_m = antennas_m
        shape = len(antennas_m), len(_AZIMUTHS_DEG)
        self.slopes, self.heights_m = np.zeros(shape), np.zeros(shape)
        self.distances_m = np.full(shape, np.inf)
        self._lowest = np.zeros((len(antennas_m), RAYS))  # Of the slopes in each sector.

    def add(self, walls_m: FloatArray, roof_m: float) -> Iterator[None]:
        """Cut rays with walls, steepest first, skipping the sectors in which a wall is hidden."""
        east, north, end_east, end_north, heights_m = walls_m.T
        heights_m = heights_m - roof_m
        along_east, along_north = end_east - east, end_north - north
        area = east * along_north - north * along_east  # Negative if it runs clockwise.
        length2 = np.maximum(along_east**2 + along_north**2, 1e-12)
        foot = np.clip(-(east * along_east + north * along_north) / length2, 0, 1)
        nearest_m = np.hypot(east + foot * along_east, north + foot * along_north).clip(_CLOSEST_M)
        rays_a_radian = len(_AZIMUTHS_DEG) / (2 * np.pi)
        ends = np.arctan2([east, end_east], [north, end_north]) * rays_a_radian
        first, last = np.where(area < 0, ends, ends[::-1])
        first, last = np.ceil(first - 1e-6).astype(int), np.floor(last + 1e-6).astype(int)
        counts = (last + 1 - first) % len(_AZIMUTHS_DEG)
        order = np.flatnonzero((heights_m > 0) & (np.abs(area) > 1e-9) & (counts > 0))
        order = order[np.argsort(-heights_m[order] / nearest_m[order])]
        last = first + counts - 1
        walls, sectors = _spread(order, first[order] // _FINE, last[order] // _FINE)
        for some in slices(len(walls), _SECTORS_A_STEP):
            wall, sector = walls[some], sectors[some]
            steepest = (heights_m[wall] - self.antennas_m[:, None]) / nearest_m[wall]
            shows = (steepest > self._lowest[:, sector % RAYS]).any(axis=0)
            wall, start = wall[shows], sector[shows] * _FINE
            wall, ray = _spread(
                wall, np.maximum(start, first[wall]), np.minimum(start + _FINE - 1, last[wall])
            )
            ray %= len(_AZIMUTHS_DEG)
            facing = np.abs(_EAST[ray] * along_north[wall] - _NORTH[ray] * along_east[wall])
            distances_m = np.maximum(np.abs(area[wall]) / facing.clip(1e-12), nearest_m[wall])
            self._keep(ray, heights_m[wall], distances_m, np.unique(sector[shows] % RAYS))
            yield

    def _keep(
        self, ray: IntArray, heights_m: FloatArray, distances_m: FloatArray, sectors: IntArray
    ) -> None:
        for at, antenna_m in enumerate(self.antennas_m):
            slopes = (heights_m - antenna_m) / distances_m
            np.maximum.at(self.slopes[at], ray, slopes)
            won = slopes == self.slopes[at, ray]
            self.heights_m[at, ray[won]] = heights_m[won]
            self.distances_m[at, ray[won]] = distances_m[won]
        self._lowest[:, sectors] = self.slopes.reshape(-1, RAYS, _FINE)[:, sectors].min(axis=2)


def _spread(items: IntArray, firsts: IntArray, lasts: IntArray) -> tuple[IntArray, IntArray]:
    """Each item repeated, beside each whole number from its first to its last."""
    counts = lasts - firsts + 1
    return items.repeat(counts), np.arange(counts.sum()) + (lasts + 1 - counts.cumsum()).repeat(
        counts
    )


def buildings_skyline(
    text: Callable[[], Iterator[tuple[str, float]]],
    name: str,
    site: Observer,
    antenna_m: float,
    unknown_height_m: float | None,
    unproject: Callable[[int], Projection],
) -> Job[Found]:
    """The skyline of a GeoJSON text, which `text` gives in pieces, each with the share read.

    No wall is kept, so the text is read again if the site turns out to stand on a roof.
    """
    read = 0.0

    def pieces() -> Iterator[str]:
        nonlocal read
        for piece, read in text():  # noqa: B007
            yield piece

    roof_m = 0.0
    for start, span in ((0.0, 0.6), (0.6, 0.3)):
        footprints = Footprints(name, site, unknown_height_m, unproject)
        highest = _Highest(crests.antennas_m(antenna_m))
        for walls_m in footprints.read(pieces()):
            yield start + span * read
            if footprints.roof_m <= roof_m:
                yield from (start + span * read for _ in highest.add(walls_m, roof_m))
        if footprints.roof_m == roof_m:
            break
        roof_m = footprints.roof_m
    kept = yield from _corners(np.degrees(np.arctan(highest.slopes)))
    points = crests.skyline_points(
        _AZIMUTHS_DEG[kept],
        highest.heights_m[:, kept],
        highest.distances_m[:, kept],
        highest.antennas_m,
    )
    layer = Layer(Origin.BUILDINGS, points, antenna_m, name, name="buildings")
    return Found(layer, footprints.notes())


def _corners(skylines_deg: FloatArray) -> Job[BoolArray]:
    """The rays to keep: each half degree, and those that lines between the others miss most."""
    rays = np.arange(len(_AZIMUTHS_DEG))
    kept: BoolArray = rays % _FINE == 0
    while room := MOST_POINTS * 4 // 5 - kept.sum():
        drawn_deg = [
            np.interp(rays, rays[kept], one[kept], period=len(rays)) for one in skylines_deg
        ]
        missed_deg = np.abs(skylines_deg - drawn_deg).max(axis=0).reshape(RAYS, _FINE)
        worst_deg = missed_deg.max(axis=1)
        sectors = np.argsort(-worst_deg)[:room]
        sectors = sectors[worst_deg[sectors] > max(TOLERANCE_DEG, worst_deg.max() / 30)]
        if not len(sectors):
            break
        kept[sectors * _FINE + missed_deg[sectors].argmax(axis=1)] = True
        yield 0.95
    return kept
