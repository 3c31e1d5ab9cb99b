"""One file of a log, unpacked as it is read, so that its size costs no memory."""

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from skydop_engine.errors import SkydopError
from skydop_engine.packing.kinds import SIGNATURE_BYTES, packing_of
from skydop_engine.packing.limits import BrokenArchiveError, UnpackLimits
from skydop_engine.packing.unpacker import Member, select
from skydop_tui.storage.archives import unpack_file
from skydop_tui.storage.files import cause

__all__ = ["MOST_FILES", "BrokenArchiveError", "LogFile", "logs_in"]

LIMIT_GB = 16
MOST_FILES = 2000
MOST_RATIO = 200  # Logs unpack to between 3 and 40 times their size.
_ANY_RATIO_BYTES = 32 << 20
_HEAD_BYTES = 1 << 15
# PowerShell saves text as UTF-16. It shows by its byte-order mark, or by ASCII between zeros.
_UTF16 = re.compile(rb"\xff\xfe|\xfe\xff|\0?(?:[\t-~]\0){8}")
_UTF16_SIGN_BYTES = 17


@dataclass(frozen=True)
class LogFile:
    """A file, plain or compressed, or one file in a zip or tar archive.

    `member` is its path in the archive. Only `members` and `logs_in` make those that have one.
    """

    path: Path
    name: str
    member: str | None = None
    _packed: Member | None = field(default=None, compare=False, repr=False)

    def status(self) -> os.stat_result:
        try:
            return self.path.stat()
        except OSError as error:
            raise SkydopError(f"cannot read {self.path}: {cause(error)}") from None

    def bytes_at(self, offset: int, count: int) -> bytes:
        """Bytes of the file on disk, as they are stored."""
        try:
            with self.path.open("rb") as file:
                file.seek(offset)
                return file.read(count)
        except OSError as error:
            raise SkydopError(f"cannot read {self.path}: {cause(error)}") from None

    def is_packed(self) -> bool:
        return packing_of(self.bytes_at(0, SIGNATURE_BYTES)) is not None

    def members(self) -> list[LogFile]:
        """Every file in an archive, or else the file itself. `logs_in` gives only the logs."""
        return logs_in(self, lambda _: True)

    def head(self) -> bytes:
        """The first 32 kB of the content, or as much of that as is whole."""
        content = self._content()
        head = content.head(_HEAD_BYTES)
        return head.replace(b"\0", b"") if _UTF16.match(head) else head

    def chunks(
        self, size: int, offset: int = 0, only_head: bool = False
    ) -> Iterator[tuple[bytes, int, float]]:
        """From an offset in the unpacked bytes: each chunk, its end and the share read.

        A broken archive gives its first part, and then raises BrokenArchiveError. `only_head` makes
        no difference, since little more than is read is ever unpacked.
        """
        content = self._content()
        is_utf16 = _UTF16.match(content.head(_UTF16_SIGN_BYTES))
        for chunk, share in content.chunks(size, offset):
            offset += len(chunk)
            text = chunk.replace(b"\0", b"") if is_utf16 else chunk
            yield text, offset, share

    def _content(self) -> Member:
        # A plain file is looked at afresh each time, since it may grow.
        return self._packed or _unpack(self)[0]


def logs_in(file: LogFile, is_log: Callable[[LogFile], bool]) -> list[LogFile]:
    """The logs in any archive, however it is packed, or else the file itself.

    Stations pack orbits, weather and notes with their observations, and `is_log` tells them apart.
    If it takes none, the first file is given, so that reading it can say what is wrong. If the
    archive is cut off or damaged, the last log raises BrokenArchiveError after its content.
    """
    members = _unpack(file)
    if len(members) > 1:
        members = select(members, lambda one: is_log(_log_file(file, one))) or members[:1]
    return [_log_file(file, member) for member in members]


def _unpack(file: LogFile) -> list[Member]:
    if file.status().st_size > LIMIT_GB << 30:
        raise SkydopError(f"{file.name} holds more than the limit of {LIMIT_GB} GB")
    limits = UnpackLimits(
        size_mb=LIMIT_GB << 10, files=MOST_FILES, ratio=MOST_RATIO, any_ratio_bytes=_ANY_RATIO_BYTES
    )
    return unpack_file(file.path, file.name, limits)


def _log_file(outer: LogFile, member: Member) -> LogFile:
    if member.route:
        return LogFile(outer.path, f"{member.name} in {outer.name}", "/".join(member.route), member)
    if member.depth:
        return LogFile(outer.path, outer.name, None, member)
    return outer
