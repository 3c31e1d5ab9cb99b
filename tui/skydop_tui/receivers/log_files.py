"""One file of a log, unpacked as it is read, so that its size costs no memory."""

import os
import re
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from io import BufferedIOBase, BufferedReader
from pathlib import Path
from typing import IO, cast

from skydop_engine.errors import SkydopError
from skydop_tui.storage.files import cause

LIMIT_GB = 16
MOST_FILES = 2000
MOST_RATIO = 200  # Logs unpack to between 3 and 40 times their size.
_ANY_RATIO_BYTES = 1 << 25
_HEAD_BYTES = 1 << 15
_MOST_LAYERS = 2
_GZIP, _BZIP2, _XZ, _COMPRESS, _ZIP = b"\x1f\x8b", b"BZh", b"\xfd7zXZ", b"\x1f\x9d", b"PK\x03\x04"
_PACKED = (_GZIP, _BZIP2, _XZ, _COMPRESS, _ZIP)
_UTF16 = re.compile(rb"\xff\xfe|\xfe\xff|\0?(?:[\t-~]\0){8}")  # As PowerShell saves text.


class BrokenArchiveError(SkydopError):
    """An archive cannot be unpacked any further. What came before is still of use."""

    def __init__(self, name: str, error: Exception) -> None:
        self.cut_off = isinstance(error, EOFError)
        super().__init__(f"cannot read {name}, which is cut off or damaged: {cause(error)}")


@dataclass(frozen=True)
class LogFile:
    """A file, or one `member` of a zip file."""

    path: Path
    name: str
    member: str | None = None

    def status(self) -> os.stat_result:
        try:
            return self.path.stat()
        except OSError as error:
            raise SkydopError(f"cannot read {self.path}: {cause(error)}") from None

    def bytes_at(self, offset: int, count: int) -> bytes:
        """Bytes as they are stored."""
        try:
            with self.path.open("rb") as file:
                file.seek(offset)
                return file.read(count)
        except OSError as error:
            raise SkydopError(f"cannot read {self.path}: {cause(error)}") from None

    def is_packed(self) -> bool:
        return self.bytes_at(0, 6).startswith(_PACKED)

    def members(self) -> list["LogFile"]:
        """The files in a zip file; else the file itself."""
        if self.bytes_at(0, 4) != _ZIP:
            return [self]
        import zipfile

        try:
            with zipfile.ZipFile(self.path) as archive:
                names = {name: name.rpartition("/")[2] for name in archive.namelist()}
        except (zipfile.BadZipFile, ValueError, OSError, NotImplementedError) as error:
            raise SkydopError(f"{self.name} is a zip file that cannot be read: {error}") from None
        inside = [(name, base) for name, base in names.items() if base[:1] not in ("", ".")]
        if not 0 < len(inside) <= MOST_FILES:
            raise SkydopError(f"{self.name} holds {len(inside)} files, not 1 to {MOST_FILES:,}")
        return [LogFile(self.path, f"{base} in {self.name}", name) for name, base in inside]

    def head(self) -> bytes:
        """The first of what it unpacks to."""
        head = b""
        try:
            for chunk, _, _ in self.chunks(_HEAD_BYTES, only_head=True):
                if len(head := head + chunk) >= _HEAD_BYTES:
                    break
        except BrokenArchiveError:
            if not head:
                raise
        return head

    def chunks(
        self, size: int, offset: int = 0, only_head: bool = False
    ) -> Iterator[tuple[bytes, int, float]]:
        """From an offset in the unpacked bytes: each chunk, its end and the share read."""
        stored = self.status().st_size
        self._require_within_limits(stored, stored)
        with ExitStack() as stack:
            try:
                raw = stack.enter_context(self.path.open("rb"))
            except OSError as error:
                raise SkydopError(f"cannot read {self.path}: {cause(error)}") from None
            damage: list[type[Exception]] = [OSError, EOFError, MemoryError, zlib.error]
            try:
                file, start = self._unpacked(raw, stack, damage, only_head)
                utf16 = _UTF16.match(cast(BufferedReader, file).peek(17))
                if offset:
                    file.seek(offset)
                while chunk := file.read1(size):
                    offset, read = offset + len(chunk), raw.tell()
                    self._require_within_limits(offset, read - start)
                    text = chunk.replace(b"\0", b"") if utf16 else chunk
                    yield text, offset, min(read / max(stored, 1), 1)
            except SkydopError:
                raise
            except tuple(damage) as error:
                raise BrokenArchiveError(self.name, error) from None

    def _require_within_limits(self, unpacked: int, stored: int) -> None:
        if unpacked > LIMIT_GB << 30:
            raise SkydopError(f"{self.name} holds more than the limit of {LIMIT_GB} GB")
        if unpacked > _ANY_RATIO_BYTES + MOST_RATIO * stored:
            raise SkydopError(
                f"{self.name} unpacks to over {MOST_RATIO} times its size, which is the limit"
            )

    def _unpacked(
        self, raw: BufferedReader, stack: ExitStack, damage: list[type[Exception]], only_head: bool
    ) -> tuple[BufferedIOBase, int]:
        """The unpacked file, and where it is stored. Adds the errors that damage would raise."""
        file, start = raw, 0
        if self.member is not None:
            import zipfile

            damage += [zipfile.BadZipFile, RuntimeError, KeyError, ValueError]
            with suppress(ImportError):
                import lzma

                damage.append(lzma.LZMAError)
            archive = stack.enter_context(zipfile.ZipFile(raw))
            file = cast(BufferedReader, stack.enter_context(archive.open(self.member)))
            start = archive.getinfo(self.member).header_offset
        for layer in range(_MOST_LAYERS + 1):
            first = file.peek(6)
            if not first.startswith(_PACKED):
                break
            if layer == _MOST_LAYERS or first.startswith(_ZIP):
                raise SkydopError(f"{self.name} has archives inside archives; unpack it first")
            if first.startswith(_COMPRESS):
                opened = self._uncompressed(file, stack, only_head)
            else:
                opened = stack.enter_context(self._opened(file, first, damage))
            file = cast(BufferedReader, opened)
        return file, start

    def _opened(self, file: IO[bytes], first: bytes, damage: list[type[Exception]]) -> IO[bytes]:
        try:
            if first.startswith(_GZIP):
                import gzip

                return cast(IO[bytes], gzip.GzipFile(fileobj=file))
            if first.startswith(_BZIP2):
                import bz2

                return bz2.BZ2File(file)
            import lzma
        except ImportError:
            raise SkydopError(f"this Python cannot unpack {self.name}; unpack it first") from None
        damage.append(lzma.LZMAError)
        return lzma.LZMAFile(file)

    def _uncompressed(self, packed: IO[bytes], stack: ExitStack, only_head: bool) -> IO[bytes]:
        """A .Z file's content in a temporary file, as its library cannot stop and go on."""
        from io import BytesIO
        from tempfile import TemporaryFile

        import ncompress

        copy, check = stack.enter_context(TemporaryFile()), self._require_within_limits  # noqa: SIM115
        source = BytesIO(packed.read(_HEAD_BYTES)) if only_head else packed

        class Bounded(BytesIO):
            def write(self, chunk: bytes, /) -> int:  # type: ignore[override]
                check(copy.tell(), source.tell())
                return copy.write(chunk)

        try:
            ncompress.decompress(source, Bounded())
        except (ValueError, RuntimeError) as error:
            check(copy.tell(), source.tell())
            if not copy.tell():
                raise SkydopError(f"{self.name} is a damaged .Z file: {error}") from None
        copy.seek(0)
        return copy
