"""Leaving when the line drops, which Textual does not notice unless SIGHUP arrives."""

import os
import select
import sys
import threading
import time
from collections.abc import Callable

_GRACE_S = 1.0


def watch_for_hangup(leave: Callable[[], object]) -> None:
    """Call `leave`, from another thread, when the terminal is gone. Waiting costs no CPU."""
    if sys.platform != "win32":
        threading.Thread(target=_wait, args=(leave,), name="hangup", daemon=True).start()


def _wait(leave: Callable[[], object]) -> None:
    poller = select.poll()
    poller.register(0, 0)  # A hang-up is reported whatever events are asked for.
    if not poller.poll()[0][1] & (select.POLLHUP | select.POLLERR):
        return
    # Writes to a dead terminal fail, and would stall the shutdown that makes them.
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)
    leave()
    time.sleep(_GRACE_S)
    os._exit(0)
