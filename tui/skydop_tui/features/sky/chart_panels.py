"""The Sky view's charts: the sparkline with the next event, and HDOP beside VDOP."""

from functools import partial

from skydop_engine.accuracy.dop import Dop
from skydop_engine.sky import events
from skydop_engine.sky.forecast import Forecast
from skydop_engine.sky.snapshot import Sky
from skydop_tui.canvas.dop_bars import GUTTER
from skydop_tui.canvas.dop_chart import draw_dop_lines, title_of
from skydop_tui.canvas.grid import Box, Grid, Hotspot, shortened, stacked, wrapped
from skydop_tui.canvas.scale import Scale
from skydop_tui.canvas.sparkline import (
    EVENT_MARK,
    draw_forecast_bars,
    draw_time_axis,
    time_hotspot,
    usual_scale,
)
from skydop_tui.kit.state.chrome import draw_title
from skydop_tui.kit.state.frame import Frame
from skydop_tui.kit.state.job_cache import in_one_step
from skydop_tui.notation.reasons import format_event

FRAME_ROWS = 2
"""The rows that a chart's title and its axis of time take."""
_HORIZONTAL_AND_VERTICAL = ("hdop", "vdop")


def draw_sparkline(frame: Frame, sky: Sky, width: int, bar_rows: int, event_rows: int) -> Grid:
    """The chosen kind of DOP as bars, and in `event_rows` below them the next sudden change."""
    forecast, fresh = frame.dop_forecast(frame.scene, width - GUTTER)
    event, is_searched = frame.upcoming_event()

    name, _ = title_of(frame.component)
    titles = [[name, (" forecast", "heading")], [name]]
    if not fresh:
        titles = [[name, (" working…", "warning")], [name, ("…", "warning")]]
    hints = [("next_dop", frame.next_component.upper())]
    if event is not None and event_rows:
        hints.append(("next_event", f"to {EVENT_MARK}"))

    bars = Grid(width, bar_rows)
    event_column = None
    if forecast is not None:
        scale = _scale(forecast, sky, (frame.component,))
        known = [(frame.time_s, sky.dop)] if fresh else []
        if fresh and event is not None:
            known.append((event.time_s, event.dop))
        bars = draw_forecast_bars(forecast, frame.component, scale, bar_rows, known)
        if event is not None and event_rows:
            event_column = forecast.column_at(event.time_s)

    return stacked(
        width,
        draw_title(frame, width, titles, hints),
        bars,
        draw_time_axis(width - GUTTER, event_column),
        _draw_event(frame, event, Grid(width, event_rows), is_searched=is_searched),
    )


def _scale(forecast: Forecast, sky: Sky, components: tuple[str, ...]) -> Scale:
    """The scene's own scale, which widens only while a present value lies outside it."""
    scale = usual_scale(components, forecast)
    if isinstance(sky.dop, Dop):
        for component in components:
            scale = scale.holding(getattr(sky.dop, component))
    return scale


def _draw_event(frame: Frame, event: events.Event | None, grid: Grid, *, is_searched: bool) -> Grid:
    """The next sudden change in words, which a click goes to. It is blank while that is unknown."""
    if grid.height == 0:
        return grid
    if event is None:
        if is_searched and len(frame.scene.orbits.satellites) <= events.MOST_SATELLITES:
            grid.write(0, 0, "No sudden change is near.", "muted")
        return grid

    x = grid.write(0, 0, f"{EVENT_MARK} ", "accent+bold")
    lines = wrapped(format_event(event, frame.time_s), grid.width - x)
    last_row = grid.height - 1
    lines[last_row:] = [shortened(" ".join(lines[last_row:]), grid.width - x)]
    grid.write_lines(x, 0, lines)
    grid.hotspots.append(Hotspot(Box(0, 0, grid.width, grid.height), "next_event"))
    return grid


def draw_hdop_and_vdop(frame: Frame, sky: Sky, width: int, rows: int) -> Grid:
    """Both on one scale, since the paper's second claim is about how they compare."""
    horizontal, vertical = ("━━ HDOP", "hdop+bold"), ("··· VDOP", "vdop+bold")
    gap = ("  ", "text")
    explained = [horizontal, (" ground", "muted"), gap, vertical, (" height", "muted")]
    title = draw_title(frame, width, [explained, [horizontal, gap, vertical]])

    lines = Grid(width, rows - FRAME_ROWS)
    forecast, _ = frame.dop_forecast(frame.scene, width - GUTTER)
    if frame.charts_ready and forecast is not None:
        # This is a job, since plotext takes longer than all the rest of a frame.
        scale = _scale(forecast, sky, _HORIZONTAL_AND_VERTICAL)
        draw = partial(draw_dop_lines, forecast, _HORIZONTAL_AND_VERTICAL, scale, lines.height)
        subject = frame.scene, width, rows
        moment = forecast, scale
        chart, _ = frame.jobs.get("chart", subject, moment, lambda _: in_one_step(draw), "never")
        if chart is not None and (chart.width, chart.height) == (lines.width, lines.height):
            lines.paste(0, 0, chart)
            lines.hotspots.append(time_hotspot(forecast, lines.height))
    return stacked(width, title, lines, draw_time_axis(width - GUTTER))
