"""A raster of heights that is read window by window, and its bilinear samples along rays."""

from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray, IntArray
from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_engine.jobs import Job, slices
from skydop_engine.masks.surroundings.ground import places_deg

type Window = tuple[slice, slice]
"""Rows and columns."""
type Projection = Callable[[FloatArray, FloatArray], tuple[FloatArray, FloatArray]]
"""From one x and y to another. It gives NaN for a place that it cannot map."""

_HIGHEST_M = 9000  # Above Everest.
_DEEPEST_M = -11_500  # Below the Challenger Deep.
_USUAL_VOIDS = (-99_999, -32_768, -32_767, -9999, -999, 9999, 32_767, 65_535)
_HUGE = 1e8  # Rasters of floats mark voids with values near the end of their range.
_SAMPLES_PER_STEP = 32_768

# Projecting is slow, so a ray is projected only at knots, and taken as straight between them.
# With this spacing that errs by about 0.01°.
_KNOTS = 40
_FIRST_KNOT_M = 100


@dataclass(frozen=True, kw_only=True)
class Raster:
    """Where a grid of heights lies, and how to get at its values.

    `transform` is (a, b, c, d, e, f): the centre of a cell is at x = a column + b row + c and
    y = d column + e row + f. `project` gives x and y from longitude and latitude, and is None if
    they are the same. If x is an angle, `turn` is a whole turn of it.

    `read` gives the values of each window as a new array with NaN in voids, and None for a pause
    in a long search. It is called once, with windows of at most `block` and one more row and
    column, from the first row down. A height is `scale_m` times a value, plus `offset_m`.
    """

    name: str
    shape: tuple[int, int]
    transform: tuple[float, ...]
    read: Callable[[list[Window]], Generator[FloatArray | None]]
    block: tuple[int, int]
    project: Projection | None = None
    turn: float | None = 360.0
    scale_m: float = 1.0
    offset_m: float = 0.0
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        a, b, _, d, e, _ = self.transform
        has_place = all(abs(term) < 1e12 for term in self.transform)
        has_area = abs(a * e - b * d) > 1e-24
        if not (has_place and has_area):
            raise SkydopError(f"{self.name} gives its cells no usable size or place")

    def xy_along_rays(
        self, site: Observer, azimuths_deg: FloatArray, distances_m: FloatArray
    ) -> FloatArray:
        """The x and y along rays, shape (2, distances, rays), with no jump at the date line."""
        x, y = places_deg(site, azimuths_deg, distances_m)
        if self.project:
            x, y = self.project(x, y)
        if self.turn:
            x = np.unwrap(x, period=self.turn, axis=0)
        return np.array([x, y])

    def cells_at(self, xy: FloatArray) -> FloatArray:
        """Rows and columns, whole at the centres of cells. Both arrays have shape (2, ...)."""
        a, b, c, _, _, f = self.transform
        x = xy[0] - c
        y = xy[1] - f
        if self.turn:  # Take the turn of x that is nearest to the raster's middle.
            height, width = self.shape
            middle_x = (a * (width - 1) + b * (height - 1)) / 2
            x = x - self.turn * np.round((x - middle_x) / self.turn)
        return self.cells_across(x, y)

    def cells_across(self, x: FloatArray, y: FloatArray) -> FloatArray:
        """The rows and columns that a step in x and y crosses, shape (2, ...)."""
        a, b, _, d, e, _ = self.transform
        determinant = a * e - b * d
        return np.divide([a * y - d * x, e * x - b * y], determinant)

    def cell_m(self, site: Observer) -> float:
        """The shorter side of a cell near a site, but at least half the longer one."""
        north_and_east_deg = np.array([0.0, 90.0])
        xy = self.xy_along_rays(site, north_and_east_deg, np.array([0.0, 1.0]))
        x_per_m, y_per_m = xy[:, 1] - xy[:, 0]
        one_way, other_way = self.cells_across(x_per_m, y_per_m).T
        fewest_per_m, most_per_m = np.sort(np.hypot(one_way, other_way))
        if fewest_per_m > 0:
            return float(1 / min(most_per_m, 2 * fewest_per_m))
        return np.inf


class Samples(NamedTuple):
    """Bilinear samples, and their `indices` in a flattened array of shape (distances, rays).

    Each lies `shifts_m` beyond the distance asked for. Cells that are void or beyond the edge have
    no weight, so the samples from the two sides of a seam between tiles make up whole ones.
    `void` marks those that touch a void.
    """

    indices: IntArray
    shifts_m: FloatArray
    heights_m: FloatArray
    weights: FloatArray
    void: BoolArray


