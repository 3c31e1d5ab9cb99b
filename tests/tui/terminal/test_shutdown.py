"""Hang-ups where poll does not work on a terminal."""

import sys

import pytest

from terminals import Terminal, needs_posix

pytestmark = needs_posix
WATCHER = """
import select, sys, types
from skydop_tui.terminal import shutdown
{}
print("watching", flush=True)
sys.exit(7 if shutdown._hangs_up() and not sys.stdin.isatty() else 1)
"""
POLL = "select.poll = lambda: types.SimpleNamespace(register=max, poll=lambda: {})"


@pytest.mark.parametrize(
    "imitation",
    [
        "sys.platform = 'darwin'; " + POLL.format("1 / 0"),
        POLL.format("[(0, select.POLLNVAL)]"),
        "del select.poll",
    ],
    ids=["macOS", "refused", "missing"],
)
def test_a_hang_up_is_seen_without_poll(imitation):
    with Terminal(program=[sys.executable, "-c", WATCHER.format(imitation)]) as terminal:
        terminal.until("watching")
        terminal.read(quiet_s=0.2)
        terminal.hang_up()
        assert terminal.process.wait(10) == 7
