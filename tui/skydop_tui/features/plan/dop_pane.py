"""One kind of DOP over a plan's span, as bars against the limit."""

from collections.abc import Sequence

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_tui.canvas.dop_bars import LIMIT_RULE, BarStyle, draw_dop_bars, limit_row
from skydop_tui.canvas.dop_chart import title_of
from skydop_tui.canvas.grid import Grid, StyledText, first_fitting
from skydop_tui.canvas.scale import Scale, scale_for
from skydop_tui.canvas.symbols import NO_FIX
from skydop_tui.notation.numbers import format_dop

GUTTER = 6
"""The columns on the left of each of a plan's charts, for its labels and its axis."""
_NEAR_LIMIT = 0.5  # A limit may stretch the scale by this share of what the values need.


def draw_dop_pane(dops: FloatArray, component: str, max_pdop: float, height: int) -> Grid:
    """Draw a bar for each DOP under a title. Infinity means no fix, and NaN is not planned.

    The limit is ruled across a chart of PDOP if it is near the values, and is always in the title.
    """
    rows = height - 1
    limit = max_pdop if component == "pdop" else None
    scale = scale_for(dops)
    reach = (scale.high / scale.low) ** _NEAR_LIMIT
    if limit is not None and scale.low / reach <= limit <= scale.high * reach:
        scale = scale.through(limit, rows)

    grid = Grid(GUTTER + len(dops), height)
    has_bars = bool(np.isfinite(dops).any())
    limit_key = _limit_key(component, max_pdop, scale, rows, has_bars=has_bars)
    grid.write_spans(0, 0, _title(dops, component, limit_key, grid.width))
    grid.paste(0, 1, draw_dop_bars(dops, scale, rows, BarStyle(component, limit, gutter=GUTTER)))
    return grid


def _title(
    dops: FloatArray, component: str, limit_key: StyledText, width: int
) -> Sequence[StyledText]:
    """The kind of DOP, its peak, the limit and the mark of no fix, as far as they fit."""
    name, meaning = title_of(component)
    finite = dops[np.isfinite(dops)]
    peak = [(f"  peak {format_dop(float(finite.max()))}", "text")] if len(finite) else []
    no_fix_key = [(f"  {NO_FIX} no fix", "poor")] if np.isinf(dops).any() else []
    return first_fitting(
        width,
        [name, meaning, *peak, limit_key, *no_fix_key],
        [name, *peak, limit_key, *no_fix_key],
        [name, limit_key, *no_fix_key],
        [name, limit_key],
    )


def _limit_key(
    component: str, limit: float, scale: Scale, rows: int, *, has_bars: bool
) -> StyledText:
    """The limit in the title, with the reason if it has no rule on the chart."""
    text = f"limit {limit:g}"
    if component != "pdop":
        return f"  {text} is on PDOP", "muted"
    if limit_row(scale, rows, limit) is not None:
        return f"  {LIMIT_RULE} {text}", "warning"
    if has_bars and limit > scale.high:
        return f"  {text} is above the chart", "muted"
    if has_bars and limit < scale.low:
        return f"  {text} is below the chart", "warning"
    return f"  {text}", "warning"
