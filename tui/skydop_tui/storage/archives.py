"""Unpacking .gz, .bz2, .xz, .Z, .zip and .tar files, known by content, within a size limit."""

import io
import re
import zlib
from collections.abc import Iterator
from typing import Protocol

from skydop_engine.errors import SkydopError
from skydop_engine.orbits.formats.faults import CUT_OFF, CutOffWarning
from skydop_tui.storage.files import cause

LIMIT_MB = 256
_MAX_DEPTH = 3
_MAX_MEMBERS = 100
_XZ_MEMORY_MB = 256  # The strongest of xz's presets needs 65.
_CHUNK = 1 << 14
_TAR_BLOCK = 512
_STREAMS = {b"\x1f\x8b": "gzip", b"BZh": "bzip2", b"\xfd7zXZ": "xz"}
_UNSUPPORTED = {b"7z\xbc\xaf": "7-Zip", b"Rar!": "RAR", b"(\xb5/\xfd": "zstd"}


class _Stream(Protocol):
    """What the decompressors of zlib, bz2 and lzma have in common."""

    @property
    def eof(self) -> bool: ...

    @property
    def unused_data(self) -> bytes: ...

    def decompress(self, data: bytes, max_length: int, /) -> bytes: ...


class _BoundedBuffer(io.BytesIO):
    """A buffer that counts what is written to it against an `Unpacker`'s size limit."""

    def __init__(self, owner: "Unpacker") -> None:
        super().__init__()
        self._owner = owner

    def write(self, piece: bytes, /) -> int:  # type: ignore[override]
        self._owner.spend(len(piece))
        return super().write(piece)


