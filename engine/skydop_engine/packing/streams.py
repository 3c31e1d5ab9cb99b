"""Adapters between chunks and streams. None of them opens anything."""

import io
import weakref
from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import partial
from threading import Lock
from typing import IO, NamedTuple, cast

from skydop_engine.errors import SkydopError
from skydop_engine.packing.limits import BrokenArchiveError, UnpackLimits


class Chunk(NamedTuple):
    """Some bytes of a file, and the share of the file that has been read, from 0 to 1."""

    content: bytes
    share: float


type Chunks = Generator[Chunk]
type Opener = Callable[[], AbstractContextManager[IO[bytes]]]
"""Gives a new seekable stream of the same file each time, so that readers can take turns."""
type ScratchFactory = Callable[[], IO[bytes]]
"""Gives an empty stream to write and read, as `tempfile.TemporaryFile` does."""


def in_memory(content: bytes = b"") -> IO[bytes]:
    return io.BytesIO(content)


class ChunkReader:
    """Reads any number of bytes from chunks, forwards only.

    If the chunks break off, the bytes before the break are given first, and the error after them.
    """

    def __init__(self, chunks: Iterator[Chunk]) -> None:
        self._chunks = chunks
        self._buffer = bytearray()
        self.share = 0.0
        self.fault: BrokenArchiveError | None = None

    def peek(self, size: int) -> bytes:
        """Up to `size` bytes, which stay unread. It gives fewer only at the end or at a break."""
        try:
            while len(self._buffer) < size:
                chunk = next(self._chunks, None)
                if chunk is None:
                    break
                self._buffer += chunk.content
                self.share = chunk.share
        except BrokenArchiveError as fault:
            self.fault = fault
        return bytes(self._buffer[:size])

    def read(self, size: int) -> bytes:
        content = self.peek(size)
        if self.fault and not content:
            raise self.fault
        del self._buffer[:size]
        return content

    def unread(self, content: bytes) -> None:
        self._buffer[:0] = content


class _Section(io.RawIOBase):
    """A stretch of an opener's stream, with its own position. The lock lets threads share it."""

    def __init__(self, opener: Opener, start: int, size: int, lock: Lock) -> None:
        self._opener = opener
        self._start = start
        self._size = size
        self._lock = lock
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        origins = {io.SEEK_SET: 0, io.SEEK_CUR: self._position, io.SEEK_END: self._size}
        position = origins[whence] + offset
        if position < 0:
            raise OSError("it points to before its own start")
        self._position = position
        return position

    def read(self, size: int = -1, /) -> bytes:
        left = self._size - self._position
        if left <= 0:
            return b""
        with self._lock, self._opener() as stream:
            stream.seek(self._start + self._position)
            content = stream.read(left if size < 0 else min(size, left))
        self._position += len(content)
        return content


def section_of(opener: Opener, start: int, size: int, lock: Lock | None = None) -> IO[bytes]:
    """A stream of `size` bytes of another, from byte `start`.

    It holds nothing open between reads, and so need not be closed. However much is asked of it, as
    by a false size in a damaged archive, it takes no more memory than `size`.
    """
    return cast(IO[bytes], _Section(opener, start, size, lock or Lock()))


class Spool:
    """Scratch space for unpacked bytes that must be read in any order, or more than once.

    The stream is made on the first write, and closed when nothing refers to the spool any more.
    """

    def __init__(self, name: str, limits: UnpackLimits, new_scratch: ScratchFactory) -> None:
        self._name = name
        self._limits = limits
        self._new_scratch = new_scratch
        self._scratch: IO[bytes] | None = None
        self._lock = Lock()
        self.size_bytes = 0

    def append(self, content: bytes) -> None:
        self._limits.require_scratch(self._name, self.size_bytes + len(content))
        try:
            with self._lock, self._open() as scratch:
                scratch.seek(self.size_bytes)
                scratch.write(content)
                scratch.flush()
        except OSError as error:
            reason = str(error.strerror or error).lower()
            raise SkydopError(f"cannot unpack {self._name} to a temporary file: {reason}") from None
        self.size_bytes += len(content)

    def since(self, start: int) -> Opener:
        """An opener of what has been appended from byte `start` until now."""
        return partial(section_of, self._open, start, self.size_bytes - start, self._lock)

    def _open(self) -> AbstractContextManager[IO[bytes]]:
        if self._scratch is None:
            self._scratch = self._new_scratch()
            weakref.finalize(self, _discard, self._scratch)
        return nullcontext(self._scratch)


def _discard(scratch: IO[bytes]) -> None:
    with suppress(OSError):  # On a full disk, closing tries the failed write again.
        scratch.close()


def stream_chunks(opener: Opener, size_bytes: int, chunk_bytes: int, offset: int = 0) -> Chunks:
    """The chunks of a stream of `size_bytes`, from byte `offset`."""
    with opener() as stream:
        stream.seek(offset)
        while content := stream.read(chunk_bytes):
            offset += len(content)
            yield Chunk(content, offset / max(size_bytes, offset))
