"""Setting up the terminal before Textual has loaded, and restoring it after Textual ends."""

import os
import select
import sys
import time
from contextlib import suppress
from typing import Any, Self
lazy import termios  # Windows does not have it.

ENTER, LEAVE = "\x1b[?1049h", "\x1b[?1049l"  # The alternate screen.
# Some terminals have no alternate screen, and GNU screen's is off at first. There the prompt would
# land in the last frame, so that is erased before leaving.
ERASE = "\x1b[0m\x1b[H\x1b[J"
# Reports of buttons, of the wheel, and of motion only while a button is held.
MOUSE_ON, MOUSE_OFF = "\x1b[?1000h\x1b[?1002h", "\x1b[?1002l\x1b[?1000l"
_HIDE_CURSOR = "\x1b[?25l"
_NO_WRAPPING = "\x1b[?7l"
# This undoes Textual's settings too.
_RESTORE = (
    "\x1b[?2004l"  # No bracketed paste.
    "\x1b[?1004l"  # No reports of focus.
    "\x1b[?2048l"  # No reports of size.
    "\x1b[<u"  # No kitty keyboard protocol.
    "\x1b[?7h"  # Lines wrap.
    "\x1b[?25h"  # The cursor shows.
)
_DEVICE_ATTRIBUTES_QUERY = b"\x1b[c"
_LONGEST_REPLY_BYTES = 200
_WRITE_WAIT_S = 0.1

_STDIN = 0
_STDERR = 2
# Places in the list that `termios.tcgetattr` returns.
_INPUT_FLAGS = 0
_LOCAL_FLAGS = 3
_CONTROL_CHARACTERS = 6


class TerminalGuard:
    """A context that enters the alternate screen, and restores the terminal however it exits."""

    def __init__(self) -> None:
        self.on_own_screen = False
        self._saved_modes: list[Any] | None = None

    def __enter__(self) -> Self:
        if sys.platform == "win32":
            return self

        self._saved_modes = termios.tcgetattr(_STDIN)

        # Keys typed from here on wait, unechoed, for Textual to read them.
        modes = termios.tcgetattr(_STDIN)
        modes[_INPUT_FLAGS] &= ~termios.ICRNL
        modes[_LOCAL_FLAGS] &= ~(termios.ECHO | termios.ICANON)
        modes[_CONTROL_CHARACTERS][termios.VMIN] = 1
        termios.tcsetattr(_STDIN, termios.TCSANOW, modes)

        self.on_own_screen = True
        self.write(ENTER + _HIDE_CURSOR + _NO_WRAPPING)
        return self

    def __exit__(self, *_: object) -> None:
        self.restore()

    def write(self, text: str) -> None:
        """Send text to the terminal at once, by standard error, as Textual does."""
        sys.stderr.write(text)
        sys.stderr.flush()

    def restore(self) -> None:
        """Restore the terminal's modes and screen without blocking, as the link may be stalled."""
        if sys.platform == "win32" or self._saved_modes is None:
            return

        with suppress(OSError, termios.error):
            termios.tcsetattr(_STDIN, termios.TCSANOW, self._saved_modes)
            if self.on_own_screen and _takes_output():
                os.write(_STDERR, (MOUSE_OFF + _RESTORE + ERASE + LEAVE).encode())
        self.on_own_screen = False

    def swallow_answers(self, within_s: float) -> None:
        """Discard replies to earlier queries, which would otherwise be typed into the shell.

        A terminal answers in order, so this asks one more question and reads up to its reply.
        """
        if sys.platform == "win32":
            return
        deadline_s = time.monotonic() + within_s
        received = b""
        with suppress(OSError):
            os.write(_STDERR, _DEVICE_ATTRIBUTES_QUERY)
            while not _holds_device_attributes(received):
                chunk = _read_by(deadline_s)
                if not chunk:
                    return
                received = received[-_LONGEST_REPLY_BYTES:] + chunk


def _takes_output() -> bool:
    _, writable, _ = select.select([], [_STDERR], [], _WRITE_WAIT_S)
    return bool(writable)


def _read_by(deadline_s: float) -> bytes:
    """The next bytes from the terminal, or none if the deadline comes first."""
    wait_s = max(deadline_s - time.monotonic(), 0)
    readable, _, _ = select.select([_STDIN], [], [], wait_s)
    return os.read(_STDIN, 256) if readable else b""


def _holds_device_attributes(received: bytes) -> bool:
    """Whether the reply has come whole. It is ESC [ ?, some numbers, and then c."""
    _, _, reply = received.partition(b"\x1b[?")
    return b"c" in reply
