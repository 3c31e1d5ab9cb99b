"""The help dialog, made from the same actions as the key bindings."""

from itertools import zip_longest
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widgets import Static

from skydop_tui.canvas import symbols
from skydop_tui.canvas.backdrop import SHADE
from skydop_tui.keymap import Groups, Keymap
from skydop_tui.kit.screens.dialogs import Dialog
from skydop_tui.kit.screens.live import LiveScreen

Rows = list[tuple[str, str]]
_COLUMN_WIDTH = 37
_MOST_COLUMNS = 3
_FRAME_WIDTH = 5  # The borders, the padding and the scroll bar.
_LEGEND: dict[str, Rows] = {
    "On the plot": [
        *((marker, f"Satellite: {status}") for status, marker in symbols.MARKERS.items()),
        (SHADE, "Hidden by the mask"),
        (f"{symbols.CORNER} {symbols.BEST_SPOT}", "Best four; best for one more"),
        ("↑ ↓", "Rising, setting"),
        ("+", "The zenith"),
    ],
    "With a receiver": [
        (f"● ○ {symbols.SILENT}", "Used, tracked, no signal"),
        (symbols.NOT_HEARD, "Predicted, but not heard"),
        (symbols.BEHIND_MASK, "Heard from behind the mask"),
    ],
    "On the sparkline": [
        ("▓ █", "The past; the forecast"),
        (symbols.OFF_SCALE, "PDOP above the scale"),
        (symbols.NO_FIX, "No fix"),
    ],
}
_EXPLANATIONS = {
    "DOP": "Dilution of precision: how many times the satellites' geometry enlarges an error in "
    "the ranges. With a PDOP of 2, ranges good to 1 m give a position good to 2 m. Satellites "
    "spread over the sky give a low DOP, and bunched ones a high one. Lower is better.",
    "Its components": "PDOP is for the whole position, HDOP for east and north, and VDOP for "
    "height. TDOP is for the receiver's clock, and GDOP for position and clock together. The "
    "ellipse shows in which direction the horizontal error is largest. The column 'without' is "
    "the PDOP if that satellite were lost.",
    "The geometrical DOP": "An older rule of thumb, and not the GDOP. Draw an arrow of length 1 to "
    "each of four satellites: their tips are the corners of a solid of volume V, and the figure is "
    "1/(6V) for the best four. It need not agree with the PDOP.",
    "The models": "Each unknown needs one satellite. The model 'paper' takes the ranges to be "
    "true, so the only unknowns are east, north and up, and three satellites give a fix. A real "
    "receiver's clock is wrong, which adds the same error to every range: 'receiver' solves for "
    "that too, and needs four. 'multi-clock' has a clock for each system, and needs one more "
    "satellite for each.",
}


async def do_help(screen: LiveScreen) -> None:
    await screen.app.push_screen(HelpDialog(screen.GROUPS, screen.session.keymap))


class HelpDialog(Dialog[bool]):
    """Lists the keys of the view beneath it, a legend of the symbols, and what the figures mean."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("q,question_mark,f1", "cancel", priority=True),
        Binding("tab", "turn", priority=True),
    ]
    keys_shown = "tab what DOP means  ↑↓ scroll  esc close"

    def __init__(self, groups: Groups, keymap: Keymap) -> None:
        super().__init__("Help")
        self._sections = {
            title: [(keymap.shown(a.id), a.summary) for a in actions if keymap.keys(a.id)]
            for title, actions in groups.items()
        }
        self._text = Static()

    def compose_body(self) -> ComposeResult:
        with VerticalScroll():
            yield self._text
            for title, text in _EXPLANATIONS.items():
                yield Static(Content.assemble((title, "bold"), "\n", text), classes="prose")

    def action_turn(self) -> None:
        """Scroll to the explanations or, from there, back to the keys."""
        page = self.query_one(VerticalScroll)
        start = min(self._text.outer_size.height + 1, page.max_scroll_y)
        page.scroll_to(y=start if page.scroll_y < start else 0, animate=False)

    def value(self) -> bool:
        return True

    def on_mount(self) -> None:
        self.call_next(self.query_one(VerticalScroll).focus)
        self._fill(self.app.size.width)

    def on_resize(self, event: events.Resize) -> None:
        self._fill(event.size.width)

    def _fill(self, screen_width: int) -> None:
        """Lay the sections out in up to three columns, each going into the shortest so far."""
        count = min(max((screen_width - _FRAME_WIDTH) // _COLUMN_WIDTH, 1), _MOST_COLUMNS)
        columns: list[list[Content]] = [[] for _ in range(count)]
        for title, rows in (self._sections | _LEGEND).items():
            shortest = min(columns, key=len)
            shortest += _lines(title, rows)
        lines = [
            Content("").join(cell.truncate(_COLUMN_WIDTH, pad=True) for cell in row).rstrip()
            for row in zip_longest(*columns, fillvalue=Content(""))
        ]
        self._text.update(Content("\n").join(lines[:-1]))
        self.query_one(".frame").styles.width = count * _COLUMN_WIDTH + _FRAME_WIDTH


def _lines(title: str, rows: Rows) -> list[Content]:
    lines = [Content.assemble((f"{keys:6} ", "bold $ink-accent"), text) for keys, text in rows]
    return [Content.styled(title, "bold"), *lines, Content("")]
