"""Decompression of gzip, bzip2, xz, zstd and .Z, from chunks to chunks."""

import zlib
from collections.abc import Callable
from contextlib import closing
from typing import Protocol
lazy import bz2
lazy import lzma
lazy from compression import zstd

import ncompress

from skydop_engine.errors import SkydopError
from skydop_engine.packing.kinds import Packing, packing_of
from skydop_engine.packing.limits import Breakage, BrokenArchiveError, cut_off_error, damage_error
from skydop_engine.packing.streams import (
    Chunk,
    ChunkReader,
    Chunks,
    Spool,
    stream_chunks,
)

STREAM_PACKINGS = (Packing.GZIP, Packing.BZIP2, Packing.XZ, Packing.ZSTD)

_INPUT_BYTES = 1 << 13  # Damage costs all that one such input unpacks to, so it is small.
_LONGEST_SIGNATURE_BYTES = 6
_GZIP_TRAILER_BYTES = 8  # RFC 1952: the checksum and the size.
_GZIP_WINDOW_BITS = 16 + zlib.MAX_WBITS  # The 16 tells zlib to expect gzip's header and trailer.
_XZ_MEMORY_BYTES = 256 << 20  # The strongest of xz's presets needs 65 MB.
_LZW_HEAD_BYTES = 1 << 18
_LZW_WRITE_BYTES = 1 << 16

Source = Callable[[int], Chunks]
"""Gives a file from its start, in chunks of at most so many bytes."""
Guard = Callable[[int, float], None]
"""Raises if so many unpacked bytes are too many for this share of the packed file."""


class _Decompressor(Protocol):
    """The interface of the decompressors in bz2, lzma and zstd."""

    @property
    def eof(self) -> bool: ...

    @property
    def needs_input(self) -> bool: ...

    @property
    def unused_data(self) -> bytes: ...

    def decompress(self, data: bytes, max_length: int, /) -> bytes: ...


class _GzipDecompressor:
    """zlib's decompressor with the interface of the others."""

    def __init__(self) -> None:
        self._zlib = zlib.decompressobj(_GZIP_WINDOW_BITS)
        self.eof = False
        self.needs_input = True
        self.unused_data = b""

    def decompress(self, data: bytes, max_length: int, /) -> bytes:
        content = self._zlib.decompress(self._zlib.unconsumed_tail + data, max_length)
        self.eof = self._zlib.eof
        self.needs_input = len(content) < max_length
        self.unused_data = self._zlib.unused_data
        return content


def stream_decompressed(name: str, source: Source, chunk_bytes: int) -> Chunks:
    """Unpack a gzip, bzip2, xz or zstd file. Joined files have several streams in a row."""
    with closing(source(_INPUT_BYTES)) as chunks:
        packed = ChunkReader(chunks)
        while True:
            packing = packing_of(packed.peek(_LONGEST_SIGNATURE_BYTES))
            if packing not in STREAM_PACKINGS:
                break
            yield from _one_stream(name, packing, packed, chunk_bytes)
            _skip_zeros(packed)

        trailing_bytes = 0
        while rest := packed.read(_INPUT_BYTES):
            trailing_bytes += len(rest)
    if trailing_bytes:
        message = f"{name}: the {trailing_bytes:,} bytes at its end are not read"
        raise BrokenArchiveError(message, name, Breakage.PART_UNREAD)


def _one_stream(name: str, packing: Packing, packed: ChunkReader, chunk_bytes: int) -> Chunks:
    decompressor, damage = _new_decompressor(packing)
    while not decompressor.eof:
        data = b""
        if decompressor.needs_input:
            # The trailer goes in apart, or a wrong checksum would cost the last of the content.
            available = len(packed.peek(_INPUT_BYTES))
            data = packed.read(max(available - _GZIP_TRAILER_BYTES, 1))
            if not data:
                raise cut_off_error(name)

        try:
            content = decompressor.decompress(data, chunk_bytes)
        except damage as error:
            raise damage_error(name, f"is a damaged {packing} file: {error}") from None
        if content:
            yield Chunk(content, packed.share)
    packed.unread(decompressor.unused_data)


