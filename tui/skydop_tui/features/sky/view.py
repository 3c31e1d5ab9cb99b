"""Draws the Sky view: the skyplot, the DOP readout and forecast, and the satellite table."""

from functools import partial

from skydop_engine.orbits.satellite import Satellite
from skydop_engine.sky.explanation import Explanation, best_addition, explain
from skydop_engine.sky.forecast import Forecast
from skydop_engine.sky.passes import PassTrack
from skydop_engine.sky.snapshot import Sighting, Sky, sky_at
from skydop_tui.canvas.dop_chart import draw_dop_chart
from skydop_tui.canvas.grid import Box, Grid, Hotspot
from skydop_tui.canvas.labels import LabelPlacer
from skydop_tui.canvas.layout import NARROW, arrange
from skydop_tui.canvas.projection import Projection
from skydop_tui.canvas.scale import whole_scale
from skydop_tui.canvas.skyplot import draw_pass, draw_satellites, plot_base
from skydop_tui.canvas.sparkline import GUTTER, draw_sparkline, draw_time_axis, time_hotspot
from skydop_tui.canvas.trails import trails
from skydop_tui.features.sky import reasons
from skydop_tui.features.sky.passes import crossings_s, current_pass
from skydop_tui.features.sky.readout import draw_readout, system_counts
from skydop_tui.features.sky.received_view import draw_receiver_view
from skydop_tui.features.sky.table import describe_pass, draw_table, is_filtered_out, table_rows
from skydop_tui.kit.state import chrome
from skydop_tui.kit.state.frame import Frame
from skydop_tui.kit.state.job_cache import in_one_step

_LEADING_HINTS = (("pause", "pause"), ("faster slower", "warp"))
_SELECTED_HINTS = (("exclude", "exclude"), ("deselect", "none"))
_OTHER_HINTS = (
    ("rotation", "rotation"),
    ("pole equator geocentre", "place"),
    ("mask", "mask"),
    chrome.VIEWS,
    ("select_previous select_next", "select"),
    ("why", "why"),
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
    ("trails", "trails"),
    ("save_site", "save"),
    ("theme", "theme"),
    ("palette", "commands"),
)

# The sizes of a panel from which it has room for more.
_SYSTEM_COUNTS_FROM_ROWS = 15
_SPACING_FROM_ROWS = 26
_CHART_FROM_ROWS = 33
_ONE_LINE_EVENT_FROM_COLUMNS = 64

_LEAST_CHART_ROWS = 8
_LEAST_TABLE_ROWS = 3
_CHART_PERCENT = 45  # Of the rows that the chart shares with the table.


def draw_sky_view(
    frame: Frame, width: int, height: int, placer: LabelPlacer, advising: bool = False
) -> Grid:
    """While `advising`, the best four are marked, and where one more satellite would help most."""
    if frame.receiver is not None and frame.receiver.status is not None:
        check = frame.receiver.assessment(frame)
        return draw_receiver_view(frame, frame.receiver.status, check, width, height, placer)

    scene = frame.scene
    sky = sky_at(scene, frame.time_s)
    explanation = explain(sky)
    shown = [one for one in sky.sightings if not is_filtered_out(scene, one.satellite, one.status)]

    grid = Grid(width, height)
    layout = arrange(Box(0, 2, width, height - 3), frame.cell_aspect, scene.whole_sphere)
    box = layout.panels[0]
    chrome.draw_status(grid, frame)
    chrome.draw_scene_line(grid, frame)

    plot = _plot(frame, sky, shown, layout.polar, placer)
    why_rows = 3 if box.width < NARROW else 2
    if advising:
        spot = best_addition(scene, sky)
        reasons.mark_advice(plot, layout.polar, sky, spot)
        why = reasons.draw_advice(sky, spot, box.width, why_rows)
    else:
        why = reasons.draw_why(frame, sky, explanation, box.width, why_rows)
    grid.paste(layout.plot.x, layout.plot.y, plot)

    readout = draw_readout(sky, len(shown), explanation.diagnosis.ellipse, box.width, frame)
    has_table = len(layout.panels) == 1
    below = _draw_dop(grid, frame, sky, readout, why, box, has_table)
    _draw_satellite_list(grid, frame, sky, explanation, below if has_table else layout.panels[1])
    _draw_footer(grid, frame)
    return grid


def _draw_footer(grid: Grid, frame: Frame) -> None:
    selected_hints = () if frame.options.selected is None else _SELECTED_HINTS
    hints = (*_LEADING_HINTS, *selected_hints, *_OTHER_HINTS)
    standing = frame.receiver.absence(frame) if frame.receiver else chrome.coverage_notice(frame)
    chrome.draw_footer(grid, frame, hints, chrome.HELP_AND_QUIT, standing=standing)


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
    tracks = None
    if frame.options.trails:
        tracks = trails(frame.scene, sky, frame.time_s, frame.clock.backwards)
    plot = plot_base(polar, frame.scene, tracks).copy()

    pass_ends = []
    if selected := _selected_pass(frame):
        satellite, sky_pass = selected
        if sky_pass is not None:
            pass_ends = draw_pass(plot, polar, satellite, sky_pass, frame.calendar)
    draw_satellites(plot, polar, shown, placer, frame.options.selected, pass_ends)
    return plot


