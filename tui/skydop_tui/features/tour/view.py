"""Draws a step's caption: a heading with the keys, and a few lines of text."""

from collections.abc import Collection

from skydop_tui.canvas.grid import Box, Grid, Hotspot, cells_of, shortened, wrapped
from skydop_tui.canvas.layout import SMALLEST
from skydop_tui.features.tour.placeholders import VALUES
from skydop_tui.features.tour.tour_file import Step
from skydop_tui.keymap import Keymap
from skydop_tui.kit.state.frame import Frame

_USUAL_ROWS, _MOST_ROWS = 3, 6
_LABEL_FROM_COLUMNS, _TWO_ROWS_FROM_COLUMNS = 60, 120
_BAR, _KEY_ON_BAR = "accent+selected", "bar+accent+bold"


def caption_rows(lines: int, width: int, height: int) -> int:
    """The rows for so many lines. Short captions all get the same, so that the plot stays put."""
    least = _USUAL_ROWS - (width >= _TWO_ROWS_FROM_COLUMNS)
    most = min(max(height - SMALLEST[1] - 1, _USUAL_ROWS), _MOST_ROWS)
    return min(max(lines, least), most)


def caption_lines(
    step: Step, frame: Frame, width: int, usable: Collection[str], words_role: str
) -> list[Grid]:
    """The caption, with its values filled in and wrapped. Its `usable` keys can be clicked."""
    sky = frame.sky(frame.scene)
    cells: list[tuple[str, str, str | None]] = []  # Each a character, its role and its action.
    for kind, name in step.caption:
        text, role, action_id = name, words_role, None
        if kind == "value":
            text, role = VALUES[name](frame, sky), "strong"
        elif kind == "key":
            text, role = frame.keymap.way_to(name), "accent+bold"
            action_id = name if name in usable else None
        cells += [(cell, role, action_id) for cell in cells_of(text)]
    lines, start = [], 0
    for text in wrapped("".join(cell for cell, _, _ in cells), width):
        line, end = Grid(width, 1), start + len(cells_of(text))
        for x, (cell, role, action_id) in enumerate(cells[start:end]):
            line.write(x, 0, cell, role)
            if action_id is not None:
                line.hotspots.append(Hotspot(Box(x, 0, 1, 1), action_id))
        lines.append(line)
        start = end + (end < len(cells) and cells[end][0] == " ")
    return lines


def draw_heading(
    grid: Grid,
    step: Step,
    place: str,
    turns: tuple[str, str],
    keymap: Keymap,
    usable: Collection[str],
) -> None:
    """The step's number, title and keys, then the keys that go back and on, as far as they fit."""
    title = f"{place} {step.title}".rstrip()
    keys = [(name, f" {keymap.shown(name)} ") for name in step.action_ids if keymap.keys(name)]
    label = " " if grid.width < _LABEL_FROM_COLUMNS else "  your key: "
    label *= bool(keys)
    keys_width = len(label) + sum(len(text) for _, text in keys)
    right = grid.width
    grid.write(0, 0, " " * grid.width, _BAR)
    for name, word, spare in (("tour_next", turns[1], 0), ("tour_back", turns[0], keys_width)):
        hint = f" {keymap.hint(name) or keymap.hint('palette')} {word} "
        if name in usable and (name == "tour_next" or right - len(hint) > len(title) + spare + 1):
            right -= len(hint)
            grid.write(right, 0, hint, _BAR)
            grid.hotspots.append(Hotspot(Box(right, 0, len(hint), 1), name))
    x = grid.write(1, 0, shortened(title, max(right - keys_width - 1, len(place) + 6)), _BAR)
    if x + keys_width <= right:
        x = grid.write(x, 0, label, _BAR)
        for name, text in keys:
            if name in usable:
                grid.hotspots.append(Hotspot(Box(x, 0, len(text), 1), name))
            x = grid.write(x, 0, text, _KEY_ON_BAR)
