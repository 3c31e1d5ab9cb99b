"""Beside the editor's plot: the figures before and after the edit, and the list of obstacles."""

from dataclasses import dataclass, replace

from skydop_engine.accuracy.dop import USABLE_PDOP, Dop
from skydop_engine.geodesy.timescales import DAY_S, HOUR_S
from skydop_engine.masks.mask import Curtain, Mask
from skydop_engine.planning.costs import Costs, sky_costs
from skydop_engine.planning.span import Span
from skydop_engine.receiver.checking.learning import Proposal
from skydop_engine.sky.forecast import Forecast
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.snapshot import Sky
from skydop_tui.canvas.grid import Box, Grid, StyledText, first_fitting, padded, shortened, wrapped
from skydop_tui.canvas.layout import NARROW
from skydop_tui.canvas.projection import COARSE_DEG, FINE_DEG
from skydop_tui.canvas.sparkline import GUTTER, draw_bars, draw_time_axis, scale_of
from skydop_tui.canvas.symbols import format_geometrical, rating
from skydop_tui.features.mask.evidence import LEGEND
from skydop_tui.kit.state.frame import Frame
from skydop_tui.kit.state.job_cache import Cached
from skydop_tui.notation.masks import describe, format_curtain, format_declination, name_of
from skydop_tui.notation.numbers import format_dop, format_percent

ANTENNA_STEPS_M = {COARSE_DEG: 0.5, FINE_DEG: 0.1}
_SPARKLINE_ROWS = ((42, 9), (30, 4), (27, 3), (20, 2), (0, 1))  # By the height of the panel.
_MOST_SIGHTLINES = 40_000  # For the open share, so that it follows a key at once.
_DETAILS = ("HDOP", "VDOP", "geometrical")


@dataclass(frozen=True)
class Draft:
    """The editor's state, for drawing. `activity` names the drag under way, if there is one.

    `declination_deg` is set while typed bearings are magnetic.
    """

    mask: Mask
    azimuth_deg: float
    elevation_deg: float
    step_deg: float
    selected: int | None
    activity: str | None
    on_antenna: bool = False
    proposal: Proposal | None = None
    declination_deg: float | None = None


@dataclass(frozen=True)
class _Side:
    """What is known of the mask before the edit, or after it."""

    mask: Mask
    sky: Sky
    forecast: Cached[Forecast]
    costs: Costs | None


