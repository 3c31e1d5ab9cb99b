"""The satellites in use over a plan's span, as a stack of systems."""

import math

import numpy as np

from skydop_engine.orbits.satellite import System
from skydop_engine.planning.overview import Overview
from skydop_tui.canvas.grid import Grid, StyledText, first_fitting
from skydop_tui.canvas.symbols import system_role
from skydop_tui.features.plan.dop_bars import EIGHTHS, GUTTER
from skydop_tui.notation.selections import SYSTEM_NAMES

# From the top down. The solid one is on top, since only it can end in part of a cell. Neighbours
# differ by two shades or more, and any further systems are drawn in their own letters.
_FILLS = "█░▓▒"
_SHORT_NAMES = {System.GLONASS: "GLO", System.GALILEO: "GAL", System.BEIDOU: "BDS"}


def stack_height(overview: Overview, most: int) -> int:
    """The greatest height up to `most`, title included, at which every tick is a whole number."""
    top, rows = max(int(overview.fewest.max()), 1), max(most - 1, 1)
    return 1 + math.ceil(top / math.ceil(top / rows))


def draw_stack(overview: Overview, height: int) -> Grid:
    """Draw the stack under its legend. A tick gives the count at the top of its row."""
    rows, grid = height - 1, Grid(GUTTER + len(overview.fewest), height)
    per_row = math.ceil(max(int(overview.fewest.max()), 1) / rows)
    systems = list(overview.by_system)
    fills = {system: _FILLS[n : n + 1] or system.value for n, system in enumerate(systems)}
    grid.write_spans(0, 0, _legend(overview, fills, grid.width))
    ticks = (f"{per_row * row:{GUTTER - 1}}┤" for row in range(rows, 0, -1))
    grid.write_lines(0, 1, ticks, "muted")
    counts = np.array(list(overview.by_system.values())).T / per_row
    for x, layers in enumerate(counts.tolist(), GUTTER):
        cells: list[StyledText] = []
        reached = 0.0
        for system, layer in zip(systems[::-1], layers[::-1], strict=True):
            reached += layer
            if fills[system] == "█" and layer:
                full, rest = divmod(max(round(8 * (reached - len(cells))), 1), 8)
                blocks = "█" * full + EIGHTHS[rest].strip()
            else:
                blocks = fills[system] * (int(reached + 0.5) - len(cells))
            cells += [(block, system_role(system)) for block in blocks]
        for row, (block, role) in enumerate(cells[:rows]):
            grid.characters[rows - row][x], grid.roles[rows - row][x] = block, role
    return grid


def _legend(overview: Overview, fills: dict[System, str], width: int) -> list[StyledText]:
    def keys(names: dict[System, str], gap: str) -> list[StyledText]:
        spans = []
        for system, fill in fills.items():
            joint = gap[1:] or ("" if fill in _FILLS else ":")
            key = fill if names[system] == fill else fill + joint + names[system]
            spans.append((gap + key, system_role(system)))
        return spans

    least = overview.fewest[overview.planned].min()
    title, fewest = ("In use", "heading"), (f" min {least}", "text")
    short, letters = SYSTEM_NAMES | _SHORT_NAMES, {system: system.value for system in System}
    legends = [keys(names, gap) for names in (SYSTEM_NAMES, short, letters) for gap in ("  ", " ")]
    return list(first_fitting(width, *([title, fewest, *legend] for legend in legends)))
