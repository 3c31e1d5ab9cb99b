"""The world map in character cells. Each cell's class shows by pattern as well as by colour."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import IntArray
from skydop_engine.planning.coverage import Coverage, sub_points_deg
from skydop_engine.planning.span import Span
from skydop_engine.sky.scene import Scene
from skydop_tui.canvas.braille import BLANK
from skydop_tui.canvas.grid import Cell, Grid, StyledText, first_fitting
from skydop_tui.canvas.symbols import system_role
from skydop_tui.features.world.land import coast

MapShape = tuple[int, int]
"""The rows and columns of a map."""
TRUE_ASPECT = 2
"""The width of a map over its height, at equal degrees each way."""

# Of each class, from best to worst.
_PATTERNS = " ·░▒▓×"
_ROLES = ("map1", "map2", "map3", "map4", "map5", "map6")

_ANY_FIX_PDOP = 1e300  # Only the infinite PDOP of no fix is higher.
_CROWDED_SATELLITES = 80
_MOST_POINTS = 200
_LEAST_CELLS_PER_POINT = 6
_WIDEST_ASPECT = 2.2


class MapClasses(NamedTuple):
    """The six classes that a map's values are sorted into, from best to worst."""

    title: str
    names: tuple[str, ...]
    upper_ends: tuple[float, ...]
    """The highest value in each class but the last, which has no end."""


_PDOP_CLASSES = MapClasses(
    title="PDOP",
    names=("≤1.5", "≤2", "≤3", "≤6", ">6", "no fix"),
    upper_ends=(1.5, 2, 3, 6, _ANY_FIX_PDOP),
)
_CROWDED_PDOP_CLASSES = MapClasses(
    title="PDOP",
    names=("≤0.9", "≤1.1", "≤1.5", "≤6", ">6", "no fix"),
    upper_ends=(0.9, 1.1, 1.5, 6, _ANY_FIX_PDOP),
)
_AVAILABILITY_CLASSES = MapClasses(
    title="%",
    names=("100", "≥99", "≥95", "≥90", "≥50", "<50"),
    upper_ends=(0, 0.01, 0.05, 0.1, 0.5),  # Shares of the time that is unavailable.
)


def instant_span(time_s: float) -> Span:
    """A span of one epoch, for a map of one instant."""
    return Span(time_s, length_s=1.0, step_s=1.0)


def classes_for(scene: Scene, *, over_time: bool) -> MapClasses:
    """The classes of availability, or else those of PDOP that suit a scene.

    Several systems together would fill the usual best class of PDOP. The choice rests on the
    satellites and the share of the sky above the cut-off, and not on the values, so that it stays
    put as time runs.
    """
    if over_time:
        return _AVAILABILITY_CLASSES
    open_share = 1 - math.sin(math.radians(scene.mask.cutoff_deg))
    crowded = scene.eligible.sum() * open_share >= _CROWDED_SATELLITES
    return _CROWDED_PDOP_CLASSES if crowded else _PDOP_CLASSES


def map_shape(
    width: int,
    height: int,
    cell_aspect: float,
    *,
    stretch: float = 1,
    widest_aspect: float = _WIDEST_ASPECT,
) -> MapShape:
    """The largest map that fits, at about equal degrees each way.

    To fill the height, it may be taller than that by the factor `stretch`. To fill the width, it
    may be `widest_aspect` times as wide as it is tall.
    """
    tallest_rows = round(stretch * width / TRUE_ASPECT / cell_aspect)
    rows = max(min(height, tallest_rows), 2)
    widest_columns = round(widest_aspect * cell_aspect * rows)
    return rows, min(width, widest_columns)


def cell_of(shape: MapShape, latitude_deg: float, longitude_deg: float) -> Cell:
    """The column and row of a place on a map."""
    rows, columns = shape
    column = int((longitude_deg + 180) / 360 * columns)
    row = int((90 - latitude_deg) / 180 * rows)
    return column % columns, min(row, rows - 1)


def draw_map(coverage: Coverage | None, classes: MapClasses, shape: MapShape) -> Grid:
    """The coastlines over each cell's class, or over a plain ground if there is no coverage yet."""
    rows, columns = shape
    grid = Grid(columns, rows, "mask")
    if coverage is not None:
        indices = _class_indices(coverage, classes, shape).tolist()
        grid.characters = [[_PATTERNS[index] for index in row] for row in indices]
        grid.roles = [[_ROLES[index] for index in row] for row in indices]
    for (x, y), dots in coast(columns, rows).items():
        grid.characters[y][x] = chr(BLANK + dots)
        grid.roles[y][x] += "+coast"
    return grid


def _class_indices(coverage: Coverage, classes: MapClasses, shape: MapShape) -> IntArray:
    """The class of each map cell. One that covers several coverage cells takes their worst."""
    if classes is _AVAILABILITY_CLASSES:
        values = np.round(1 - coverage.availability, 9)  # Unrounded, 1 - 0.99 is over 0.01.
    else:
        values = coverage.worst_pdop
    indices = np.searchsorted(classes.upper_ends, values)
    for axis, map_cells in enumerate(shape):
        first_covered = np.arange(map_cells) * indices.shape[axis] // map_cells
        indices = np.maximum.reduceat(indices, first_covered, axis=axis)
    return indices


def draw_sub_points(grid: Grid, scene: Scene, time_s: float) -> None:
    """Mark the point under each usable satellite, unless there are too many to show."""
    latitudes_deg, longitudes_deg = sub_points_deg(scene, time_s)
    usable = np.flatnonzero(scene.eligible_now & ~np.isnan(latitudes_deg))
    if len(usable) > min(_MOST_POINTS, grid.width * grid.height // _LEAST_CELLS_PER_POINT):
        return
    for index in usable.tolist():
        x, y = cell_of((grid.height, grid.width), latitudes_deg[index], longitudes_deg[index])
        ground_role, _, _ = grid.roles[y][x].partition("+")
        role = system_role(scene.orbits.satellites[index].system)
        grid.write(x, y, "●", f"{ground_role}+{role}+bold")


def legend(classes: MapClasses, width: int) -> Sequence[StyledText]:
    """A swatch and a name for each class, set closer together until they fit."""

    def keys(swatch_width: int, label_format: str) -> list[StyledText]:
        spans = []
        for pattern, role, name in zip(_PATTERNS, _ROLES, classes.names, strict=True):
            spans += [(pattern * swatch_width, role), (label_format.format(name), "text")]
        return spans

    title = (f"{classes.title} ", "heading")
    tightest = keys(swatch_width=1, label_format="{} ")
    return first_fitting(
        width,
        [title, *keys(swatch_width=2, label_format=" {}  ")],
        [title, *keys(swatch_width=1, label_format=" {} ")],
        [title, *tightest],
        tightest,
    )
