"""Draws the Plan view: the answer, the charts with a time cursor, and the sky at the cursor."""

from dataclasses import replace

import numpy as np

from skydop_engine.planning.plan import Plan
from skydop_engine.planning.span import Span
from skydop_tui.canvas.grid import Box, Grid, Hotspot, cells_of, wrapped
from skydop_tui.canvas.labels import LabelPlacer
from skydop_tui.features.plan import charts
from skydop_tui.features.plan.dop_bars import GUTTER
from skydop_tui.features.plan.side import cursor_line, draw_side
from skydop_tui.features.plan.state import PlanViewState
from skydop_tui.inputs.plan import PLAN_STEP_S
from skydop_tui.kit.state import chrome
from skydop_tui.kit.state.frame import Frame
from skydop_tui.kit.state.notices import Notice
from skydop_tui.notation.numbers import format_percent
from skydop_tui.verdicts.plan import Verdict

_HINTS = (
    ("plan_earlier plan_later", "cursor"),
    ("plan_jump", "go there"),
    ("next_dop", "DOP"),
    ("plan_pane", "bars"),
    ("limits", "limits"),
    ("go_to_time", "start"),
    ("plan_next_window", "window"),
    ("plan_best", "best"),
    ("save_page", "page"),
    ("mask", "mask"),
    ("place", "place"),
    chrome.VIEWS,
)


