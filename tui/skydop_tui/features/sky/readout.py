"""The Sky view's readout: the DOP, its rating, the model and the ellipse."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from skydop_engine.accuracy.dop import Dop, NoFix
from skydop_engine.accuracy.least_squares import Model
from skydop_engine.accuracy.solution import Ellipse
from skydop_engine.orbits.satellite import SYSTEMS
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.snapshot import Sky, Status
from skydop_tui.canvas.backdrop import trace
from skydop_tui.canvas.grid import Grid, StyledText, first_fitting, width_of, wrapped
from skydop_tui.canvas.layout import NARROW
from skydop_tui.canvas.symbols import MODEL_MEANINGS, format_geometrical, headline, system_role
from skydop_tui.keymap import Keymap
from skydop_tui.kit.state.frame import Frame
from skydop_tui.notation.numbers import format_dop
from skydop_tui.notation.selections import SYSTEM_NAMES

_ELLIPSE_COLUMNS = 7
_ELLIPSE_ROWS = 3
_FARTHEST_ELLIPSE_X = 36
_ELLIPSE_POINTS = 120
_ELLIPSE_INSET_ROWS = 0.05  # It keeps the outermost dots within the grid.
# Whole steps of shape and bearing keep the dots from flickering as the sky turns.
_RATIO_STEPS = 20
_BEARING_STEP_DEG = 10

type _Line = Sequence[StyledText]


class _Figure(NamedTuple):
    name: str
    short_name: str
    value: str


def draw_readout(sky: Sky, up: int, ellipse: Ellipse | None, width: int, frame: Frame) -> Grid:
    """The figures, with the error ellipse beside them. `up` is how many satellites are shown."""
    narrow = width < NARROW
    beside_ellipse = width if narrow else width - _ELLIPSE_COLUMNS - 1
    pdop = headline(sky.dop)
    used = [(f"{sky.dop.satellites} of {up}", "text"), (" used", "muted")]

    lines = [first_fitting(width, pdop, pdop[1:])]
    if isinstance(sky.dop, Dop):
        lines += _dop_lines(sky, sky.dop, beside_ellipse, narrow)
    else:
        lines += _no_fix_lines(sky, sky.dop, frame.keymap, width)
    model_width = beside_ellipse if len(lines) <= _ELLIPSE_ROWS else width
    lines.append(_model_line(sky.model, model_width))
    if narrow:
        lines.append(used)

    grid = Grid(width, len(lines))
    for y, line in enumerate(lines):
        grid.write_spans(0, y, line)
    if not narrow and width_of(pdop + used) < width:
        grid.write_right(0, used)
    if not narrow and ellipse is not None:
        x = min(beside_ellipse + 1, _FARTHEST_ELLIPSE_X)
        grid.paste(x, 1, _draw_ellipse(_rounded_shape(ellipse), frame.cell_aspect))
    return grid


def _dop_lines(sky: Sky, dop: Dop, width: int, narrow: bool) -> list[_Line]:
    """HDOP and VDOP; TDOP and GDOP if the model has a clock; and the geometrical DOP."""
    lines = [_figures_line(_dop_figures(H=dop.hdop, V=dop.vdop), width)]
    with_clock = _dop_figures(T=dop.tdop, G=dop.gdop)
    if with_clock and not narrow:
        lines.append(_figures_line(with_clock, width))
    geometrical = _Figure("geometrical", "geom.", format_geometrical(sky))
    lines.append(_figures_line([geometrical], width))
    return lines


def _dop_figures(**by_letter: float | None) -> list[_Figure]:
    return [
        _Figure(f"{letter}DOP", letter, format_dop(value))
        for letter, value in by_letter.items()
        if value is not None
    ]


def _figures_line(figures: Sequence[_Figure], width: int) -> _Line:
    """The fullest line that fits."""

    def line(gap: str, *, short_names: bool = False) -> _Line:
        spans = []
        for figure in figures:
            name = figure.short_name if short_names else figure.name
            spans += [(f"{name} ", "muted"), (figure.value, "text"), (gap, "text")]
        return spans[:-1]

    return first_fitting(
        width, line("   "), line("  "), line("  ", short_names=True), line(" ", short_names=True)
    )


def _no_fix_lines(sky: Sky, no_fix: NoFix, keymap: Keymap, width: int) -> list[_Line]:
    """The reason and some advice, in as many lines as the DOP takes, so that no row moves."""
    narrow = width < NARROW
    reason = _short_reason(no_fix) if narrow else no_fix.reason
    advice = wrapped(_advice(sky, keymap), width)[0]
    lines: list[_Line] = [[(reason, "poor")], [(advice, "muted")]]
    if sky.model is not Model.PAPER and not narrow:
        lines.append([])
    return lines


def _short_reason(no_fix: NoFix) -> str:
    return f"{no_fix.needed} needed" if no_fix.satellites < no_fix.needed else "singular"


def _advice(sky: Sky, keymap: Keymap) -> str:
    """Name the key that is most likely to bring a fix back."""
    statuses = {sighting.status for sighting in sky.sightings}
    if Status.EXCLUDED in statuses:
        return f"{keymap.shown('include_all')} includes all"
    if Status.MASKED in statuses:
        return f"{keymap.shown('mask')} edits the mask"
    return f"{keymap.shown('hour_on')} skips an hour"


def _model_line(model: Model, width: int) -> _Line:
    label = ("model ", "muted")
    name = (model.value, "text")
    meaning = (f": {MODEL_MEANINGS[model]}", "muted")
    return first_fitting(width, [label, name, meaning], [label, name], [name])


def _rounded_shape(ellipse: Ellipse) -> Ellipse:
    """An ellipse's shape and bearing, at unit size. The HDOP beside it gives its real size."""
    ratio_steps = max(round(ellipse.minor_m / ellipse.major_m * _RATIO_STEPS), 1)
    bearing_deg = _BEARING_STEP_DEG * round(ellipse.bearing_deg / _BEARING_STEP_DEG)
    return Ellipse(1.0, ratio_steps / _RATIO_STEPS, bearing_deg)


