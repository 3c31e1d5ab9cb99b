"""Draws the World view: a map of the PDOP now, or of the availability over the span."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from skydop_engine.geodesy.observer import EQUATOR, Observer
from skydop_engine.masks.mask import Mask
from skydop_engine.planning.coverage import Coverage, coverage
from skydop_engine.planning.span import Span
from skydop_engine.sky.passes import degree_step_s
from skydop_engine.sky.scene import Scene
from skydop_tui.canvas.grid import (
    Box,
    Cell,
    Grid,
    Hotspot,
    StyledText,
    first_fitting,
    width_of,
    wrapped,
)
from skydop_tui.features.world import world_map
from skydop_tui.features.world.wording import format_cell, format_worst
from skydop_tui.features.world.world_map import MapClasses, MapShape, cell_of
from skydop_tui.kit.state import chrome, header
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
)

_TOP_ROWS = 2  # The status line and the scene's.
_BOTTOM_ROWS = 4  # The legend, the summary, the cursor's value and the footer.
_ONE_LEGEND_ROW_COLUMNS = 78  # On a narrower screen, the marks' legend has a row of its own.
_MARGINS = 2  # One column on each side of the screen.
_MOST_STRETCH = 1.2
_NARROW_BELOW_COLUMNS = 64


@dataclass(frozen=True)
class WorldViewState:
    """What the World view is to show: availability over `span`, or the PDOP now if it is None."""

    span: Span | None
    max_pdop: float
    cursor: Observer

    @property
    def over_time(self) -> bool:
        return self.span is not None


def shape_for(frame: Frame, width: int, height: int) -> MapShape:
    """The shape of the map on a screen of some size."""
    rows = _rows_for_map(width, height)
    return world_map.map_shape(width - _MARGINS, rows, frame.cell_aspect, stretch=_MOST_STRETCH)


def _rows_for_map(width: int, height: int) -> int:
    rows = height - _TOP_ROWS - _BOTTOM_ROWS
    return rows if width >= _ONE_LEGEND_ROW_COLUMNS else rows - 1


def coverage_for(frame: Frame, state: WorldViewState, shape: MapShape) -> Cached[Coverage]:
    """The latest coverage. A job is started if it is not the one for this state and time."""
    # The observer and curtains do not affect the map, so changing them must not restart the job.
    scene = replace(frame.scene, observer=EQUATOR, mask=Mask(frame.scene.mask.cutoff_deg))
    span = state.span or world_map.instant_span(_mapped_time_s(frame, scene))
    return frame.jobs.get(
        "world",
        subject=(scene, shape, state.span, state.max_pdop),
        moment=span,
        start=lambda _: coverage(scene, shape, span, state.max_pdop),
        eager="always" if state.span is None else "updates",
    )


def _mapped_time_s(frame: Frame, scene: Scene) -> float:
    """The time of the map. While the clock runs, it goes in steps of half a degree of motion."""
    if frame.clock.paused:
        return frame.time_s
    step_s = degree_step_s(scene) / 2
    return math.floor(frame.time_s / step_s) * step_s


def draw_world_view(frame: Frame, state: WorldViewState, width: int, height: int) -> Grid:
    """The whole screen. Until the coverage is ready, the map has only land and satellites."""
    grid = Grid(width, height)
    header.draw_status(grid, frame)
    header.draw_scene_line(grid, frame)
    if frame.scene.orbits.earth.radius_m == 0:
        key = frame.keymap.shown("design")
        text = f"An Earth of radius 0 has no surface to map. {key} changes it."
        grid.write_lines(1, _TOP_ROWS + 1, wrapped(text, width - _MARGINS), "warning")
    else:
        result, fresh = coverage_for(frame, state, shape_for(frame, width, height))
        _draw_body(grid, frame, state, result if fresh else None)
        if not fresh:  # Known only here, since a quick map is made as it is drawn.
            frame = replace(frame, unavailable=frame.unavailable | {"world_worst"})

    hints = dict(_HINTS)
    if state.over_time:
        hints["world_mode"] = "PDOP now"
    elif width < _NARROW_BELOW_COLUMNS:
        hints["world_mode"] = "over time"
    chrome.draw_footer(grid, frame, list(hints.items()), standing=chrome.coverage_notice(frame))
    return grid


def _draw_body(grid: Grid, frame: Frame, state: WorldViewState, result: Coverage | None) -> None:
    """Draw the map, and under it the legend, a summary and the value at the cursor."""
    scene = frame.scene
    shape = shape_for(frame, grid.width, grid.height)
    classes = world_map.classes_for(scene, over_time=state.over_time)
    cursor_cell = cell_of(shape, state.cursor.latitude_deg, state.cursor.longitude_deg)

    world = _clickable_map(result, classes, shape).copy()
    marks = world_map.draw_marks(world, scene, frame.time_s)
    _draw_cursor(world, cursor_cell)
    spare_rows = _rows_for_map(grid.width, grid.height) - world.height
    map_y = _TOP_ROWS + spare_rows // 2
    grid.paste((grid.width - world.width) // 2, map_y, world)

    y = _draw_legend(grid, map_y + world.height, classes, marks)
    if result is None:
        grid.write(1, y, f"Mapping… {frame.jobs.rough_percent} %", "warning")
        return
    width = grid.width - _MARGINS
    grid.write_spans(1, y, _summary(state, result, width))

    cutoff = f"cut-off {scene.mask.cutoff_deg:g}° only"
    at_cursor = _cursor_value(state, result, cursor_cell, width - len(cutoff) - 1)
    cursor_end = grid.write_spans(1, y + 1, at_cursor)
    caveat = [
        f"model {scene.model}, {cutoff}, no curtains",
        f"model {scene.model}, {cutoff}",
        f"{scene.model}, {cutoff}",
        cutoff,
        "no curtains",
    ]
    _write_note(grid, y + 1, caveat, width=grid.width - cursor_end - 2)


def _draw_legend(grid: Grid, y: int, classes: MapClasses, marks: Sequence[StyledText]) -> int:
    """Name the classes and the marks from row `y` on, and return the row after them."""
    width = grid.width - _MARGINS
    if grid.width >= _ONE_LEGEND_ROW_COLUMNS:
        grid.write_spans(1, y, world_map.legend(classes, width - width_of(marks)))
        grid.write_right(y, marks, margin=1)
        return y + 1
    grid.write_spans(1, y, world_map.legend(classes, width))
    grid.write_spans(1, y + 1, marks)
    return y + 2


@lru_cache(maxsize=1)
def _clickable_map(result: Coverage | None, classes: MapClasses, shape: MapShape) -> Grid:
    grid = world_map.draw_map(result, classes, shape)
    for row in range(grid.height):
        cells = [(row, column) for column in range(grid.width)]
        grid.hotspots.append(Hotspot(Box(0, row, grid.width, 1), "cell", cells))
    return grid


def _draw_cursor(world: Grid, cell: Cell) -> None:
    """Draw the cursor, unless the observer's mark is there.

    Without colour a filled cell would be lost on the filled land, so it stands between brackets.
    """
    x, y = cell
    row = world.characters[y]
    if row[x] == world_map.OBSERVER:
        return
    world.write(x, y, "┼", "accent+selected")
    for column, bracket in ((x - 1, "["), (x + 1, "]")):
        if 0 <= column < world.width and row[column] != world_map.OBSERVER:
            world.write(column, y, bracket, "accent+bold")


def _write_note(grid: Grid, y: int, wordings: Sequence[str], width: int) -> None:
    """Write the first of some wordings that fits, if any does, at the right end of a row."""
    choices = [[(wording, "muted")] for wording in wordings]
    grid.write_right(y, first_fitting(width, *choices, []), margin=1)


def _summary(state: WorldViewState, result: Coverage, width: int) -> Sequence[StyledText]:
    """The share of the Earth that is within the limit, and the worst place if that fits."""
    if state.span is None:
        percent = format_percent(result.by_area, decimals=1)
        whole = " of the area"
    else:
        percent = format_percent(result.by_area, decimals=2)
        whole = f" of area and {format_duration(state.span.length_s)}"
    share = [(f"PDOP ≤ {state.max_pdop:g} over ", "text"), (percent, "strong")]
    summary = [*share, (whole, "text")]

    label = ("  worst ", "muted")
    worst = format_worst(result, over_time=state.over_time)
    brief_worst = format_worst(result, over_time=state.over_time, brief=True)
    return first_fitting(
        width,
        [*summary, label, (worst, "text")],
        [*summary, label, (brief_worst, "text")],
        summary,
        share,
    )


def _cursor_value(
    state: WorldViewState, result: Coverage, cell: Cell, width: int
) -> Sequence[StyledText]:
    """Where the cursor is, and the value of its cell."""
    column, row = cell
    place = (f"┼ {format_coordinates(state.cursor, 1)} ", "accent")
    value = format_cell(result, row, column, over_time=state.over_time)
    brief_value = format_cell(result, row, column, over_time=state.over_time, brief=True)
    return first_fitting(width, [place, (value, "text")], [place, (brief_value, "text")])
