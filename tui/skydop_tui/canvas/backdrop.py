"""The static part of the skyplot: the shaded mask, the elevation rings and the compass."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.masks.mask import Curtain, Horizon, Mask
from skydop_tui.canvas.braille import BLANK, DOTS_DOWN, PATTERN_COUNT, dotted_cells
from skydop_tui.canvas.grid import Cell, Grid
from skydop_tui.canvas.projection import Projection

SHADE = "/"
"""The mask is hatched with this, sparsely, so that it is quieter than the satellites."""
_HATCH_GAP_CELLS = 3
COMPASS_LETTERS = {0: "N", 90: "E", 180: "S", 270: "W"}
"""The letters on the rim, by azimuth in degrees."""

_SMALL_RADIUS_ROWS = 7  # Only a larger plot has its rings labelled.
_MEDIUM_RADIUS_ROWS = 12  # Only a larger plot has spokes, and azimuths round its rim.
_AZIMUTH_LABEL_GAP_ROWS = 1.25  # How far outside the rim the azimuths stand.
_QUESTION_MARK_GAP_DOTS = 5
# A spoke lies exactly between two lines of dots. This keeps all of it on one side.
_SPOKE_NUDGE_DEG = 1e-6


class ScaleLabel(NamedTuple):
    """An elevation or an azimuth that is written on the plot, and its first cell."""

    x: int
    y: int
    text: str


def mark(grid: Grid, x: int, y: int, text: str, role: str) -> None:
    """Write on the plot, keeping the mask's background where there is one."""
    if not 0 <= y < grid.height:
        return
    for column, character in enumerate(text, x):
        if 0 <= column < grid.width:
            shaded = grid.roles[y][column].startswith("mask")
            grid.characters[y][column] = character
            grid.roles[y][column] = f"mask+{role}" if shaded else role


def trace(grid: Grid, points: tuple[FloatArray, FloatArray], role: str) -> None:
    """Draw points, given as x and y, in braille. They join dots of their role and cover others."""
    for (x, y), dots in dotted_cells(*points).items():
        if 0 <= x < grid.width and 0 <= y < grid.height:
            old_dots = ord(grid.characters[y][x]) - BLANK
            is_braille = 0 <= old_dots < PATTERN_COUNT
            if is_braille and grid.roles[y][x].removeprefix("mask+") == role:
                dots |= old_dots
            mark(grid, x, y, chr(BLANK + dots), role)


@lru_cache(maxsize=4)
def backdrop(polar: Projection, mask: Mask | None) -> Grid:
    """The empty plot; `mask` is None at the geocentre. It is cached, so copy it to draw on it."""
    grid = Grid(polar.width, polar.height)
    _draw_rings_and_spokes(grid, polar)

    if mask is None:
        trace(grid, polar.arc(0), "text")
    else:
        _shade_mask(grid, polar, mask)
        if mask.horizon is not None:
            _mark_unknown_skyline(grid, polar, mask.horizon)

    trace(grid, polar.arc(polar.rim_elevation_deg), "rim")
    _draw_lettering(grid, polar)
    return grid


@lru_cache(maxsize=2)
def scale_labels(polar: Projection) -> list[ScaleLabel]:
    """The labels that the plot has room for: the rings' elevations, then azimuths."""
    labels = []
    if polar.radius_rows > _SMALL_RADIUS_ROWS:
        for elevation_deg in _rings_deg(polar):
            x, y = polar.cell(0, elevation_deg)
            digits = str(elevation_deg)
            labels.append(ScaleLabel(x - len(digits) + 1, y, f"{digits}°"))

    if polar.radius_rows > _MEDIUM_RADIUS_ROWS:
        # Labels stand outside the rim, where there is most room on the diagonals.
        for step_deg in (30, 45):
            azimuths = _azimuth_labels(polar, step_deg)
            if all(0 <= label.x <= polar.width - len(label.text) for label in azimuths):
                return labels + azimuths
    return labels


def _azimuth_labels(polar: Projection, step_deg: int) -> list[ScaleLabel]:
    distance_radii = 1 + _AZIMUTH_LABEL_GAP_ROWS / polar.radius_rows
    labels = []
    for azimuth_deg in range(0, 360, step_deg):
        if azimuth_deg in COMPASS_LETTERS:
            continue
        azimuth = np.radians(azimuth_deg)
        east = distance_radii * float(np.sin(azimuth))
        north = distance_radii * float(np.cos(azimuth))
        x, y = map(int, polar.offset(east, north))
        text = f"{azimuth_deg}°"
        if azimuth_deg > 180:  # In the west a label ends at its point, to stay off the rim.
            x -= len(text) - 1
        labels.append(ScaleLabel(x, y, text))
    return labels


