"""Beside the Plan view's charts: the sky at the cursor, the windows and the costs."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from skydop_engine.accuracy.dop import Dop, NoFix
from skydop_engine.masks.skyline import joined
from skydop_engine.orbits.satellite import System
from skydop_engine.planning.baseline import common_sightings
from skydop_engine.planning.plan import common_dop
from skydop_engine.planning.span import Period
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.snapshot import Sighting, Status
from skydop_tui.canvas.dop_chart import components_of
from skydop_tui.canvas.grid import (
    Box,
    Grid,
    Hotspot,
    StyledText,
    first_fitting,
    shortened,
    width_of,
    wrapped,
)
from skydop_tui.canvas.labels import LabelPlacer
from skydop_tui.canvas.projection import Projection
from skydop_tui.canvas.skyplot import draw_satellites, plot_base
from skydop_tui.canvas.symbols import headline, system_role
from skydop_tui.features.plan.state import PlanViewState
from skydop_tui.kit.state.frame import Frame
from skydop_tui.notation.durations import format_duration
from skydop_tui.notation.numbers import format_dop, format_percent
from skydop_tui.notation.selections import SYSTEM_NAMES
from skydop_tui.verdicts.plan import ALL_DAY, DAY_HEADINGS, MIN_SHOWN_LOSS_S, Verdict

_Line = Sequence[StyledText]

_LEAST_PLOT_ROWS = 5
_LEAST_TEXT_ROWS = 7  # What the plot leaves for the text under it.
_SPACED_TEXT_FROM_ROWS = 11  # With this many, a blank row comes before the lists.
_LEAST_PERIOD_ROWS = 2  # The costs leave these for the windows or the days.
_GAP = ("  ", "text")

# Most frames leave the cursor where it was, and a large sky is slow to compute.
_sightings_at = lru_cache(maxsize=1)(common_sightings)


@lru_cache(maxsize=1)
def _dop_at(scenes: tuple[Scene, ...], time_s: float) -> Dop | NoFix:
    return common_dop(scenes, np.array([time_s])).at(0)


@lru_cache(maxsize=1)
def _common_scene(scenes: tuple[Scene, ...]) -> Scene:
    """The first site's scene, under a mask that hides whatever is hidden at any site."""
    masks = [scene.mask for scene in scenes if not scene.whole_sphere]
    return replace(scenes[0], mask=joined(masks)) if len(masks) > 1 else scenes[0]


def cursor_line(frame: Frame, state: PlanViewState, width: int) -> _Line:
    """The time and the charted DOP at the cursor, for a screen too narrow for the sky."""
    dop = _dop_at(state.scenes, state.cursor_s)
    when = frame.calendar.format_when(state.cursor_s, with_day=True)
    line = [(f"{when}  ", "accent"), *_dop_spans(dop, frame.component)]
    return first_fitting(width, [*line, _used_span(dop)], line)


