"""Ways to run skydop in a test: a command, the dashboard headless, and on a pseudo-terminal."""

import io
import json
import os
import select
import socket
import struct
import subprocess
import sys
import time
from contextlib import asynccontextmanager, redirect_stderr, redirect_stdout
from dataclasses import replace
from typing import NamedTuple

import pyte
from textual import events

from samples import ALMANAC_GPS_S
from skydop_tui.app import SkydopApp
from skydop_tui.cli.dashboard import prepare
from skydop_tui.cli.main import run, skydop


class Result(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)

    def assert_refused(self, *causes):
        assert (self.code, self.out, self.err.count("\n")) == (2, "", 1), self
        for cause in causes:
            assert cause in self.err


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        return taken.getsockname()[1]


def command(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        code = run([str(argument) for argument in arguments])
    return Result(code, out.getvalue(), err.getvalue())


class Dashboard:
    """Real time passes only in `wait`, and the calendar stands at the sample almanac's date."""

    def __init__(self, arguments, real_time=False):
        flags = skydop.make_context("skydop", [str(argument) for argument in arguments]).params
        self.app = SkydopApp(*prepare(flags))
        self.session = self.app.session
        self.elapsed_s = 0.0
        if real_time:
            return
        self.session.monotonic_s = lambda: self.elapsed_s
        self.session.wall_clock_s = lambda: ALMANAC_GPS_S
        self.session.clock = replace(self.session.clock, anchored_at_s=0.0)

    @property
    def lines(self):
        return [strip.text.rstrip() for strip in self.app.screen._compositor.render_strips()]

    @property
    def text(self):
        return "\n".join(self.lines)

    async def press(self, *keys):
        await self.pilot.press(*keys)
        await self.pilot.pause()

    async def enter(self, key, text):
        await self.press(key)
        self.app.post_message(events.Paste(text))
        await self.press("enter")

    async def wait(self, seconds):
        self.elapsed_s += seconds
        self.app.screen.redraw()
        await self.pilot.pause()

    async def until(self, wanted):
        """Wait for text to show, or for a condition to hold."""
        for _ in range(1000):
            if wanted() if callable(wanted) else wanted in self.text:
                return
            await self.pilot.pause(0.02)
        raise AssertionError(f"{wanted!r} never appeared in:\n{self.text}")


@asynccontextmanager
async def dashboard(*arguments, size=(80, 24), real_time=False):
    board = Dashboard(arguments, real_time)
    async with board.app.run_test(size=size) as board.pilot:
        await board.pilot.pause()
        yield board


class Terminal:
    """The real program on a pseudo-terminal, seen through a terminal emulator."""

    def __init__(self, *arguments, size=(80, 24), **environment):
        self.line, far_end = os.openpty()
        self.screen = pyte.Screen(*size)
        self.stream = pyte.ByteStream(self.screen)
        self.output = b""
        self.set_size(*size)
        self.process = subprocess.Popen(
            [
                os.environ.get("SKYDOP_PYTHON", sys.executable),
                "-m",
                "skydop_tui",
                *map(str, arguments),
            ],
            stdin=far_end,
            stdout=far_end,
            stderr=far_end,
            # pyte prints the end of the sequence that asks for the kitty keyboard protocol.
            env=os.environ | {"TEXTUAL_DISABLE_KITTY_KEY": "1"} | environment,
            start_new_session=True,
        )
        os.close(far_end)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.hang_up()

    def set_size(self, columns, rows):
        import fcntl
        import termios

        fcntl.ioctl(self.line, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))
        self.screen.resize(rows, columns)

    def hang_up(self):
        if self.line is not None:
            os.close(self.line)
            self.line = None

    @property
    def text(self):
        return "\n".join(line.rstrip() for line in self.screen.display)

    def send(self, keys):
        os.write(self.line, keys if isinstance(keys, bytes) else keys.encode())

    def read(self, quiet_s=0.3):
        """Whatever comes until the line has been quiet for a while."""
        start = len(self.output)
        while self._read_once(quiet_s):
            pass
        return self.output[start:]

    def until(self, text):
        deadline = time.monotonic() + 30
        while text not in self.text:
            assert time.monotonic() < deadline, f"{text!r} never appeared in:\n{self.text}"
            self._read_once(0.1)

    def _read_once(self, wait_s):
        if not select.select([self.line], [], [], wait_s)[0]:
            return b""
        try:
            chunk = os.read(self.line, 1 << 16)
        except OSError:
            return b""
        self.output += chunk
        self.stream.feed(chunk)
        return chunk
