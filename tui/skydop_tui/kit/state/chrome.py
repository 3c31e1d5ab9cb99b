"""The lines round every view: status above, keys and notices below."""

from collections.abc import Sequence
from functools import lru_cache

from skydop_engine.geodesy.earth import Rotation
from skydop_engine.orbits.age import age_at, hard_limits_s
from skydop_engine.orbits.satellite import System
from skydop_engine.sky.selection import Selection
from skydop_tui.canvas.grid import (
    Box,
    Grid,
    Hotspot,
    StyledText,
    first_fitting,
    padded,
    shortened,
    width_of,
    wrapped,
)
from skydop_tui.canvas.layout import SMALLEST
from skydop_tui.keymap import Keymap
from skydop_tui.kit.state.frame import Frame
from skydop_tui.kit.state.notices import Notice
from skydop_tui.notation.ages import format_age, format_dated, format_epoch, format_times
from skydop_tui.notation.coordinates import format_observer
from skydop_tui.notation.durations import Precision, format_duration
from skydop_tui.notation.masks import format_scene_mask
from skydop_tui.notation.text import counted

Hint = tuple[str, str]
"""The ids of some actions, and a word for what their keys do."""
BACK_AND_HELP = (("sky_view", "sky"), ("help", "help"))
HELP_AND_QUIT = (("help", "help"), ("quit", "quit"))
VIEWS: Hint = ("*_view", "views")


def draw_status(grid: Grid, frame: Frame) -> None:
    grid.write(0, 0, " " * grid.width, "bar")
    pace = f"{'◄' if frame.clock.backwards else '►'} {frame.clock.warp:g}×"
    if frame.clock.paused:
        pace = f"paused {pace}" if grid.width >= 60 else "paused"
    pace_span = (f"  {pace}", "bar+accent+bold" if frame.clock.paused else "bar")
    clock = first_fitting(
        max(grid.width - 22, 28),
        [(frame.calendar.format(frame.time_s), "bar+strong"), pace_span],
        [(frame.calendar.format_short(frame.time_s), "bar+strong"), pace_span],
    )
    grid.write_right(0, clock, margin=1)

    room = grid.width - width_of(clock) - 3
    coordinates = format_observer(frame.scene.observer)
    name = frame.place_name or coordinates
    if frame.activity:
        grid.write(1, 0, shortened(frame.activity, room), "bar+accent+bold")
        return
    title = (name, "bar+strong")
    place = [title, (f"  {coordinates}", "bar")] if frame.place_name else [title]
    choices = ([("skydop  ", "bar+accent+bold"), *place], place)
    grid.write_spans(1, 0, first_fitting(room, *choices, [(shortened(name, room), "bar+strong")]))


def with_new_clock(grid: Grid, frame: Frame) -> Grid:
    """A copy of a drawn grid in which only the status line is redrawn."""
    fresh = Grid(grid.width, 1)
    draw_status(fresh, frame)
    fresh.characters += grid.characters[1:]
    fresh.roles += grid.roles[1:]
    fresh.height, fresh.hotspots = grid.height, grid.hotspots
    return fresh


def draw_scene_line(grid: Grid, frame: Frame) -> None:
    grid.write(0, 1, " " * grid.width, "bar")
    spans = _scene_line(frame, grid.width - 2)
    grid.write_spans(1, 1, [(text, f"bar+{role}".removesuffix("+text")) for text, role in spans])


def _scene_line(frame: Frame, width: int) -> Sequence[StyledText]:
    """Describe orbits, rotation and mask, shorter as width shrinks. Warnings are cut last."""
    scene = frame.scene
    age = age_at(scene.orbits, frame.time_s)
    dated: list[StyledText] = [(f", {counted(len(scene.orbits.satellites), 'satellite')}", "muted")]
    aged: list[StyledText] = []
    if age is not None:
        doubtful = age.stale or age.uncovered or age.extrapolated
        role = "warning" if doubtful else "muted"
        dated = [(f" {format_dated(age)}", role)]
        aged = [(f" {format_age(age)}", role)] if doubtful else [(f" {format_epoch(age)}", role)]
        if age.stale_satellites and not doubtful:
            old: StyledText = (f", {age.stale_satellites} stale", "warning")
            dated, aged = [*dated, old], [*aged, old]

    oddity = _odd_rotation(scene.rotation)
    rotation = [(" │ ", "muted"), (oddity, "warning") if oddity else ("Earth turning", "muted")]
    odd_rotation = rotation if oddity else []
    if chosen := _filter_in_force(scene.selection):
        rotation = odd_rotation = [*odd_rotation, (" │ ", "muted"), (chosen, "warning")]
    mask = [(" │ ", "muted"), (format_scene_mask(scene), "muted")]
    unsaved = [(" (unsaved)", "warning")] if frame.unsaved else []
    tails = [
        dated + rotation + mask + unsaved,
        dated + odd_rotation + mask + unsaved,
        aged + odd_rotation + mask + unsaved,
        dated + odd_rotation,
        aged + odd_rotation,
    ]
    name = scene.orbits.name
    tail = first_fitting(width - min(len(name), 18), *tails)
    return [(shortened(name, max(width - width_of(tail), 4)), "text"), *tail]


