"""A world map of a constellation's availability, using the cut-off but no other mask."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skydop_engine.accuracy.least_squares import (
    LOWER_TRIANGLE,
    ClockSums,
    LeastSquares,
    clock_groups,
)
from skydop_engine.arrays import FloatArray
from skydop_engine.errors import SkydopError, require_between
from skydop_engine.geodesy.frames import directions_enu
from skydop_engine.jobs import Job, slices
from skydop_engine.planning.span import Span
from skydop_engine.sky.scene import Scene

_ENTRIES_PER_BLOCK = 60_000
_BLOCKS_PER_STEP = 6


@dataclass(frozen=True, eq=False)
class Coverage:
    """A grid of cells from north to south and west to east, each computed at its middle.

    `availability` is the share of epochs within the limit. `worst_pdop` is infinite for no fix.
    """

    availability: FloatArray
    worst_pdop: FloatArray

    @cached_property
    def latitudes_deg(self) -> FloatArray:
        return -_middles_deg(self.availability.shape[0], 180)

    @cached_property
    def longitudes_deg(self) -> FloatArray:
        return _middles_deg(self.availability.shape[1], 360)

    @cached_property
    def by_area(self) -> float:
        """The availability averaged over the Earth's surface."""
        areas = np.cos(np.radians(self.latitudes_deg))
        return 1 - float(np.average(1 - self.availability.mean(axis=1), weights=areas))

    @cached_property
    def worst_cell(self) -> tuple[int, int]:
        """The row and column of the least available cell; in a tie, that of the highest PDOP."""
        order = np.lexsort((-self.worst_pdop.ravel(), self.availability.ravel()))
        return divmod(int(order[0]), len(self.longitudes_deg))


def _middles_deg(count: int, extent_deg: float) -> FloatArray:
    return (np.arange(count) + 0.5) * (extent_deg / count) - extent_deg / 2


def grid_shape(cell_deg: float) -> tuple[int, int]:
    require_between("the grid", cell_deg, 0.25, 90, " degrees")
    rows = round(180 / cell_deg)
    if not math.isclose(rows * cell_deg, 180, rel_tol=1e-3):
        raise SkydopError(
            f"the grid must divide 180 degrees, as 1, 2.5, 5 or 10 do; {cell_deg:g} does not"
        )
    return rows, 2 * rows


def sub_points_deg(scene: Scene, time_s: float) -> tuple[FloatArray, FloatArray]:
    """The latitude and longitude under each satellite; NaN where it has no position."""
    x, y, z = scene.positions_ecef_m(np.array([time_s]))[0].T
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


class _Sites:
    """A block of places, as matrices that give satellites' squared ranges and heights."""

    def __init__(self, scene: Scene, latitude_deg: FloatArray, longitude_deg: FloatArray) -> None:
        earth = scene.orbits.earth
        up = directions_enu(90 - longitude_deg, latitude_deg).T
        polar2 = (1 - earth.flattening) ** 2
        self.place = up * [[1], [1], [polar2]] / np.sqrt(1 - (1 - polar2) * up[2] ** 2)
        self.heights = np.vstack([up, -(up * self.place).sum(axis=0)])
        radii2 = (self.place**2).sum(axis=0)
        self.ranges2 = np.vstack([-2 * self.place, radii2, np.ones_like(radii2)])


