"""A DOP over time as bars, for every view that shows one."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_tui.canvas.grid import Grid, StyledText
from skydop_tui.canvas.scale import Scale, format_brief
from skydop_tui.canvas.symbols import NO_FIX, rating

GUTTER = 4
"""The columns to the left of the bars, for a tick's label and the axis."""
EIGHTHS = " ▁▂▃▄▅▆▇█"
"""A cell filled from the bottom, by the number of eighths."""
FILLS = {"good": "█", "fair": "▓", "poor": "▒"}
"""What fills a bar of each rating, so that ratings differ without colour too."""
LIMIT_RULE = "╌"


class BarStyle(NamedTuple):
    """What the bars show, and how they are judged."""

    component: str = "pdop"
    """The kind of DOP. Only the PDOP has ratings."""
    limit: float | None = None
    """If given, a PDOP is judged by this in place of its rating, and it is ruled across."""
    now_column: int | None = None
    """If given, this bar stands out, and those before it are faint."""
    gutter: int = GUTTER


def draw_dop_bars(dops: FloatArray, scale: Scale, rows: int, style: BarStyle) -> Grid:
    """Draw a bar for each DOP, of shape (columns,). Infinity is no fix, and NaN stays blank.

    A worse DOP is never drawn shorter. No fix fills its column with crosses, and a peak beyond
    the top fills it too and is labelled with its value.
    """
    grid = Grid(style.gutter + len(dops), rows)
    _draw_axis(grid, scale, style, has_bars=bool(np.isfinite(dops).any()))

    heights = _heights_eighths(scale.share(dops), rows)
    for column, (dop, height) in enumerate(zip(dops.tolist(), heights.tolist(), strict=True)):
        if not math.isnan(dop):
            write_upwards(grid, style.gutter + column, _bar(dop, height, column, rows, style))

    beyond_top = np.isfinite(dops) & (heights > 8 * rows)
    peaks = sorted(_runs(beyond_top.tolist()), key=lambda run: -dops[run].max())
    for run in peaks:
        _label_peak(grid, run, float(dops[run].max()), style)
    if not peaks and style.component == "pdop" and style.limit is None:
        _name_worst(grid, dops, style)
    return grid


def _heights_eighths(shares: FloatArray, rows: int) -> FloatArray:
    if rows == 1:  # It has no axis, and the scale runs from its bottom to its top.
        return np.round(shares * 7) + 1
    return np.round(shares * (rows - 1) * 8) + 4  # The middle of the bottom row is 4 eighths up.


def limit_row(scale: Scale, rows: int, limit: float | None) -> int | None:
    """The row, from the bottom, at whose middle a limit lies; None if it lies at none."""
    if limit is None or rows == 1:
        return None
    height_rows = float(scale.share(limit)) * (rows - 1)
    row = round(height_rows)
    return row if 0 <= row < rows and math.isclose(height_rows, row, abs_tol=1e-6) else None


def _draw_axis(grid: Grid, scale: Scale, style: BarStyle, *, has_bars: bool) -> None:
    labels = scale.ticks(grid.height) if has_bars and grid.height > 1 else {}
    for row in range(grid.height):
        axis = f"{labels[row]}┤" if row in labels else "│"
        grid.write(0, grid.height - 1 - row, axis.rjust(style.gutter), "muted")

    ruled_row = limit_row(scale, grid.height, style.limit)
    if style.limit is not None and ruled_row is not None:
        label = f"{style.limit:g}"
        if len(label) >= style.gutter:
            label = format_brief(style.limit)
        rule = f"{label}┤".rjust(style.gutter).ljust(grid.width, LIMIT_RULE)
        grid.write(0, grid.height - 1 - ruled_row, rule, "warning")


def _bar(dop: float, eighths: float, column: int, rows: int, style: BarStyle) -> list[StyledText]:
    """The cells of one bar, from the bottom up."""
    if math.isinf(dop):
        blocks = NO_FIX * rows
        role = "poor+selected"
    else:
        fill, role = _fill_and_role(dop, style)
        least_eighths = 1 if fill == FILLS["good"] else 8  # Only a whole cell shows a shade.
        blocks = bar_blocks(int(min(max(eighths, least_eighths), 8 * rows)), fill)

    if column == style.now_column:
        role = "strong"
    elif style.now_column is not None and column < style.now_column:
        role += "+faint"
    return [(block, role) for block in blocks]


def _fill_and_role(dop: float, style: BarStyle) -> StyledText:
    if style.component != "pdop":
        return FILLS["good"], style.component
    if style.limit is None:
        _, role = rating(dop)
        return FILLS[role], role
    if dop <= style.limit:
        return FILLS["good"], "good"
    return FILLS["poor"], "poor"


def _runs(flags: list[bool]) -> Iterator[slice]:
    """The stretches in which a flag is set."""
    start = 0
    for flag, run in groupby(flags):
        stop = start + len(list(run))
        if flag:
            yield slice(start, stop)
        start = stop


def _label_peak(grid: Grid, run: slice, peak: float, style: BarStyle) -> None:
    """Write a peak's value in the top row: beside it, or else on it if it is wide enough."""
    label = format_brief(peak)
    _, role = _fill_and_role(peak, style)
    start = style.gutter + run.start
    if _write_beside(grid, slice(start, style.gutter + run.stop), 0, (label, role), style):
        return
    top_row = grid.characters[0]
    # In reverse, a label fills its cells as the bars under it did.
    x = min(start, grid.width - len(label))
    is_over_full_cells = set(top_row[x : x + len(label)]) <= set(FILLS.values())
    if is_over_full_cells:
        grid.write(x, 0, label, f"{role}+selected")


def _name_worst(grid: Grid, dops: FloatArray, style: BarStyle) -> None:
    """Give the highest PDOP its value and its rating, unless that is good."""
    finite_dops = np.where(np.isfinite(dops), dops, 0)
    worst = float(finite_dops.max(initial=0))
    word, role = rating(worst)
    if word == "good":
        return
    x = style.gutter + int(finite_dops.argmax())
    y = next(y for y in range(grid.height) if grid.characters[y][x] != " ")
    bars_in_row = [cell != " " for cell in grid.characters[y]]
    run = next(run for run in _runs(bars_in_row) if run.start <= x < run.stop)
    _write_beside(grid, run, y, (f"{format_brief(worst)} {word}", role), style)


def _write_beside(grid: Grid, bars: slice, y: int, label: StyledText, style: BarStyle) -> bool:
    """Write a label next to some bars, on the first side that has room, if one has."""
    text, role = label
    for x, spaced in ((bars.stop, f" {text}"), (bars.start - len(text) - 1, f"{text} ")):
        end = x + len(spaced)
        is_inside = x >= style.gutter and end <= grid.width
        if is_inside and set(grid.characters[y][x:end]) <= {" ", LIMIT_RULE}:
            grid.write(x, y, spaced, role)
            return True
    return False


def bar_blocks(height_eighths: int, fill: str = FILLS["good"]) -> str:
    """The characters of a bar, from the bottom up. The height is in eighths of a row."""
    full_rows, eighths = divmod(height_eighths, 8)
    blocks = fill * full_rows
    return blocks + EIGHTHS[eighths] if eighths else blocks


def write_upwards(grid: Grid, x: int, cells: Sequence[StyledText]) -> None:
    """Fill a column from the bottom. Each cell is one narrow character, and all must fit."""
    for rows_up, (character, role) in enumerate(cells):
        y = grid.height - 1 - rows_up
        grid.characters[y][x] = character
        grid.roles[y][x] = role