class Unpacker:
    """Unpacks one file, with nested archives. All its members share one size limit."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._bytes_left = LIMIT_MB << 20
        self.warnings: list[str] = []

    def spend(self, size: int) -> None:
        self._bytes_left -= size
        if self._bytes_left < 0:
            raise SkydopError(f"{self._name} unpacks to more than the limit of {LIMIT_MB} MB")

    def members(self, name: str, content: bytes, depth: int = 0) -> Iterator[tuple[str, bytes]]:
        """The name and content of each file inside, or of the file itself if it is not packed."""
        for start, kind in _UNSUPPORTED.items():
            if content.startswith(start):
                raise SkydopError(f"{name} is packed with {kind}; unpack it first")
        stream = _stream_kind(content)
        zipped = content.startswith((b"PK\x03\x04", b"PK\x05\x06"))
        if not (stream or zipped or _is_tar(content) or content.startswith(b"\x1f\x9d")):
            yield name, content
            return
        if depth == _MAX_DEPTH:
            raise SkydopError(f"{self._name} has archives inside archives; unpack it first")
        if _is_tar(content):
            files = self._untarred(name, content)
        elif zipped:
            files = self._unzipped(name, content)
        else:
            unpack = self._decompressed if stream else self._uncompressed
            files = [(name, unpack(name, content))]
        for member, inside in files:
            yield from self.members(member, inside, depth + 1)

    def _cut_off(self, name: str) -> None:
        warning = CutOffWarning(f"{name}: {CUT_OFF}, and only its first part is read")
        if warning not in self.warnings:
            self.warnings.append(warning)

    def _decompressed(self, name: str, content: bytes) -> bytes:
        """Unpack gzip, bzip2 or xz streams, of which joined files have several."""
        output, at = _BoundedBuffer(self), 0
        while kind := _stream_kind(content[at : at + 6]):
            stream, damage = _decompressor(kind)
            try:
                while at < len(content) and not stream.eof:
                    chunk = content[at : at + _CHUNK]
                    # One byte more than is left is enough to show that the limit is passed.
                    output.write(stream.decompress(chunk, self._bytes_left + 1))
                    at += len(chunk)
            except damage as error:
                raise SkydopError(f"{name} is a damaged {kind} file: {error}") from None
            if not stream.eof:
                self._cut_off(name)
            at = _after_zeros(content, at - len(stream.unused_data))
        if at < len(content):
            self.warnings.append(f"{name}: the {len(content) - at:,} bytes at its end are not read")
        return output.getvalue()

    def _untarred(self, name: str, content: bytes) -> list[tuple[str, bytes]]:
        """The files of a tar archive, or of several joined. Links and devices hold nothing."""
        import tarfile

        files, at, entries = [], 0, 0
        source = io.BytesIO(content)
        while _is_tar(content[at : at + _TAR_BLOCK]):
            source.seek(at)
            try:
                with tarfile.open(fileobj=source, mode="r:", errors="replace") as archive:
                    for entry in archive:
                        entries += 1
                        if entry.size < 0 or entries > 100 * _MAX_MEMBERS:
                            raise tarfile.HeaderError("it has too many entries, or a false size")
                        base = entry.name.rpartition("/")[2]
                        if entry.issparse():
                            self.warnings.append(f"{base} is a sparse file, which is not read")
                        elif entry.isreg() and not base.startswith("."):
                            start = entry.offset_data
                            files.append((base, content[start : start + entry.size]))
                        if archive.offset > len(content):
                            break
                    if (end := archive.offset) <= at:
                        raise tarfile.HeaderError(f"the header at byte {at:,} is damaged")
            except (tarfile.TarError, ValueError, OverflowError, RecursionError) as error:
                raise SkydopError(f"{name} is a tar file that cannot be read: {error}") from None
            at = _after_zeros(content, end)
            if len(content) - end < _TAR_BLOCK:  # A whole archive ends in blocks of zeros.
                self._cut_off(name)
                break
        else:
            if at < len(content):
                raise SkydopError(f"{name} is a tar file that is damaged from byte {at:,}")
        _require_few(name, len(files))
        return files

    def _uncompressed(self, name: str, content: bytes) -> bytes:
        import ncompress

        output = _BoundedBuffer(self)
        try:
            ncompress.decompress(content, output)
        except (ValueError, RuntimeError) as error:
            self.spend(0)
            raise SkydopError(f"{name} is a damaged .Z file: {error}") from None
        self.spend(0)
        return output.getvalue()

    def _unzipped(self, name: str, content: bytes) -> list[tuple[str, bytes]]:
        import lzma
        import zipfile

        damage = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, MemoryError)
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                if {"xl/workbook.xml", "content.xml"} & set(archive.namelist()):
                    raise SkydopError(f"{name} is a spreadsheet; save it as CSV")
                files = []
                for entry in archive.infolist():
                    base = entry.filename.rpartition("/")[2]
                    if base and not base.startswith("."):
                        files.append((base, entry))
                _require_few(name, len(files))
                self.spend(sum(entry.file_size for _, entry in files))
                members = []
                for base, entry in files:
                    with archive.open(entry) as member:  # Never more than the size it declares.
                        members.append((base, member.read(entry.file_size + 1)))
                return members
        except SkydopError:
            raise
        except (*damage, RuntimeError, ValueError, OSError) as error:
            raise SkydopError(f"{name} is a zip file that cannot be read: {cause(error)}") from None


def _require_few(name: str, count: int) -> None:
    if not 0 < count <= _MAX_MEMBERS:
        raise SkydopError(f"{name} holds {count} files, not 1 to {_MAX_MEMBERS}")


def _is_tar(content: bytes) -> bool:
    return content[257:262] == b"ustar" and 0 in content[:_TAR_BLOCK]


def _stream_kind(content: bytes) -> str | None:
    return next((kind for start, kind in _STREAMS.items() if content.startswith(start)), None)


def _after_zeros(content: bytes, at: int) -> int:
    """The end of the padding, if any, that begins at a place."""
    padding = re.compile(rb"\0*").match(content, at)
    return padding.end() if padding else at


def _decompressor(kind: str) -> tuple[_Stream, type[Exception]]:
    """A new decompressor, and the error that it raises for damage."""
    if kind == "gzip":
        return zlib.decompressobj(31), zlib.error
    try:
        if kind == "bzip2":
            import bz2

            return bz2.BZ2Decompressor(), OSError
        import lzma
    except ImportError:
        raise SkydopError(f"this Python was built without {kind}; unpack the file first") from None
    return lzma.LZMADecompressor(memlimit=_XZ_MEMORY_MB << 20), lzma.LZMAError
