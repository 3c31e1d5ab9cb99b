"""Standard input and named pipes."""

import atexit
import os
import stat
import sys
import threading
import time
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from pathlib import Path
from queue import Empty, Queue
from tempfile import mkstemp
from typing import BinaryIO

from skydop_engine.errors import SkydopError
from skydop_tui.storage.files import cause
from skydop_tui.storage.folders import expanded

STANDARD_INPUT = "-"
_CHUNK_BYTES = 1 << 16
_CHUNKS_QUEUED = 4
_READ_TIMEOUT_S = 0.25
_LIVE_WAIT_S = 2.0  # No receiver sends a whole chunk in this time, and any copy of a log does.
_FIRST_BYTE_S = 20.0  # ssh may be asking for a password.


def is_pipe(typed: str) -> bool:
    if typed == STANDARD_INPUT:
        return True
    try:
        return sys.platform != "win32" and stat.S_ISFIFO(expanded(typed).stat().st_mode)
    except OSError, ValueError:
        return False


class Pipe:
    """A `Port`, or the way to a log. A thread reads it, as Windows cannot wait on a pipe."""

    silence_advice = "check that the program before it writes NMEA or gpsd JSON"

    def __init__(self, typed: str) -> None:
        self.name = "standard input" if typed == STANDARD_INPUT else typed
        if typed == STANDARD_INPUT and (sys.stdin is None or sys.stdin.isatty()):
            raise SkydopError("'-' reads standard input; pipe a log or a receiver's output into it")
        self._queue: Queue[bytes | OSError] = Queue(_CHUNKS_QUEUED)
        self._latest = b""  # What came while it was not yet known to be live.
        self._ended = False
        threading.Thread(target=self._read, args=[typed], name="pipe", daemon=True).start()

    def chunks(self) -> Generator[bytes]:
        latest = self._latest
        self._latest = b""
        yield latest
        while not self._ended:
            yield self._next()
        raise SkydopError(f"{self.name} has ended")

    def copy(self) -> Path:
        """A temporary file with all that comes."""
        with self._temporary_file() as (path, file):
            while not self._ended:
                file.write(self._next())
        return path

    def copy_unless_live(self) -> Path | None:
        """As `copy`, but None if the bytes come as slowly as from a receiver."""
        deadline_s = time.monotonic() + _FIRST_BYTE_S
        recent_bytes = 0
        with self._temporary_file() as (path, file):
            while not self._ended:
                chunk = self._next()
                file.write(chunk)
                recent_bytes += len(chunk)
                is_first = bool(chunk) and not self._latest
                self._latest = (self._latest + chunk)[-_CHUNK_BYTES:]
                if is_first or recent_bytes >= _CHUNK_BYTES:
                    deadline_s = time.monotonic() + _LIVE_WAIT_S
                    recent_bytes = 0
                if not self._ended and time.monotonic() > deadline_s:
                    return None
        return path

    @contextmanager
    def _temporary_file(self) -> Iterator[tuple[Path, BinaryIO]]:
        try:
            descriptor, name = mkstemp(prefix="skydop-")
            atexit.register(Path(name).unlink, missing_ok=True)
            with os.fdopen(descriptor, "wb") as file:
                yield Path(name), file
        except OSError as error:
            raise SkydopError(f"cannot keep a copy of {self.name}: {cause(error)}") from None

    def _read(self, typed: str) -> None:
        try:
            is_named = typed != STANDARD_INPUT
            source = expanded(typed) if is_named else sys.stdin.fileno()
            with open(source, "rb", buffering=0, closefd=is_named) as file:
                while chunk := file.read(_CHUNK_BYTES):
                    self._queue.put(chunk)
            self._queue.put(b"")
        except OSError as error:
            self._queue.put(error)

    def _next(self) -> bytes:
        """The next bytes, or b"" on a timeout or at the end."""
        try:
            chunk = self._queue.get(timeout=_READ_TIMEOUT_S)
        except Empty:
            return b""
        if isinstance(chunk, OSError):
            self._ended = True
            raise SkydopError(f"cannot read {self.name}: {cause(chunk)}")
        self._ended = not chunk
        return chunk