def _skip_zeros(packed: ChunkReader) -> None:
    """Pass over the padding that may follow a stream."""
    while packed.peek(1) == b"\0":
        packed.unread(packed.read(_INPUT_BYTES).lstrip(b"\0"))


def _new_decompressor(packing: Packing) -> tuple[_Decompressor, type[Exception]]:
    """A decompressor, and the error that it raises for damage."""
    if packing is Packing.GZIP:
        return _GzipDecompressor(), zlib.error
    try:  # Python can be built without any of these, and then the lazy import fails here.
        if packing is Packing.BZIP2:
            return bz2.BZ2Decompressor(), OSError
        if packing is Packing.XZ:
            return lzma.LZMADecompressor(memlimit=_XZ_MEMORY_BYTES), lzma.LZMAError
        return zstd.ZstdDecompressor(), zstd.ZstdError  # It refuses a window of over 128 MB.
    except ImportError:
        raise SkydopError(
            f"this Python was built without {packing}; unpack the file first"
        ) from None


def lzw_decompressed(
    name: str, source: Source, guard: Guard, new_spool: Callable[[], Spool], chunk_bytes: int
) -> Chunks:
    """Unpack a .Z file.

    ncompress cannot pause, so the whole content goes to scratch space before it is given. Only
    the head is unpacked at first, since many readers want no more.
    """
    head = bytearray()
    with closing(source(_INPUT_BYTES)) as chunks:
        head_run = _LzwRun(name, chunks, head.extend, guard, wanted_bytes=_LZW_HEAD_BYTES)
        head_run.run()
    for start in range(0, len(head), chunk_bytes):
        content = bytes(head[start : start + chunk_bytes])
        yield Chunk(content, head_run.packed.share * (start + len(content)) / len(head))

    last_run = head_run
    if head_run.stopped_early:
        spool = new_spool()
        with closing(source(_INPUT_BYTES)) as chunks:
            last_run = _LzwRun(name, chunks, spool.append, guard)
            last_run.run()
        for chunk in stream_chunks(spool.since(0), spool.size_bytes, chunk_bytes, len(head)):
            yield Chunk(chunk.content, max(chunk.share, head_run.packed.share))
    if last_run.fault:
        raise last_run.fault


class _LzwRun:
    """One call of ncompress, which uses this object as both its input and its output stream.

    An error cannot be raised safely through the library. So it is kept, the library is stopped by
    ending its input, and the error is raised afterwards.
    """

    def __init__(
        self,
        name: str,
        chunks: Chunks,
        keep: Callable[[bytes], None],
        guard: Guard,
        wanted_bytes: int | None = None,
    ) -> None:
        self._name = name
        self._keep = keep
        self._guard = guard
        self._wanted_bytes = wanted_bytes
        self._pending = bytearray()  # The library writes a kilobyte at a time.
        self._unpacked_bytes = 0
        self._error: SkydopError | None = None
        self.packed = ChunkReader(chunks)
        self.stopped_early = False
        self.fault: BrokenArchiveError | None = None

    def run(self) -> None:
        try:
            ncompress.decompress(self, self)
        except ValueError, RuntimeError:
            self.fault = damage_error(self._name, "is a damaged .Z file")
        if self._error:
            raise self._error
        self.fault = self.packed.fault or self.fault
        self._hand_over()

    def read(self, size: int) -> bytes:
        try:
            if not self.stopped_early and self.packed.peek(1):
                return self.packed.read(size)
        except SkydopError as error:
            self._stop(error)
        return b""

    def write(self, content: bytes) -> int:
        if not self.stopped_early:
            self._pending += content
        if len(self._pending) >= _LZW_WRITE_BYTES:
            try:
                self._hand_over()
            except SkydopError as error:
                self._stop(error)
        return len(content)

    def _hand_over(self) -> None:
        content = bytes(self._pending)
        self._pending.clear()
        self._unpacked_bytes += len(content)
        self._guard(self._unpacked_bytes, self.packed.share)
        self._keep(content)
        if self._wanted_bytes is not None and self._unpacked_bytes >= self._wanted_bytes:
            self.stopped_early = True

    def _stop(self, error: SkydopError) -> None:
        self._error = error
        self.stopped_early = True