class _Positions(NamedTuple):
    """Where in a raster samples are to be taken. `indices` and `shifts_m` are as in `Samples`."""

    indices: np.ndarray  # Of 32 bits, since there may be millions.
    rows: FloatArray
    columns: FloatArray
    shifts_m: FloatArray


def sample(
    raster: Raster,
    site: Observer,
    azimuths_deg: FloatArray,
    distances_m: FloatArray,
    take: Callable[[Samples], None],
) -> Job[None]:
    """Pass to `take` the samples of a raster along rays, reading only the windows needed."""
    positions = yield from _positions(raster, site, azimuths_deg, distances_m)
    if not len(positions.indices):
        return

    blocks = _block_numbers(raster, positions)
    yield 0.2
    order = np.argsort(blocks, kind="stable")
    block_starts = np.flatnonzero(np.diff(blocks[order])) + 1
    groups = np.split(order, block_starts)
    yield 0.25

    height, width = raster.shape
    windows = [
        (
            _cells_around(positions.rows[group], height),
            _cells_around(positions.columns[group], width),
        )
        for group in groups
    ]

    done = 0
    with closing(raster.read(windows)) as windows_read:
        for values in windows_read:
            progress = 0.3 + 0.7 * done / len(groups)
            yield progress
            if values is None:  # The reader is still on its way to the window.
                continue

            rimmed_m = np.pad(_heights_m(raster, values), 1, constant_values=np.inf)
            group = groups[done]
            for step in slices(len(group), _SAMPLES_PER_STEP):
                take(_samples_in_window(rimmed_m, windows[done], positions, group[step]))
                yield progress
            done += 1


def _positions(
    raster: Raster, site: Observer, azimuths_deg: FloatArray, distances_m: FloatArray
) -> Job[_Positions]:
    """The positions of those samples that lie within a cell of the raster's own."""
    knots_m = np.append(0, np.geomspace(_FIRST_KNOT_M, distances_m[-1] + 1, _KNOTS))
    knots_xy = raster.xy_along_rays(site, azimuths_deg, knots_m)
    xy_per_m = _xy_per_m(raster, knots_xy, knots_m)
    first_step_of_knot = np.searchsorted(distances_m, knots_m)
    back_m, forward_m = _shift_limits_m(distances_m)
    height, width = raster.shape

    indices = []
    rows = []
    columns = []
    shifts_m = []
    for knot, knot_m in enumerate(knots_m[:-1]):
        yield 0.2 * knot / len(knots_m)
        steps = np.arange(first_step_of_knot[knot], first_step_of_knot[knot + 1])
        beyond_knot_m = distances_m[steps, None] - knot_m
        cells = raster.cells_at(knots_xy[:, knot, None] + xy_per_m[:, knot, None] * beyond_knot_m)
        x_per_m, y_per_m = xy_per_m[:, knot]
        cells_per_m = raster.cells_across(x_per_m, y_per_m)

        shift_m = _shifts_onto_ridges_m(cells, cells_per_m, steps)
        allowed = (shift_m > -back_m[steps, None]) & (shift_m <= forward_m[steps, None])
        shift_m[~allowed] = 0
        row, column = cells + cells_per_m[:, None] * shift_m

        inside = (row > -1) & (row < height) & (column > -1) & (column < width)
        first_index = first_step_of_knot[knot] * len(azimuths_deg)
        indices.append((np.flatnonzero(inside) + first_index).astype(np.int32))
        rows.append(row[inside])
        columns.append(column[inside])
        shifts_m.append(shift_m[inside].astype(np.float32))
    return _Positions(_drained(indices), _drained(rows), _drained(columns), _drained(shifts_m))


def _xy_per_m(raster: Raster, knots_xy: FloatArray, knots_m: FloatArray) -> FloatArray:
    """The change in x and y for each metre after each knot, shape (2, knots - 1, rays)."""
    xy_per_m = np.diff(knots_xy, axis=1) / np.diff(knots_m)[:, None]
    if not raster.turn:
        # A map of the world is cut somewhere. A ray that crosses the cut leaps across the map.
        scales = np.hypot(xy_per_m[0], xy_per_m[1])
        leaps = scales > 10 * np.fmin.reduce(scales, axis=0)
        xy_per_m[:, leaps] = np.nan
    return np.asarray(xy_per_m)


def _shift_limits_m(distances_m: FloatArray) -> tuple[FloatArray, FloatArray]:
    """How far each sample may be shifted back and forward, which is as far as its neighbours.

    The first is the site itself and stays there. The second may go only half way back to it.
    """
    to_next_m = np.diff(distances_m, append=distances_m[-1])
    back_m = np.append([0, to_next_m[0] / 2], to_next_m[1:-1])
    forward_m = np.append(0, to_next_m[1:])
    return back_m, forward_m


