"""PDOP past and forecast, as bars on a scale that suits the scene and stays put."""

import math
from functools import lru_cache

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.geodesy.timescales import HOUR_S
from skydop_engine.sky.forecast import SPAN_S, Forecast, column_of_now
from skydop_tui.canvas.grid import Box, Grid, Hotspot
from skydop_tui.canvas.layout import NARROW
from skydop_tui.canvas.scale import Scale, format_tick, usual_scale, whole_scale
from skydop_tui.canvas.symbols import NO_FIX, OFF_SCALE, rating

GUTTER = 5
"""The columns to the left of the bars, for a tick's label and the axis."""
_EIGHTHS = " ▁▂▃▄▅▆▇█"  # By how many eighths of a cell they fill.
_FULL_BLOCK = "█"
_STIPPLED_BLOCK = "▓"
_HOUR_LABEL_WIDTH = len("+1h")


@lru_cache(maxsize=4)
def scale_of(*forecasts: Forecast) -> Scale:
    """One scale for some forecasts, from the usual day of each."""
    return usual_scale(np.concatenate([forecast.usual.pdop for forecast in forecasts]))


@lru_cache(maxsize=4)
def draw_bars(forecast: Forecast, rows: int, scale: Scale | None = None) -> Grid:
    """Draw a forecast's PDOP as bars that can be clicked, by default on its own scale."""
    if scale is None:
        scale = scale_of(forecast)
    grid = draw_pdop_bars(forecast.columns.pdop_or_inf, rows, forecast.now_column, scale=scale)
    grid.hotspots.append(time_hotspot(forecast, rows))
    return grid


def time_hotspot(forecast: Forecast, rows: int) -> Hotspot:
    """A hotspot over a forecast's columns. A click sets the clock to the middle of a column."""
    columns = len(forecast.columns.pdop)
    middles = forecast.first_column + np.arange(columns) + 0.5
    times_s = middles * SPAN_S / columns
    return Hotspot(Box(GUTTER, 0, columns, rows), "time", np.round(times_s).tolist())


def draw_pdop_bars(
    pdops: FloatArray,
    rows: int,
    now_column: int,
    fade_past: bool = True,
    scale: Scale | None = None,
) -> Grid:
    """Draw PDOPs, shape (columns,), as bars. A tick gives the value at the middle of its row.

    Infinity means no fix. NaN means no data, and stays blank. Past bars are fainter, and stippled
    below their tops so that they differ without colour too.
    """
    if scale is None:
        scale = whole_scale(pdops)
    grid = Grid(GUTTER + len(pdops), rows)
    _draw_ticks(grid, scale)

    heights = np.maximum(np.round(scale.share(pdops) * rows * 8), 1)  # In eighths of a row.
    for column, (pdop, eighths) in enumerate(zip(pdops.tolist(), heights.tolist(), strict=True)):
        x = GUTTER + column
        past = fade_past and column < now_column
        tone = "+faint" if past else ""
        if not math.isfinite(pdop):
            symbol = NO_FIX if pdop == math.inf else " "
            grid.write(x, rows - 1, symbol, "poor" + tone)
            continue

        _, rating_role = rating(pdop)
        role = "strong" if column == now_column else rating_role + tone
        _draw_bar(grid, x, int(eighths), role, stippled=past)
        if pdop > scale.dops[-1]:
            grid.write(x, 0, OFF_SCALE, role)
    return grid


def _draw_ticks(grid: Grid, scale: Scale) -> None:
    for y in range(grid.height):
        middle_share = (grid.height - y - 0.5) / grid.height
        label = format_tick(scale.dop_at(middle_share))
        grid.write(0, y, label.rjust(GUTTER - 1) + "┤", "muted")


def _draw_bar(grid: Grid, x: int, eighths: int, role: str, *, stippled: bool) -> None:
    whole_rows, top_eighths = divmod(eighths, 8)
    blocks = (_STIPPLED_BLOCK if stippled else _FULL_BLOCK) * whole_rows
    if top_eighths:
        blocks += _EIGHTHS[top_eighths]

    for rows_up, block in enumerate(blocks):
        y = grid.height - 1 - rows_up
        grid.characters[y][x] = block
        grid.roles[y][x] = role


@lru_cache(maxsize=4)
def draw_time_axis(columns: int) -> Grid:
    """The row below a forecast: "now", its two ends, and the hours between that have room."""
    grid = Grid(GUTTER + columns, 1)
    now_x = GUTTER + column_of_now(columns)
    free_from = grid.write(now_x, 0, "↑now", "strong") + 1

    # On a narrow chart the first label moves into the gutter, to stay clear of "now".
    first_x = min(GUTTER, now_x - 1 - _HOUR_LABEL_WIDTH)
    if first_x >= 0:
        grid.write(first_x, 0, "-1h", "muted")
    last_x = grid.width - _HOUR_LABEL_WIDTH
    grid.write(last_x, 0, "+5h", "muted")

    for hours in range(1, 5):
        hour_x = now_x + round(hours * HOUR_S / SPAN_S * columns)
        x = hour_x - _HOUR_LABEL_WIDTH // 2
        if x >= free_from and x + _HOUR_LABEL_WIDTH < last_x:
            free_from = grid.write(x, 0, f"+{hours}h", "muted") + 2
    return grid


def draw_sparkline(forecast: Forecast | None, fresh: bool, width: int, rows: int) -> Grid:
    """Draw a forecast's bars over a time axis. Unless it is `fresh`, say that one is coming."""
    grid = Grid(width, rows + 1)
    if forecast is not None:
        grid.paste(0, 0, draw_bars(forecast, rows))
    if not fresh:
        grid.write_right(0, [(" working…", "warning")])

    grid.paste(0, rows, draw_time_axis(width - GUTTER))
    if width >= NARROW:
        grid.write(0, rows, "PDOP", "heading")
    return grid
