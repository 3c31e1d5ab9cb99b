"""Draws the Lab: satellites placed by hand, and every figure that follows from them."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from skydop_engine.accuracy.dop import Dop
from skydop_engine.accuracy.geometrical import BestFour
from skydop_engine.accuracy.least_squares import Model
from skydop_engine.accuracy.solution import lowest_pdop
from skydop_engine.arrays import FloatArray
from skydop_engine.masks.mask import Mask
from skydop_engine.paper.layouts import MODELS, Layout, LayoutFindings, examine
from skydop_engine.paper.tables import table_1_curves
from skydop_engine.sky.snapshot import Sky, sky_of_directions
from skydop_tui.canvas.backdrop import backdrop, mark, trace
from skydop_tui.canvas.charts import Curve, even_axes, line_chart
from skydop_tui.canvas.grid import Grid, StyledText, first_fitting, shortened, width_of, wrapped
from skydop_tui.canvas.labels import LabelPlacer
from skydop_tui.canvas.projection import Projection
from skydop_tui.canvas.skyplot import draw_satellites
from skydop_tui.canvas.symbols import format_geometrical
from skydop_tui.kit.state.chrome import draw_footer
from skydop_tui.kit.state.frame import Frame
from skydop_tui.notation.numbers import format_dop, format_signed

_MODEL_ROLES = ("hdop", "vdop")
_GEOMETRICAL_ROLE = "tdop"
_BEST_FOUR = "◆"
_BLOCK_WIDTH, _PANEL_WIDTH = 19, 43
_RING_RANGE_DEG = (-20, 80)
_PLOT_RADIUS_M = 4.0  # The scale of the error ellipses: from the middle of the plot to its rim.
_HINTS = (
    ("lab_left lab_right lab_up lab_down", "move"),
    ("lab_next", "next"),
    ("lab_raise lab_lower", "ring"),
    ("lab_add", "add"),
    ("lab_remove", "remove"),
    ("lab_mirror", "mirror"),
    ("lab_pick", "layout"),
    ("lab_from_sky", "from sky"),
    ("lab_type", "type"),
    ("lab_undo", "undo"),
    ("lab_step", "step"),
    ("lab_previous_layout lab_next_layout", "browse"),
)


@dataclass(frozen=True)
class Experiment:
    """A layout of satellites, with a note on what to notice. Without `names` they are numbered."""

    title: str
    layout: Layout
    note: str
    names: tuple[str, ...] = ()
    changed: bool = False
    preset: int | None = None

    @property
    def ids(self) -> tuple[str, ...]:
        return self.names or tuple(f"{n + 1:02}" for n in range(len(self.layout)))

    @property
    def ring_deg(self) -> list[float]:
        """The elevations of the satellites that are not at the zenith or nadir."""
        return [elevation_deg for _, elevation_deg in self.layout if abs(elevation_deg) < 90]


def draw_lab_view(
    frame: Frame,
    experiment: Experiment,
    selected: int | None,
    step_deg: float,
    size: tuple[int, int],
    placer: LabelPlacer,
) -> Grid:
    width, height = size
    grid = Grid(width, height)
    sky = sky_of_directions(experiment.layout, Model.PAPER)
    findings = [examine(experiment.layout, model) for model in MODELS]
    _draw_title(grid, experiment, selected, step_deg)

    footer_rows = 1 if width >= 132 else 2
    note_rows = 0 if height < 22 else -(-220 // (width - 2))
    rows = height - 1 - footer_rows - note_rows
    panel_width = _PANEL_WIDTH if width >= 72 else _BLOCK_WIDTH + 3
    below = any(elevation_deg < 0 for _, elevation_deg in experiment.layout)
    polar = Projection.within(width - panel_width - 2, rows, frame.cell_aspect, below)
    left = int(width > 80)
    plot = _plot(polar, experiment, sky, findings, selected, placer)
    grid.paste(left, 1 + (rows - polar.height) // 2, plot)

    x = left + polar.width + 1 + left
    panel = Grid(width - x - 1, rows)
    y = _draw_figures(panel, sky, findings)
    if frame.charts_ready and panel.height - y >= 6:
        _draw_curves(panel, y + (panel.height > 20), experiment, sky)
    grid.paste(x, 1, panel)
    note = f"At first: {experiment.note}" if experiment.changed else experiment.note
    role = "muted" if experiment.changed else "text"
    grid.write_lines(1, 1 + rows, wrapped(note, width - 2)[:note_rows], role)
    draw_footer(grid, frame, _HINTS, rows=footer_rows)
    return grid


def _draw_title(grid: Grid, experiment: Experiment, selected: int | None, step_deg: float) -> None:
    grid.write(0, 0, " " * grid.width, "bar")
    where: list[StyledText] = []
    if selected is not None:
        azimuth_deg, elevation_deg = (round(angle, 1) for angle in experiment.layout[selected])
        angles = f" az {azimuth_deg:g}° el {elevation_deg:g}°"
        where = [(experiment.ids[selected], "bar+strong"), (angles, "bar")]
    right = first_fitting(grid.width - 46, [*where, (f"  step {step_deg:g}°", "bar+muted")], where)
    grid.write_right(0, right, margin=1)
    title = experiment.title + (", changed" if experiment.changed else "")
    shown = shortened(title, grid.width - width_of(right) - 9)
    grid.write_spans(1, 0, [("Lab  ", "bar+accent+bold"), (shown, "bar+strong")])


def _plot(
    polar: Projection,
    experiment: Experiment,
    sky: Sky,
    findings: list[LayoutFindings],
    selected: int | None,
    placer: LabelPlacer,
) -> Grid:
    """The skyplot with each model's error ellipse, and the best four satellites marked."""
    plot = backdrop(polar, None if polar.rim_elevation_deg < 0 else Mask(0)).copy()
    for result, role in reversed(list(zip(findings, _MODEL_ROLES, strict=True))):
        if result.ellipse is not None:
            east, north = (metres / _PLOT_RADIUS_M for metres in result.ellipse.outline_m(600))
            inside = np.hypot(east, north) < 1
            trace(plot, polar.offset(east[inside], north[inside]), role)
    sightings = [
        replace(sighting, satellite=replace(sighting.satellite, id=name))
        for sighting, name in zip(sky.sightings, experiment.ids, strict=True)
    ]
    chosen = None if selected is None else experiment.ids[selected]
    draw_satellites(plot, polar, sightings, placer, chosen)
    for index in sky.geometrical.indices if isinstance(sky.geometrical, BestFour) else ():
        role = f"{_GEOMETRICAL_ROLE}+{'selected' if index == selected else 'bold'}"
        mark(plot, *polar.cell(*experiment.layout[index]), _BEST_FOUR, role)
    return plot