def _side(frame: Frame, scene: Scene, columns: int, slot: str) -> _Side:
    count = len(scene.orbits.satellites)
    if not count:
        return _Side(scene.mask, frame.sky(scene), Cached(None, True), None)
    costs: Cached[Costs] = Cached(Costs(1.0, ()), True)
    if scene.mask.parts:
        step_s = max(300.0, DAY_S * count / _MOST_SIGHTLINES)
        day = Span(frame.time_s // (6 * HOUR_S) * 6 * HOUR_S, DAY_S, step_s)
        start = lambda _: sky_costs([scene], day)  # noqa: E731
        costs = frame.jobs.get(f"{slot} costs", scene, day, start, eager="always")
    forecast = frame.dop_forecast(scene, columns, slot)
    return _Side(scene.mask, frame.sky(scene), forecast, costs.value if costs.fresh else None)


def draw_panels(grid: Grid, frame: Frame, draft: Draft, boxes: tuple[Box, ...]) -> None:
    """Fill one or two boxes. With two, the sparklines have the second."""
    box, has_orbits = boxes[0], bool(frame.scene.orbits.satellites)
    sides = [
        _side(frame, scene, box.width - GUTTER, slot)
        for scene, slot in (
            (frame.scene, "forecast"),
            (replace(frame.scene, mask=draft.mask), "draft"),
        )
    ]
    panel, gap, top = Grid(box.width, box.height), int(box.height > 22), 2 + (box.height > 16)
    _draw_heading(panel, draft)
    names = _row_names(draft, sides, box)
    listed = len(draft.mask.parts) + 2 * bool(draft.mask.obstacles)
    spare = box.height - top - 1 - len(names) - listed - 2 * gap
    rows = next(rows for least, rows in _SPARKLINE_ROWS if box.height >= least)
    charted = has_orbits and len(boxes) == 1 and draft.proposal is None
    if listed and spare < (2 * rows + 3) * charted:  # The list comes before the details.
        spare += sum(name in _DETAILS for name in names)
        names = [name for name in names if name not in _DETAILS]
        rows = max(min(rows, (spare - 3) // 2), 1)
        charted &= box.width >= NARROW or not draft.mask.obstacles
    y = _draw_comparison(panel, top, names, sides, draft.on_antenna) + gap
    if draft.proposal is not None:
        for line in LEGEND:
            panel.write_spans(0, y, line)
            y += 1
    elif charted:
        y = _draw_sparklines(panel, y, rows, [side.forecast for side in sides]) + gap
    _draw_parts(panel, y, frame, draft, sides[1].costs)
    grid.paste(box.x, box.y, panel)
    for box in boxes[1:] if has_orbits else ():
        panel = Grid(box.width, box.height)
        _draw_sparklines(panel, 0, 4 if box.height >= 11 else 3, [side.forecast for side in sides])
        grid.paste(box.x, box.y, panel)


def _draw_heading(panel: Grid, draft: Draft) -> None:
    title: StyledText = ("Mask editor", "heading")
    doing: list[StyledText] = []
    if draft.activity:
        doing = [(f" {draft.activity} ", "accent+selected")]
    elif draft.declination_deg is not None:
        doing = [(f"compass {format_declination(draft.declination_deg)}", "accent")]
    panel.write_spans(0, 0, first_fitting(panel.width, [title, ("  ", "text"), *doing], doing))
    azimuth, elevation = (f"{round(a, 1):g}°" for a in (draft.azimuth_deg, draft.elevation_deg))
    where = [("az ", "muted"), (azimuth, "strong"), ("  el ", "muted"), (elevation, "strong")]
    step = f"{ANTENNA_STEPS_M[draft.step_deg]:g} m" if draft.on_antenna else f"{draft.step_deg:g}°"
    full = [("cursor ", "muted"), *where, ("  step ", "muted"), (step, "text")]
    panel.write_spans(0, 1, first_fitting(panel.width, full, full[1:], where))


def _row_names(draft: Draft, sides: list[_Side], box: Box) -> list[str]:
    before, after = (side.mask for side in sides)
    names = ["cut-off"]
    if draft.on_antenna or after.obstacles or before.antenna_m != after.antenna_m:
        names.append("antenna")
    if (before.parts or after.parts) and (box.width >= NARROW or after.obstacles):
        names.append("open sky")
    names += ["used", "PDOP"]
    return names + [*_DETAILS, "usable"] * (box.width >= NARROW and box.height >= 16)


def _draw_comparison(
    panel: Grid, y: int, names: list[str], sides: list[_Side], on_antenna: bool
) -> int:
    """Draw a table of the figures before and after the edit. Returns the next free row."""
    narrow, model = panel.width < NARROW, sides[0].sky.model.value
    panel.write(0, y, model if narrow else f"model {model}", "muted")
    y += narrow
    labels = {"usable": f"time at PDOP ≤ {USABLE_PDOP:g}"}
    if narrow:
        labels = {"cut-off": "cut", "antenna": "ant", "open sky": "open"}
    for row, name in enumerate(names, y + 1):
        chosen = on_antenna and name == "antenna"
        panel.write(
            0, row, "►" * chosen + labels.get(name, name), "accent+bold" if chosen else "muted"
        )
    for side, title, end in zip(
        sides, ("before", "after"), (10, 16) if narrow else (24, 33), strict=True
    ):
        figures = _figures(side, narrow)
        for row, (text, role) in enumerate(
            [(title, "heading"), *map(figures.__getitem__, names)], y
        ):
            panel.write(end - len(text), row, text, role)
    return y + len(names) + 1


def _figures(side: _Side, narrow: bool) -> dict[str, StyledText]:
    dop, (forecast, fresh) = side.sky.dop, side.forecast
    waiting = "–" if fresh and forecast is None else "…"
    texts = {
        "cut-off": f"{side.mask.cutoff_deg:g}°",
        "antenna": f"{round(side.mask.antenna_m, 2):g} m",
        "open sky": f"{100 * side.costs.open_share:.{1 - narrow}f} %" if side.costs else waiting,
        "used": str(dop.satellites),
        "HDOP": format_dop(dop.hdop if isinstance(dop, Dop) else None),
        "VDOP": format_dop(dop.vdop if isinstance(dop, Dop) else None),
        "geometrical": format_geometrical(side.sky),
        # Rounding down keeps a short outage from reading as 100 %.
        "usable": f"{int(forecast.usable_share * 100)} %" if fresh and forecast else waiting,
    }
    pdop = "none" if narrow else "no fix", "poor+bold"
    if isinstance(dop, Dop):
        pdop = format_dop(dop.pdop), f"{rating(dop.pdop)[1]}+bold"
    return {name: (text, "text") for name, text in texts.items()} | {"PDOP": pdop}


def _draw_sparklines(panel: Grid, y: int, rows: int, forecasts: list[Cached[Forecast]]) -> int:
    """Draw the PDOP forecast before and after the edit. Returns the next free row."""
    known = [forecast for forecast, _ in forecasts if forecast is not None]
    for title, (forecast, fresh) in zip(("before", "after"), forecasts, strict=True):
        panel.write_spans(0, y, [(f"PDOP {title}", "heading"), ("" if fresh else " …", "warning")])
        if forecast is not None:
            panel.paste(0, y + 1, draw_bars(forecast, rows, scale_of(*known)))
        y += rows + 1
    panel.paste(0, y, draw_time_axis(panel.width - GUTTER))
    return y + 1


def _draw_parts(panel: Grid, y: int, frame: Frame, draft: Draft, costs: Costs | None) -> None:
    """List the page of parts that holds the selected one, with what each takes; then a note."""
    parts, room = draft.mask.parts, panel.height - y
    if room < 1:
        return
    lines = wrapped(_note(frame, draft), panel.width)
    if draft.mask.obstacles and len(parts) + len(lines) > room > 3:
        lines = lines[:2]
        room -= len(lines)
    start = y + min(len(parts), room)
    start += bool(parts) and start + len(lines) < panel.height
    if start + len(lines) <= panel.height:
        panel.write_lines(0, start, lines, "muted")
    first, width = (draft.selected or 0) // room * room, min(panel.width, 40)
    for row, number in enumerate(range(first, min(first + room, len(parts))), y):
        part, chosen = parts[number], number == draft.selected
        name = (
            format_curtain(part) if isinstance(part, Curtain) and not part.name else name_of(part)
        )
        share = (
            f" {format_percent(costs.each[number].lost_share)}" if costs and width >= NARROW else ""
        )
        text = shortened(f"{'►' if chosen else ' '}{number + 1:2}. {name}", width - len(share))
        role = "accent+bold" if chosen else "text"
        panel.write_spans(0, row, [(padded(text, width - len(share)), role), (share, "warning")])


def _note(frame: Frame, draft: Draft) -> str:
    """What was measured of the selected obstacle, or else advice."""
    key, mask = frame.keymap.shown, draft.mask
    if draft.on_antenna:
        if not mask.obstacles:
            return "Its height matters only to what has a distance, such as a wall or a tree."
        return (
            f"{key('mask_raise')} and {key('mask_lower')} show what a taller or shorter pole buys."
        )
    if draft.selected is not None and draft.selected >= len(mask.curtains):
        return describe(mask.parts[draft.selected], named=False)
    if mask.obstacles:
        return f"{key('mask_next')} selects one, and {key('mask_type')} changes it."
    if mask.curtains:
        return f"To hang one overhead, press {key('mask_resize')} twice and raise its bottom."
    return (
        f"Press {key('mask_add')} to draw a curtain here, or {key('mask_wall')} or "
        f"{key('mask_tree')} to type a wall or a tree."
    )