def coverage(scene: Scene, shape: tuple[int, int], span: Span, max_pdop: float) -> Job[Coverage]:
    """Map how often the PDOP is within `max_pdop` during a span, on a grid of `shape`."""
    radius_m = scene.orbits.earth.radius_m
    if radius_m == 0:
        raise SkydopError("an Earth of radius 0 has no surface to map")
    require_between("the highest PDOP", max_pdop, 0.01, 1e6)
    eligible = np.flatnonzero(scene.eligible)
    eligible = eligible[np.argsort(scene.systems[eligible], kind="stable")]
    groups = clock_groups(scene.model, len(eligible), scene.systems[eligible])
    # The satellites are sorted by system, so each clock's group is a slice, which needs no copy.
    cuts = np.cumsum([0, *map(np.count_nonzero, groups)]).tolist()
    clocks = list(map(slice, cuts, cuts[1:]))

    grid_deg = np.meshgrid(_middles_deg(shape[1], 360), -_middles_deg(shape[0], 180))
    longitude_deg, latitude_deg = map(np.ravel, grid_deg)
    count, width = len(latitude_deg), max(len(eligible), 8)
    sin_cutoff = math.sin(math.radians(scene.mask.cutoff_deg))
    blocks = [
        (run, _Sites(scene, latitude_deg[run], longitude_deg[run]))
        for run in slices(count, _ENTRIES_PER_BLOCK // width)
    ]
    good, worst = np.zeros(count), np.zeros(count)
    at_once = max(_ENTRIES_PER_BLOCK // (width * count), 1)
    done = 0
    for epochs in slices(span.count, at_once * max(4000 // (width * at_once), 1)):
        times_s = span.times_s(epochs)
        positions = scene.positions_ecef_m(times_s, eligible) / radius_m
        healthy = scene.usable_at(times_s, eligible)
        # Unusable satellites are put at the Earth's centre, which is below every horizon.
        positions[np.isnan(positions[..., 0]) | (False if healthy is None else ~healthy)] = 0.0
        for within in slices(len(times_s), at_once):
            for run, sites in blocks:
                pdop = _pdop(positions[within], sites, sin_cutoff, clocks)
                good[run] += (pdop <= max_pdop).sum(axis=0)
                worst[run] = np.maximum(worst[run], pdop.max(axis=0))
                done += 1
                if done % _BLOCKS_PER_STEP == 0:
                    yield (epochs.start + within.start + run.start / count) / span.count
    return Coverage((good / span.count).reshape(shape), worst.reshape(shape))


def _pdop(
    positions: FloatArray, sites: _Sites, sin_cutoff: float, clocks: list[slice]
) -> FloatArray:
    """The PDOP (T, sites), infinite for no fix, for positions (T, S, 3) in Earth radii.

    PDOP is the same in any axes, so all sites share Earth-fixed ones. Each sum over satellites of
    (p - o)(p - o)ᵀ / r² then expands into sums over p alone, which are matrix products.
    """
    homogeneous = np.concatenate([positions, np.ones((*positions.shape[:2], 1))], axis=-1)
    radii2 = (positions**2).sum(axis=-1, keepdims=True)
    ranges = np.concatenate([homogeneous, radii2], axis=-1) @ sites.ranges2
    np.sqrt(ranges, out=ranges)
    used = (homogeneous @ sites.heights >= sin_cutoff * ranges).astype(float)
    if sin_cutoff < 0:  # Such a cut-off may reach the unusable satellites at the Earth's centre.
        used *= radii2 > 0
    inverse = np.divide(used, ranges, out=ranges)

    products = [positions[..., i] * positions[..., j] for i, j in LOWER_TRIANGLE]
    moments = np.concatenate([np.stack(products, axis=1), homogeneous.swapaxes(1, 2)], axis=1)
    sums = (moments @ (inverse * inverse)).swapaxes(0, 1)
    place, first, weight = sites.place[:, None], sums[6:9], sums[9]
    moved = first - place * weight
    normal = [
        sums[at] - place[i] * moved[j] - place[j] * first[i]
        for at, (i, j) in enumerate(LOWER_TRIANGLE)
    ]
    satellites, clock_sums = used.sum(axis=1), []
    for members in clocks:
        totals = (homogeneous[:, members].swapaxes(1, 2) @ inverse[:, members]).swapaxes(0, 1)
        count = satellites if len(clocks) == 1 else used[:, members].sum(axis=1)
        clock_sums.append(ClockSums(totals[:3] - place * totals[3], count))
    solved = LeastSquares(normal, satellites.astype(int), clock_sums)
    return np.sqrt(np.where(solved.fix, solved.position_variance, np.inf))
