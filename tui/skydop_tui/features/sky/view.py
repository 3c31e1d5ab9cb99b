"""Draws the Sky view: the skyplot, and panels of the geometry, the DOP and the satellites."""

from typing import NamedTuple

from skydop_engine.orbits.satellite import Satellite
from skydop_engine.sky.explanation import Explanation, best_addition, explain
from skydop_engine.sky.passes import PassTrack
from skydop_engine.sky.snapshot import Sighting, Sky, Status, sky_at
from skydop_tui.canvas.grid import Box, Grid, stacked
from skydop_tui.canvas.labels import LabelPlacer
from skydop_tui.canvas.layout import NARROW
from skydop_tui.canvas.projection import Projection
from skydop_tui.canvas.skyplot import draw_pass, draw_satellites, plot_base
from skydop_tui.canvas.symbols import MARKERS
from skydop_tui.canvas.trails import TrailLength, has_few_day_tracks
from skydop_tui.features.sky import why
from skydop_tui.features.sky.chart_panels import FRAME_ROWS, draw_hdop_and_vdop, draw_sparkline
from skydop_tui.features.sky.geometry_panel import draw_geometry
from skydop_tui.features.sky.passes import crossings_s, current_pass
from skydop_tui.features.sky.table import (
    describe_pass,
    draw_table,
    draw_table_title,
    is_filtered_out,
    system_counts,
    table_rows,
)
from skydop_tui.kit.state import chrome, header
from skydop_tui.kit.state.frame import Frame
lazy from skydop_tui.features.sky.received_view import draw_receiver_view

_HINTS = (
    ("pause", "pause"),
    ("faster slower", "warp"),
    ("rotation", "rotation"),
    ("pole equator geocentre", "place"),
    ("mask", "mask"),
    ("place", "find place"),
    ("model", "model"),
    ("sky_to_lab", "to Lab"),
    ("go_to_time", "time"),
    ("orbits", "orbits"),
    ("systems", "filter"),
    ("design", "design"),
    ("minute_back minute_on", "minute"),
    ("hour_back hour_on", "hour"),
    ("reverse", "reverse"),
    ("save_site", "save"),
    ("theme", "theme"),
    ("palette", "commands"),
)

_CORNERS_FROM_RADIUS_ROWS = 10  # A smaller plot has no room for words in its corners.
_ONE_LINE_EVENT_FROM_COLUMNS = 68
_FINE_PRINT_FROM_ROWS = 44
_LEAST_TABLE_ROWS = 4
_LEAST_TABLE_ROWS_WHILE_ADVISING = 6  # With fewer, the sparkline makes better use of them.
_LEAST_BAR_ROWS = 2


class _Rows(NamedTuple):
    """The heights of what stands below the geometry. The table gets the rest."""

    gap_above: int
    bars: int
    event: int
    gap_below: int
    second_chart: int = 0


# By the least number of rows that the charts and the table share.
_ROWS_BY_ROOM = {
    40: _Rows(gap_above=1, bars=7, event=2, gap_below=1, second_chart=13),
    30: _Rows(gap_above=1, bars=5, event=2, gap_below=1, second_chart=9),
    23: _Rows(gap_above=1, bars=7, event=2, gap_below=1),
    17: _Rows(gap_above=1, bars=4, event=2, gap_below=1),
    15: _Rows(gap_above=1, bars=4, event=2, gap_below=0),
    13: _Rows(gap_above=0, bars=4, event=2, gap_below=0),
    10: _Rows(gap_above=0, bars=4, event=0, gap_below=0),
    0: _Rows(gap_above=0, bars=_LEAST_BAR_ROWS, event=0, gap_below=0),
}


def draw_sky_view(
    frame: Frame, width: int, height: int, placer: LabelPlacer, advising: bool = False
) -> Grid:
    """While `advising`, the fine print shows, and the best four are marked on the plot."""
    if frame.receiver is not None and frame.receiver.status is not None:
        check = frame.receiver.assessment(frame)
        return draw_receiver_view(frame, frame.receiver.status, check, width, height, placer)

    scene = frame.scene
    sky = sky_at(scene, frame.time_s)
    explanation = explain(sky)
    shown = [one for one in sky.sightings if not is_filtered_out(scene, one.satellite, one.status)]

    standing = frame.receiver.absence(frame) if frame.receiver else chrome.coverage_notice(frame)
    body = Box(0, header.ROWS, width, height - header.ROWS - 1)
    layout, notice_box = chrome.arrange_round_notice(
        frame, body, standing, whole_sphere=scene.whole_sphere
    )
    box = layout.panels[0]
    plot = _plot(frame, sky, shown, layout.polar, placer)

    details = Grid(0, 0)
    if advising:
        spot = best_addition(scene, sky)
        why.mark_advice(plot, layout.polar, sky, spot)
        details = why.draw_why(sky, explanation, spot, box.width, frame.cell_aspect)
    elif box.height >= _FINE_PRINT_FROM_ROWS:
        details = why.draw_fine_print(sky, explanation, box.width, frame.cell_aspect)
    geometry = draw_geometry(frame, sky, explanation, box.width, advising=advising)
    room = box.height - geometry.height - details.height
    has_table = len(layout.panels) == 1
    least_table_rows = 0
    if has_table:
        least_table_rows = _LEAST_TABLE_ROWS_WHILE_ADVISING if advising else _LEAST_TABLE_ROWS
    charts = _charts(frame, sky, (box.width, room), least_table_rows)
    column = stacked(box.width, geometry, details, charts)
    below = Box(box.x, box.y + column.height, box.width, box.height - column.height)
    table_box = chrome.above_notice(below if has_table else layout.panels[1], notice_box)

    grid = Grid(width, height)
    header.draw_status(grid, frame)
    header.draw_scene_line(grid, frame)
    grid.paste(layout.plot.x, layout.plot.y, plot)
    grid.paste(box.x, box.y, column)
    if table_box.height > 0:
        table = _satellite_panel(frame, sky, len(shown), explanation, table_box)
        grid.paste(table_box.x, table_box.y, table)
    chrome.draw_footer(grid, frame, _HINTS, standing=standing, notice_box=notice_box)
    return grid