def _rings_deg(polar: Projection) -> tuple[int, ...]:
    whole_sphere = polar.rim_elevation_deg < 0
    return (45, 0, -45) if whole_sphere else (30, 60)


def _draw_rings_and_spokes(grid: Grid, polar: Projection) -> None:
    if polar.radius_rows > _MEDIUM_RADIUS_ROWS:
        for azimuth_deg in COMPASS_LETTERS:
            spoke = polar.spoke(azimuth_deg + _SPOKE_NUDGE_DEG, polar.rim_elevation_deg, 90, gap=4)
            trace(grid, spoke, "grid")
    for elevation_deg in _rings_deg(polar):
        trace(grid, polar.arc(elevation_deg, gap=3), "grid")


def _draw_lettering(grid: Grid, polar: Projection) -> None:
    """Draw the zenith's cross, the scale labels and the compass letters."""
    x, y = polar.cell(0, 90)
    mark(grid, x, y, "+", "rim")

    for x, y, text in scale_labels(polar):
        mark(grid, x, y, text, "rim")

    for azimuth_deg, letter in COMPASS_LETTERS.items():
        x, y = polar.cell(azimuth_deg, polar.rim_elevation_deg)
        if letter in ("N", "S"):  # The rim runs along their rows, so they get a gap in it.
            mark(grid, x - 1, y, f" {letter} ", "compass")
        else:
            mark(grid, x, y, letter, "compass")


def _mark_unknown_skyline(grid: Grid, polar: Projection, horizon: Horizon) -> None:
    """Draw question marks just above the skyline, at the azimuths where it may be higher."""
    gap_deg = _QUESTION_MARK_GAP_DOTS * polar.dot_deg
    even_gap_deg = max(round(gap_deg / 2) * 2, 2)
    azimuth_deg = np.arange(1.0, 360, even_gap_deg)
    unknown_deg = azimuth_deg[horizon.unknown_at(azimuth_deg)]

    row_deg = DOTS_DOWN * polar.dot_deg
    elevation_deg = np.clip(horizon.elevation_deg(unknown_deg) + row_deg, 0, 90)
    for x, y in dotted_cells(*polar.project(unknown_deg, elevation_deg)):
        mark(grid, x, y, "?", "warning+faint")


def _shade_mask(grid: Grid, polar: Projection, mask: Mask) -> None:
    """Shade each cell whose middle the mask hides, and those that thin curtains cross."""
    middle_x, middle_y = np.meshgrid(np.arange(grid.width) + 0.5, np.arange(grid.height) + 0.5)
    azimuth_deg, elevation_deg = polar.unproject(middle_x, middle_y)
    hidden = mask.hides(azimuth_deg, elevation_deg) & (elevation_deg >= 0)
    rows, columns = np.nonzero(hidden)
    for x, y in zip(columns.tolist(), rows.tolist(), strict=True):
        is_on_hatch = (x + y) % _HATCH_GAP_CELLS == 0
        grid.write(x, y, SHADE if is_on_hatch else " ", "mask")

    for curtain in mask.curtains:
        for x, y in _thin_curtain_cells(polar, curtain):
            grid.write(x, y, SHADE, "mask")


def _thin_curtain_cells(polar: Projection, curtain: Curtain) -> set[Cell]:
    """The cells along a curtain that is thinner than a cell, as a mast or a wire is."""
    row_deg = DOTS_DOWN * polar.dot_deg
    bottom_deg, top_deg = curtain.bottom_deg, curtain.top_deg
    cells: set[Cell] = set()

    width_at_top_deg = np.radians(curtain.width_deg) * (90 - top_deg)
    if width_at_top_deg < row_deg:
        middle_azimuth_deg = curtain.from_azimuth_deg + curtain.width_deg / 2
        x, y = polar.spoke(middle_azimuth_deg, bottom_deg, top_deg)
        cells.update(dotted_cells(x, y))

    if top_deg - bottom_deg < row_deg:
        middle_elevation_deg = (bottom_deg + top_deg) / 2
        x, y = polar.arc(middle_elevation_deg, curtain.from_azimuth_deg, curtain.width_deg)
        cells.update(dotted_cells(x, y))
    return cells
