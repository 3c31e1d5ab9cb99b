"""Prints a plan for people: the verdict, the costs, the windows and the charts, on one screen."""

from typing import NamedTuple

from skydop_engine.planning.plan import Plan
from skydop_tui.canvas.grid import cells_of, shortened, wrapped
from skydop_tui.features.plan import charts
from skydop_tui.features.plan.dop_bars import GUTTER
from skydop_tui.inputs.plan import Survey
from skydop_tui.kit.cli.output import print_grid, print_lines, terminal_width
from skydop_tui.notation.masks import format_scene_mask
from skydop_tui.notation.numbers import format_dop
from skydop_tui.notation.text import counted
from skydop_tui.notation.times import Calendar
from skydop_tui.verdicts.plan import DAY_HEADINGS, Verdict, format_limits

_LEAST_SCREEN_ROWS, _LEAST_LIST_ROWS = 24, 5
_USUAL_CHART_ROWS, _MOST_CHART_ROWS = 11, 26
_MOST_BARS = 200


class Style(NamedTuple):
    """How to print. With `bars` the table may be longer than a screen, so no list is cut."""

    component: str
    bars: bool
    ascii_only: bool


def chart_columns() -> int:
    return terminal_width() - GUTTER


def print_table(survey: Survey, verdict: Verdict, style: Style) -> None:
    """Print the plan in what the prompt and the warnings above it leave of the screen."""
    from shutil import get_terminal_size

    width, plan = terminal_width(), verdict.plan
    answer = wrapped(f"{verdict.headline()} {verdict.advice()}", width)
    figures = wrapped(verdict.figures(brief=len(verdict.figures()) > width), width)
    figures += wrapped(verdict.openness(), width) if verdict.openness() else []
    scene, days = _scene_lines(survey, width), _day_lines(verdict, width)
    warned = sum(len(cells_of(f"skydop: warning: {text}")) // width + 1 for text in survey.warnings)
    room = max(get_terminal_size().lines, _LEAST_SCREEN_ROWS) - 1 - warned
    room -= len(answer + figures + scene + days)
    costs = _cost_lines(verdict, width)
    windows = 0 if plan.always_good or (len(days) > 2 and not style.bars) else len(plan.windows)
    rows = (
        1 + windows + len(costs) if style.bars else max(room - _USUAL_CHART_ROWS, _LEAST_LIST_ROWS)
    )
    costs, lists = _cut_lists(verdict, costs, windows, rows)
    blocks = [block for block in (answer + figures + costs, days, lists, scene) if block]
    room = _MOST_CHART_ROWS + len(blocks) if style.bars else room - len(costs + lists)
    spaced = room - len(blocks) >= _USUAL_CHART_ROWS or room < charts.LEAST_ROWS
    print_lines((line for block in blocks for line in block + [""] * spaced), style.ascii_only)

    scrolls = style.bars or room < charts.LEAST_ROWS
    room = _USUAL_CHART_ROWS if room < charts.LEAST_ROWS else room - spaced * len(blocks)
    panes = charts.panes_for(plan, min(room, _MOST_CHART_ROWS), bars=None)
    print_grid(charts.draw_charts(plan, style.component, panes, verdict.calendar), style.ascii_only)
    if style.bars:
        _print_bars(plan, verdict.calendar, style.ascii_only)
    if scrolls:
        print_lines(["", *answer], style.ascii_only)


def _scene_lines(survey: Survey, width: int) -> list[str]:
    """What was planned: the sites, the orbits and the span."""
    setup, span, sites = survey.setup, survey.span, zip(survey.places, survey.scenes, strict=True)
    lines = [f"{place}; {format_scene_mask(scene)}" for place, scene in sites]
    if len(lines) > 2:
        lines = [f"{len(lines)} sites: " + "; ".join(map(str, survey.places))]
    orbits = f"{setup.dated}; model {setup.scene.model}"
    ends_s = map(setup.calendar.minute_start_s, (span.start_s, span.end_s))
    times = f"{setup.calendar.format_range(*ends_s)}, every {span.step_s:g} s"
    both = f"{orbits}; {times}"
    lines += [both] if len(cells_of(both)) <= width else [orbits, times]
    return [part for line in lines for part in wrapped(shortened(line, 3 * width // 2), width)]


def _cost_lines(verdict: Verdict, width: int) -> list[str]:
    """A line for each obstacle, the costliest first."""
    losses = [(verdict.obstacle(cost), verdict.loss(cost)) for cost in verdict.ranked_costs()]
    return [f"  {shortened(name, width - 3 - len(loss))} {loss}" for name, loss in losses]


def _day_lines(verdict: Verdict, width: int) -> list[str]:
    """A row for each day, with as many columns as fit."""
    if verdict.request.days is None and len(verdict.days) < 2:
        return []
    rows = [list(DAY_HEADINGS), *map(verdict.day_cells, verdict.days)]
    lines = [""] * len(rows)
    for number, cells in enumerate(zip(*rows, strict=True)):
        size = max(map(len, cells))
        if len(lines[0]) + size > width:
            break
        aligned = (cell.ljust(size) if number < 3 else cell.rjust(size) for cell in cells)
        lines = [f"{line}{cell}  " for line, cell in zip(lines, aligned, strict=True)]
    return lines


def _cut_lists(
    verdict: Verdict, costs: list[str], windows: int, rows: int
) -> tuple[list[str], list[str]]:
    """The costs and the windows in at most `rows` lines, the last of which tells of any cut."""
    rows -= bool(windows)
    if windows + len(costs) <= rows:
        return costs, _window_lines(verdict, windows)
    cost_rows = min(len(costs), max((rows - 1) // 2, rows - 1 - windows, 1))
    window_rows = min(windows, rows - 1 - cost_rows)
    left = {"window": windows - window_rows, "cost": len(costs) - cost_rows}
    rest = " and ".join(counted(number, f"more {noun}") for noun, number in left.items() if number)
    cut = f"{rest}: --bars or --format json lists all"
    return costs[:cost_rows], [*_window_lines(verdict, window_rows), cut]


def _window_lines(verdict: Verdict, most: int) -> list[str]:
    """A heading, and in order of time the `most` longest windows."""
    plan = verdict.plan
    longest = sorted(plan.windows, key=lambda window: -window.duration_s)[:most]
    title = "Windows" if most == len(plan.windows) else "Longest"
    rows = [(f"{title} at {format_limits(plan.limits)}", "length", "PDOP", "fewest")]
    for window in sorted(longest, key=lambda window: window.start_s):
        figures = format_dop(window.worst_pdop), str(window.fewest_satellites)
        rows.append((*verdict.period(window.start_s, window.end_s), *figures))
    first = max(len(row[0]) for row in rows)
    return [f"{a:{first}}{b:>13}{c:>7}{d:>7}" for a, b, c, d in rows if longest]


def _print_bars(plan: Plan, calendar: Calendar, ascii_only: bool) -> None:
    assert plan.overview is not None
    count = len(plan.overview.satellites)
    print()
    print_grid(charts.draw_bars(plan, 0, min(count, _MOST_BARS)), ascii_only)
    print_grid(charts.draw_axis(plan.span, chart_columns(), calendar), ascii_only)
    if count > _MOST_BARS:
        print(f"{count - _MOST_BARS} more satellites are used, and not shown.")
