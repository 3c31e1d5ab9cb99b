"""Beside the Plan view's charts: the sky at the cursor, the windows and the costs."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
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
from skydop_tui.verdicts.plan import ALL_DAY, Verdict


def cursor_line(frame: Frame, state: PlanViewState, width: int) -> Sequence[StyledText]:
    """The time and the charted DOP at the cursor, for a screen too narrow for the sky."""
    when = (f"{frame.calendar.format_when(state.cursor_s, with_day=True)}  ", "accent")
    figures = _figures(_dop_at(state.scenes, state.cursor_s), frame.component)
    return first_fitting(width, [when, *figures], [when, *figures[:-1]])


# Most frames leave the cursor where it was, and a large sky is slow to compute.
_sightings_at = lru_cache(maxsize=1)(common_sightings)


@lru_cache(maxsize=1)
def _dop_at(scenes: tuple[Scene, ...], time_s: float) -> Dop | NoFix:
    return common_dop(scenes, np.array([time_s])).at(0)


def _figures(dop: Dop | NoFix, component: str = "pdop") -> list[StyledText]:
    """One kind of DOP and, in the last span, the number of satellites."""
    used = (f"  {dop.satellites} used", "muted")
    if component == "pdop" or isinstance(dop, NoFix):
        return [*headline(dop), used]
    return [*_named(dop, component), used]


def _named(dop: Dop, component: str) -> list[StyledText]:
    value = format_dop(getattr(dop, component))
    return [(f"{component.upper()} ", "muted"), (value, f"{component}+bold")]


def _dop_lines(dop: Dop | NoFix, frame: Frame, width: int) -> list[Sequence[StyledText]]:
    """Two lines: the PDOP and the model, with the other DOPs if all fit, or else the charted."""
    figures, model = _figures(dop), [("model ", "muted"), (frame.scene.model.value, "text")]
    first = first_fitting(width, figures, figures[:-1])
    if isinstance(dop, NoFix):
        return [first, model]
    gap, others = ("  ", "text"), components_of(frame.scene.model)[1:]
    kinds = {kind: [*_named(dop, kind), gap] for kind in others}
    every = [span for spans in kinds.values() for span in spans]
    if max(width_of(every), width_of([*first, gap, *model])) <= width:
        return [[*first, gap, *model], every]
    charted = kinds.get(frame.component, [])
    return [first, first_fitting(width, every + model, charted + model, charted + model[1:])]


@lru_cache(maxsize=1)
def _common_scene(scenes: tuple[Scene, ...]) -> Scene:
    """The first site's scene, under a mask that hides whatever is hidden at any site."""
    masks = [scene.mask for scene in scenes if not scene.whole_sphere]
    return replace(scenes[0], mask=joined(masks)) if len(masks) > 1 else scenes[0]


