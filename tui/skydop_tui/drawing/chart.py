"""The components of the DOP over the sparkline's window, drawn by plotext."""

import math
import re
from fractions import Fraction
from functools import lru_cache
from types import ModuleType

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.forecast import Forecast
from skydop_tui.drawing.grid import Grid
from skydop_tui.drawing.sparkline import GUTTER, draw_time_axis
from skydop_tui.drawing.symbols import NO_FIX

# plotext colours by number, so a role travels through it as its place in this list.
_ROLES = ("muted", "grid", "pdop", "hdop", "vdop", "tdop", "gdop", "poor")
_COLOUR = re.compile(r"\x1b\[([0-9;]*)m")


def load_plotext() -> ModuleType:
    """It takes 0.2 s, so the dashboard calls this once its first frame is out."""
    import plotext

    plotext.terminal.limit(False, False)
    module: ModuleType = plotext
    return module


def chart_top(typical_pdop: float | None) -> int:
    """About what the scale should reach, which follows the whole day and so seldom changes."""
    return next((top for top in (2, 3, 4, 6) if top >= 1.5 * (typical_pdop or 99)), 8)


@lru_cache(maxsize=2)
def draw_chart(forecast: Forecast, height: int, top: int) -> Grid:
    series = forecast.half_columns
    columns = len(forecast.columns.pdop)
    curves = {"pdop": series.pdop, "hdop": series.hdop, "vdop": series.vdop}
    if (series.unknowns > 3).any():
        curves["tdop"] = series.tdop
        if height > 15:
            curves["gdop"] = series.gdop

    grid = Grid(GUTTER + columns, height)
    x = 0
    for name in curves:
        x = grid.write(x, 0, f"{name.upper()}  ", f"{name}+bold")
    rows = height - 2
    # Whole numbers must fall on rows, or the ticks would be unevenly spaced.
    rows_per_unit = 1.15 * (rows - 1) / top
    per_row = (
        Fraction(1, int(rows_per_unit))
        if rows_per_unit >= 1
        else Fraction(math.ceil(1 / rows_per_unit))
    )
    grid.paste(0, 1, _plot(curves, columns, rows, per_row, forecast.now_column))
    for column in np.flatnonzero(~forecast.columns.fix).tolist():
        grid.write(GUTTER + column, rows, NO_FIX, "poor")
    # Initials on the curves tell them apart where there is no colour.
    for place, (name, values) in enumerate(curves.items()):
        column = columns - 1 - 2 * place
        if values[2 * column] < (rows - 1) * per_row:
            row = rows - round(float(values[2 * column]) / per_row)
            grid.write(GUTTER + column, row, name[0].upper(), f"{name}+bold")
    grid.paste(0, height - 1, draw_time_axis(columns, forecast.now_column))
    return grid


def _plot(
    curves: dict[str, FloatArray], columns: int, rows: int, per_row: Fraction, now: int
) -> Grid:
    plotext = load_plotext()
    figure = plotext.figure
    figure.clear()
    figure.theme("colorless")
    figure.plot_size(GUTTER + columns, rows)
    figure.axes(False)
    figure.axes(True, axis="y", side="left")
    figure.ruler("x").alignment(lim="edge").lim(0, columns).ticks([])
    figure.ruler("y").alignment(lim="center").lim(0, float((rows - 1) * per_row))
    ticks = [
        tick for tick in range(100) if tick <= (rows - 1) * per_row and (tick / per_row) % 1 == 0
    ]
    figure.ruler("y").ticks(ticks, [f"{tick:2}" for tick in ticks])
    figure.line(now + 0.5, "vertical", pixel=_ROLES.index("grid"))
    for name, values in reversed(curves.items()):
        shown = np.flatnonzero(np.isfinite(values))
        if not len(shown):
            continue
        marker = plotext.marker("braille", _ROLES.index(name))
        heights = np.minimum(values[shown], 2.0 * rows * per_row)
        signal = figure.signal(((shown + 0.5) / 2).tolist(), heights.tolist(), marker=marker)
        signal.lines()
        for after_gap in np.flatnonzero(np.diff(shown) > 1).tolist():
            signal.line(after_gap + 1, False)
        figure.draw(signal)
    return _grid_of(figure.build().string(), GUTTER + columns, rows)


def _grid_of(coloured: str, width: int, height: int) -> Grid:
    grid = Grid(width, height)
    for y, line in enumerate(coloured.split("\n")):
        x, role = 0, _ROLES[0]
        for place, piece in enumerate(_COLOUR.split(line)):
            if place % 2 == 0:
                x = grid.write(x, y, piece, role)
            else:
                role = _ROLES[int(piece[5:]) if piece.startswith("38;5;") else 0]
    return grid