@lru_cache(maxsize=2)
def _draw_ellipse(shape: Ellipse, cell_aspect: float) -> Grid:
    """An ellipse of unit size, as large as fits, with a cross at its centre if there is room."""
    grid = Grid(_ELLIPSE_COLUMNS, _ELLIPSE_ROWS)
    radius_rows = min(grid.height / 2, grid.width / 2 / cell_aspect) - _ELLIPSE_INSET_ROWS
    east, north = shape.outline_m(_ELLIPSE_POINTS)
    x = grid.width / 2 + radius_rows * cell_aspect * east
    y = grid.height / 2 - radius_rows * north
    trace(grid, (x, y), "hdop")

    centre_x, centre_y = grid.width // 2, grid.height // 2
    if grid.characters[centre_y][centre_x] == " ":
        grid.write(centre_x, centre_y, "+", "muted")
    return grid


def system_counts(scene: Scene, sky: Sky, width: int) -> Sequence[StyledText]:
    """How many of each system are in use, if there are several."""
    numbers = sorted(set(scene.systems[scene.eligible].tolist()))
    if len(numbers) < 2:
        return []
    systems = [SYSTEMS[number] for number in numbers]
    used = Counter(seen.satellite.system for seen in sky.sightings if seen.status is Status.USED)

    named = [(f"{SYSTEM_NAMES[one]} {used[one]}  ", system_role(one)) for one in systems]
    lettered = [(f"{one}:{used[one]}  ", system_role(one)) for one in systems]
    tight = [(f"{one}:{used[one]} ", system_role(one)) for one in systems]
    return first_fitting(width + 1, named, lettered, tight, [])  # The last space may overhang.
