"""The Sky view's answer to "why": a sentence on the geometry, the best four, and the next event."""

from skydop_engine.accuracy.geometrical import BestFour
from skydop_engine.sky import events
from skydop_engine.sky.explanation import BestAddition, Explanation
from skydop_engine.sky.snapshot import Sighting, Sky
from skydop_tui.canvas.backdrop import mark
from skydop_tui.canvas.grid import Box, Grid, Hotspot, first_fitting, shortened, wrapped
from skydop_tui.canvas.projection import Projection
from skydop_tui.canvas.symbols import BEST_SPOT, CORNER, format_geometrical
from skydop_tui.kit.state.chrome import Hint
from skydop_tui.kit.state.frame import Frame
from skydop_tui.notation.numbers import format_dop
from skydop_tui.notation.reasons import format_event, format_why


def draw_event(frame: Frame, width: int, rows: int) -> Grid:
    """The next sudden change of the DOP. It is blank while that is not known."""
    event, fresh = frame.upcoming_event()
    if event is not None:
        text = format_event(event, frame.time_s)
        return _with_key(frame, text, ("next_event", "go there"), width, rows)

    grid = Grid(width, rows)
    searched = len(frame.scene.orbits.satellites) <= events.MOST_SATELLITES
    if fresh and searched:
        grid.write(0, 0, "No sudden change is near.", "muted")
    return grid


def draw_why(frame: Frame, sky: Sky, explanation: Explanation, width: int, rows: int) -> Grid:
    return _with_key(frame, format_why(sky, explanation), ("why", "best 4"), width, rows)


def draw_advice(sky: Sky, spot: BestAddition | None, width: int, rows: int) -> Grid:
    """Name the marks that `mark_advice` puts on the plot."""
    grid = Grid(width, rows)
    if best_four := _best_four(sky):
        four = "best four " + " ".join(sighting.satellite.id for sighting in best_four)
    else:
        four = f"no best four: {format_geometrical(sky)}"
    grid.write_spans(0, 0, [(f"{CORNER} ", "tdop+bold"), (shortened(four, width - 2), "text")])

    spot_mark = (f"{BEST_SPOT} ", "accent+bold")
    choices = [[spot_mark, (text, "text")] for text in _spot_wordings(spot)]
    grid.write_spans(0, 1, first_fitting(width, *choices))
    return grid


def _spot_wordings(spot: BestAddition | None) -> list[str]:
    """Where one more satellite would help most, from the longest wording to the shortest."""
    if spot is None:
        return ["one more is not enough"]
    azimuth, elevation = f"{spot.azimuth_deg:g}°", f"{spot.elevation_deg:g}°"
    pdop = format_dop(spot.pdop)
    return [
        f"one more at az {azimuth} el {elevation}: PDOP {pdop}",
        f"one more at {azimuth}/{elevation}: PDOP {pdop}",
        f"one more at {azimuth}/{elevation}: {pdop}",
        f"+1: {pdop}",
    ]


def mark_advice(plot: Grid, polar: Projection, sky: Sky, spot: BestAddition | None) -> None:
    """Mark the four satellites of the geometrical DOP, and the best place for one more."""
    if spot is not None:
        mark(plot, *polar.cell(spot.azimuth_deg, spot.elevation_deg), BEST_SPOT, "accent+selected")
    for corner in _best_four(sky):
        mark(plot, *polar.cell(corner.azimuth_deg, corner.elevation_deg), CORNER, "tdop+bold")


def _best_four(sky: Sky) -> list[Sighting]:
    """The four satellites of the geometrical DOP, or none if the sky has no such DOP."""
    if not isinstance(sky.geometrical, BestFour):
        return []
    return [sky.sightings[index] for index in sky.geometrical.indices]


def _with_key(frame: Frame, text: str, hint: Hint, width: int, rows: int) -> Grid:
    """Wrapped text, followed by a key if there is room. A click anywhere presses that key."""
    lines = wrapped(text, width)
    last_row = rows - 1
    if len(lines) > rows:
        lines[last_row:] = [shortened(" ".join(lines[last_row:]), width)]
    grid = Grid(width, rows)
    grid.write_lines(0, 0, lines)

    action_id, word = hint
    if key := frame.keymap.hint(action_id):
        taken = len(lines[last_row]) if len(lines) == rows else 0
        key_only = [(key, "accent+bold")]
        with_word = [*key_only, (f" {word}", "muted")]
        grid.write_right(last_row, first_fitting(width - taken - 1, with_word, key_only, []))
    grid.hotspots.append(Hotspot(Box(0, 0, width, rows), action_id))
    return grid
