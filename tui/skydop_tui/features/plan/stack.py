"""The satellites in use over a plan's span, as a stack of systems."""

import math
from collections.abc import Sequence

from skydop_engine.orbits.satellite import System
from skydop_engine.planning.overview import Overview
from skydop_tui.canvas.dop_bars import bar_blocks, write_upwards
from skydop_tui.canvas.grid import Grid, StyledText, first_fitting
from skydop_tui.canvas.symbols import system_role
from skydop_tui.features.plan.dop_pane import GUTTER
from skydop_tui.notation.selections import SYSTEM_NAMES

# From the top down. The solid one is on top, since only it can end in part of a cell. Neighbours
# differ by two shades or more, and any further systems are drawn in their own letters.
_SOLID = "█"
_SHADES = (_SOLID, "░", "▓", "▒")

_SHORT_NAMES = SYSTEM_NAMES | {System.GLONASS: "GLO", System.GALILEO: "GAL", System.BEIDOU: "BDS"}
_LETTERS = {system: system.value for system in System}


def stack_height(overview: Overview, max_height: int) -> int:
    """The greatest height up to `max_height`, title included, at which every tick is whole."""
    per_row = _satellites_per_row(overview, max(max_height - 1, 1))
    return 1 + math.ceil(_tallest_count(overview) / per_row)


def _tallest_count(overview: Overview) -> int:
    return max(int(overview.fewest.max()), 1)


def _satellites_per_row(overview: Overview, rows: int) -> int:
    return math.ceil(_tallest_count(overview) / rows)


def draw_stack(overview: Overview, height: int) -> Grid:
    """Draw the stack under its legend. A tick gives the count at the top of its row."""
    rows = height - 1
    columns = len(overview.fewest)
    per_row = _satellites_per_row(overview, rows)
    fills = {system: _LETTERS[system] for system in overview.by_system}
    fills.update(zip(overview.by_system, _SHADES, strict=False))

    grid = Grid(GUTTER + columns, height)
    grid.write_spans(0, 0, _legend(overview, fills, grid.width))
    ticks = [f"{per_row * row}┤".rjust(GUTTER) for row in range(rows, 0, -1)]
    grid.write_lines(0, 1, ticks, "muted")
    for column in range(columns):
        layer_rows = {
            system: int(counts[column]) / per_row for system, counts in overview.by_system.items()
        }
        write_upwards(grid, GUTTER + column, _column_cells(layer_rows, fills)[:rows])
    return grid


def _column_cells(layer_rows: dict[System, float], fills: dict[System, str]) -> list[StyledText]:
    """One column from the bottom up, given each system's thickness from the top down."""
    cells: list[StyledText] = []
    top_rows = 0.0
    for system, thickness_rows in reversed(layer_rows.items()):
        top_rows += thickness_rows
        if fills[system] == _SOLID and thickness_rows:
            height_eighths = round(8 * (top_rows - len(cells)))
            blocks = bar_blocks(max(height_eighths, 1))
        else:
            nearest_top = int(top_rows + 0.5)
            blocks = fills[system] * (nearest_top - len(cells))
        cells += [(block, system_role(system)) for block in blocks]
    return cells


def _legend(overview: Overview, fills: dict[System, str], width: int) -> Sequence[StyledText]:
    """The title, the fewest in use and each system's fill, in the fullest wording that fits."""
    fewest = overview.fewest[overview.planned].min()
    choices = []
    for names in (SYSTEM_NAMES, _SHORT_NAMES, _LETTERS):
        for roomy in (True, False):
            legend = [("In use", "heading"), (f" min {fewest}", "text")]
            for system, fill in fills.items():
                legend.append((_key(fill, names[system], roomy=roomy), system_role(system)))
            choices.append(legend)
    return first_fitting(width, *choices)


def _key(fill: str, name: str, *, roomy: bool) -> str:
    """A system's entry in the legend, with the gap before it."""
    gap = "  " if roomy else " "
    if name == fill:
        return gap + fill
    if roomy:
        return f"{gap}{fill} {name}"
    if fill in _SHADES:
        return f"{gap}{fill}{name}"
    return f"{gap}{fill}:{name}"
