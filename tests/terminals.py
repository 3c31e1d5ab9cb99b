"""The installed program on a pseudo-terminal, seen through a terminal emulator."""

import os
import select
import signal
import struct
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pyte
import pytest

needs_posix = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
SCRIPTS = Path(os.environ.get("SKYDOP_SCRIPTS") or Path(sys.executable).parent)
SKYDOP = SCRIPTS / "skydop"
# pyte prints the end of the sequence that asks for the kitty keyboard protocol.
FOR_PYTE = {"TEXTUAL_DISABLE_KITTY_KEY": "1"}
SECOND_CHART = "VDOP height"  # From its title. Only a large screen has it.
ENTERS_OWN_SCREEN, LEAVES_OWN_SCREEN = b"\x1b[?1049h", b"\x1b[?1049l"


def eventually(condition, meanwhile=time.sleep, complaint=lambda: "it never happened"):
    deadline_s = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline_s, complaint()
        meanwhile(0.02)


class Terminal:
    """It answers the program's questions, as a terminal does, unless it is `mute`."""

    def __init__(self, *arguments, program=(SKYDOP,), size=(80, 24), mute=False, **environment):
        self.line, far_end = os.openpty()
        self.screen = pyte.Screen(*size)
        if not mute:
            self.screen.write_process_input = self.send
        self.stream = pyte.ByteStream(self.screen)
        self.output = b""
        self.set_size(*size)
        self.first_modes = self.modes
        self.process = subprocess.Popen(
            [str(word) for word in (*program, *arguments)],
            stdin=far_end,
            stdout=far_end,
            stderr=far_end,
            env=os.environ | FOR_PYTE | environment,
            start_new_session=True,
        )
        os.close(far_end)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.hang_up()

    @property
    def modes(self):
        import termios

        return termios.tcgetattr(self.line)

    def set_size(self, columns, rows):
        import fcntl
        import termios

        fcntl.ioctl(self.line, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))
        self.screen.resize(rows, columns)

    def resize(self, columns, rows):
        self.set_size(columns, rows)
        self.process.send_signal(signal.SIGWINCH)

    def hang_up(self):
        if self.line is not None:
            os.close(self.line)
            self.line = None

    @property
    def text(self):
        return "\n".join(line.rstrip() for line in self.screen.display)

    def send(self, keys):
        with suppress(OSError):  # The program may have gone before its question is answered.
            os.write(self.line, keys if isinstance(keys, bytes) else keys.encode())

    def read(self, quiet_s=0.3):
        """Whatever comes until the line has been quiet for a while."""
        start = len(self.output)
        while self.read_once(quiet_s):
            pass
        return self.output[start:]

    def until(self, wanted):
        """Wait for text to show, or for a condition to hold."""
        eventually(
            wanted if callable(wanted) else lambda: wanted in self.text,
            self.read_once,
            lambda: f"{wanted!r} never appeared in:\n{self.text}",
        )

    def read_once(self, wait_s):
        if not select.select([self.line], [], [], wait_s)[0]:
            return b""
        try:
            chunk = os.read(self.line, 1 << 16)
        except OSError:
            return b""
        self.output += chunk
        self.stream.feed(chunk)
        return chunk

    def end(self):
        """The exit code, once the terminal is seen to be as it was found."""
        self.until(lambda: self.process.poll() is not None)
        self.read(quiet_s=0.05)
        assert self.modes == self.first_modes
        assert self.output.rfind(LEAVES_OWN_SCREEN) > self.output.rfind(ENTERS_OWN_SCREEN) >= 0
        assert not self.screen.cursor.hidden
        assert pyte.modes.DECAWM in self.screen.mode
        assert self.screen.cursor.attrs == self.screen.default_char
        assert self.output.rfind(b"\x1b[?2004l") >= self.output.rfind(b"\x1b[?2004h")
        return self.process.returncode