def _filter_in_force(selection: Selection) -> str:
    """The user's choice of satellites in a few words, such as "only G,E not G05"."""

    def listed(ids: frozenset[str] | None) -> str:
        return (
            ",".join(sorted(ids or ()))
            if len(ids or ()) < 3
            else counted(len(ids or ()), "satellite")
        )

    systems = ",".join(system for system in System if system in (selection.systems or ()))
    parts = {
        "only": " ".join(filter(None, (systems, listed(selection.only)))),
        "not": listed(selection.exclude),
        "and": listed(selection.include),
    }
    return " ".join(f"{word} {ids}" for word, ids in parts.items() if ids)


def _odd_rotation(rotation: Rotation) -> str | None:
    """How the Earth differs from one that has always turned, if it does."""
    if not rotation.turning:
        return "Earth stopped"
    side = "behind" if rotation.lag_s > 0 else "ahead"
    return (
        f"Earth {format_duration(rotation.lag_s, Precision.ROUGH)} {side}"
        if abs(rotation.lag_s) >= 0.5
        else None
    )


def draw_footer(
    grid: Grid,
    frame: Frame,
    hints: Sequence[Hint],
    last: Sequence[Hint] = BACK_AND_HELP,
    rows: int = 1,
    standing: Notice | None = None,
) -> None:
    """Draw as many `hints` as fit, always those in `last`, and any notice above them.

    A `standing` notice shows whenever the frame has none of its own.
    """
    offered = tuple(hint for hint in hints if not frame.unavailable.issuperset(hint[0].split()))
    keys = _hint_rows(frame.keymap, grid.width, rows, offered, tuple(last))
    grid.paste(0, grid.height - rows, keys)
    if notice := frame.notice or standing:
        lines = wrapped("! " * notice.problem + notice.text, grid.width - 2)[: grid.height // 2]
        role = "warning+selected" if notice.problem else "accent+selected"
        bars = [padded(f" {line}", grid.width) for line in lines]
        grid.write_lines(0, grid.height - rows - len(lines), bars, role)


@lru_cache(maxsize=4)
def _hint_rows(
    keymap: Keymap, width: int, rows: int, hints: tuple[Hint, ...], last: tuple[Hint, ...]
) -> Grid:
    grid = Grid(width, rows, "bar")
    waiting, closing = ([hint for hint in some if keymap.hint(hint[0])] for some in (hints, last))

    def length(hint: Hint) -> int:
        return len(f"{keymap.hint(hint[0])} {hint[1]}")

    # The gaps narrow where that is what it takes to fit the first six hints.
    gap = 2 if sum(length(hint) + 2 for hint in (*waiting[:6], *closing)) <= width * rows else 1
    closing_x = x = width - 1 + gap - sum(length(hint) + gap for hint in closing)
    for hint in closing:
        x = _write_hint(grid, x, rows - 1, keymap, hint) + gap
    for y in range(rows):
        x, limit = 1, closing_x - gap if y == rows - 1 else width
        while waiting and x + length(waiting[0]) <= limit:
            x = _write_hint(grid, x, y, keymap, waiting.pop(0)) + gap
    return grid


def _write_hint(grid: Grid, x: int, y: int, keymap: Keymap, hint: Hint) -> int:
    """Write keys and their word. A click on a key runs its action, and on the word the first."""
    keys, ids = keymap.hint(hint[0]), keymap.matching(hint[0])
    end = grid.write_spans(x, y, [(keys, "bar+accent+bold"), (f" {hint[1]}", "bar")])
    grid.hotspots.append(Hotspot(Box(x, y, end - x, 1), ids[0]))
    for action_id in ids:
        if (at := keys.find(key := keymap.shown(action_id))) >= 0:
            grid.hotspots.append(Hotspot(Box(x + at, y, len(key), 1), action_id))
    return end


def coverage_notice(frame: Frame) -> Notice | None:
    """A notice that explains the empty sky while the clock is outside precise orbits' span."""
    limits_s = hard_limits_s(frame.scene.orbits)
    age = limits_s and age_at(frame.scene.orbits, frame.time_s)
    if not (limits_s and age and age.uncovered):
        return None
    what, ends_s = ("have a gap from", age.gap_s) if age.gap_s else ("span only", limits_s)
    key = frame.keymap.shown("go_to_time")
    return Notice(f"The orbits {what} {format_times(ends_s)}. {key} goes to a time.", True)


def rotation_notice(frame: Frame) -> Notice | None:
    """A warning that the Earth was stopped. People act on plans, so the status is not enough."""
    state = _odd_rotation(frame.scene.rotation)
    if frame.scene.orbits.simulated or state is None:
        return None
    key = frame.keymap.shown
    turn = "" if frame.scene.rotation.turning else f"{key('rotation')} then "
    return Notice(f"{state}: this is not the real sky. {turn}{key('reset_time')} mends it.", True)


def too_small(width: int, height: int) -> Grid | None:
    """A screen that asks for a larger terminal, or None if this one is large enough."""
    min_width, min_height = SMALLEST
    if width >= min_width and height >= min_height:
        return None
    grid = Grid(width, height)
    text = f"skydop needs {min_width}×{min_height} cells, and this terminal has {width}×{height}."
    grid.write_lines(0, 0, wrapped(f"{text} Enlarge it, or press ctrl+q to quit.", width))
    return grid
