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
    """Splits a stream that comes in chunks. A false or damaged frame is left in the text.

    So nothing that its length spans is lost. It counts as a bad checksum if its kind is one of
    `wanted`, as other binary data may hold the two bytes of the sync by chance.
    """

    def __init__(self, losses: Losses, wanted: Container[int]) -> None:
        self._losses = losses
        self._wanted = wanted
        self._held = b""

    def split(self, chunk: bytes, *, last: bool = False) -> list[UbxFrame | bytes]:
        """The frames and the text between them, in order. An unfinished frame is held back."""
        stream = self._held + chunk
        parts: list[UbxFrame | bytes] = []
        text_start = 0
        hold_from = len(stream)
        if not last and stream.endswith(_SYNC[:1]):
            hold_from -= 1

        start = _next_sync(stream, 0)
        while start is not None:
            end = _end(stream, start)
            kind = int.from_bytes(stream[start + 2 : start + 4])
            if _is_sound(stream, start, end):
                if text_start < start:
                    parts.append(stream[text_start:start])
                parts.append(UbxFrame(kind, stream[start + _HEADER_BYTES : end - _CHECKSUM_BYTES]))
                text_start = end
                start = _next_sync(stream, end)
            elif not last and _may_yet_end(stream, start, end):
                hold_from = start
                break
            else:
                if kind in self._wanted:
                    self._losses.bad_checksums += 1
                start = _next_sync(stream, start + len(_SYNC))

        if text_start < hold_from:
            parts.append(stream[text_start:hold_from])
        self._held = stream[max(text_start, hold_from) :]
        return parts


def _next_sync(stream: bytes, start: int) -> int | None:
    first_byte = stream.find(_SYNC[:1], start)  # In plain text, one byte is found faster than two.
    if first_byte < 0:
        return None
    found = stream.find(_SYNC, first_byte)
    return None if found < 0 else found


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
    for inner in _SYNC_OR_SENTENCE.finditer(stream, start + len(_SYNC)):
        sentence, checksum = inner.groups()
        if sentence:
            is_sound = reduce(xor, sentence) == int(checksum, 16)
        else:
            is_sound = _is_sound(stream, inner.start(), _end(stream, inner.start()))
        if is_sound:
            return False
    return True
