"""A raster of heights that is read window by window, and its bilinear samples along rays."""

from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray, IntArray
from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_engine.jobs import Job, slices
from skydop_engine.masks.surroundings.ground import places_deg

Window: TypeAlias = tuple[slice, slice]
"""Rows and columns."""
Projection: TypeAlias = Callable[[FloatArray, FloatArray], tuple[FloatArray, FloatArray]]
"""From one x and y to another. It gives NaN for a place that it cannot map."""

_HIGHEST_M, _DEEPEST_M = 9000, -11_500
_USUAL_VOIDS = (-99_999, -32_768, -32_767, -9999, -999, 9999, 32_767, 65_535)
_SAMPLES_A_STEP = 1 << 15


@dataclass(frozen=True, kw_only=True)
class Raster:
    """Where a grid of heights lies, and how to get at its values.

    `transform` is (a, b, c, d, e, f): the centre of a cell is at x = a column + b row + c and
    y = d column + e row + f. `project` gives x and y from longitude and latitude, unless they are
    those. If x is an angle, `turn` is a whole turn of it.

    `read` gives the values of each window as a new array with NaN in voids, and None for a pause
    in a long search. It is called once, with windows of at most `block` and one more row and
    column, from the first row down. A height is `scale_m` times a value, plus `offset_m`.
    """

    name: str
    shape: tuple[int, int]
    transform: tuple[float, ...]
    read: Callable[[list[Window]], Generator[FloatArray | None, None, None]]
    block: tuple[int, int]
    project: Projection | None = None
    turn: float | None = 360.0
    scale_m: float = 1.0
    offset_m: float = 0.0
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        a, b, _, d, e, _ = self.transform
        if not (all(abs(term) < 1e12 for term in self.transform) and abs(a * e - b * d) > 1e-24):
            raise SkydopError(f"{self.name} gives its cells no usable size or place")

    def along(self, longitudes_deg: FloatArray, latitudes_deg: FloatArray) -> FloatArray:
        """The x and y of places along rays, shape (2, distances, rays), with no jump in x."""
        x, y = longitudes_deg, latitudes_deg
        if self.project:
            x, y = self.project(x, y)
        return np.array([np.unwrap(x, period=self.turn, axis=0) if self.turn else x, y])

    def cells(self, xy: FloatArray) -> FloatArray:
        """Rows and columns, which are whole at the centres of cells, from x and y."""
        a, b, c, _, _, f = self.transform
        x, y = xy[0] - c, xy[1] - f
        if self.turn:
            middle = (a * (self.shape[1] - 1) + b * (self.shape[0] - 1)) / 2
            x = x - self.turn * np.round((x - middle) / self.turn)
        return self.cells_across(x, y)

    def cells_across(self, x: FloatArray, y: FloatArray) -> FloatArray:
        """The rows and columns that a step in x and y crosses."""
        a, b, _, d, e, _ = self.transform
        return np.divide([a * y - d * x, e * x - b * y], a * e - b * d)

    def cell_m(self, site: Observer) -> float:
        """The shorter side of a cell near a site, but at least half the longer one."""
        xy = self.along(*places_deg(site, np.array([0.0, 90.0]), np.array([0.0, 1.0])))
        fewest, most = np.sort(np.hypot(*self.cells_across(*(xy[:, 1] - xy[:, 0])).T))
        return float(1 / min(most, 2 * fewest)) if fewest > 0 else np.inf


class Samples(NamedTuple):
    """Bilinear samples, and where they go in a flattened array of shape (distances, rays).

    Each lies `shifts_m` beyond the distance asked for. Cells that are void or beyond the edge have
    no weight, so the samples from the two sides of a seam between tiles make up whole ones.
    `void` marks those that touch a void.
    """

    at: IntArray
    shifts_m: FloatArray
    heights_m: FloatArray
    weights: FloatArray
    void: BoolArray


def sample(
    raster: Raster,
    site: Observer,
    azimuths_deg: FloatArray,
    distances_m: FloatArray,
    take: Callable[[Samples], None],
) -> Job[None]:
    """Pass to `take` the samples of a raster along rays, reading only the windows needed."""
    at, rows, columns, shifts_m = yield from _positions(raster, site, azimuths_deg, distances_m)
    if not len(at):
        return
    down = np.maximum(rows, 0).astype(np.int32) // raster.block[0]
    across = np.maximum(columns, 0).astype(np.int32) // raster.block[1]
    blocks = (down - down.min()) * np.int64(across.max() + 1) + across
    blocks = blocks.astype(np.min_scalar_type(blocks.max()))  # Small integers sort fastest.
    del down, across
    yield 0.2
    order = np.argsort(blocks, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(blocks[order])) + 1)
    yield 0.25
    windows = [
        (_span(rows[group], raster.shape[0]), _span(columns[group], raster.shape[1]))
        for group in groups
    ]
    done = 0
    with closing(raster.read(windows)) as reading:
        for values in reading:
            share = 0.3 + 0.7 * done / len(groups)
            yield share
            if values is None:  # The reader is still on its way to the window.
                continue
            group, (down, across) = groups[done], windows[done]
            heights_m = np.pad(_heights_m(raster, values), 1, constant_values=np.inf)
            for some in (group[piece] for piece in slices(len(group), _SAMPLES_A_STEP)):
                inside = rows[some] - (down.start - 1.0), columns[some] - (across.start - 1.0)
                take(
                    Samples(
                        at[some].astype(np.intp), shifts_m[some], *_bilinear(heights_m, *inside)
                    )
                )
                yield share
            done += 1