def _draw_figures(panel: Grid, sky: Sky, findings: list[LayoutFindings]) -> int:
    """Draw the DOPs and the ellipse's figures, side by side if they fit. Returns the next row."""
    roomy = panel.width >= 50
    left = Grid(_BLOCK_WIDTH + 3 * (roomy or panel.width < _PANEL_WIDTH), 8)
    right = Grid(_PANEL_WIDTH - _BLOCK_WIDTH - 2 + 2 * roomy, 8)
    dops = [result.dop for result in findings]
    _row(left, 0, "", [model.value for model in MODELS], heading=True)
    for y, name in enumerate(("pdop", "hdop", "vdop", "tdop", "gdop"), 1):
        no_fix = "no fix" if y == 1 else "–"
        values = [format_dop(getattr(d, name)) if isinstance(d, Dop) else no_fix for d in dops]
        _row(left, y, name.upper(), values)
    count = len(sky.sightings)
    geometrical = format_geometrical(sky)
    name = "geometrical" if len(geometrical) + 14 <= left.width else "geom."
    left.write_spans(0, 6, [(f"{_BEST_FOUR} ", _GEOMETRICAL_ROLE), (name, "muted")])
    left.write_right(6, [(geometrical, "text")])
    left.write(0, 7, f"bound 3/√{count if count >= 3 else 'n'}", "muted")
    left.write_right(7, [(format_dop(lowest_pdop(count) if count >= 3 else None), "text")])

    ellipses = [result.ellipse for result in findings]
    _row(right, 0, "Ellipse", [model.value for model in MODELS], heading=True)
    _row(right, 1, "long m", [format_dop(e.major_m if e else None) for e in ellipses])
    _row(right, 2, "short m", [format_dop(e.minor_m if e else None) for e in ellipses])
    _row(right, 3, "along", [_bearing(result) for result in findings])
    right.write(0, 4, "Shift by 1 m on all", "heading")
    for axis, name in enumerate(("east m", "north m", "up m")):
        _row(right, 5 + axis, name, [_shift(result, axis) for result in findings])

    panel.paste(0, 0, left)
    if panel.width >= _PANEL_WIDTH:
        panel.paste(min(panel.width - right.width, left.width + 5), 0, right)
        return 8
    if panel.height < 16:  # The ellipse is on the plot, so its figures give way.
        right.characters, right.roles, right.height = right.characters[4:], right.roles[4:], 4
    panel.paste(0, 8, right)
    return 8 + right.height