def _selected_pass(frame: Frame) -> tuple[Satellite, PassTrack | None] | None:
    """The selected satellite and its present or next pass; None if none is selected."""
    if frame.options.selected is None:
        return None
    for index, satellite in enumerate(frame.scene.orbits.satellites):
        if satellite.id == frame.options.selected:
            return satellite, current_pass(frame.scene, index, frame.time_s)
    return None


def _plot(
    frame: Frame, sky: Sky, shown: list[Sighting], polar: Projection, placer: LabelPlacer
) -> Grid:
    plot = plot_base(polar, frame.scene, frame.trails(frame.scene, sky)).copy()

    pass_ends = []
    if selected := _selected_pass(frame):
        satellite, sky_pass = selected
        if sky_pass is not None:
            pass_ends = draw_pass(plot, polar, satellite, sky_pass, frame.calendar)
    draw_satellites(plot, polar, shown, placer, frame.options.selected, pass_ends)
    if polar.radius_rows >= _CORNERS_FROM_RADIUS_ROWS:
        _write_corners(plot, frame)
    return plot


def _write_corners(plot: Grid, frame: Frame) -> None:
    """The meaning of the two usual markers at the top, and the key of the trails at the bottom.

    Each gives way to a label that has strayed into its corner.
    """

    def is_free(y: int, length: int) -> bool:
        return set(plot.characters[y][: 1 + length]) == {" "}

    meanings = [f"{MARKERS[Status.USED]} in use"]
    if not frame.scene.whole_sphere:
        meanings.append(f"{MARKERS[Status.MASKED]} masked")
    for y, meaning in enumerate(meanings):
        if is_free(y, len(meaning)):
            plot.write(1, y, meaning, "muted")

    trails = frame.options.trails
    words = trails.value
    if trails is TrailLength.DAY and not has_few_day_tracks(frame.scene):
        words = "too many"
    if is_free(plot.height - 1, len(f"{frame.keymap.hint('trails')} {words}")):
        chrome.write_hint(plot, 1, plot.height - 1, frame, ("trails", words))


def _charts(frame: Frame, sky: Sky, size: tuple[int, int], least_table_rows: int) -> Grid:
    """The sparkline and, if there is room, the second chart."""
    width, room = size
    if room < FRAME_ROWS + _LEAST_BAR_ROWS:
        return Grid(0, 0)
    rows = _rows_for(room, width, least_table_rows)
    gap = Grid(0, rows.gap_below)
    parts = [Grid(0, rows.gap_above), draw_sparkline(frame, sky, width, rows.bars, rows.event), gap]
    if rows.second_chart:
        parts += [draw_hdop_and_vdop(frame, sky, width, rows.second_chart), gap]
    return stacked(width, *parts)


def _rows_for(room: int, width: int, least_table_rows: int) -> _Rows:
    """`least_table_rows` is 0 if the table stands in another column."""
    has_table = least_table_rows > 0
    shared_room = room if has_table else room + _LEAST_TABLE_ROWS + 1
    rows = next(rows for least, rows in _ROWS_BY_ROOM.items() if shared_room >= least)
    if width < NARROW:
        rows = rows._replace(event=0)
    elif width >= _ONE_LINE_EVENT_FROM_COLUMNS:
        rows = rows._replace(event=min(rows.event, 1))

    # The bars get the rows that no table takes.
    gaps = rows.gap_above + rows.gap_below * (2 if rows.second_chart else 1)
    spare_rows = room - FRAME_ROWS - rows.bars - rows.event - rows.second_chart - gaps
    if not has_table or spare_rows < least_table_rows:
        return rows._replace(bars=rows.bars + spare_rows)
    return rows


def _satellite_panel(frame: Frame, sky: Sky, up: int, explanation: Explanation, box: Box) -> Grid:
    """The table under its title, and below it a line on the selected satellite's pass."""
    title = draw_table_title(frame, box.width, f"{sky.dop.satellites} of {up} used")
    if box.height < _LEAST_TABLE_ROWS:  # A notice has taken its rows, and only the count is left.
        return title
    pass_line = Grid(0, 0)
    if selected := _selected_pass(frame):
        satellite, sky_pass = selected
        pass_line = Grid(box.width, 1)
        pass_line.write_spans(0, 0, describe_pass(satellite, sky_pass, frame.calendar, box.width))

    rows = table_rows(frame.scene, sky, crossings_s(frame))
    size = box.width, box.height - title.height - pass_line.height
    counts = system_counts(frame.scene, sky)
    table = draw_table(rows, explanation.pdop_without, size, frame, counts)
    return stacked(box.width, title, table, pass_line)