def _positions(
    raster: Raster, site: Observer, azimuths_deg: FloatArray, distances_m: FloatArray
) -> Job[list[np.ndarray]]:
    """The index, row, column and shift of each sample within a cell of the raster's own.

    A bilinear surface has its ridges on the lines between the centres of cells. So a sample is
    shifted onto such a line if there is one within a step: to a row and to a column by turns.
    Projecting is slow, so rays are taken as straight between knots, which errs by about 0.01°.
    """
    knots_m = np.append(0, np.geomspace(100, distances_m[-1] + 1, 40))
    knots = raster.along(*places_deg(site, azimuths_deg, knots_m))
    paces = np.diff(knots, axis=1) / np.diff(knots_m)[:, None]
    if not raster.turn:  # A map of the world is cut somewhere, and a ray must not run back over it.
        speeds = np.hypot(*paces)
        paces[:, speeds > 10 * np.fmin.reduce(speeds, axis=0)] = np.nan
    starts, (height, width) = np.searchsorted(distances_m, knots_m), raster.shape
    steps_m = np.diff(distances_m, append=distances_m[-1])
    back_m, on_m = np.append([0, steps_m[0] / 2], steps_m[1:-1]), np.append(0, steps_m[1:])
    found: list[list[np.ndarray]] = [[], [], [], []]
    for knot, knot_m in enumerate(knots_m[:-1]):
        yield 0.2 * knot / len(knots_m)
        step = np.arange(starts[knot], starts[knot + 1])
        beyond_m = distances_m[step, None] - knot_m
        cells = raster.cells(knots[:, knot, None] + paces[:, knot, None] * beyond_m)
        cells_a_metre = raster.cells_across(*paces[:, knot])
        line = cells[step % 2, np.arange(len(step))]
        with np.errstate(divide="ignore", invalid="ignore"):
            shifts_m = (np.round(line) - line) / cells_a_metre[step % 2]
        shifts_m[~((shifts_m > -back_m[step, None]) & (shifts_m <= on_m[step, None]))] = 0
        rows, columns = cells + cells_a_metre[:, None] * shifts_m
        near = (rows > -1) & (rows < height) & (columns > -1) & (columns < width)
        at = (np.flatnonzero(near) + starts[knot] * len(azimuths_deg)).astype(np.int32)
        new = at, rows[near], columns[near], shifts_m[near].astype(np.float32)
        for parts, one in zip(found, new, strict=True):
            parts.append(one)
    return [np.concatenate(found.pop(0)) for _ in range(4)]


def _span(positions: FloatArray, count: int) -> slice:
    return slice(max(int(positions.min()), 0), min(int(np.floor(positions.max())) + 2, count))


def _heights_m(raster: Raster, values: FloatArray) -> FloatArray:
    """Values as heights. The usual marks of a void count as one, whether declared or not."""
    odd = (values <= -999) | (values >= 9999)
    if odd.any():
        marks = values[odd]
        possible = (marks == 9999) & (raster.scale_m < 0.5)  # A real height, in feet or less.
        void = (np.isin(marks, _USUAL_VOIDS) & ~possible) | (np.abs(marks) > 1e8)
        values[odd] = np.where(void, np.nan, marks)
    heights_m = values * raster.scale_m + raster.offset_m
    for extreme_m in (np.fmax.reduce(heights_m, axis=None), np.fmin.reduce(heights_m, axis=None)):
        if extreme_m > _HIGHEST_M or extreme_m < _DEEPEST_M:
            raise SkydopError(
                f"{raster.name} has a height of {extreme_m:,.0f} m, which no place on Earth has; "
                "if its heights are in feet, add :ft to its name; if that marks a void, "
                "declare it as no data; otherwise the file is damaged"
            )
    return heights_m


def _bilinear(
    heights_m: FloatArray, rows: FloatArray, columns: FloatArray
) -> tuple[FloatArray, FloatArray, BoolArray]:
    """Sample heights that are NaN in voids, and have an infinite rim beyond the edge."""
    height, width = heights_m.shape
    row = np.minimum(rows.astype(np.intp), height - 2)
    column = np.minimum(columns.astype(np.intp), width - 2)
    down, across = rows - row, columns - column
    corners_m = heights_m.take(row * width + column + np.array([[0], [1], [width], [width + 1]]))
    up, back = 1 - down, 1 - across
    weights = np.array([up * back, up * across, down * back, down * across])
    void, missing = np.isnan(corners_m).any(axis=0), ~np.isfinite(corners_m)
    corners_m[missing] = weights[missing] = 0
    total = weights.sum(axis=0)
    return (corners_m * weights).sum(axis=0) / total.clip(1e-30), total, void
