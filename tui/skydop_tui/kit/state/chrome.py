"""What stands round every view besides its header: keys, notices and the titles of panels."""

from collections.abc import Sequence
from functools import lru_cache

from skydop_engine.orbits.age import age_at, hard_limits_s
from skydop_tui.canvas.grid import (
    Box,
    Grid,
    Hotspot,
    StyledText,
    first_fitting,
    width_of,
    wrapped,
)
from skydop_tui.canvas.layout import SMALLEST, ScreenLayout, arrange
from skydop_tui.keymap import Keymap
from skydop_tui.kit.state.frame import Frame
from skydop_tui.kit.state.header import odd_rotation
from skydop_tui.kit.state.notices import Notice
from skydop_tui.notation.ages import format_times

Hint = tuple[str, str]
"""The ids of some actions, and a word for what their keys do."""
HELP_AND_QUIT = (("help", "help"), ("quit", "quit"))
_HINTS_THAT_MATTER = 5
_RULE = "─"


def draw_footer(
    grid: Grid,
    frame: Frame,
    hints: Sequence[Hint],
    last: Sequence[Hint] = HELP_AND_QUIT,
    rows: int = 1,
    standing: Notice | None = None,
    notice_box: Box | None = None,
) -> None:
    """Draw as many `hints` as fit, always those in `last`, and any notice.

    A `standing` notice shows whenever the frame has none of its own. The notice goes at the
    bottom of `notice_box`, and without one across the screen above the keys.
    """
    keys = _hint_rows(frame.keymap, grid.width, rows, _offered(frame, hints), tuple(last))
    grid.paste(0, grid.height - rows, keys)
    notice = frame.notice or standing
    if notice is not None:
        box = notice_box or _above_footer(grid, rows)
        bars = _draw_notice(notice, box)
        grid.paste(box.x, box.y + box.height - bars.height, bars)


def _offered(frame: Frame, hints: Sequence[Hint]) -> tuple[Hint, ...]:
    """The hints that have a key which can act now."""
    return tuple(
        (action_ids, word)
        for action_ids, word in hints
        if frame.keymap.hint(action_ids) and not frame.unavailable.issuperset(action_ids.split())
    )


def _above_footer(grid: Grid, footer_rows: int) -> Box:
    rows = grid.height // 2
    return Box(0, grid.height - footer_rows - rows, grid.width, rows)


def _notice_lines(notice: Notice, width: int) -> list[str]:
    text = f"! {notice.text}" if notice.problem else notice.text
    return wrapped(text, width - 2)


def _draw_notice(notice: Notice, box: Box) -> Grid:
    lines = _notice_lines(notice, box.width)[: box.height]
    role = "warning+selected" if notice.problem else "accent+selected"
    bars = Grid(box.width, len(lines), role)
    bars.write_lines(1, 0, lines, role)
    if notice.offer is not None:
        bars.hotspots.append(Hotspot(Box(0, 0, bars.width, bars.height), notice.offer))
    return bars


def arrange_round_notice(
    frame: Frame, body: Box, standing: Notice | None = None, *, whole_sphere: bool = False
) -> tuple[ScreenLayout, Box]:
    """A plot and its panels, and the box for a notice, which never covers the plot.

    It lies over the foot of the last panel. Where that is too small for it, it has rows of its
    own, and the plot shrinks for as long as it shows.
    """
    layout = arrange(body, frame.cell_aspect, whole_sphere)
    panel = layout.panels[-1]
    notice = frame.notice or standing
    rows = 0 if notice is None else len(_notice_lines(notice, panel.width))
    if notice is None or rows <= panel.height // 2:
        return layout, _foot_of(panel, rows)
    rows = min(len(_notice_lines(notice, body.width)), body.height // 2)
    above = body._replace(height=body.height - rows)
    return arrange(above, frame.cell_aspect, whole_sphere), _foot_of(body, rows)


def _foot_of(box: Box, rows: int) -> Box:
    return Box(box.x, box.y + box.height - rows, box.width, rows)


def above_notice(box: Box, notice_box: Box) -> Box:
    """The part of a panel that a notice leaves free."""
    return box._replace(height=min(box.height, notice_box.y - box.y))


def draw_title(
    frame: Frame, width: int, titles: Sequence[Sequence[StyledText]], hints: Sequence[Hint] = ()
) -> Grid:
    """A panel's top border, with the first of some titles that fits beside the panel's keys."""
    offered = _offered(frame, hints)
    return _title_row(frame.keymap, width, tuple(map(tuple, titles)), offered)


@lru_cache(maxsize=16)
def _title_row(
    keymap: Keymap, width: int, titles: tuple[tuple[StyledText, ...], ...], hints: tuple[Hint, ...]
) -> Grid:
    def keys_width(shown: Sequence[Hint]) -> int:
        return sum(
            len(f" {keymap.hint(action_ids)} {word}".rstrip()) + 2 for action_ids, word in shown
        )

    # The words of the keys give way first, then the longer titles, and at last the keys.
    bare = tuple((action_ids, "") for action_ids, _ in hints)
    room = width - len("─  ")
    title = first_fitting(room - keys_width(bare), *titles)
    room -= width_of(title)
    shown = next((some for some in (hints, bare, bare[:1]) if keys_width(some) <= room), ())

    row = Grid(width, 1)
    row.write(0, 0, _RULE * width, "grid")
    row.write_spans(1, 0, [(" ", "text"), *title, (" ", "text")])
    x = width - keys_width(shown)
    for hint in shown:
        end = _write_hint(row, row.write(x, 0, " "), 0, keymap, hint, "muted")
        x = row.write(end, 0, " ") + len(_RULE)
    return row


def write_hint(grid: Grid, x: int, y: int, frame: Frame, hint: Hint) -> None:
    """Write a key and its word where they belong, outside the footer and the titles."""
    if _offered(frame, [hint]):
        _write_hint(grid, x, y, frame.keymap, hint, "muted")


@lru_cache(maxsize=4)
def _hint_rows(
    keymap: Keymap, width: int, rows: int, hints: tuple[Hint, ...], last: tuple[Hint, ...]
) -> Grid:
    """The rows of the footer: `last` at the right of the lowest, and `hints` in what is left."""
    grid = Grid(width, rows, "bar")
    waiting = list(hints)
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
        x = _write_hint(grid, x, rows - 1, keymap, hint, "bar") + gap

    for y in range(rows):
        x = 1
        limit_x = closing_x - gap if y == rows - 1 else width
        while waiting and x + length(waiting[0]) <= limit_x:
            x = _write_hint(grid, x, y, keymap, waiting.pop(0), "bar") + gap
    return grid


def _write_hint(grid: Grid, x: int, y: int, keymap: Keymap, hint: Hint, role: str) -> int:
    """Write keys and their word. A click on a key runs its action, and on the word the first."""
    patterns, word = hint
    keys = keymap.hint(patterns)
    action_ids = keymap.matching(patterns)
    end = grid.write_spans(x, y, [(keys, f"{role}+accent+bold"), (f" {word}".rstrip(), role)])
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
    state = odd_rotation(frame.scene.rotation)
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
