"""Pacing the first frame, which is drawn before Textual is there to read the terminal's replies.

The leading rows go out between two cursor queries. On a fast link the two replies take equally
long, and the rest of the frame follows at once. On any other it is left to the usual pacing.

The replies are never read here, only counted as bytes that wait, so typed keys keep their order.
A paste can pass for replies. That costs no more than one frame sent whole.
"""

import math
import struct
import sys
import threading
import time
from collections.abc import Callable

# Windows has neither of these modules.
lazy import fcntl
lazy import termios

from skydop_tui.terminal.wire import Wire

_STDIN = 0
_C_INT = struct.Struct("i")
_SHORTEST_REPLY_BYTES = len("\x1b[1;1R")
_LEADING_BYTES = 450  # Few, because SSH shows nothing of a packet until all of it has come.
_FAST_TRANSFER_S = 0.1  # A fast link carries the leading rows in this time, beyond its latency.
# SSH may put both queries into one packet, and then the replies come together on any link.
# The leading rows alone take longer than this at 9,600 bit/s.
_LONGEST_FAST_DELAY_S = _LEADING_BYTES * 8 / 9600
# A local terminal's replies are waited for before Textual is imported.
_LOCAL_WAIT_S = 0.02
_LOCAL_POLL_S = 0.0002
# A distant one's are waited for in a thread, while Textual is imported.
_DISTANT_WAIT_S = 1.0
_DISTANT_POLL_S = 0.005


def waiting_bytes() -> int:
    """How many bytes from the terminal have not been read yet."""
    if sys.platform == "win32":
        return 0

    try:
        packed_count = fcntl.ioctl(_STDIN, termios.FIONREAD, bytes(_C_INT.size))
    except OSError:
        return 0
    count: int = _C_INT.unpack(packed_count)[0]
    return count


class Opening:
    """Sends a wire's first frame. Make it before drawing, so that the first query is under way."""

    def __init__(
        self, wire: Wire, remote: bool, waiting: Callable[[], int] = waiting_bytes
    ) -> None:
        self._wire = wire
        self._waiting_bytes = waiting
        self._typed_bytes = waiting()
        # Textual waits for the replies where they are likely, and where a key that was typed
        # ahead could quit before they come, which would leave them to the shell.
        self._worth_waiting = remote or self._typed_bytes > 0
        self._cancelled = False
        self._watcher = threading.Thread(
            target=self._watch, args=(_DISTANT_WAIT_S, _DISTANT_POLL_S), daemon=True
        )

        now_s = time.monotonic()
        self._asked_s = now_s
        self._last_unanswered_s = now_s
        self._leading_rows_sent_s = now_s
        wire.write(wire.pacer.ask(now_s))

    def send(self) -> None:
        """Send the leading rows of the wire's frame, and the rest if the link proves fast."""
        if self._wire.pacer.has_set_rate:
            self._wire.flush()
            return

        self._wire.pacer.hand_over = self._stop_watching
        self._wire.flush(_LEADING_BYTES)
        self._leading_rows_sent_s = time.monotonic()
        settled = self._watch(_LOCAL_WAIT_S, _LOCAL_POLL_S)
        if not settled:
            self._watcher.start()

    def _stop_watching(self) -> None:
        """End the thread, or wait for it to end, before Textual reads the replies."""
        self._cancelled = not self._worth_waiting
        if self._watcher.is_alive():
            self._watcher.join()

    def _watch(self, within_s: float, poll_s: float) -> bool:
        """Poll until `within_s` after the leading rows. True if the link proved fast or slow."""
        deadline_s = self._leading_rows_sent_s + within_s
        while not self._cancelled and time.monotonic() < deadline_s:
            if self._poll():
                return True
            time.sleep(poll_s)
        return False

    def _poll(self) -> bool:
        """Send the rest if the link has proved fast. True once it has proved fast or slow."""
        polled_s = time.monotonic()
        replies = (self._waiting_bytes() - self._typed_bytes) // _SHORTEST_REPLY_BYTES
        if replies < 1:
            self._last_unanswered_s = polled_s
            return False
        self._wire.pacer.glimpsed(time.monotonic() - self._asked_s)

        latency_s = self._last_unanswered_s - self._asked_s
        longest_fast_delay_s = min(latency_s + _FAST_TRANSFER_S, _LONGEST_FAST_DELAY_S)
        delay_s = time.monotonic() - self._leading_rows_sent_s
        if delay_s > longest_fast_delay_s:  # The link is slow.
            return True
        if replies < 2:
            return False
        self._wire.flush(math.inf)
        return True
