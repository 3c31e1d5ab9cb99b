"""A world map of a constellation's availability, using the cut-off but no other mask."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from skydop_engine.accuracy.least_squares import LeastSquares, clock_groups
from skydop_engine.accuracy.normal_equations import normal_equations_at_places
from skydop_engine.arrays import FloatArray, IntArray
from skydop_engine.errors import SkydopError, require_between
from skydop_engine.geodesy.earth import Earth
from skydop_engine.geodesy.frames import directions_enu
from skydop_engine.jobs import Job, slices
from skydop_engine.planning.span import Span
from skydop_engine.sky.scene import Scene

_ENTRIES_PER_BLOCK = 60_000  # An entry is one satellite, seen from one place at one time.
_LEAST_ENTRIES_PER_SKY = 8  # A sky has some work to do, however few satellites it has.
_POSITIONS_PER_BATCH = 4000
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
        # Averaging the outage makes a map without any come to exactly 1.
        outage_by_row = 1 - self.availability.mean(axis=1)
        return 1 - float(np.average(outage_by_row, weights=areas))

    @cached_property
    def worst_cell(self) -> tuple[int, int]:
        """The row and column of the least available cell; in a tie, that of the highest PDOP."""
        order = np.lexsort((-self.worst_pdop.ravel(), self.availability.ravel()))
        return divmod(int(order[0]), len(self.longitudes_deg))


def _middles_deg(count: int, extent_deg: float) -> FloatArray:
    """The middles of so many equal cells, in a range of angles that is centred on 0."""
    return (np.arange(count) + 0.5) * (extent_deg / count) - extent_deg / 2


def grid_shape(cell_deg: float) -> tuple[int, int]:
    """The rows and the columns of a world map with cells of this size."""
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


class _Places:
    """A block of P places on the surface, in Earth radii.

    For a satellite at p, its height over each horizon is (p, 1) times `to_heights` (4, P), and its
    squared range from each place is (p, 1, |p|²) times `to_squared_ranges` (5, P).
    """

    def __init__(self, earth: Earth, latitude_deg: FloatArray, longitude_deg: FloatArray) -> None:
        # Earth-fixed x, y and z are as east, north and up, with longitude turning the other way.
        up = directions_enu(90 - longitude_deg, latitude_deg).T
        polar_squared = (1 - earth.flattening) ** 2
        flattened = up * [[1], [1], [polar_squared]]
        self.positions = flattened / np.sqrt(1 - (1 - polar_squared) * up[2] ** 2)  # (3, P)

        radii_squared = (self.positions**2).sum(axis=0)
        ones = np.ones_like(radii_squared)
        self.to_heights = np.vstack([up, -(up * self.positions).sum(axis=0)])
        self.to_squared_ranges = np.vstack([-2 * self.positions, radii_squared, ones])


def coverage(scene: Scene, shape: tuple[int, int], span: Span, max_pdop: float) -> Job[Coverage]:
    """Map how often the PDOP is within `max_pdop` during a span, on a grid of `shape`."""
    if scene.orbits.earth.radius_m == 0:
        raise SkydopError("an Earth of radius 0 has no surface to map")
    require_between("the highest PDOP", max_pdop, 0.01, 1e6)

    satellites, clock_members = _satellites_by_clock(scene)
    sin_cutoff = math.sin(math.radians(scene.mask.cutoff_deg))

    # A block is some of the cells at one time or, on a coarse grid, all of them at several times.
    cell_count = math.prod(shape)
    entries_per_sky = max(len(satellites), _LEAST_ENTRIES_PER_SKY)
    blocks = _blocks_of_cells(scene.orbits.earth, shape, _ENTRIES_PER_BLOCK // entries_per_sky)
    times_per_block = max(_ENTRIES_PER_BLOCK // (entries_per_sky * cell_count), 1)
    blocks_per_batch = max(_POSITIONS_PER_BATCH // (entries_per_sky * times_per_block), 1)

    good_epochs = np.zeros(cell_count)
    worst_pdop = np.zeros(cell_count)
    blocks_done = 0
    for epochs in slices(span.count, times_per_block * blocks_per_batch):
        positions = _usable_positions(scene, span.times_s(epochs), satellites)
        for times in slices(len(positions), times_per_block):
            for cells, places in blocks:
                pdop = _pdop(positions[times], places, sin_cutoff, clock_members)
                good_epochs[cells] += (pdop <= max_pdop).sum(axis=0)
                worst_pdop[cells] = np.maximum(worst_pdop[cells], pdop.max(axis=0))
                blocks_done += 1
                if blocks_done % _BLOCKS_PER_STEP == 0:
                    yield (epochs.start + times.start + cells.start / cell_count) / span.count
    return Coverage((good_epochs / span.count).reshape(shape), worst_pdop.reshape(shape))


def _satellites_by_clock(scene: Scene) -> tuple[IntArray, list[slice]]:
    """The eligible satellites in order of system, and the slice of them that has each clock.

    A slice picks a clock's satellites out of a large array without copying it.
    """
    eligible = np.flatnonzero(scene.eligible)
    satellites = eligible[np.argsort(scene.systems[eligible], kind="stable")]
    groups = clock_groups(scene.model, len(satellites), scene.systems[satellites])
    ends = np.cumsum([np.count_nonzero(members) for members in groups]).tolist()
    return satellites, [slice(start, stop) for start, stop in pairwise([0, *ends])]


def _blocks_of_cells(
    earth: Earth, shape: tuple[int, int], cells_per_block: int
) -> list[tuple[slice, _Places]]:
    """The grid's cells, row after row, as slices and the places at their middles."""
    rows, columns = shape
    longitudes_deg, latitudes_deg = np.meshgrid(
        _middles_deg(columns, 360), -_middles_deg(rows, 180)
    )
    return [
        (cells, _Places(earth, latitudes_deg.ravel()[cells], longitudes_deg.ravel()[cells]))
        for cells in slices(rows * columns, cells_per_block)
    ]


def _usable_positions(scene: Scene, times_s: FloatArray, satellites: IntArray) -> FloatArray:
    """Positions (T, S, 3) in Earth radii. Unusable ones are at the centre, below every horizon."""
    positions = scene.positions_ecef_m(times_s, satellites) / scene.orbits.earth.radius_m
    positions[np.isnan(positions[..., 0])] = 0.0
    usable = scene.usable_at(times_s, satellites)
    if usable is not None:
        positions[~usable] = 0.0
    return positions


def _pdop(
    positions: FloatArray, places: _Places, sin_cutoff: float, clock_members: list[slice]
) -> FloatArray:
    """The PDOP (T, P), infinite for no fix, for positions (T, S, 3) in Earth radii.

    PDOP is the same in any axes, so all the places share the Earth-fixed ones.
    """
    ones = np.ones((*positions.shape[:2], 1))
    radii_squared = (positions**2).sum(axis=-1, keepdims=True)
    homogeneous = np.concatenate([positions, ones], axis=-1)
    ranges = np.concatenate([homogeneous, radii_squared], axis=-1) @ places.to_squared_ranges
    np.sqrt(ranges, out=ranges)

    used = (homogeneous @ places.to_heights >= sin_cutoff * ranges).astype(float)
    if sin_cutoff < 0:  # Such a cut-off may reach the unusable satellites at the Earth's centre.
        used *= radii_squared > 0

    equations = normal_equations_at_places(positions, places.positions, ranges, used, clock_members)
    return LeastSquares(equations).pdop(no_fix=np.inf)
