"""The world map in character cells. Each cell's class shows by pattern as well as by colour."""

import math
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import FloatArray, IntArray
from skydop_engine.planning.coverage import Coverage
from skydop_engine.sky.scene import Scene
from skydop_tui.canvas.braille import BLANK
from skydop_tui.canvas.grid import Grid, StyledText, first_fitting
from skydop_tui.canvas.symbols import system_role
from skydop_tui.features.world.land import coast

_PATTERNS = " ·░▒▓×"
_MOST_POINTS, _LEAST_CELLS_PER_POINT = 200, 6
_CROWDED_SATELLITES = 80


class Scale(NamedTuple):
    """The map's six classes, from best to worst. The last has no upper end."""

    title: str
    names: tuple[str, ...]
    upper_ends: tuple[float, ...]


_PDOP_SCALE = Scale("PDOP", ("≤1.5", "≤2", "≤3", "≤6", ">6", "no fix"), (1.5, 2, 3, 6, 1e300))
_CROWDED_SCALE = Scale(
    "PDOP", ("≤0.9", "≤1.1", "≤1.5", "≤6", ">6", "no fix"), (0.9, 1.1, 1.5, 6, 1e300)
)
# Here the upper ends are shares of the time that is unavailable.
AVAILABILITY_SCALE = Scale(
    "%", ("100", "≥99", "≥95", "≥90", "≥50", "<50"), (0, 0.01, 0.05, 0.1, 0.5)
)


def pdop_scale(scene: Scene) -> Scale:
    """Classes that suit a scene. Several systems together would fill the usual best class.

    The choice rests on the satellites and the share of the sky above the cut-off, and not on the
    values, so that it stays put as time runs.
    """
    open_share = 1 - math.sin(math.radians(scene.mask.cutoff_deg))
    crowded = scene.eligible.sum() * open_share >= _CROWDED_SATELLITES
    return _CROWDED_SCALE if crowded else _PDOP_SCALE


def map_shape(width: int, height: int, cell_aspect: float, stretch: float = 1) -> tuple[int, int]:
    """The rows and columns of the largest map that fits, at about equal degrees each way.

    To fill the height, it may be taller than that by the factor `stretch`.
    """
    rows = max(min(height, round(stretch * width / 2 / cell_aspect)), 2)
    return rows, min(width, round(2.2 * cell_aspect * rows))


def cell_of(shape: tuple[int, int], latitude_deg: float, longitude_deg: float) -> tuple[int, int]:
    """The column and row of a place on a map of `shape`, which is rows and columns."""
    rows, columns = shape
    column = int((longitude_deg + 180) / 360 * columns) % columns
    return column, min(int((90 - latitude_deg) / 180 * rows), rows - 1)


def classes_of(coverage: Coverage, scale: Scale, shape: tuple[int, int]) -> IntArray:
    """The class of each map cell. One that covers several coverage cells takes their worst."""
    values = (
        np.round(1 - coverage.availability, 9)
        if scale is AVAILABILITY_SCALE
        else coverage.worst_pdop
    )
    classes = np.searchsorted(scale.upper_ends, values)
    for axis, count in enumerate(shape):
        starts = np.arange(count) * classes.shape[axis] // count
        classes = np.maximum.reduceat(classes, starts, axis=axis)
    return classes


def draw_map(classes: IntArray | None, shape: tuple[int, int]) -> Grid:
    rows, columns = shape
    grid = Grid(columns, rows, "mask")
    if classes is not None:
        grid.characters = [[_PATTERNS[n] for n in row] for row in classes.tolist()]
        grid.roles = [[f"map{n + 1}" for n in row] for row in classes.tolist()]
    for (x, y), dots in coast(columns, rows).items():
        grid.characters[y][x] = chr(BLANK + dots)
        grid.roles[y][x] += "+coast"
    return grid


def draw_sub_points(grid: Grid, scene: Scene, points_deg: tuple[FloatArray, FloatArray]) -> None:
    """Mark the point under each usable satellite, unless there are too many to show."""
    shown = np.flatnonzero(scene.eligible_now & ~np.isnan(points_deg[0]))
    most = min(_MOST_POINTS, grid.width * grid.height // _LEAST_CELLS_PER_POINT)
    for index in shown.tolist() if len(shown) <= most else ():
        x, y = cell_of((grid.height, grid.width), points_deg[0][index], points_deg[1][index])
        system = system_role(scene.orbits.satellites[index].system)
        grid.write(x, y, "●", f"{grid.roles[y][x].partition('+')[0]}+{system}+bold")


def legend(scale: Scale, width: int) -> list[StyledText]:
    def line(swatch_width: int, gap: str, title: str) -> list[StyledText]:
        spans = [(title, "heading")]
        for place, name in enumerate(scale.names):
            swatch = (_PATTERNS[place] * swatch_width, f"map{place + 1}")
            spans += [swatch, (f"{gap[:1]}{name}{gap or ' '}", "text")]
        return spans

    title = f"{scale.title} "
    choices = line(2, "  ", title), line(1, " ", title), line(1, "", title), line(1, "", "")
    return list(first_fitting(width, *choices))
