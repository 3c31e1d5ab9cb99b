"""Opens what --receiver names. A pipe may turn out to carry either a log or a live receiver."""

import atexit
import os
import stat
import sys
import threading
import time
from collections.abc import Generator, Sequence
from pathlib import Path
from queue import Empty, Queue

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import GpsSeconds
from skydop_engine.orbits.protocol import Orbits
from skydop_tui.receivers.logs import Log
from skydop_tui.receivers.pieces import files_named
from skydop_tui.receivers.ports import Port, port_of
from skydop_tui.storage.files import cause
from skydop_tui.storage.folders import expanded

STANDARD_INPUT = "-"
_PIECE_BYTES = 1 << 16
_READ_TIMEOUT_S = 0.25
_LIVE_WAIT_S = 2.0  # No receiver sends a whole piece in this time, and any copy of a log does.
_FIRST_BYTE_S = 20.0  # ssh may be asking for a password.


def open_source(
    typed: Sequence[str], baud: int, near_gps_s: GpsSeconds, orbits: Orbits | None
) -> Port | Log:
    """One live receiver, or the pieces of one log."""
    if len(typed) > 1:
        if live := next((one for one in typed if not _is_pipe(one) and port_of(one, baud)), None):
            raise SkydopError(f"{live} is a live receiver; only the pieces of a log can be joined")
        return whole_logs(typed, near_gps_s).with_orbits(orbits)
    if not _is_pipe(typed[0]):
        return port_of(typed[0], baud) or Log(typed[0], near_gps_s, orbits)
    pipe = Pipe(typed[0])
    copy = pipe.copied(unless_live=True)
    return pipe if copy is None else Log(files_named(str(copy), pipe.name), near_gps_s, orbits)


def whole_logs(typed: Sequence[str], near_gps_s: GpsSeconds) -> Log:
    """Files, patterns with * and all that pipes bring until they end, as one log."""
    files = []
    for one in dict.fromkeys(typed):
        if _is_pipe(one):
            pipe = Pipe(one)
            files += files_named(str(pipe.copied(unless_live=False)), pipe.name)
        else:
            files += files_named(one)
    return Log(files, near_gps_s)


def _is_pipe(typed: str) -> bool:
    if typed == STANDARD_INPUT:
        return True
    try:
        return sys.platform != "win32" and stat.S_ISFIFO(expanded(typed).stat().st_mode)
    except OSError, ValueError:
        return False


class Pipe:
    """Standard input or a named pipe. A thread reads it, as Windows cannot wait on one."""

    silence_advice = "check that the program before it writes NMEA or gpsd JSON"

    def __init__(self, typed: str) -> None:
        self.name = "standard input" if typed == STANDARD_INPUT else typed
        if typed == STANDARD_INPUT and (sys.stdin is None or sys.stdin.isatty()):
            raise SkydopError("'-' reads standard input; pipe a log or a receiver's output into it")
        self._queue: Queue[bytes | OSError] = Queue(4)
        self._unread, self._ended = b"", False
        threading.Thread(target=self._read, args=[typed], name="pipe", daemon=True).start()

    def _read(self, typed: str) -> None:
        try:
            own = typed != STANDARD_INPUT
            with open(expanded(typed) if own else sys.stdin.fileno(), "rb", 0, closefd=own) as file:
                while piece := file.read(_PIECE_BYTES):
                    self._queue.put(piece)
            self._queue.put(b"")
        except OSError as error:
            self._queue.put(error)

    def _next(self) -> bytes:
        """The next bytes, or b"" on a timeout or at the end."""
        try:
            piece = self._queue.get(timeout=_READ_TIMEOUT_S)
        except Empty:
            return b""
        self._ended = isinstance(piece, OSError) or not piece
        if isinstance(piece, OSError):
            raise SkydopError(f"cannot read {self.name}: {cause(piece)}")
        return piece

    def copied(self, unless_live: bool) -> Path | None:
        """A temporary file with all that comes; None if it comes as slowly as from a receiver."""
        from tempfile import mkstemp

        try:
            descriptor, name = mkstemp(prefix="skydop-")
            atexit.register(Path(name).unlink, missing_ok=True)
            with os.fdopen(descriptor, "wb") as file:
                until_s, lately = time.monotonic() + _FIRST_BYTE_S, 0
                while not self._ended:
                    if piece := self._next():
                        lately += len(piece)
                        renews = not self._unread or lately >= _PIECE_BYTES
                        file.write(piece)
                        self._unread = (self._unread + piece)[-_PIECE_BYTES:]
                        if renews:
                            until_s, lately = time.monotonic() + _LIVE_WAIT_S, 0
                    if unless_live and not self._ended and time.monotonic() > until_s:
                        return None
        except OSError as error:
            raise SkydopError(f"cannot keep a copy of {self.name}: {cause(error)}") from None
        return Path(name)

    def pieces(self) -> Generator[bytes]:
        unread, self._unread = self._unread, b""
        yield unread
        while not self._ended:
            yield self._next()
        raise SkydopError(f"{self.name} has ended")
