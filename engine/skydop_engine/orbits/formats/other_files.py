"""Files that are given as orbits by mistake, and what to tell the user about each.

A verdict is the rest of a sentence that begins with the file's name.
"""

import re
from typing import Literal, NamedTuple

from skydop_engine.text import HTML

ONLY_METADATA = (
    "is the IGS satellite metadata file, which names satellites but holds no orbits; give a "
    "TLE or OMM catalogue beside it, as another --orbits"
)
# Patterns with their verdicts. These rule out orbits, whatever else the file holds.
_DECISIVE_SIGNS = {
    r"\A\s*\Z": "is empty",
    HTML: "is an HTML page, not orbits",
    r"(?i)\A\s*(no gp data found|invalid query)": (
        "holds no orbits, only the answer 'No GP data found' or the like"
    ),
    r"COMPACT RINEX FORMAT": "holds compressed RINEX observations, not orbits",
    r"IONEX VERSION": "is an IONEX map of the ionosphere, not orbits",
    r"(?m)^(NMEA,)?\$G[A-Z]{4},": "is an NMEA log, not orbits; --receiver replays it",
    r"\Aversion https://git-lfs": "is a Git LFS pointer, not the file itself",
    r"\A%PDF": "is a PDF document, not orbits",
}
_DECISIVE_CHARACTERS = 5000
# These are looked for only in a file that is in no orbit format.
_WEAK_SIGNS = {
    r"(?i)\+SATELLITE/(IDENTIFIER|PRN)": ONLY_METADATA,
    r"(?i)%=(SNX|BIA|TRO)": "is a SINEX file, not orbits",
    r'"class" *: *"(TPV|SKY)"': "is a gpsd log, not orbits; --receiver replays it",
    r"(?i)<!ENTITY": "declares XML entities, which are not expanded",
}


class _Framing(NamedTuple):
    """How a binary protocol marks its frames."""

    name: str
    start: bytes
    """A pattern for the start of a frame. Its one group is the two bytes of the length."""
    byte_order: Literal["little", "big"]
    overhead_bytes: int
    """The bytes of a frame that its length does not count."""


_FRAMINGS = (
    _Framing("a u-blox UBX", rb"\xb5\x62..(..)", "little", 8),
    _Framing("an RTCM 3", rb"\xd3([\x00-\x03].)", "big", 6),
    _Framing("a Septentrio SBF", rb"\$@....(..)", "little", 0),
    _Framing("a NovAtel binary", rb"\xaa\x44\x12\x1c....(..)", "little", 32),
    _Framing("a SiRF binary", rb"\xa0\xa2(..)", "big", 8),
)
_ENOUGH_FRAMES = 3


def plainly_not_orbits(head: str) -> str | None:
    """The verdict on a file whose start rules out orbits, or else None."""
    if head.strip():
        head = head[:_DECISIVE_CHARACTERS]
    return _first_verdict(_DECISIVE_SIGNS, head)


def other_text(head: str) -> str | None:
    """The verdict on a text that is in no orbit format, if it is of a known kind."""
    return _first_verdict(_WEAK_SIGNS, head)


def _first_verdict(signs: dict[str, str], text: str) -> str | None:
    for pattern, verdict in signs.items():
        if re.search(pattern, text):
            return verdict
    return None


def receiver_log(head: bytes) -> str | None:
    """The verdict on a receiver's binary log, or None if the file is not one."""
    for framing in _FRAMINGS:
        if _has_frames(head, framing):
            return (
                f"is {framing.name} log from a receiver, not orbits; convert it to a RINEX "
                "navigation file with the maker's software or RTKLIB's convbin"
            )
    return None


def _has_frames(head: bytes, framing: _Framing) -> bool:
    """Whether bytes hold such frames. A log may begin inside a frame, and have NMEA between them.

    A frame counts as whole if its length leads to another frame, to NMEA or to the end.
    """
    end_by_start = {}
    for frame in re.finditer(framing.start, head, re.DOTALL):
        length = int.from_bytes(frame[1], framing.byte_order)
        end_by_start[frame.start()] = frame.start() + framing.overhead_bytes + length

    whole_count = 0
    for start, end in end_by_start.items():
        leads_on = end in end_by_start or end == len(head) or head.startswith(b"$G", end)
        if end > start and leads_on:
            whole_count += 1

    nothing_but_frames = 0 in end_by_start and whole_count == len(end_by_start)
    return whole_count >= _ENOUGH_FRAMES or nothing_but_frames
