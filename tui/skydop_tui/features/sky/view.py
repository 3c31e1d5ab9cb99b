"""Draws the Sky view: the skyplot, the DOP readout and forecast, and the satellite table."""

from skydop_engine.sky.explanation import Explanation, best_addition, explain
from skydop_engine.sky.forecast import Forecast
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

_HINTS = (
    ("pause", "pause"),
    ("faster slower", "warp"),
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
_SELECTED_HINTS = (("exclude", "exclude"), ("deselect", "none"))
_CHART_FROM_ROWS = 33
_LEAST_TABLE_ROWS = 3


def draw_sky_view(
    frame: Frame, width: int, height: int, placer: LabelPlacer, advising: bool = False
) -> Grid:
    """While `advising`, the best four are marked, and where one more satellite would help most."""
    if frame.receiver is not None and frame.receiver.status is not None:
        assessment = frame.receiver.assessment(frame)
        check = None if assessment is None else assessment.check
        return draw_receiver_view(frame, frame.receiver.status, check, width, height, placer)
    grid = Grid(width, height)
    sky = sky_at(frame.scene, frame.time_s)
    layout = arrange(Box(0, 2, width, height - 3), frame.cell_aspect, frame.scene.whole_sphere)
    chrome.draw_status(grid, frame)
    chrome.draw_scene_line(grid, frame)
    shown = [s for s in sky.sightings if not is_filtered_out(frame.scene, s.satellite, s.status)]
    plot, explanation = _plot(frame, sky, shown, layout.polar, placer), explain(sky)
    box, own_panel = layout.panels[0], len(layout.panels) > 1
    readout = draw_readout(sky, len(shown), explanation.diagnosis.ellipse, box.width, frame)
    why_rows = 3 if box.width < NARROW else 2
    if advising:
        spot = best_addition(frame.scene, sky)
        reasons.mark_advice(plot, layout.polar, sky, spot)
        why = reasons.draw_advice(sky, spot, box.width, why_rows)
    else:
        why = reasons.draw_why(frame, sky, explanation, box.width, why_rows)
    grid.paste(layout.plot.x, layout.plot.y, plot)
    y = _draw_dop(grid, frame, sky, (readout, why), box, own_panel)
    below = Box(box.x, y, box.width, box.y + box.height - y)
    _draw_satellite_list(grid, frame, sky, explanation, layout.panels[1] if own_panel else below)

    hints = (
        _HINTS if frame.options.selected is None else (*_HINTS[:2], *_SELECTED_HINTS, *_HINTS[2:])
    )
    standing = frame.receiver.absence(frame) if frame.receiver else chrome.coverage_notice(frame)
    chrome.draw_footer(grid, frame, hints, chrome.HELP_AND_QUIT, standing=standing)
    return grid


def _selected_index(frame: Frame) -> int | None:
    if frame.options.selected is None:
        return None
    satellites = frame.scene.orbits.satellites
    return next((n for n, s in enumerate(satellites) if s.id == frame.options.selected), None)


def _plot(
    frame: Frame, sky: Sky, shown: list[Sighting], polar: Projection, placer: LabelPlacer
) -> Grid:
    scene = frame.scene
    tracks = (
        trails(scene, sky, frame.time_s, frame.clock.backwards) if frame.options.trails else None
    )
    plot = plot_base(polar, scene, tracks).copy()
    ends = []
    index = _selected_index(frame)
    if index is not None and (sky_pass := current_pass(scene, index, frame.time_s)):
        ends = draw_pass(plot, polar, scene.orbits.satellites[index], sky_pass, frame.calendar)
    draw_satellites(plot, polar, shown, placer, frame.options.selected, ends)
    return plot


def _draw_dop(
    grid: Grid, frame: Frame, sky: Sky, parts: tuple[Grid, Grid], box: Box, own_panel: bool
) -> int:
    """Stack the readout, its reason, the forecast and the next event. Returns the first free row.

    On a low panel the sentences give way, so that the sparkline and some of the table always show.
    """
    readout, why = parts
    forecast, fresh = frame.dop_forecast(frame.scene, box.width - GUTTER)
    counts = Grid(box.width, 0)
    if box.height > 14 and (spans := system_counts(frame.scene, sky, box.width)):
        counts = Grid(box.width, 1)
        counts.write_spans(0, 0, spans)
    spare = box.height - readout.height - counts.height - _LEAST_TABLE_ROWS * (not own_panel)
    rows = 7 if spare >= 36 else 5 if spare >= 14 else 4 if spare >= 9 else 2
    event = reasons.draw_event(frame, box.width, 1 if box.width >= 64 else why.height)
    spare -= rows + 1
    why = why if spare >= why.height else Grid(0, 0)
    event = event if spare >= why.height + event.height else Grid(0, 0)
    gap = Grid(0, int(box.height >= 26))
    stack = [
        readout,
        counts,
        gap,
        why,
        gap,
        draw_sparkline(forecast, fresh, box.width, rows),
        event,
        gap,
    ]
    y = box.y
    for part in stack:
        grid.paste(box.x, y, part)
        y += part.height
    left = box.y + box.height - y
    if box.height >= _CHART_FROM_ROWS or (own_panel and left >= 8):
        rows = left if own_panel else left * 45 // 100
        if frame.charts_ready and forecast is not None:
            grid.paste(box.x, y, _chart(frame, forecast, box.width, rows))
        y += rows + 1
    return y


def _chart(frame: Frame, forecast: Forecast, width: int, rows: int) -> Grid:
    """The larger chart, drawn as a job since plotext takes longer than all the rest of a frame."""

    def draw() -> Grid:
        series, component, grid = forecast.half_columns, frame.component, Grid(width, rows)
        scale = whole_scale(getattr(series, component), getattr(forecast.usual, component))
        now = forecast.now_column + 0.5
        grid.paste(0, 0, draw_dop_chart(series, component, scale, (width, rows - 1), GUTTER, now))
        grid.paste(0, rows - 1, draw_time_axis(width - GUTTER))
        if key := frame.keymap.hint("next_dop"):
            grid.write_right(0, [(key, "accent+bold"), (" next", "muted")])
        grid.hotspots += time_hotspot(forecast, rows), Hotspot(Box(0, 0, width, 1), "next_dop")
        return grid

    subject = frame.scene, width, rows, frame.component
    chart, _ = frame.jobs.get("chart", subject, forecast, lambda _: in_one_step(draw), "never")
    return chart if chart and (chart.width, chart.height) == (width, rows) else Grid(0, 0)


def _draw_satellite_list(
    grid: Grid, frame: Frame, sky: Sky, explanation: Explanation, box: Box
) -> None:
    """Draw the table, and under it a line on the selected satellite's pass."""
    height = box.height
    index = _selected_index(frame)
    if index is not None:
        height -= 1
        sky_pass = current_pass(frame.scene, index, frame.time_s)
        line = Grid(box.width, 1)
        satellite = frame.scene.orbits.satellites[index]
        line.write_spans(0, 0, describe_pass(satellite, sky_pass, frame.calendar, box.width))
        grid.paste(box.x, box.y + height, line)
    rows = table_rows(frame.scene, sky, crossings_s(frame))
    grid.paste(
        box.x, box.y, draw_table(rows, explanation.pdop_without, box._replace(height=height), frame)
    )