def side_width(width: int, height: int) -> int:
    """The columns left of the charts, for the sky at the cursor; 0 on a narrow screen."""
    if width < 64:
        return 0
    return 27 if width < 100 or height < 28 else min(width // 3, 2 * (height - 16)) | 1


def chart_columns(width: int, height: int) -> int:
    return width - side_width(width, height) - GUTTER - 2


def _charts_box(state: PlanViewState, width: int, height: int) -> Box:
    """Where the charts go. With no sky beside them, a row under them is kept for the cursor."""
    top, side = 2 + _answer_rows(state, width, height) + (height >= 30), side_width(width, height)
    return Box(side + 1, top, width - side - 2, height - 1 - top - (not side))


def _answer_rows(state: PlanViewState, width: int, height: int) -> int:
    if width < 76:
        return 3 if height < 24 else 5
    return 2 + (state.obstructed and width < 140)


def bar_pages(plan: Plan, state: PlanViewState, size: tuple[int, int]) -> int:
    """The number of pages that the satellites' bars fill; 0 if they are not showing."""
    assert plan.overview is not None
    rows = charts.panes_for(plan, _charts_box(state, *size).height, state.bars).bars - 1
    return -(-len(plan.overview.satellites) // rows) if rows > 0 else 0


def _answer_lines(verdict: Verdict, width: int, rows: int) -> list[tuple[str, str]]:
    """The verdict and what decides it, with their roles, in the fullest wording that fits."""
    span, count = verdict.plan.span, len(verdict.site_names)
    lead = f"{count} sites. " * (count > 1) + f"Every {span.step_s:g} s. " * (
        span.step_s != PLAN_STEP_S
    )
    short, openness = f"{verdict.headline(True)} {verdict.advice(True)}", verdict.openness()
    if openness:
        costliest = verdict.ranked_costs()[0]
        share = format_percent(costliest.lost_share)
        named = f"{openness[:-1]}; {verdict.obstacle(costliest)} takes {share}."
        openness = named if len(cells_of(named)) <= width else openness
    full, brief = verdict.figures(), verdict.figures(True)
    wordings = (
        (f"{lead}{verdict.headline()} {verdict.advice()}", full, openness),
        (f"{lead}{verdict.headline()} {verdict.advice()}", f"{full} {openness}"),
        (lead + short, full, openness),
        (lead + short, f"{full} {openness}"),
        (lead + short, brief, openness),
        (short, brief, openness),
        (short, brief),
        (short,),
    )
    role = "strong" if verdict.plan.windows else "warning"
    for first, *rest in wordings:
        lines = [(line, role) for line in wrapped(first, width)]
        lines += [(line, "text") for text in rest if text for line in wrapped(text, width)]
        if len(lines) <= rows:
            break
    return lines[:rows]


def draw_plan_view(
    frame: Frame, state: PlanViewState, size: tuple[int, int], placer: LabelPlacer
) -> Grid:
    width, height = size
    grid = Grid(width, height)
    chrome.draw_status(grid, frame)
    chrome.draw_scene_line(grid, frame)
    verdict = state.verdict(frame.jobs, frame.calendar, chart_columns(width, height))
    if verdict is None:
        grid.write(1, 2, f"Planning… {frame.jobs.progress * 10 // 1 * 10:.0f} %", "warning")
    else:
        for y, line in enumerate(_answer_lines(verdict, width - 2, _answer_rows(state, *size)), 2):
            grid.write(1, y, *line)

    box = _charts_box(state, width, height)
    if box.x > 1:
        grid.paste(1, box.y, draw_side(frame, state, verdict, (box.x - 2, box.height), placer))
    else:
        grid.write_spans(1, height - 2, cursor_line(frame, state, width - 1))
    if verdict:
        grid.paste(box.x, box.y, _draw_charts(frame, state, verdict.plan, size))
    hints = [(ids, "counts" if ids == "plan_pane" and state.bars else word) for ids, word in _HINTS]
    uncovered = chrome.coverage_notice(replace(frame, time_s=state.cursor_s))
    unkept = Notice(state.problem, problem=True) if state.problem else None
    chrome.draw_footer(
        grid, frame, hints, standing=unkept or uncovered or chrome.rotation_notice(frame)
    )
    return grid


def _draw_charts(frame: Frame, state: PlanViewState, plan: Plan, size: tuple[int, int]) -> Grid:
    """The charts, with a page of the satellites' bars, the cursor and what a click does."""
    assert plan.overview is not None
    panes = charts.panes_for(plan, _charts_box(state, *size).height, state.bars)
    panel = charts.draw_charts(plan, frame.component, panes, frame.calendar).copy()
    columns, bars_y = panel.width - GUTTER, panes.dop + 1 + panes.stack
    if panes.bars:
        count, pages = len(plan.overview.satellites), bar_pages(plan, state, size)
        first = min(state.page, max(pages - 1, 0)) * (panes.bars - 1)
        shown = f" {count}"
        if pages > 1:
            keys = frame.keymap.hint("plan_up plan_down")
            shown = f" {first + 1}–{min(first + panes.bars - 1, count)} of {count}  {keys}"
        panel.write_spans(0, bars_y, [("Satellites", "heading"), (shown, "muted")])
        panel.paste(0, bars_y + 1, charts.draw_bars(plan, first, panes.bars - 1))

    x = GUTTER + int(state.span.column_of(state.cursor_s, columns))
    for row in set(range(panel.height - 1)) - {0, panes.dop + 1, bars_y}:
        under = panel.characters[row][x]
        panel.write(
            x, row, "│" if under == " " or panel.roles[row][x] == "warning" else under, "accent"
        )
    panel.write(x, panes.dop, "◆", "accent+selected")

    times_s = _column_times_s(state.span, columns)
    panel.hotspots.append(Hotspot(Box(GUTTER, 0, columns, panel.height), "time", times_s))
    if panes.dop:
        panel.hotspots.append(Hotspot(Box(0, 0, panel.width, 1), "next_dop"))
    return panel


def _column_times_s(span: Span, columns: int) -> list[float]:
    """A time within each column: near its middle, in whole minutes from the start if one fits."""
    column_s = span.length_s / columns
    unit_s = 60 if column_s > 60 else 1
    middles_s = np.round((np.arange(columns) + 0.5) * column_s / unit_s) * unit_s
    return [span.start_s + middle_s for middle_s in middles_s.tolist()]
