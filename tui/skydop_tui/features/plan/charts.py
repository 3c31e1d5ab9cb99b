"""A plan's charts, which all share one axis of time."""

from functools import lru_cache
from typing import NamedTuple

from skydop_engine.planning.overview import Overview
from skydop_engine.planning.plan import Plan
from skydop_engine.planning.span import Span
from skydop_tui.canvas.charts import good_time, time_axis
from skydop_tui.canvas.grid import Grid, shortened
from skydop_tui.canvas.symbols import system_role
from skydop_tui.features.plan.dop_bars import GUTTER, draw_dop_bars
from skydop_tui.features.plan.stack import draw_stack, stack_height
from skydop_tui.notation.times import Calendar

LEAST_ROWS = 6
_TWO_PANES_FROM_ROWS, _THREE_PANES_FROM_ROWS = 10, 27


class Panes(NamedTuple):
    """The height of each chart with its title, or 0. The windows and the axis take a row each."""

    dop: int
    stack: int = 0
    bars: int = 0


def _overview(plan: Plan) -> tuple[Overview, int]:
    """A plan's overview, and the number of chart columns that it was made for."""
    assert plan.overview is not None
    return plan.overview, len(plan.overview.fewest)


def panes_for(plan: Plan, height: int, bars: bool | None) -> Panes:
    """Share out a height. The DOP chart takes whatever the others have no use for.

    With `bars` the satellites' bars replace the stack. Without, they join it if there is room,
    and with None they never show.
    """
    overview, rows = _overview(plan)[0], height - 2
    wanted = 1 + len(overview.satellites)
    if height < _TWO_PANES_FROM_ROWS:
        return Panes(0, 0, rows) if bars else Panes(rows)
    if bars:
        bar_rows = min(wanted, rows - max(rows // 3, 5))
        return Panes(rows - bar_rows, 0, bar_rows)
    if bars is None or height < _THREE_PANES_FROM_ROWS:
        stack = stack_height(overview, rows * 9 // 20)
        return Panes(rows - stack, stack)
    stack = stack_height(overview, rows // 3)
    bar_rows = min(wanted, (rows - stack) * 11 // 20)
    return Panes(rows - stack - bar_rows, stack, bar_rows)


@lru_cache(maxsize=1)
def draw_charts(plan: Plan, component: str, panes: Panes, calendar: Calendar) -> Grid:
    """The DOP, the windows, the stack, empty rows for any bars, and the axis."""
    overview, columns = _overview(plan)
    grid = Grid(GUTTER + columns, sum(panes) + 2)
    if panes.dop:
        dops = overview.worst[component]
        grid.paste(0, 0, draw_dop_bars(dops, component, plan.limits.max_pdop, panes.dop))
    grid.paste(0, panes.dop, _draw_windows(plan))
    if panes.stack:
        grid.paste(0, panes.dop + 1, draw_stack(overview, panes.stack))
    grid.paste(0, grid.height - 1, draw_axis(plan.span, columns, calendar))
    return grid


def _draw_windows(plan: Plan) -> Grid:
    """One row that marks the windows, and the best stretch within them."""
    _, columns = _overview(plan)
    grid = Grid(GUTTER + columns, 1)
    grid.write(0, 0, "good".rjust(GUTTER - 1), "muted")
    grid.paste(
        GUTTER, 0, good_time([(w.start_s, w.end_s) for w in plan.windows], plan.span, columns)
    )
    if plan.best is not None:
        first = int(plan.span.column_of(plan.best.start_s, columns))
        last = int(plan.span.column_of(plan.best.end_s - 1, columns))
        grid.write(GUTTER + first, 0, "█" * (last - first + 1), "accent")
    return grid


def draw_bars(plan: Plan, first: int, height: int) -> Grid:
    """One row for each satellite from `first` on, with a bar while it is in use."""
    overview, columns = _overview(plan)
    grid = Grid(GUTTER + columns, height)
    for y, satellite in enumerate(overview.satellites[first : first + height]):
        role = system_role(satellite.system)
        grid.write(0, y, shortened(satellite.id, GUTTER).rjust(GUTTER - 1), role)
        shares = overview.shares[first + y].tolist()
        bar = "".join("━" if share > 0.5 else "╌" if share else " " for share in shares)
        grid.write(GUTTER, y, bar, role)
    return grid


def draw_axis(span: Span, columns: int, calendar: Calendar) -> Grid:
    return time_axis(span, GUTTER, columns, calendar)
