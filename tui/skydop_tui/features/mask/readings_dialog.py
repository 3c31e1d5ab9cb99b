"""The table in which a round of compass and clinometer readings is typed."""

from collections.abc import Callable
from dataclasses import replace
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.content import Content
from textual.message import Message
from textual.widgets import Static

from skydop_engine.errors import SkydopError
from skydop_engine.masks.obstacles import Layer
from skydop_tui.features.mask.editor import MaskEditor
from skydop_tui.kit.screens.dialogs import Dialog, open_dialog, plain
from skydop_tui.kit.screens.live import LiveScreen
from skydop_tui.kit.screens.text_field import TextField
from skydop_tui.notation.masks import format_declination
from skydop_tui.notation.obstacles.readings import (
    Reading,
    gap_warning,
    parse_reading,
    slope_percent,
    typed_reading,
)

_OTHER_ROWS = 13  # What the screen needs beside the rows of readings.
_FEWEST_READING_ROWS = 2
_HEADING = "   bearing  elevation  distance"


async def ask_readings(
    screen: LiveScreen, editor: MaskEditor, layer: Layer, index: int | None
) -> None:
    """Change the readings of the layer at an index, or with None type those of a new layer.

    The plot follows each reading, and the whole round is one step of undo.
    """
    session = screen.session
    before = editor.mask

    def preview(readings: list[Reading]) -> None:
        if editor.mask != before:
            editor.undo()
        if readings:
            by_bearing = sorted(readings, key=lambda reading: reading[0])
            editor.put(replace(layer, points=tuple(by_bearing)), index)
        else:
            editor.set_mask(before if index is None else before.without(index))
        screen.redraw()

    def accept(readings: list[Reading]) -> None:
        if readings and (warning := gap_warning(readings)):
            session.notices.tell(warning, problem=True)

    def cancel() -> None:
        if editor.mask != before:
            editor.undo()
            key = session.keymap.shown("mask_redo")
            session.notices.tell(f"Cancelled. {key} brings the readings back.")

    north = "true north"
    if layer.declination_deg is not None:
        north = f"compass {format_declination(layer.declination_deg)}"
    readings = [] if index is None else list(layer.points)
    table = ReadingsTable(f"Readings, {north}", readings, preview)
    await open_dialog(screen, table, accept, cancel)


class ReadingField(TextField):
    """A field that hands on pasted lines, of which an Input would keep only the first."""

    class Lines(Message):
        def __init__(self, lines: list[str]) -> None:
            super().__init__()
            self.lines = lines

    def on_paste(self, event: events.Paste) -> None:
        lines = [line for line in event.text.splitlines() if line.strip()]
        if len(lines) > 1:
            event.prevent_default().stop()
            self.post_message(self.Lines(lines))


class ReadingsTable(Dialog[list[Reading]]):
    """Enter adds the typed reading, and accepts the round once nothing is typed.

    `preview` is called with the readings after every change.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "go(-1)", priority=True),
        Binding("down", "go(1)", priority=True),
        Binding("tab", "unit", priority=True),
    ]
    keys_shown = "↑↓ edit  tab °/%  esc cancel"

    def __init__(
        self, heading: str, readings: list[Reading], preview: Callable[[list[Reading]], None]
    ) -> None:
        explanation = (
            "Go round clockwise. Type bearing, elevation and any distance, as in 120 15, then "
            "enter. Enter alone ends the round."
        )
        super().__init__(heading, explanation)
        self._readings = list(readings)
        self._preview = preview
        self._row = len(readings)
        self._in_percent = False
        self._table = Static()
        self._prompt = Static(classes="label")
        self._field = ReadingField()

    @property
    def _on_new_row(self) -> bool:
        """Whether the field holds a new reading, and not one from the table."""
        return self._row == len(self._readings)

    def compose_body(self) -> ComposeResult:
        yield self._table
        yield Horizontal(self._prompt, self._field, classes="field")

    def on_resize(self) -> None:
        self._show()

    def _show(self) -> None:
        lines = [plain(_HEADING).stylize("bold")]
        for row in self._visible_rows():
            line = plain(self._format_row(row))
            lines.append(line.stylize("reverse") if row == self._row else line)
        self._table.update(Content("\n").join(lines))

        unit = "per cent" if self._in_percent else "degrees"
        self._prompt.update(plain(f"in {unit}> "))
        self._field.placeholder = "" if self._on_new_row else "enter removes it"

    def _visible_rows(self) -> range:
        """As many rows as fit, with the present one as near to the middle as it can be."""
        count = len(self._readings)
        room = max(self.size.height - _OTHER_ROWS, _FEWEST_READING_ROWS)
        centred_first = self._row - room // 2
        first = max(min(centred_first, count - room), 0)
        return range(first, min(first + room, count))

    def _format_row(self, row: int) -> str:
        bearing_deg, elevation_deg, *distances_m = self._readings[row]
        elevation = f"{round(elevation_deg, 1):g}°"
        if self._in_percent:
            elevation = slope_percent(elevation_deg)
        distance = f"{round(distances_m[0], 2):g} m" if distances_m else ""
        return f"{row + 1:<3}{bearing_deg:6g}°{elevation:>11}{distance:>10}"

    def action_unit(self) -> None:
        self._in_percent = not self._in_percent
        self._show()

    def action_go(self, rows: int) -> None:
        self._go_to((self._row + rows) % (len(self._readings) + 1))

    def _go_to(self, row: int) -> None:
        """Put a row in the field, to be edited. The one after the last is a new reading."""
        self._row = row
        self._field.value = "" if self._on_new_row else typed_reading(self._readings[row])
        self._field.select_all()
        self.report("")
        self._show()

    def _enter(self, lines: list[str]) -> None:
        """Put typed readings in place of the present row, and go on to a new one."""
        readings = [parse_reading(line, self._in_percent) for line in lines if line.strip()]
        self._readings[self._row : self._row + 1] = readings
        self._go_to(len(self._readings))
        self._preview(list(self._readings))

    def on_reading_field_lines(self, pasted: ReadingField.Lines) -> None:
        try:
            self._enter(pasted.lines)
        except SkydopError as error:
            self.report(f"nothing was pasted: {error}")

    def value(self) -> list[Reading] | None:
        if self._on_new_row and not self._field.value.strip():
            return self._readings
        self._enter([self._field.value])
        return None
