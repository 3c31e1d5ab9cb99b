"""The lines round every view: status above, keys and notices below."""

from collections.abc import Sequence
from functools import lru_cache

from skydop_engine.geodesy.earth import Rotation
from skydop_engine.orbits.age import age_at, hard_limits_s
from skydop_engine.orbits.satellite import System
from skydop_engine.sky.selection import Selection
from skydop_engine.wording import counted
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

Hint = tuple[str, str]
"""The ids of some actions, and a word for what their keys do."""
BACK_AND_HELP = (("sky_view", "sky"), ("help", "help"))
HELP_AND_QUIT = (("help", "help"), ("quit", "quit"))
VIEWS: Hint = ("*_view", "views")
_MOST_IDS_LISTED = 2
_HINTS_THAT_MATTER = 6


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
    fresh.height = grid.height
    fresh.hotspots = grid.hotspots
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
            dated.append(old)
            aged.append(old)

    oddity = _odd_rotation(scene.rotation)
    rotation = [(" │ ", "muted"), (oddity, "warning") if oddity else ("Earth turning", "muted")]
    odd_rotation = rotation if oddity else []
    if chosen := _filter_in_force(scene.selection):
        odd_rotation = [*odd_rotation, (" │ ", "muted"), (chosen, "warning")]
        rotation = odd_rotation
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
        if ids is not None and len(ids) > _MOST_IDS_LISTED:
            return counted(len(ids), "satellite")
        return ",".join(sorted(ids or ()))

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
    if abs(rotation.lag_s) < 0.5:
        return None
    side = "behind" if rotation.lag_s > 0 else "ahead"
    return f"Earth {format_duration(rotation.lag_s, Precision.ROUGH)} {side}"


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
    notice = frame.notice or standing
    if notice is not None:
        text = f"! {notice.text}" if notice.problem else notice.text
        lines = wrapped(text, grid.width - 2)[: grid.height // 2]
        role = "warning+selected" if notice.problem else "accent+selected"
        bars = [padded(f" {line}", grid.width) for line in lines]
        grid.write_lines(0, grid.height - rows - len(lines), bars, role)


@lru_cache(maxsize=4)
def _hint_rows(
    keymap: Keymap, width: int, rows: int, hints: tuple[Hint, ...], last: tuple[Hint, ...]
) -> Grid:
    """The rows of the footer: `last` at the right of the lowest, and `hints` in what is left."""
    grid = Grid(width, rows, "bar")
    waiting = [hint for hint in hints if keymap.hint(hint[0])]
    closing = [hint for hint in last if keymap.hint(hint[0])]

    def length(hint: Hint) -> int:
        action_ids, word = hint
        return len(f"{keymap.hint(action_ids)} {word}")

    # The gaps narrow where that is what it takes to fit the hints that matter most.
    roomy_length = sum(length(hint) + 2 for hint in (*waiting[:_HINTS_THAT_MATTER], *closing))
    gap = 2 if roomy_length <= width * rows else 1

    closing_length = sum(length(hint) + gap for hint in closing) - gap
    closing_x = width - 1 - closing_length
    x = closing_x
    for hint in closing:
        x = _write_hint(grid, x, rows - 1, keymap, hint) + gap

    for y in range(rows):
        x = 1
        limit_x = closing_x - gap if y == rows - 1 else width
        while waiting and x + length(waiting[0]) <= limit_x:
            x = _write_hint(grid, x, y, keymap, waiting.pop(0)) + gap
    return grid


def _write_hint(grid: Grid, x: int, y: int, keymap: Keymap, hint: Hint) -> int:
    """Write keys and their word. A click on a key runs its action, and on the word the first."""
    patterns, word = hint
    keys = keymap.hint(patterns)
    action_ids = keymap.matching(patterns)
    end = grid.write_spans(x, y, [(keys, "bar+accent+bold"), (f" {word}", "bar")])
    grid.hotspots.append(Hotspot(Box(x, y, end - x, 1), action_ids[0]))
    for action_id in action_ids:
        key = keymap.shown(action_id)
        if key in keys:
            grid.hotspots.append(Hotspot(Box(x + keys.index(key), y, len(key), 1), action_id))
    return end


def coverage_notice(frame: Frame) -> Notice | None:
    """A notice that explains the empty sky while the clock is outside precise orbits' span."""
    limits_s = hard_limits_s(frame.scene.orbits)
    if limits_s is None:
        return None
    age = age_at(frame.scene.orbits, frame.time_s)
    if age is None or not age.uncovered:
        return None
    if age.gap_s:
        problem = f"The orbits have a gap from {format_times(age.gap_s)}."
    else:
        problem = f"The orbits span only {format_times(limits_s)}."
    return Notice(f"{problem} {frame.keymap.shown('go_to_time')} goes to a time.", problem=True)


def rotation_notice(frame: Frame) -> Notice | None:
    """A warning that the Earth was stopped. People act on plans, so the status is not enough."""
    state = _odd_rotation(frame.scene.rotation)
    if frame.scene.orbits.simulated or state is None:
        return None
    keys = frame.keymap.shown("reset_time")
    if not frame.scene.rotation.turning:
        keys = f"{frame.keymap.shown('rotation')} then {keys}"
    return Notice(f"{state}: this is not the real sky. {keys} puts it right.", problem=True)


def too_small(width: int, height: int) -> Grid | None:
    """A screen that asks for a larger terminal, or None if this one is large enough."""
    min_width, min_height = SMALLEST
    if width >= min_width and height >= min_height:
        return None
    grid = Grid(width, height)
    text = f"skydop needs {min_width}×{min_height} cells, and this terminal has {width}×{height}."
    grid.write_lines(0, 0, wrapped(f"{text} Enlarge it, or press ctrl+q to quit.", width))
    return grid
