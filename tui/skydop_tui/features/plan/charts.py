"""A plan's charts, which all share one axis of time."""

from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from skydop_engine.planning.overview import Overview
from skydop_engine.planning.plan import Plan
from skydop_tui.canvas.charts import good_time, time_axis
from skydop_tui.canvas.grid import Grid, shortened
from skydop_tui.canvas.symbols import system_role
from skydop_tui.features.plan.dop_pane import GUTTER, draw_dop_pane
from skydop_tui.features.plan.stack import draw_stack, stack_height
from skydop_tui.notation.times import Calendar

LEAST_ROWS = 6
"""The least height at which the charts can be read."""

_FIXED_ROWS = 2  # One for the windows, and one for the axis.
_TWO_PANES_FROM_ROWS = 10
_THREE_PANES_FROM_ROWS = 27
_LEAST_DOP_ROWS = 5  # Above the satellites' bars.
_STACK_PERCENT = 45  # The most that the stack takes of the rows that it shares with the DOP.
_BARS_PERCENT = 55  # The same for the satellites' bars, of the rows that the stack leaves.


class SatelliteBars(Enum):
    """When the charts have a pane with a bar for each satellite."""

    NEVER = auto()
    IF_ROOM = auto()
    INSTEAD_OF_STACK = auto()


class Panes(NamedTuple):
    """The height of each chart with its title, or 0 if it is not shown.

    From the top come the DOP, a row for the windows, the stack, the bars and a row for the axis.
    """

    dop: int = 0
    stack: int = 0
    bars: int = 0

    @property
    def windows_y(self) -> int:
        return self.dop

    @property
    def stack_y(self) -> int:
        return self.windows_y + 1

    @property
    def bars_y(self) -> int:
        return self.stack_y + self.stack

    @property
    def axis_y(self) -> int:
        return self.bars_y + self.bars


def overview_of(plan: Plan) -> Overview:
    """The chart data of a plan that was made with columns."""
    assert plan.overview is not None
    return plan.overview


def _columns_of(plan: Plan) -> int:
    return len(overview_of(plan).fewest)


def panes_for(plan: Plan, height: int, bars: SatelliteBars) -> Panes:
    """Share out a height. The DOP chart takes whatever the others have no use for."""
    overview = overview_of(plan)
    rows = height - _FIXED_ROWS
    all_bars_rows = 1 + len(overview.satellites)

    if bars is SatelliteBars.INSTEAD_OF_STACK:
        if height < _TWO_PANES_FROM_ROWS:
            return Panes(bars=rows)
        least_dop_rows = max(rows // 3, _LEAST_DOP_ROWS)
        bar_rows = min(all_bars_rows, rows - least_dop_rows)
        return Panes(dop=rows - bar_rows, bars=bar_rows)

    if height < _TWO_PANES_FROM_ROWS:
        return Panes(dop=rows)
    if bars is SatelliteBars.NEVER or height < _THREE_PANES_FROM_ROWS:
        stack_rows = stack_height(overview, rows * _STACK_PERCENT // 100)
        return Panes(dop=rows - stack_rows, stack=stack_rows)

    stack_rows = stack_height(overview, rows // 3)
    rows_left = rows - stack_rows
    bar_rows = min(all_bars_rows, rows_left * _BARS_PERCENT // 100)
    return Panes(dop=rows_left - bar_rows, stack=stack_rows, bars=bar_rows)


@lru_cache(maxsize=1)
def draw_charts(plan: Plan, component: str, panes: Panes, calendar: Calendar) -> Grid:
    """The DOP, the windows, the stack, empty rows for any bars, and the axis."""
    overview = overview_of(plan)
    grid = Grid(GUTTER + _columns_of(plan), panes.axis_y + 1)
    if panes.dop:
        dops = overview.worst[component]
        grid.paste(0, 0, draw_dop_pane(dops, component, plan.limits.max_pdop, panes.dop))
    grid.paste(0, panes.windows_y, _draw_windows(plan))
    if panes.stack:
        grid.paste(0, panes.stack_y, draw_stack(overview, panes.stack))
    grid.paste(0, panes.axis_y, draw_axis(plan, calendar))
    return grid


def _draw_windows(plan: Plan) -> Grid:
    """One row that marks the windows, and the best stretch within them."""
    columns = _columns_of(plan)
    windows_s = [(window.start_s, window.end_s) for window in plan.windows]
    grid = Grid(GUTTER + columns, 1)
    grid.write(0, 0, "good".rjust(GUTTER - 1), "muted")
    grid.paste(GUTTER, 0, good_time(windows_s, plan.span, columns))
    if plan.best is not None:
        first = int(plan.span.column_of(plan.best.start_s, columns))
        last = int(plan.span.column_of(plan.best.end_s - 1, columns))
        grid.write(GUTTER + first, 0, "█" * (last - first + 1), "accent")
    return grid


def draw_satellite_bars(plan: Plan, first: int, height: int) -> Grid:
    """One row for each satellite from index `first` on, with a bar while it is in use."""
    overview = overview_of(plan)
    grid = Grid(GUTTER + _columns_of(plan), height)
    for y, satellite in enumerate(overview.satellites[first : first + height]):
        role = system_role(satellite.system)
        shares = overview.shares[first + y].tolist()
        grid.write(0, y, shortened(satellite.id, GUTTER).rjust(GUTTER - 1), role)
        grid.write(GUTTER, y, "".join(map(_mark_of_use, shares)), role)
    return grid


def _mark_of_use(share: float) -> str:
    """A bar's character, for a satellite that is in use for a share of the column's time."""
    if share > 0.5:
        return "━"
    return "╌" if share else " "


def draw_axis(plan: Plan, calendar: Calendar) -> Grid:
    """The row of times that goes under any of the charts."""
    return time_axis(plan.span, GUTTER, _columns_of(plan), calendar)
