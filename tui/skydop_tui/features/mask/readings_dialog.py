"""The table in which a round of compass and clinometer readings is typed."""

from collections.abc import Callable
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.content import Content
from textual.message import Message
from textual.widgets import Static

from skydop_engine.errors import SkydopError
from skydop_tui.kit.screens.dialogs import Dialog, plain
from skydop_tui.kit.screens.text_field import TextField
from skydop_tui.notation.obstacles.readings import (
    Reading,
    parse_reading,
    slope_percent,
    typed_reading,
)

_ROWS_ROUND_TABLE = 13
_HEADING = "   bearing  elevation  distance"


class ReadingField(TextField):
    """A field that hands on pasted lines, of which an Input would keep only the first."""

    class Lines(Message):
        def __init__(self, lines: list[str]) -> None:
            super().__init__()
            self.lines = lines

    def on_paste(self, event: events.Paste) -> None:
        if len(lines := [line for line in event.text.splitlines() if line.strip()]) > 1:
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
    keys_shown = "↑↓ mend  tab °/%  esc cancel"

    def __init__(
        self, heading: str, readings: list[Reading], preview: Callable[[list[Reading]], None]
    ) -> None:
        explanation = (
            "Go round clockwise. Type bearing, elevation and any distance, as in 120 15, then "
            "enter. Enter alone ends the round."
        )
        super().__init__(heading, explanation)
        self._readings, self._preview = list(readings), preview
        self._row, self._percent = len(readings), False
        self._table, self._unit, self._field = Static(), Static(classes="label"), ReadingField()

    def compose_body(self) -> ComposeResult:
        yield self._table
        yield Horizontal(self._unit, self._field, classes="field")

    def on_resize(self) -> None:
        self._show()

    def _show(self) -> None:
        room, count = max(self.size.height - _ROWS_ROUND_TABLE, 2), len(self._readings)
        first = max(min(self._row - room // 2, count - room), 0)
        lines = [plain(_HEADING).stylize("bold")]
        for number, (bearing, elevation, *distance) in list(enumerate(self._readings))[first:][
            :room
        ]:
            slope = slope_percent(elevation) if self._percent else f"{round(elevation, 1):g}°"
            metres = "".join(f"{round(metres, 2):g} m" for metres in distance)
            line = plain(f"{number + 1:<3}{bearing:6g}°{slope:>11}{metres:>10}")
            lines.append(line.stylize("reverse") if number == self._row else line)
        self._table.update(Content("\n").join(lines))
        self._unit.update(plain(f"in {'per cent' if self._percent else 'degrees'}> "))
        self._field.placeholder = "enter removes it" * (self._row < count)

    def action_unit(self) -> None:
        self._percent = not self._percent
        self._show()

    def action_go(self, rows: int) -> None:
        self._go_to((self._row + rows) % (len(self._readings) + 1))

    def _go_to(self, row: int) -> None:
        """Put a row in the field, to be mended. The one after the last is a new reading."""
        self._row = row
        self._field.value = "".join(map(typed_reading, self._readings[row : row + 1]))
        self._field.select_all()
        self.report("")
        self._show()

    def _enter(self, lines: list[str]) -> None:
        """Put typed readings in place of the present row, and go on to a new one."""
        readings = [parse_reading(line, self._percent) for line in lines if line.strip()]
        self._readings[self._row : self._row + 1] = readings
        self._go_to(len(self._readings))
        self._preview(list(self._readings))

    def on_reading_field_lines(self, pasted: ReadingField.Lines) -> None:
        try:
            self._enter(pasted.lines)
        except SkydopError as error:
            self.report(f"nothing was pasted: {error}")

    def value(self) -> list[Reading] | None:
        if self._row == len(self._readings) and not self._field.value.strip():
            return self._readings
        self._enter([self._field.value])
        return None