def draw_side(
    frame: Frame,
    state: PlanViewState,
    verdict: Verdict | None,
    size: tuple[int, int],
    placer: LabelPlacer,
) -> Grid:
    """The sky and DOP at the cursor; under them the windows, the costs and what is in use."""
    (width, height), scene = size, _common_scene(state.scenes)
    panel, sightings = Grid(width, height), _sightings_at(state.scenes, state.cursor_s)
    polar = Projection.within(width, max(height - 7, 5), frame.cell_aspect, scene.whole_sphere)
    plot = plot_base(polar, scene).copy()
    draw_satellites(plot, polar, sightings, placer)
    panel.paste((width - polar.width) // 2, 0, plot)
    y, when = polar.height, frame.calendar.format_to_minute(state.cursor_s)
    panel.write_spans(0, y, first_fitting(width, [("◆ " + when, "accent")], [(when, "accent")]))
    dop = _dop_at(state.scenes, state.cursor_s)
    for row, figures in enumerate(_dop_lines(dop, frame, width - 1), y + 1):
        panel.write_spans(0, row, figures)
    if verdict is None:
        return panel
    y += 3 + (height - y > 10)
    rows = _day_rows(verdict) if len(verdict.days) > 1 else _window_rows(verdict)
    lines = _cost_lines(verdict, width)[: max(height - y - min(len(rows), 2), 0)]
    periods = _draw_periods(rows, state.cursor_s, height - y - len(lines), width)
    panel.paste(0, y, periods)
    y += periods.height
    in_use = _in_use_lines(sightings, width - 1)
    lines += [[], *in_use] if len(lines) + len(in_use) < height - y else []
    for row, line in enumerate(lines, y):
        panel.write_spans(0, row, line)
    return panel


def _in_use_lines(sightings: Sequence[Sighting], width: int) -> list[list[StyledText]]:
    """The satellites in use, with each system's name and count before its own."""
    used = [seen.satellite for seen in sightings if seen.status is Status.USED]
    lines = []
    for system in System:
        if ids := sorted(satellite.id for satellite in used if satellite.system is system):
            label = f"{SYSTEM_NAMES[system]:8}{len(ids):2}  "
            for row, text in enumerate(wrapped(" ".join(ids), width - len(label))):
                lead = " " * len(label) if row else label
                lines.append([(lead, f"{system_role(system)}+bold"), (text, "muted")])
    return lines


class _Row(NamedTuple):
    """A window or a day in the list. Its `details` are dropped from the end until it fits."""

    period_s: Period
    label: str
    good: bool
    details: list[StyledText]


@lru_cache(maxsize=1)
def _window_rows(verdict: Verdict) -> list[_Row]:
    rows = []
    for window in verdict.plan.windows:
        period_s = window.start_s, window.end_s
        ends, length = verdict.period(*period_s, brief=True)
        if verdict.plan.always_good and not verdict.days:
            ends = ALL_DAY if verdict.is_whole_day(*period_s) else "throughout"
        worst = f"  ≤{format_dop(window.worst_pdop)}", "muted"
        fewest = f"  {window.fewest_satellites} or more used", "muted"
        details = [(f" {length:>11}", "text")] * (ends != ALL_DAY) + [worst, fewest]
        rows.append(_Row(period_s, ends.removeprefix("T+"), True, details))
    return rows


@lru_cache(maxsize=1)
def _day_rows(verdict: Verdict) -> list[_Row]:
    rows = []
    for day in verdict.days:
        name, _, good, _, _, worst, *_ = verdict.day_cells(day)
        details = [(f" {good:>11}", "text"), (f"  worst {worst}", "muted")]
        rows.append(_Row(day.period_s, name, day.good_s > 0, details))
    return rows


def _draw_periods(rows: Sequence[_Row], cursor_s: float, room: int, width: int) -> Grid:
    """Up to `room` of the rows, starting at the cursor if they do not all fit."""
    at = sum(row.period_s[1] <= cursor_s for row in rows)
    first = max(min(at, len(rows) - room), 0)
    grid = Grid(width, min(room, len(rows)))
    for y, ((start_s, end_s), label, good, details) in enumerate(rows[first : first + grid.height]):
        inside, role = start_s <= cursor_s < end_s, "good" if good else "poor"
        when: StyledText = (f"►{label}", f"{role}+bold") if inside else (f" {label}", role)
        choices = ([when, *details[:count]] for count in range(len(details), -1, -1))
        grid.write_spans(0, y, first_fitting(width, *choices))
        grid.hotspots.append(Hotspot(Box(0, y, width, 1), "time", [start_s]))
    return grid


def _cost_lines(verdict: Verdict, width: int) -> list[Sequence[StyledText]]:
    """One line for each obstacle, the costliest first; none until they have been computed."""
    lines = []
    for cost in verdict.ranked_costs():
        name, share = verdict.obstacle(cost), format_percent(cost.lost_share)
        minutes = f", {format_duration(cost.regained_s)}" * (cost.regained_s >= 60)
        losses = verdict.loss(cost), f"takes {share}{minutes}", share + minutes
        choices = [[(name, "text"), (f" {loss}", "warning")] for loss in losses]
        cut = [(shortened(name, width - 1 - len(share)), "text"), (f" {share}", "warning")]
        lines.append(first_fitting(width, *choices, cut))
    return lines
