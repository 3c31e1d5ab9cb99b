"""The figures of the sky before and after an edit of the mask: a table, and PDOP sparklines."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from skydop_engine.accuracy.dop import USABLE_PDOP, Dop
from skydop_engine.geodesy.timescales import DAY_S, HOUR_S
from skydop_engine.masks.mask import Mask
from skydop_engine.planning.costs import Costs, sky_costs
from skydop_engine.planning.span import Span
from skydop_engine.sky.forecast import Forecast
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.snapshot import Sky
from skydop_tui.canvas.dop_bars import GUTTER
from skydop_tui.canvas.grid import Grid, StyledText
from skydop_tui.canvas.layout import NARROW
from skydop_tui.canvas.sparkline import draw_forecast_bars, draw_time_axis, usual_scale
from skydop_tui.canvas.symbols import format_geometrical, rating
from skydop_tui.kit.state.frame import Frame
from skydop_tui.kit.state.job_cache import Cached
from skydop_tui.notation.numbers import format_dop, format_percent

_MOST_SIGHTLINES = 40_000  # For the open share, so that it follows a key at once.
_SHORTEST_STEP_S = 300.0
_COSTS_RENEWED_S = 6 * HOUR_S  # The day that is sampled moves on by this much at a time.
_LABELS = {"usable": f"time at PDOP ≤ {USABLE_PDOP:g}"}
_NARROW_LABELS = {"cut-off": "cut", "antenna": "ant", "open sky": "open"}
_COLUMN_ENDS = (24, 33)
_NARROW_COLUMN_ENDS = (10, 16)


@dataclass(frozen=True)
class MaskFigures:
    """What is known of the sky under one mask. `costs` is None until they are computed."""

    mask: Mask
    sky: Sky
    forecast: Cached[Forecast]
    costs: Costs | None


class BeforeAndAfter(NamedTuple):
    """The figures of the mask in force, and those of the draft."""

    before: MaskFigures
    after: MaskFigures


def compare_masks(frame: Frame, edited: Mask, panel_width: int) -> BeforeAndAfter:
    """The figures as far as they are known. Jobs are started for the rest."""
    columns = panel_width - GUTTER
    before = _figures_of(frame, frame.scene, columns, slot="forecast")
    after = _figures_of(frame, replace(frame.scene, mask=edited), columns, slot="draft")
    return BeforeAndAfter(before, after)


def _figures_of(frame: Frame, scene: Scene, columns: int, slot: str) -> MaskFigures:
    if not scene.orbits.satellites:
        return MaskFigures(scene.mask, frame.sky(scene), Cached(None, fresh=True), costs=None)
    costs = _costs(frame, scene, f"{slot} costs")
    forecast = frame.dop_forecast(scene, columns, slot)
    return MaskFigures(scene.mask, frame.sky(scene), forecast, costs)


def _costs(frame: Frame, scene: Scene, slot: str) -> Costs | None:
    """What the mask's parts hide of the satellites over a day, once that is computed."""
    if not scene.mask.parts:
        return Costs(1.0, ())

    start_s = frame.time_s // _COSTS_RENEWED_S * _COSTS_RENEWED_S
    step_s = DAY_S * len(scene.orbits.satellites) / _MOST_SIGHTLINES
    day = Span(start_s, DAY_S, max(step_s, _SHORTEST_STEP_S))
    costs: Cached[Costs] = frame.jobs.get(
        slot, scene, day, lambda _: sky_costs([scene], day), eager="always"
    )
    return costs.value if costs.fresh else None


def draw_table(
    panel: Grid, y: int, names: list[str], compared: BeforeAndAfter, *, on_antenna: bool
) -> int:
    """Draw a table with a row for each named figure. Returns the next free row."""
    narrow = panel.width < NARROW
    model = compared.before.sky.model.value
    if narrow:
        panel.write(0, y, model, "muted")
        y += 1  # The columns' titles have no room beside it.
    else:
        panel.write(0, y, f"model {model}", "muted")

    labels = _NARROW_LABELS if narrow else _LABELS
    for row, name in enumerate(names, y + 1):
        label = labels.get(name, name)
        if on_antenna and name == "antenna":
            panel.write(0, row, f"►{label}", "accent+bold")
        else:
            panel.write(0, row, label, "muted")

    ends = _NARROW_COLUMN_ENDS if narrow else _COLUMN_ENDS
    for title, figures, end in zip(("before", "after"), compared, ends, strict=True):
        cells = _cells(figures, narrow=narrow)
        column = [(title, "heading"), *(cells[name] for name in names)]
        for row, (text, role) in enumerate(column, y):
            panel.write(end - len(text), row, text, role)
    return y + 1 + len(names)


def _cells(figures: MaskFigures, *, narrow: bool) -> dict[str, StyledText]:
    """Each figure as it stands in the table, by the name of its row."""
    dop = figures.sky.dop
    forecast, fresh = figures.forecast
    missing = "–" if fresh and forecast is None else "…"  # It will never come, or has not yet.

    open_sky = missing
    if figures.costs is not None:
        decimals = 0 if narrow else 1
        open_sky = format_percent(figures.costs.open_share, decimals)

    usable = missing
    if fresh and forecast is not None:
        usable = format_percent(forecast.samples.usable_share())

    texts = {
        "cut-off": f"{figures.mask.cutoff_deg:g}°",
        "antenna": f"{round(figures.mask.antenna_m, 2):g} m",
        "open sky": open_sky,
        "used": str(dop.satellites),
        "HDOP": format_dop(dop.hdop if isinstance(dop, Dop) else None),
        "VDOP": format_dop(dop.vdop if isinstance(dop, Dop) else None),
        "geometrical": format_geometrical(figures.sky),
        "usable": usable,
    }
    cells = {name: (text, "text") for name, text in texts.items()}
    cells["PDOP"] = _pdop_cell(figures.sky, narrow=narrow)
    return cells


def _pdop_cell(sky: Sky, *, narrow: bool) -> StyledText:
    if not isinstance(sky.dop, Dop):
        text = "none" if narrow else "no fix"
        return text, "poor+bold"
    _, role = rating(sky.dop.pdop)
    return format_dop(sky.dop.pdop), f"{role}+bold"


def draw_sparklines(panel: Grid, y: int, bar_rows: int, compared: BeforeAndAfter) -> int:
    """Draw the PDOP forecast before and after the edit, on one scale. Returns the next free row."""
    forecasts = [figures.forecast for figures in compared]
    known = [forecast for forecast, _ in forecasts if forecast is not None]
    present_dops = [figures.sky.dop for figures in compared if isinstance(figures.sky.dop, Dop)]
    for title, (forecast, fresh) in zip(("before", "after"), forecasts, strict=True):
        title_end = panel.write(0, y, f"PDOP {title}", "heading")
        if not fresh:
            panel.write(title_end, y, " …", "warning")
        if forecast is not None:
            scale = usual_scale(("pdop",), *known)
            for dop in present_dops:
                scale = scale.holding(dop.pdop)
            panel.paste(0, y + 1, draw_forecast_bars(forecast, "pdop", scale, bar_rows))
        y += 1 + bar_rows
    panel.paste(0, y, draw_time_axis(panel.width - GUTTER))
    return y + 1
