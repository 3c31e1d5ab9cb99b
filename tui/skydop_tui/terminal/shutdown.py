"""Exiting on a hang-up or a signal, even if the terminal no longer takes output."""

import atexit
import os
import select
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_GRACE_S = 1.3
_HANGUP_CHECK_S = 0.5
_STDIN = 0
_STANDARD_STREAMS = (0, 1, 2)

EXIT_LOCK = threading.RLock()
"""Held while a change is made under `undone_on_exit`, so that none can follow its undoing."""
_undos: list[Callable[[], object]] = []


@contextmanager
def undone_on_exit(undo: Callable[[], object]) -> Iterator[None]:
    """Call `undo` when the block ends, or when the process does, from whichever thread."""
    fatal_signals = _unhandled_fatal_signals()
    _undos.append(undo)
    try:
        for number in fatal_signals:
            signal.signal(number, _undo_and_die)
        yield
    finally:
        undo()
        _undos.remove(undo)
        for number in fatal_signals:
            signal.signal(number, signal.SIG_DFL)


def _unhandled_fatal_signals() -> list[int]:
    """The signals that would end the process at once. Only the main thread can take them over."""
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        return []
    numbers = signal.SIGHUP, signal.SIGTERM
    return [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]


@atexit.register
def _undo_all() -> None:
    EXIT_LOCK.acquire(timeout=_GRACE_S)  # It is never released, since the process is ending.
    for undo in _undos[::-1]:  # A copy, as other threads may change the list.
        undo()


def _undo_and_die(number: int, _: object) -> None:
    """Handle a signal by undoing every change, and then letting it end the process."""
    _undo_all()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)


def _hangs_up() -> bool:
    """Wait for standard input to hang up. False if there is no way to tell."""
    if sys.platform == "win32":
        return False
    on_terminal = os.isatty(_STDIN)

    # The poll of macOS does not support devices, and some builds of Python there lack it.
    if hasattr(select, "poll") and not (sys.platform == "darwin" and on_terminal):
        poller = select.poll()
        poller.register(_STDIN, 0)  # A hang-up is reported though no event is asked for.
        _, events = poller.poll()[0]
        if events & (select.POLLHUP | select.POLLERR):
            return True

    while os.isatty(_STDIN):  # A terminal that has hung up no longer answers as one.
        time.sleep(_HANGUP_CHECK_S)
    return on_terminal


class ShutdownHandler:
    """Ends the dashboard on a hang-up or a signal.

    It saves any unsaved work, and asks the app to exit. If there is no app yet, or it does not
    exit in time, it restores the terminal and ends the process.
    """

    def __init__(
        self, save_work: Callable[[], object], restore_terminal: Callable[[], object]
    ) -> None:
        self.forced = False
        """Whether a hang-up or a signal has come."""
        self.ask_app_to_exit: Callable[[], object] | None = None
        self._save_work = save_work
        self._restore_terminal = restore_terminal

    def watch(self) -> None:
        """Handle signals, and sleep in a thread until a hang-up, which may bring no SIGHUP."""
        if sys.platform == "win32":
            return
        threading.Thread(target=self._wait_for_hangup, name="hangup", daemon=True).start()
        for number in (signal.SIGHUP, signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda *_: self._leave())

    def _wait_for_hangup(self) -> None:
        if not _hangs_up():
            return
        # Writes to a dead terminal fail, and would stall the shutdown that makes them.
        devnull = os.open(os.devnull, os.O_RDWR)
        for descriptor in _STANDARD_STREAMS:
            os.dup2(devnull, descriptor)
        self._leave()

    def _leave(self) -> None:
        if self.forced:
            return
        self.forced = True
        self._save_work()
        if self.ask_app_to_exit is None:
            self._exit_now()
        else:
            timer = threading.Timer(_GRACE_S, self._exit_now)
            timer.daemon = True
            timer.start()
            self.ask_app_to_exit()

    def _exit_now(self) -> None:
        self._restore_terminal()
        _undo_all()
        # `sys.exit` would end only this thread, and the main one may be stuck in a write.
        os._exit(0)
