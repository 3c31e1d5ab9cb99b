"""Draws the World view: a map of the PDOP now, or of the availability over the span."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from skydop_engine.geodesy.observer import EQUATOR, Observer
from skydop_engine.masks.mask import Mask
from skydop_engine.planning.coverage import Coverage, coverage, sub_points_deg
from skydop_engine.planning.span import Span
from skydop_engine.sky.passes import degree_step_s
from skydop_tui.canvas.grid import Box, Grid, Hotspot, first_fitting, wrapped
from skydop_tui.features.world import world_map
from skydop_tui.features.world.wording import format_cell, format_worst
from skydop_tui.features.world.world_map import AVAILABILITY_SCALE, Scale, cell_of
from skydop_tui.kit.state import chrome
from skydop_tui.kit.state.frame import Frame
from skydop_tui.kit.state.job_cache import Cached
from skydop_tui.notation.coordinates import format_coordinates
from skydop_tui.notation.durations import format_duration
from skydop_tui.notation.numbers import format_percent

_HINTS = (
    ("world_west world_east world_north world_south", "cursor"),
    ("world_observe", "observe there"),
    ("world_mode", "availability"),
    ("world_worst", "worst"),
    ("limits", "limits"),
    ("pause", "pause"),
    ("design", "design"),
    ("systems", "filter"),
    ("model", "model"),
    chrome.VIEWS,
)


@dataclass(frozen=True)
class WorldViewState:
    """What the World view is to show: availability over `span`, or the PDOP now if it is None."""

    span: Span | None
    max_pdop: float
    cursor: Observer


def shape_for(frame: Frame, width: int, height: int) -> tuple[int, int]:
    return world_map.map_shape(width - 2, height - 6, frame.cell_aspect, stretch=1.2)


def coverage_for(frame: Frame, state: WorldViewState, shape: tuple[int, int]) -> Cached[Coverage]:
    """The latest coverage. A job is started if it is not the one for this state and time."""
    # The observer and curtains do not affect the map, so changing them must not restart the job.
    scene = replace(frame.scene, observer=EQUATOR, mask=Mask(frame.scene.mask.cutoff_deg))
    step_s = degree_step_s(scene) / 2
    now_s = frame.time_s if frame.clock.paused else math.floor(frame.time_s / step_s) * step_s
    span = state.span or Span(now_s, 1.0, 1.0)
    subject = scene, shape, state.span, state.max_pdop
    eager: Literal["always", "updates"] = "always" if state.span is None else "updates"
    arguments = scene, shape, span, state.max_pdop
    return frame.jobs.get("world", subject, span, lambda _: coverage(*arguments), eager)


@lru_cache(maxsize=1)
def _cached_map(result: Coverage | None, scale: Scale, shape: tuple[int, int]) -> Grid:
    grid = world_map.draw_map(world_map.classes_of(result, scale, shape) if result else None, shape)
    for row in range(grid.height):
        cells = [(row, column) for column in range(grid.width)]
        grid.hotspots.append(Hotspot(Box(0, row, grid.width, 1), "cell", cells))
    return grid


def draw_world_view(frame: Frame, state: WorldViewState, width: int, height: int) -> Grid:
    grid, scene = Grid(width, height), frame.scene
    chrome.draw_status(grid, frame)
    chrome.draw_scene_line(grid, frame)
    if scene.orbits.earth.radius_m == 0:
        key = frame.keymap.shown("design")
        text = f"An Earth of radius 0 has no surface to map. {key} changes it."
        grid.write_lines(1, 3, wrapped(text, width - 2), "warning")
    else:
        value, fresh = coverage_for(frame, state, shape_for(frame, width, height))
        _draw_world(grid, frame, state, value if fresh else None)
        if not fresh:  # Known only here, since a quick map is made as it is drawn.
            frame = replace(frame, unavailable=frame.unavailable | {"world_worst"})
    hints = dict(_HINTS)
    if state.span is not None:
        hints["world_mode"] = "PDOP now"
    elif width < 64:
        hints["world_mode"] = "over time"
    chrome.draw_footer(grid, frame, list(hints.items()), standing=chrome.coverage_notice(frame))
    return grid


def _draw_world(grid: Grid, frame: Frame, state: WorldViewState, result: Coverage | None) -> None:
    """Draw the map, and under it the legend, a summary and the value at the cursor."""
    scene, over_time = frame.scene, state.span is not None
    shape = shape_for(frame, grid.width, grid.height)
    scale = AVAILABILITY_SCALE if over_time else world_map.pdop_scale(scene)
    world = _cached_map(result, scale, shape).copy()
    world_map.draw_sub_points(world, scene, sub_points_deg(scene, frame.time_s))
    observer_cell = None
    if not scene.observer.geocentric:
        observer_cell = cell_of(shape, scene.observer.latitude_deg, scene.observer.longitude_deg)
        world.write(*observer_cell, "◆", "strong")
    x, y = cell_of(shape, state.cursor.latitude_deg, state.cursor.longitude_deg)
    world.write(x, y, "◆" if (x, y) == observer_cell else "┼", "accent+selected")
    top = 2 + (grid.height - 6 - shape[0]) // 2
    grid.paste((grid.width - shape[1]) // 2, top, world)

    row, room = top + shape[0], grid.width - 2
    end = grid.write_spans(1, row, world_map.legend(scale, room))
    model = [(f"model {scene.model}", "muted")], [(scene.model.value, "muted")]
    grid.write_right(row, first_fitting(grid.width - end - 1, *model, []), 1)
    if result is None:
        grid.write(1, row + 1, f"Mapping… {frame.jobs.progress * 10 // 1 * 10:.0f} %", "warning")
        return
    share = (format_percent(result.by_area, 2 if over_time else 1), "strong")
    of = f" of area and {format_duration(state.span.length_s)}" if state.span else " of the area"
    summary = [(f"PDOP ≤ {state.max_pdop:g} over ", "text"), share, (of, "text")]
    worst = [("  worst ", "muted"), (format_worst(result, over_time), "text")]
    brief = [worst[0], (format_worst(result, over_time, brief=True), "text")]
    choices = summary + worst, summary + brief, summary, summary[:2]
    grid.write_spans(1, row + 1, first_fitting(room, *choices))
    cursor = (f"┼ {format_coordinates(state.cursor, 1)} ", "accent")
    here = [cursor, (format_cell(result, y, x, over_time), "text")]
    only = f"cut-off {scene.mask.cutoff_deg:g}° only"
    brief = [cursor, (format_cell(result, y, x, over_time, brief=True), "text")]
    end = grid.write_spans(1, row + 2, first_fitting(room - len(only) - 1, here, brief))
    wordings = f"{only}, no curtains", only, "no curtains", ""
    caveats = ([(wording, "muted")] for wording in wordings)
    grid.write_right(row + 2, first_fitting(grid.width - end - 2, *caveats), 1)