def _bearing(result: LayoutFindings) -> str:
    if result.ellipse is None:
        return "–"
    return "round" if result.ellipse.round else f"{round(result.ellipse.bearing_deg) % 180}°"


def _shift(result: LayoutFindings, axis: int) -> str:
    if result.shift_enu_m is None:
        return "–"
    metres = result.shift_enu_m[axis]
    return format_signed(metres, 2 if abs(metres) < 10 else 0)


def _row(block: Grid, y: int, name: str, values: list[str], heading: bool = False) -> None:
    """Write a name and one value for each of the two models."""
    block.write(0, y, name, "heading" if heading else "muted")
    for value, margin, role in zip(values, (9, 0), _MODEL_ROLES, strict=True):
        margin = min(margin, block.width - len(name) - len(value) - 1)
        block.write_right(y, [(value, f"{role}+bold" if heading else "text")], margin)


@cache
def _table_1() -> tuple[FloatArray, dict[str, FloatArray]]:
    elevations_deg = np.linspace(*_RING_RANGE_DEG, 101)
    return elevations_deg, table_1_curves(elevations_deg)


def _draw_curves(panel: Grid, y: int, experiment: Experiment, sky: Sky) -> None:
    """Chart Table 1's curves, and this layout's values at the mean elevation of its ring."""
    legend = [("● paper PDOP ", _MODEL_ROLES[0]), (f"{_BEST_FOUR} geometrical", _GEOMETRICAL_ROLE)]
    title = ("Table 1  ", "heading")
    panel.write_spans(0, y, first_fitting(panel.width, [title, *legend], legend))
    axes = even_axes(2, panel.width - 2, panel.height - y - 2, _RING_RANGE_DEG, 3)
    elevations_deg, curves = _table_1()
    roles = {"mathematical": _MODEL_ROLES[0], "geometrical": _GEOMETRICAL_ROLE}
    ring_deg = sum(experiment.ring_deg) / len(experiment.ring_deg) if experiment.ring_deg else None
    if ring_deg is not None and not _RING_RANGE_DEG[0] <= ring_deg <= _RING_RANGE_DEG[1]:
        ring_deg = None
    drawn = [Curve(elevations_deg, curves[kind], role) for kind, role in roles.items()]
    chart = line_chart(axes, drawn, ring_deg)
    points = {_BEST_FOUR: sky.geometrical.dop} if isinstance(sky.geometrical, BestFour) else {}
    if isinstance(sky.dop, Dop):
        points["●"] = sky.dop.pdop
    if ring_deg is not None:
        for symbol, dop in points.items():
            chart.write(*axes.cell(ring_deg, dop), "▲" if dop > axes.top else symbol, "strong")
    panel.paste(0, y + 1, chart)
    panel.write(0, panel.height - 1, "ring", "muted")
    for at_deg in range(0, 61, 15 if panel.width > 36 else 30):
        panel.write(axes.cell(at_deg, 0)[0], panel.height - 1, f"╵{at_deg}°", "muted")