def _draw_dop(
    grid: Grid, frame: Frame, sky: Sky, readout: Grid, why: Grid, box: Box, has_table: bool
) -> Box:
    """Stack the readout, its reason, the forecast and the next event. Returns the space below.

    On a low panel the sentences give way, so that the sparkline and some of the table always show.
    `has_table` says whether the table goes in the same panel.
    """
    forecast, fresh = frame.dop_forecast(frame.scene, box.width - GUTTER)
    counts = _system_counts(frame, sky, box)
    event_rows = 1 if box.width >= _ONE_LINE_EVENT_FROM_COLUMNS else why.height
    event = reasons.draw_event(frame, box.width, event_rows)

    spare_rows = box.height - readout.height - counts.height
    if has_table:
        spare_rows -= _LEAST_TABLE_ROWS
    sparkline = draw_sparkline(forecast, fresh, box.width, _sparkline_rows(spare_rows))
    spare_rows -= sparkline.height
    if spare_rows < why.height:
        why = Grid(0, 0)
    if spare_rows < why.height + event.height:
        event = Grid(0, 0)

    space = Grid(0, 1 if box.height >= _SPACING_FROM_ROWS else 0)
    y = box.y
    for part in (readout, counts, space, why, space, sparkline, event, space):
        grid.paste(box.x, y, part)
        y += part.height

    bottom = box.y + box.height
    free_rows = bottom - y
    if box.height >= _CHART_FROM_ROWS or (not has_table and free_rows >= _LEAST_CHART_ROWS):
        chart_rows = free_rows * _CHART_PERCENT // 100 if has_table else free_rows
        if frame.charts_ready and forecast is not None:
            grid.paste(box.x, y, _chart(frame, forecast, box.width, chart_rows))
        y += chart_rows + 1
    return Box(box.x, y, box.width, bottom - y)


def _system_counts(frame: Frame, sky: Sky, box: Box) -> Grid:
    """A line with the count of each system, or an empty grid if it is not shown."""
    if box.height < _SYSTEM_COUNTS_FROM_ROWS:
        return Grid(0, 0)
    spans = system_counts(frame.scene, sky, box.width)
    line = Grid(box.width, 1 if spans else 0)
    line.write_spans(0, 0, spans)
    return line


def _sparkline_rows(spare_rows: int) -> int:
    if spare_rows >= 36:
        return 7
    if spare_rows >= 14:
        return 5
    if spare_rows >= 9:
        return 4
    return 2


def _chart(frame: Frame, forecast: Forecast, width: int, rows: int) -> Grid:
    """The larger chart, drawn as a job since plotext takes longer than all the rest of a frame."""
    subject = frame.scene, width, rows, frame.component
    draw = partial(_draw_chart, frame, forecast, width, rows)
    chart, _ = frame.jobs.get("chart", subject, forecast, lambda _: in_one_step(draw), "never")
    if chart is None or (chart.width, chart.height) != (width, rows):
        return Grid(0, 0)
    return chart


def _draw_chart(frame: Frame, forecast: Forecast, width: int, rows: int) -> Grid:
    series = forecast.half_columns
    component = frame.component
    scale = whole_scale(getattr(series, component), getattr(forecast.usual, component))
    now_x = forecast.now_column + 0.5

    grid = Grid(width, rows)
    grid.paste(0, 0, draw_dop_chart(series, component, scale, (width, rows - 1), GUTTER, now_x))
    grid.paste(0, rows - 1, draw_time_axis(width - GUTTER))
    if key := frame.keymap.hint("next_dop"):
        grid.write_right(0, [(key, "accent+bold"), (" next", "muted")])
    grid.hotspots.append(time_hotspot(forecast, rows))
    grid.hotspots.append(Hotspot(Box(0, 0, width, 1), "next_dop"))
    return grid


def _draw_satellite_list(
    grid: Grid, frame: Frame, sky: Sky, explanation: Explanation, box: Box
) -> None:
    """Draw the table, and under it a line on the selected satellite's pass."""
    if selected := _selected_pass(frame):
        satellite, sky_pass = selected
        box = box._replace(height=box.height - 1)
        line = Grid(box.width, 1)
        line.write_spans(0, 0, describe_pass(satellite, sky_pass, frame.calendar, box.width))
        grid.paste(box.x, box.y + box.height, line)

    rows = table_rows(frame.scene, sky, crossings_s(frame))
    grid.paste(box.x, box.y, draw_table(rows, explanation.pdop_without, box, frame))
