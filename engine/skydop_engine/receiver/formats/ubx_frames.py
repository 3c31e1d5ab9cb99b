"""Takes u-blox UBX frames out of a stream, and leaves whatever lies between them."""

import re
from collections.abc import Container
from functools import reduce
from itertools import accumulate
from operator import xor
from typing import NamedTuple

from skydop_engine.receiver.report import Losses

_SYNC = b"\xb5\x62"
_HEADER_BYTES, _CHECKSUM_BYTES = 6, 2
_LONGEST_FRAME_BYTES = 8200  # RXM-RAWX has 8,184 with all of its 255 signals.
_SYNC_OR_SENTENCE = re.compile(_SYNC + rb"|\$([A-Z]{5},[ -#%-)+-~]{0,400})\*([0-9A-Fa-f]{2})\r?\n")


class UbxFrame(NamedTuple):
    """A frame whose checksum holds. `kind` is its class and id, as 0x0107 for NAV-PVT."""

    kind: int
    payload: bytes


class UbxFrames:
    """Splits a stream that comes in pieces. A false or damaged frame is left in the text.

    So nothing that its length spans is lost. It counts as a bad checksum if its kind is one of
    `wanted`, as other binary data may hold the two bytes of the sync by chance.
    """

    def __init__(self, losses: Losses, wanted: Container[int]) -> None:
        self._losses, self._wanted, self._held = losses, wanted, b""

    def split(self, piece: bytes, last: bool = False) -> list[UbxFrame | bytes]:
        """The frames and the text between them, in order. An unfinished frame is held back."""
        stream, parts = self._held + piece, list[UbxFrame | bytes]()
        given, held_from = 0, len(stream) - (not last and stream.endswith(_SYNC[:1]))
        start = stream.find(_SYNC[:1])  # One byte is found much faster than two, in plain text.
        while start >= 0 and (start := stream.find(_SYNC, start)) >= 0:
            end, kind = _end(stream, start), int.from_bytes(stream[start + 2 : start + 4])
            if _is_sound(stream, start, end):
                if given < start:
                    parts.append(stream[given:start])
                parts.append(UbxFrame(kind, stream[start + _HEADER_BYTES : end - _CHECKSUM_BYTES]))
                given = start = end
            elif not last and _may_yet_end(stream, start, end):
                held_from = start
                break
            else:
                self._losses.bad_checksums += kind in self._wanted
                start += len(_SYNC)
        self._held = stream[max(given, held_from) :]
        return [*parts, stream[given:held_from]] if given < held_from else parts


def _end(stream: bytes, start: int) -> int:
    payload_bytes = int.from_bytes(stream[start + 4 : start + _HEADER_BYTES], "little")
    return start + _HEADER_BYTES + payload_bytes + _CHECKSUM_BYTES


def _is_sound(stream: bytes, start: int, end: int) -> bool:
    """Whether a frame is whole and has its checksum, which is Fletcher's, modulo 256."""
    if end > len(stream) or end - start > _LONGEST_FRAME_BYTES:
        return False
    body = stream[start + len(_SYNC) : end - _CHECKSUM_BYTES]
    return sum(body) % 256 == stream[end - 2] and sum(accumulate(body)) % 256 == stream[end - 1]


def _may_yet_end(stream: bytes, start: int, end: int) -> bool:
    """Whether to wait for the rest. A sound frame or sentence within shows the length false."""
    if len(stream) < start + _HEADER_BYTES:
        return True
    if end <= len(stream) or end - start > _LONGEST_FRAME_BYTES:
        return False
    return not any(
        reduce(xor, inner[1]) == int(inner[2], 16)
        if inner[1]
        else _is_sound(stream, inner.start(), _end(stream, inner.start()))
        for inner in _SYNC_OR_SENTENCE.finditer(stream, start + len(_SYNC))
    )
