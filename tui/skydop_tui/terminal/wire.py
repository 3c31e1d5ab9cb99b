"""Sending frames to the terminal. What the link has no room for is dropped, never queued."""

import operator
import time
from collections.abc import Callable, Sequence

from skydop_tui.terminal.encoder import CellStyle, Encoder
from skydop_tui.terminal.pacer import Pacer

_DOP_ROLES = {"good+bold", "fair+bold", "poor+bold", "poor+selected"}  # The last is "no fix".
_NOTICE_ROLES = {"accent+selected", "warning+selected"}
_LEADING_ROLES = _DOP_ROLES | _NOTICE_ROLES
_PLACE_ROLE = "bar+strong"
_MOST_LEADING_ROWS = 5
_MOST_ROWS_OUT_OF_TURN = 8  # Then the row that has waited longest gets its turn.
_NEWS_CELLS = 12  # Moving satellites change fewer in a row.


def _discard(text: str) -> None:
    """Stand in for a wire's writer until the shell sets one."""


class Wire:
    """Sends changed rows, in the order that matters on a slow link.

    The top row leads, with those that hold a DOP, a notice or a new place. Next is the latest news:
    rows that changed at a stroke, as after a key. The rest follow, the one longest unsent first.
    """

    def __init__(self, encoder: Encoder, pacer: Pacer) -> None:
        self.encoder = encoder
        self.pacer = pacer
        self.write: Callable[[str], object] = _discard
        self._characters: Sequence[Sequence[str]] = ()
        self._styles: Sequence[Sequence[CellStyle]] = ()
        self._news: list[int] = []  # Rows, the latest first.
        self._longest_unsent: list[int] = []  # Every row, in the order that they were last sent.
        self._rows_out_of_turn = 0

    def show(
        self, characters: Sequence[Sequence[str]], styles: Sequence[Sequence[CellStyle]]
    ) -> None:
        """Take a frame, by row and column, in place of the last. `flush` sends it."""
        if len(characters) != len(self._characters):
            self._news = []
            self._longest_unsent = list(range(len(characters)))
        else:
            # Textual's styles mean a dialog, behind which nothing moves. There any change is news.
            is_dialog = not isinstance(styles[0][0], str)
            news = self._changed_rows(characters, least_cells=1 if is_dialog else _NEWS_CELLS)
            older_news = [y for y in self._news if y not in news]
            self._news = news + older_news

        self._characters = characters
        self._styles = styles

    def _changed_rows(self, characters: Sequence[Sequence[str]], least_cells: int) -> list[int]:
        """The rows in which at least `least_cells` characters differ from the last frame's."""
        changed = []
        for y, (old, new) in enumerate(zip(self._characters, characters, strict=True)):
            if old != new and sum(map(operator.ne, old, new, strict=False)) >= least_cells:
                changed.append(y)
        return changed

    def flush(self, room_bytes: float | None = None) -> float | None:
        """Send what there is room for. If some is left, return the seconds until the next try.

        The pacer says how much room there is, unless `room_bytes` does.
        """
        characters = self._characters
        styles = self._styles
        if not characters:
            return None
        now_s = time.monotonic()
        if room_bytes is None:
            room_bytes = self.pacer.room(now_s)

        width, height = len(characters[0]), len(characters)
        output = self.encoder.begin(width, height)
        size_bytes = len(output)
        stale = [y for y in range(height) if self.encoder.differs(y, characters[y], styles[y])]
        leading = [y for y in stale if self._leads(y)][:_MOST_LEADING_ROWS]

        while stale and room_bytes:
            # If there is any room, the leading rows and a starving one go even if they overrun it.
            if size_bytes >= room_bytes and not leading and not self._starving:
                break
            y = self._take_next(stale, leading)
            encoded_row = self.encoder.row(y, characters[y], styles[y])
            output += encoded_row
            size_bytes += len(encoded_row.encode())
        self._news = [y for y in self._news if y in stale]

        output += self.pacer.spend(size_bytes, now_s, held_back=bool(stale))
        if output:
            self.write(output)
        return self.pacer.retry_s(now_s) if stale else None

    def _leads(self, y: int) -> bool:
        """Whether a row is the top one, or holds a DOP, a notice or a new place."""
        styles = self._styles[y]
        has_new_place = y in self._news and _PLACE_ROLE in styles
        return y == 0 or has_new_place or not _LEADING_ROLES.isdisjoint(styles)

    @property
    def _starving(self) -> bool:
        """Whether rows that always change have kept the others waiting for long enough."""
        return self._rows_out_of_turn >= _MOST_ROWS_OUT_OF_TURN

    def _take_next(self, stale: list[int], leading: list[int]) -> int:
        """Choose the row to send now, and remove it from both lists."""
        stale_news = [y for y in self._news if y in stale]
        if leading:
            y = leading.pop(0)
            self._rows_out_of_turn += 1
        elif stale_news and not self._starving:
            y = stale_news[0]
            self._rows_out_of_turn += 1
        else:
            y = next(y for y in self._longest_unsent if y in stale)
            self._rows_out_of_turn = 0

        stale.remove(y)
        self._longest_unsent.remove(y)
        self._longest_unsent.append(y)
        return y
