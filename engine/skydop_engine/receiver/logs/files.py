"""One file of a log, unpacked as it is read, so that its size costs no memory."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from skydop_engine.errors import SkydopError
from skydop_engine.packing.limits import UnpackLimits
from skydop_engine.packing.unpacker import Member, select
from skydop_engine.receiver.reader import UNKNOWN, format_of
from skydop_engine.receiver.report import UnreadableError

LIMITS = UnpackLimits(size_mb=16 << 10, files=2000, ratio=200, any_ratio_bytes=32 << 20)
"""Logs unpack to between 3 and 40 times their size."""

_HEAD_BYTES = 1 << 15
# PowerShell saves text as UTF-16. It shows by its byte-order mark, or by ASCII between zeros.
_UTF16 = re.compile(rb"\xff\xfe|\xfe\xff|\0?(?:[\t-~]\0){8}")
_UTF16_SIGN_BYTES = 17
# The letter in column 21 is the type of a RINEX file, and O is for observations.
_OTHER_RINEX = re.compile(rb"(?m)^.{20}[^Oo].{39}RINEX V")


class LogChunk(NamedTuple):
    content: bytes
    end: int
    """The offset after it in the unpacked file."""
    share: float
    """How much of the file has been read, from 0 to 1."""


@dataclass(frozen=True, eq=False)
class LogFile:
    """A file, plain or compressed, or one file in an archive."""

    name: str
    member: Callable[[], Member]
    """Finds its content. That is done for each reading, since a plain file may grow."""
    origin: str
    """Where it or its archive came from, in the caller's terms: a path, for one on disk."""
    is_packed: bool

    def head(self) -> bytes:
        """The first 32 kB of the content, or as much of that as is whole."""
        head = self.member().head(_HEAD_BYTES)
        return head.replace(b"\0", b"") if _UTF16.match(head) else head

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        """Put the file's name before a reader's refusal of it."""
        try:
            yield
        except UnreadableError as error:
            raise SkydopError(f"{self.name} {error}") from None

    def chunks(self, size: int, offset: int = 0) -> Iterator[LogChunk]:
        """The content from an offset. A broken archive raises BrokenArchiveError at the break."""
        member = self.member()
        is_utf16 = _UTF16.match(member.head(_UTF16_SIGN_BYTES))
        for content, share in member.chunks(size, offset):
            offset += len(content)
            yield LogChunk(content.replace(b"\0", b"") if is_utf16 else content, offset, share)


def logs_in(unpack: Callable[[], list[Member]], name: str, origin: str = "") -> list[LogFile]:
    """The logs in a file that `unpack` lists: those of an archive, or else the file itself.

    Stations pack orbits, weather and notes with their observations. If nothing else is there,
    the first file is given, so that reading it can say what is wrong.
    """
    members = unpack()
    if members[0].depth == 0:
        return [LogFile(name, lambda: unpack()[0], origin, is_packed=False)]

    def packed(member: Member) -> LogFile:
        full_name = f"{member.name} in {name}" if member.route else name
        return LogFile(full_name, lambda: member, origin, is_packed=True)

    if len(members) > 1:
        members = select(members, lambda member: _may_be_log(packed(member))) or members[:1]
    return [packed(member) for member in members]


def _may_be_log(file: LogFile) -> bool:
    try:
        head = file.head()
    except SkydopError:
        return True  # So that reading it tells of the damage.
    return format_of(head) is not UNKNOWN and not _OTHER_RINEX.search(head)
