"""The Sky view's readout: the DOP, its rating, the model and the ellipse."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache

from skydop_engine.accuracy.dop import Dop, NoFix
from skydop_engine.accuracy.least_squares import Model
from skydop_engine.accuracy.solution import Ellipse
from skydop_engine.orbits.satellite import System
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

_ELLIPSE_SIZE = 7, 3


def draw_readout(sky: Sky, up: int, ellipse: Ellipse | None, width: int, frame: Frame) -> Grid:
    """The figures, with the error ellipse beside them. `up` is how many satellites are shown."""
    dop, narrow = sky.dop, width < NARROW
    room = width if narrow else width - _ELLIPSE_SIZE[0] - 1
    first, geometrical = headline(dop), ("geometrical", "geom.", format_geometrical(sky))
    used = [(f"{dop.satellites} of {up}", "text"), (" used", "muted")]
    lines: list[Sequence[StyledText]] = [first_fitting(width, first, first[1:])]
    if isinstance(dop, Dop):
        values = {"H": dop.hdop, "V": dop.vdop, "T": dop.tdop, "G": dop.gdop}
        figures = [(f"{k}DOP", k, format_dop(v)) for k, v in values.items() if v is not None]
        lines += [_figures(figures[:2], room), _figures([geometrical], room)]
        if figures[2:] and not narrow:
            lines.insert(2, _figures(figures[2:], room))
    else:
        reason = _short_reason(dop) if narrow else dop.reason
        lines += [[(reason, "poor")], [(wrapped(_advice(sky, frame.keymap), width)[0], "muted")]]
        lines += [[]] * (sky.model is not Model.PAPER and not narrow)  # So that no row moves.
    model = [("model ", "muted"), (sky.model.value, "text")]
    meaning = (f": {MODEL_MEANINGS[sky.model]}", "muted")
    beside_ellipse = len(lines) <= _ELLIPSE_SIZE[1]
    lines.append(
        first_fitting(room if beside_ellipse else width, [*model, meaning], model, model[1:])
    )
    lines += [used] * narrow
    grid = Grid(width, len(lines))
    for y, line in enumerate(lines):
        grid.write_spans(0, y, line)
    if not narrow and width_of(first + used) < width:
        grid.write_right(0, used)
    if not narrow and ellipse is not None:
        grid.paste(min(room + 1, 36), 1, _draw_ellipse(ellipse, frame.cell_aspect))
    return grid


def _draw_ellipse(ellipse: Ellipse, cell_aspect: float) -> Grid:
    """The ellipse's shape and bearing, as large as fits. The HDOP beside it gives its size."""
    # Whole steps of shape and bearing keep the dots from flickering as the sky turns.
    ratio = max(round(ellipse.minor_m / ellipse.major_m * 20), 1) / 20
    return _ellipse_cells(Ellipse(1.0, ratio, 10 * round(ellipse.bearing_deg / 10)), cell_aspect)


@lru_cache(maxsize=2)
def _ellipse_cells(shape: Ellipse, cell_aspect: float) -> Grid:
    grid, (east, north) = Grid(*_ELLIPSE_SIZE), shape.outline_m(120)
    rows = min(grid.height / 2, grid.width / 2 / cell_aspect) - 0.05
    trace(
        grid, (grid.width / 2 + rows * cell_aspect * east, grid.height / 2 - rows * north), "hdop"
    )
    if grid.characters[grid.height // 2][grid.width // 2] == " ":
        grid.write(grid.width // 2, grid.height // 2, "+", "muted")
    return grid


def _figures(figures: Sequence[tuple[str, str, str]], width: int) -> Sequence[StyledText]:
    """The fullest line that fits. Each figure is a name, a short name and a value."""

    def line(brief: bool, gap: str) -> list[StyledText]:
        spans = []
        for name, short, value in figures:
            spans += [(f"{short if brief else name} ", "muted"), (value, "text"), (gap, "text")]
        return spans[:-1]

    choices = line(False, "   "), line(False, "  "), line(True, "  "), line(True, " ")
    return first_fitting(width, *choices)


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


def system_counts(scene: Scene, sky: Sky, width: int) -> Sequence[StyledText]:
    """How many of each system are in use, if there are several."""
    present = sorted(set(scene.systems[scene.eligible].tolist()))
    if len(present) < 2:
        return []
    systems = [list(System)[number] for number in present]
    used = Counter(s.satellite.system for s in sky.sightings if s.status is Status.USED)

    def line(names: Mapping[System, str], gap: str) -> list[StyledText]:
        return [(f"{names[s]}{used[s]}{gap}", system_role(s)) for s in systems]

    full, letters = {s: f"{SYSTEM_NAMES[s]} " for s in systems}, {s: f"{s}:" for s in systems}
    return first_fitting(width + 1, line(full, "  "), line(letters, "  "), line(letters, " "), [])
