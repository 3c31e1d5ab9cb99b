"""The entries of zip and tar archives, which are read from seekable streams."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import IO, NamedTuple
lazy import lzma
lazy import tarfile
lazy import zipfile
lazy from compression import zstd

from skydop_engine.errors import SkydopError
from skydop_engine.packing.compression import Source
from skydop_engine.packing.kinds import SIGNATURE_BYTES, Packing, packing_of
from skydop_engine.packing.limits import BrokenArchiveError, cut_off_error, damage_error
from skydop_engine.packing.streams import Chunk, Chunks, Opener, section_of

_SPREADSHEET_ENTRIES = {"xl/workbook.xml", "content.xml"}  # Excel's and OpenDocument's.
_TAR_BLOCK_BYTES = 512
_PADDING_READ_BYTES = 1 << 16
_LONGEST_REASON = 120  # zipfile's complaint may quote kilobytes of a damaged file.


class UnsupportedPackingError(SkydopError):
    """A file is packed in a way that skydop does not undo."""


class ZipEntry(NamedTuple):
    path: str
    size_bytes: int
    packed_bytes: int
    source: Source


class TarEntry(NamedTuple):
    """A file in a tar archive. Its content lies there as it is, from byte `start`."""

    path: str
    start: int
    size_bytes: int
    sparse: bool


def base_name(path: str) -> str:
    return path.rpartition("/")[2]


def _is_visible_file(path: str) -> bool:
    """Whether an entry is neither a folder nor hidden, as the ._ files that macOS adds are."""
    name = base_name(path)
    return bool(name) and not name.startswith(".")


def zip_entries(name: str, opener: Opener, size_bytes: int) -> list[ZipEntry]:
    """The files of a zip archive. They share one reading of its directory, which may be long."""
    with _reading_zip(name):
        archive = zipfile.ZipFile(section_of(opener, 0, size_bytes))
    listed = archive.infolist()
    if any(info.filename in _SPREADSHEET_ENTRIES for info in listed):
        raise UnsupportedPackingError(f"{name} is a spreadsheet; save it as CSV")

    entries = []
    for info in listed:
        if _is_visible_file(info.filename):
            source = partial(_zip_entry_chunks, name, archive, info)
            entries.append(ZipEntry(info.filename, info.file_size, info.compress_size, source))
    return entries


def _zip_entry_chunks(
    name: str, archive: zipfile.ZipFile, info: zipfile.ZipInfo, chunk_bytes: int
) -> Chunks:
    with _reading_zip(name):
        try:
            stream = archive.open(info)
        except RuntimeError:
            raise SkydopError(
                f"{name} is locked, or packed in an unusual way; unpack it first"
            ) from None

        with stream:
            read_bytes = 0
            while content := stream.read1(chunk_bytes):  # type: ignore[attr-defined]
                read_bytes += len(content)
                yield Chunk(content, read_bytes / info.file_size)


@contextmanager
def _reading_zip(name: str) -> Iterator[None]:
    """Turn the many errors that zipfile raises for a broken archive into BrokenArchiveError."""
    # A false size in a damaged file can ask for gigabytes of memory.
    damage = [zipfile.BadZipFile, zlib.error, MemoryError, OSError, RuntimeError, ValueError]
    damage += _optional_decompressor_errors()
    try:
        yield
    except SkydopError:
        raise
    except EOFError:
        raise cut_off_error(name) from None
    except tuple(damage) as error:
        reason = (str(error) or "it is damaged").lower()[:_LONGEST_REASON]
        raise damage_error(name, f"is a zip file that cannot be read: {reason}") from None


def _optional_decompressor_errors() -> list[type[Exception]]:
    """The errors of lzma and zstd. Python can be built without either."""
    errors: list[type[Exception]] = []
    with suppress(ImportError):
        errors.append(lzma.LZMAError)
    with suppress(ImportError):
        errors.append(zstd.ZstdError)
    return errors


class TarListing:
    """The files of a tar archive, or of several that were joined, as far as it is whole.

    Links, folders and devices hold nothing, and are left out. `fault` says why the listing ended
    early, if it did. `most_headers` bounds the time that a listing can take.
    """

    def __init__(self, name: str, opener: Opener, size_bytes: int, most_headers: int) -> None:
        self._name = name
        self._size_bytes = size_bytes
        self._headers_left = most_headers
        self.entries: list[TarEntry] = []
        self.fault: BrokenArchiveError | None = None
        try:
            self._list_all(section_of(opener, 0, size_bytes))
        except BrokenArchiveError as fault:
            self.fault = fault

    def _list_all(self, stream: IO[bytes]) -> None:
        start = 0
        while start < self._size_bytes:
            stream.seek(start)
            if packing_of(stream.read(SIGNATURE_BYTES)) is not Packing.TAR:
                raise damage_error(self._name, f"is a tar file that is damaged from byte {start:,}")
            end = self._list_one(stream, start)
            if self._size_bytes - end < _TAR_BLOCK_BYTES:  # A whole one ends in blocks of zeros.
                raise cut_off_error(self._name)
            start = _end_of_zeros(stream, end)

    def _list_one(self, stream: IO[bytes], start: int) -> int:
        """List the archive that begins at byte `start`, and return where its last entry ends."""
        stream.seek(start)
        try:
            with tarfile.TarFile(fileobj=stream, errors="replace") as archive:
                for header in archive:
                    self._add(header)
                    if archive.offset > self._size_bytes:
                        break
                end = archive.offset
            if end <= start:
                raise ValueError(f"the header at byte {start:,} is damaged")
        except (tarfile.TarError, ValueError, OverflowError, RecursionError, OSError) as error:
            raise damage_error(self._name, f"is a tar file that cannot be read: {error}") from None
        return end

    def _add(self, header: tarfile.TarInfo) -> None:
        self._headers_left -= 1
        if header.size < 0 or self._headers_left < 0:
            raise ValueError("it has too many entries, or a false size")
        if header.isreg() and _is_visible_file(header.name):
            present_bytes = max(min(header.size, self._size_bytes - header.offset_data), 0)
            entry = TarEntry(header.name, header.offset_data, present_bytes, header.issparse())
            self.entries.append(entry)


def _end_of_zeros(stream: IO[bytes], start: int) -> int:
    """The place of the first byte from `start` on that is not zero, or else the stream's end."""
    stream.seek(start)
    while block := stream.read(_PADDING_READ_BYTES):
        if rest := block.lstrip(b"\0"):
            return stream.tell() - len(rest)
    return stream.tell()
