"""Draws a step's caption: a heading with the keys, and a few lines of text."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from skydop_tui.canvas.grid import Box, Grid, Hotspot, cells_of, shortened, wrapped
from skydop_tui.canvas.layout import SMALLEST
from skydop_tui.features.tour.placeholders import VALUES
from skydop_tui.features.tour.tour_file import Step
from skydop_tui.keymap import Keymap
from skydop_tui.kit.state.frame import Frame

_USUAL_ROWS = 3
_MOST_ROWS = 6
_TWO_ROWS_FROM_COLUMNS = 120
_LABEL_FROM_COLUMNS = 60
_LEAST_TITLE_COLUMNS = 6
_BAR_ROLE = "accent+selected"
_KEY_ROLE = "bar+accent+bold"


class CaptionBar(NamedTuple):
    """What the bar above a caption says.

    `position` is such as 3/15. `back` and `onward` are the words beside the keys that turn.
    """

    position: str
    title: str
    action_ids: Sequence[str]
    back: str
    onward: str


class _CaptionCell(NamedTuple):
    """One cell of a caption, and the action that a click on it runs."""

    character: str
    role: str
    action_id: str | None


def caption_rows(lines: int, width: int, height: int) -> int:
    """The rows for so many lines. Short captions all get the same, so that the plot stays put."""
    _, least_view_rows = SMALLEST
    spare_rows = height - least_view_rows - 1  # The heading takes one.
    most = min(max(spare_rows, _USUAL_ROWS), _MOST_ROWS)
    least = 2 if width >= _TWO_ROWS_FROM_COLUMNS else _USUAL_ROWS
    return min(max(lines, least), most)


def caption_lines(
    step: Step, frame: Frame, width: int, usable: Collection[str], words_role: str
) -> list[Grid]:
    """The caption, with its values filled in and wrapped. Its `usable` keys can be clicked."""
    cells = _caption_cells(step, frame, usable, words_role)
    lines = []
    start = 0
    for text in wrapped("".join(cell.character for cell in cells), width):
        end = start + len(cells_of(text))
        lines.append(_line_of(cells[start:end], width))
        broken_at_space = end < len(cells) and cells[end].character == " "
        start = end + 1 if broken_at_space else end
    return lines


def _caption_cells(
    step: Step, frame: Frame, usable: Collection[str], words_role: str
) -> list[_CaptionCell]:
    sky = frame.sky(frame.scene)
    cells = []
    for part in step.caption:
        action_id = None
        if part.kind == "value":
            text, role = VALUES[part.text](frame, sky), "strong"
        elif part.kind == "key":
            text, role = frame.keymap.way_to(part.text), "accent+bold"
            if part.text in usable:
                action_id = part.text
        else:
            text, role = part.text, words_role
        cells += [_CaptionCell(character, role, action_id) for character in cells_of(text)]
    return cells


def _line_of(cells: Sequence[_CaptionCell], width: int) -> Grid:
    line = Grid(width, 1)
    for x, cell in enumerate(cells):
        line.write(x, 0, cell.character, cell.role)
        if cell.action_id is not None:
            line.hotspots.append(Hotspot(Box(x, 0, 1, 1), cell.action_id))
    return line


def draw_bar(grid: Grid, bar: CaptionBar, keymap: Keymap, usable: Collection[str]) -> None:
    """The step's number, title and keys, then the keys that go back and on, as far as they fit."""
    title = f"{bar.position} {bar.title}".rstrip()
    keys = [(name, f" {keymap.shown(name)} ") for name in bar.action_ids if keymap.keys(name)]
    label = ""
    if keys:
        label = "  your key: " if grid.width >= _LABEL_FROM_COLUMNS else " "
    keys_width = len(label) + sum(len(text) for _, text in keys)

    grid.write(0, 0, " " * grid.width, _BAR_ROLE)
    turns_x = _draw_turns(grid, bar, keymap, usable, 1 + len(title) + keys_width)

    least_title_width = len(bar.position) + _LEAST_TITLE_COLUMNS
    title_width = max(turns_x - keys_width - 1, least_title_width)
    x = grid.write(1, 0, shortened(title, title_width), _BAR_ROLE)
    if x + keys_width > turns_x:
        return

    x = grid.write(x, 0, label, _BAR_ROLE)
    for action_id, text in keys:
        if action_id in usable:
            grid.hotspots.append(Hotspot(Box(x, 0, len(text), 1), action_id))
        x = grid.write(x, 0, text, _KEY_ROLE)


def _draw_turns(
    grid: Grid, bar: CaptionBar, keymap: Keymap, usable: Collection[str], taken_columns: int
) -> int:
    """Draw the keys that go on and back from the right, and return the column where they begin.

    The one that goes back is left out unless it clears the `taken_columns` on the left.
    """
    x = grid.width
    for action_id, word in (("tour_next", bar.onward), ("tour_back", bar.back)):
        hint = f" {keymap.hint(action_id) or keymap.hint('palette')} {word} "
        has_room = action_id == "tour_next" or x - len(hint) > taken_columns
        if action_id in usable and has_room:
            x -= len(hint)
            grid.write(x, 0, hint, _BAR_ROLE)
            grid.hotspots.append(Hotspot(Box(x, 0, len(hint), 1), action_id))
    return x