def draw_side(
    frame: Frame,
    state: PlanViewState,
    verdict: Verdict | None,
    size: tuple[int, int],
    placer: LabelPlacer,
) -> Grid:
    """The sky and DOP at the cursor; under them the windows, the costs and what is in use."""
    width, height = size
    scene = _common_scene(state.scenes)
    plot_rows = max(height - _LEAST_TEXT_ROWS, _LEAST_PLOT_ROWS)
    polar = Projection.within(width, plot_rows, frame.cell_aspect, scene.whole_sphere)
    plot = plot_base(polar, scene).copy()
    draw_satellites(plot, polar, _sightings_at(state.scenes, state.cursor_s), placer)

    when = frame.calendar.format_to_minute(state.cursor_s)
    caption = [
        first_fitting(width, [(f"◆ {when}", "accent")], [(when, "accent")]),
        *_dop_lines(_dop_at(state.scenes, state.cursor_s), frame, width - 1),
    ]
    if height - polar.height >= _SPACED_TEXT_FROM_ROWS:
        caption.append([])

    panel = Grid(width, height)
    panel.paste((width - polar.width) // 2, 0, plot)
    for y, line in enumerate(caption, polar.height):
        panel.write_spans(0, y, line)
    if verdict is not None:
        lists_y = polar.height + len(caption)
        panel.paste(0, lists_y, _draw_lists(state, verdict, width, height - lists_y))
    return panel


def _dop_spans(dop: Dop | NoFix, component: str) -> list[StyledText]:
    """One kind of DOP after its name, or else that there is no fix."""
    if component == "pdop" or isinstance(dop, NoFix):
        return list(headline(dop))
    value = format_dop(getattr(dop, component))
    return [(f"{component.upper()} ", "muted"), (value, f"{component}+bold")]


def _used_span(dop: Dop | NoFix) -> StyledText:
    return f"  {dop.satellites} used", "muted"


def _dop_lines(dop: Dop | NoFix, frame: Frame, width: int) -> list[_Line]:
    """Two lines: the PDOP and the model, with the other DOPs if all fit, or else the charted."""
    pdop = _dop_spans(dop, "pdop")
    first = first_fitting(width, [*pdop, _used_span(dop)], pdop)
    model_name = (frame.scene.model.value, "text")
    model = [("model ", "muted"), model_name]
    if isinstance(dop, NoFix):
        return [first, model]

    others = {
        component: [*_dop_spans(dop, component), _GAP]
        for component in components_of(frame.scene.model)
        if component != "pdop"
    }
    all_others = list(chain.from_iterable(others.values()))
    first_with_model = [*first, _GAP, *model]
    if width_of(first_with_model) <= width and width_of(all_others) <= width:
        return [first_with_model, all_others]
    charted = others.get(frame.component, [])
    second = first_fitting(width, all_others + model, charted + model, [*charted, model_name])
    return [first, second]


def _draw_lists(state: PlanViewState, verdict: Verdict, width: int, height: int) -> Grid:
    """The windows or the days, then the costs, and the satellites in use if all of them fit."""
    periods = _day_rows(verdict) if len(verdict.days) > 1 else _window_rows(verdict)
    most_costs = max(height - min(len(periods), _LEAST_PERIOD_ROWS), 0)
    lines = _cost_lines(verdict, width)[:most_costs]
    period_list = _draw_periods(periods, state.cursor_s, width, height - len(lines))

    in_use = _in_use_lines(_sightings_at(state.scenes, state.cursor_s), width - 1)
    if period_list.height + len(lines) + len(in_use) < height:
        lines += [[], *in_use]

    grid = Grid(width, height)
    grid.paste(0, 0, period_list)
    for y, line in enumerate(lines, period_list.height):
        grid.write_spans(0, y, line)
    return grid


class _PeriodRow(NamedTuple):
    """A window or a day in the list. Its `details` are dropped from the end until it fits."""

    period_s: Period
    label: str
    role: str
    details: list[StyledText]


@lru_cache(maxsize=1)
def _window_rows(verdict: Verdict) -> list[_PeriodRow]:
    rows = []
    for window in verdict.plan.windows:
        period_s = window.start_s, window.end_s
        label, length = verdict.period(*period_s, brief=True)
        if verdict.plan.always_good and not verdict.days:
            label = ALL_DAY if verdict.is_whole_day(*period_s) else "throughout"

        details = []
        if label != ALL_DAY:
            details.append((f" {length:>11}", "text"))
        details.append((f"  ≤{format_dop(window.worst_pdop)}", "muted"))
        details.append((f"  {window.fewest_satellites} or more used", "muted"))
        rows.append(_PeriodRow(period_s, label.removeprefix("T+"), "good", details))
    return rows


@lru_cache(maxsize=1)
def _day_rows(verdict: Verdict) -> list[_PeriodRow]:
    rows = []
    for day in verdict.days:
        cells = dict(zip(DAY_HEADINGS, verdict.day_cells(day), strict=True))
        role = "good" if day.good_s > 0 else "poor"
        details = [(f" {cells['good']:>11}", "text"), (f"  worst {cells['worst']}", "muted")]
        rows.append(_PeriodRow(day.period_s, cells["day"], role, details))
    return rows


def _draw_periods(rows: Sequence[_PeriodRow], cursor_s: float, width: int, most_rows: int) -> Grid:
    """As many of the rows as there is room for, starting at the cursor if they do not all fit."""
    grid = Grid(width, min(most_rows, len(rows)))
    over_count = sum(row.period_s[1] <= cursor_s for row in rows)
    first = max(min(over_count, len(rows) - most_rows), 0)
    for y, row in enumerate(rows[first : first + grid.height]):
        start_s, end_s = row.period_s
        if start_s <= cursor_s < end_s:
            label = (f"►{row.label}", f"{row.role}+bold")
        else:
            label = (f" {row.label}", row.role)
        choices = [[label, *row.details[:count]] for count in range(len(row.details), -1, -1)]
        grid.write_spans(0, y, first_fitting(width, *choices))
        grid.hotspots.append(Hotspot(Box(0, y, width, 1), "time", [start_s]))
    return grid


def _cost_lines(verdict: Verdict, width: int) -> list[_Line]:
    """One line for each obstacle, the costliest first; none until they have been computed."""
    lines = []
    for cost in verdict.ranked_costs():
        name = verdict.obstacle(cost)
        share = format_percent(cost.lost_share)
        figures = share
        if cost.regained_s >= MIN_SHOWN_LOSS_S:
            figures += f", {format_duration(cost.regained_s)}"

        losses = verdict.loss(cost), f"takes {figures}", figures
        choices = [[(name, "text"), (f" {loss}", "warning")] for loss in losses]
        short_name = shortened(name, width - 1 - len(share))
        choices.append([(short_name, "text"), (f" {share}", "warning")])
        lines.append(first_fitting(width, *choices))
    return lines


def _in_use_lines(sightings: Sequence[Sighting], width: int) -> list[_Line]:
    """The ids of the satellites in use, after the name of their system and their count."""
    used = [seen.satellite for seen in sightings if seen.status is Status.USED]
    lines: list[_Line] = []
    for system in System:
        ids = sorted(satellite.id for satellite in used if satellite.system is system)
        if not ids:
            continue
        label = f"{SYSTEM_NAMES[system]:8}{len(ids):2}  "
        for text in wrapped(" ".join(ids), width - len(label)):
            lines.append([(label, f"{system_role(system)}+bold"), (text, "muted")])
            label = " " * len(label)  # Further lines are only indented.
    return lines