def _shifts_onto_ridges_m(
    cells: FloatArray, cells_per_m: FloatArray, steps: IntArray
) -> FloatArray:
    """The distance along its ray from each sample to a whole row or column, shape (steps, rays).

    A bilinear surface has its ridges on those lines, so that is where a crest is found. Even steps
    go to a row and odd steps to a column. `cells` has shape (2, steps, rays).
    """
    axis = steps % 2
    coordinate = cells[axis, np.arange(len(steps))]
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray((np.round(coordinate) - coordinate) / cells_per_m[axis])


def _drained(parts: list[np.ndarray]) -> np.ndarray:
    """Join arrays and empty their list, so that the memory is free before the next are joined."""
    whole = np.concatenate(parts)
    parts.clear()
    return whole


def _block_numbers(raster: Raster, positions: _Positions) -> np.ndarray:
    """For each sample a number for its block. The numbers rise row by row."""
    block_height, block_width = raster.block
    block_rows = np.maximum(positions.rows, 0).astype(np.int32) // block_height
    block_columns = np.maximum(positions.columns, 0).astype(np.int32) // block_width
    blocks_in_a_row = np.int64(block_columns.max() + 1)
    numbers = (block_rows - block_rows.min()) * blocks_in_a_row + block_columns
    return np.asarray(numbers, np.min_scalar_type(numbers.max()))  # Small integers sort fastest.


def _cells_around(coordinates: FloatArray, count: int) -> slice:
    """Those of `count` rows or columns that are needed to interpolate at some coordinates."""
    first = int(coordinates.min())
    last = int(np.floor(coordinates.max())) + 1
    return slice(max(first, 0), min(last + 1, count))


def _heights_m(raster: Raster, values: FloatArray) -> FloatArray:
    """Values as heights. The usual marks of a void count as one, whether declared or not."""
    suspect = (values <= -999) | (values >= 9999)
    if suspect.any():
        marks = values[suspect]
        void = np.isin(marks, _USUAL_VOIDS) | (np.abs(marks) > _HUGE)
        if raster.scale_m < 0.5:  # In feet or a smaller unit, 9999 is a real height.
            void &= marks != 9999
        values[suspect] = np.where(void, np.nan, marks)

    heights_m = values * raster.scale_m + raster.offset_m
    highest_m = np.fmax.reduce(heights_m, axis=None)
    lowest_m = np.fmin.reduce(heights_m, axis=None)
    for extreme_m in (highest_m, lowest_m):
        if extreme_m > _HIGHEST_M or extreme_m < _DEEPEST_M:
            raise SkydopError(
                f"{raster.name} has a height of {extreme_m:,.0f} m, which no place on Earth has; "
                "if its heights are in feet, add :ft to its name; if that marks a void, "
                "declare it as no data; otherwise the file is damaged"
            )
    return heights_m


def _samples_in_window(
    rimmed_m: FloatArray, window: Window, positions: _Positions, chosen: IntArray
) -> Samples:
    """Interpolate bilinearly at the `chosen` positions.

    `rimmed_m` is the window's heights, with NaN in voids and one cell of infinity all round.
    """
    window_rows, window_columns = window
    rows = positions.rows[chosen] - (window_rows.start - 1.0)
    columns = positions.columns[chosen] - (window_columns.start - 1.0)

    # The four cells round each sample, shape (4, samples): the upper two, then the lower two.
    height, width = rimmed_m.shape
    top_row = np.minimum(rows.astype(np.intp), height - 2)
    left_column = np.minimum(columns.astype(np.intp), width - 2)
    corner_offsets = np.array([[0], [1], [width], [width + 1]])
    corners_m = rimmed_m.take(top_row * width + left_column + corner_offsets)

    lower = rows - top_row
    right = columns - left_column
    upper = 1 - lower
    left = 1 - right
    corner_weights = np.array([upper * left, upper * right, lower * left, lower * right])

    void = np.isnan(corners_m).any(axis=0)
    missing = ~np.isfinite(corners_m)
    corners_m[missing] = 0
    corner_weights[missing] = 0

    weights = corner_weights.sum(axis=0)
    heights_m = (corners_m * corner_weights).sum(axis=0) / weights.clip(1e-30)
    indices = positions.indices[chosen].astype(np.intp)
    return Samples(indices, positions.shifts_m[chosen], heights_m, weights, void)
