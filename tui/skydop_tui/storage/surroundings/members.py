"""A file, or the files packed in it, as streams. Nothing is unpacked whole into memory."""

import codecs
import gzip
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePath
from typing import IO, Any

from skydop_engine.errors import SkydopError
from skydop_engine.text import decode, encoding_of
from skydop_tui.storage.files import cause

_PIECE_BYTES = 1 << 18
_START_BYTES = 1 << 14
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError)


@dataclass(frozen=True)
class Member:
    """A file's content. `path` is that of the file on disk, which holds it if it is `packed`."""

    name: str
    path: Path
    size_bytes: int
    opener: Callable[[], AbstractContextManager[Any]]
    packed: bool = False

    @contextmanager
    def opened(self) -> Iterator[IO[bytes]]:
        with _reading(self.path), self.opener() as stream:
            yield stream

    def start(self) -> bytes:
        with self.opened() as stream:
            return stream.read(_START_BYTES)

    def pieces(self) -> Iterator[tuple[str, float]]:
        """The text in pieces, with plain spaces and line ends, each with the share read so far."""
        decoder = codecs.getincrementaldecoder(encoding_of(self.start()))("replace")
        with self.opened() as stream:
            held = ""
            while content := stream.read(_PIECE_BYTES):
                text = held + decoder.decode(content).replace("\ufeff", "").replace("\u00a0", " ")
                held = "\r" * text.endswith("\r")  # Its line feed may be in the next piece.
                if text := text.removesuffix(held).replace("\r\n", "\n").replace("\r", "\n"):
                    yield text, min(stream.tell() / max(self.size_bytes, 1), 1)

    def beside(self, *suffixes: str) -> str | None:
        """The text of the file that has the same name and one of these endings, if there is one."""
        stems = self.name, PurePath(self.name).stem
        wanted = {(stem + suffix).lower() for stem in stems for suffix in suffixes}
        others = members_of(self.path) if self.packed else []
        for stem in stems:
            for ending in (*suffixes, *map(str.upper, suffixes)):
                with _reading(self.path):
                    if (path := self.path.parent / (stem + ending)).is_file():
                        others += members_of(path)
        return next((decode(one.start()) for one in others if one.name.lower() in wanted), None)


def members_of(path: Path) -> list[Member]:
    """The files in a zip or gzip file, which is known by its content, or else the file itself."""
    with _reading(path):
        if path.exists() and not path.is_file():
            raise SkydopError(f"{path} is not a file; name each file, not its folder")
        with path.open("rb") as file:
            start, size_bytes = file.read(4), file.seek(0, 2)
            if start.startswith(b"\x1f\x8b"):
                file.seek(max(size_bytes - 4, 0))
                size_bytes = int.from_bytes(file.read(4), "little")  # RFC 1952: ISIZE.
                name = path.stem if path.suffix.lower() == ".gz" else path.name
                return [Member(name, path, size_bytes, partial(gzip.open, path), True)]
        if start != b"PK\x03\x04":
            return [Member(path.name, path, size_bytes, partial(path.open, "rb"))]
        with zipfile.ZipFile(path) as archive:
            return [
                Member(name, path, entry.file_size, partial(_unzipped, path, entry), True)
                for entry in archive.infolist()
                if (name := entry.filename.rpartition("/")[2]) and not name.startswith(".")
            ]


@contextmanager
def _unzipped(path: Path, entry: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    with zipfile.ZipFile(path) as archive:
        try:
            stream = archive.open(entry)
        except RuntimeError:
            raise SkydopError(
                f"{path.name} is locked, or packed in an unusual way; unpack it first"
            ) from None
        except (OSError, MemoryError):  # Bytes are missing, or a false size asks for gigabytes.
            raise zipfile.BadZipFile from None
        with stream:
            yield stream


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except SkydopError:
        raise
    except _DAMAGE:
        raise SkydopError(f"{path.name} cannot be unpacked: it is cut off or damaged") from None
    except (OSError, ValueError, NotImplementedError) as error:
        raise SkydopError(f"cannot read {path}: {cause(error)}") from None
