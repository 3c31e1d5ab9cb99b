"""Files that are given as orbits by mistake, and what to tell the user about each."""

import re

from skydop_engine.text import HTML

_TEXTS = (
    (r"\A\s*\Z", "is empty"),
    (HTML, "is an HTML page, not orbits"),
    (
        r"(?i)\A\s*(no gp data found|invalid query)",
        "holds no orbits, only the answer 'No GP data found' or the like",
    ),
    (r"COMPACT RINEX FORMAT", "holds compressed RINEX observations, not orbits"),
    (r"IONEX VERSION", "is an IONEX map of the ionosphere, not orbits"),
    (r"(?m)^(NMEA,)?\$G[A-Z]{4},", "is an NMEA log, not orbits; --receiver replays it"),
    (r"\Aversion https://git-lfs", "is a Git LFS pointer, not the file itself"),
    (r"\A%PDF", "is a PDF document, not orbits"),
)
# Looked for only in a file that is no orbit format.
_LAST_RESORTS = (
    (
        r"(?i)\+SATELLITE/(IDENTIFIER|PRN)",
        "is the IGS satellite metadata file, which names satellites but holds no orbits; give a "
        "TLE or OMM catalogue beside it, as another --orbits",
    ),
    (r"(?i)%=(SNX|BIA|TRO)", "is a SINEX file, not orbits"),
    (r'"class" *: *"(TPV|SKY)"', "is a gpsd log, not orbits; --receiver replays it"),
    (r"(?i)<!ENTITY", "declares XML entities, which are not expanded"),
)
# A frame's start, with its two bytes of length as a group; their order; and the bytes not counted.
_FRAMES = (
    ("a u-blox UBX", rb"\xb5\x62..(..)", "<", 8),
    ("an RTCM 3", rb"\xd3([\x00-\x03].)", ">", 6),
    ("a Septentrio SBF", rb"\$@....(..)", "<", 0),
    ("a NovAtel binary", rb"\xaa\x44\x12\x1c....(..)", "<", 32),
    ("a SiRF binary", rb"\xa0\xa2(..)", ">", 8),
)
_ENOUGH_FRAMES = 3


def plainly_not_orbits(head: str) -> str | None:
    """What a file is, as the rest of a sentence, if its start rules out orbits."""
    return _first_match(_TEXTS, head[:5000] if head.strip() else head)


def other_text(head: str) -> str | None:
    return _first_match(_LAST_RESORTS, head)


def _first_match(kinds: tuple[tuple[str, str], ...], text: str) -> str | None:
    return next((verdict for pattern, verdict in kinds if re.search(pattern, text)), None)


def receiver_log(head: bytes) -> str | None:
    """What a binary log is. It may begin inside a frame, and have NMEA between its frames."""
    for kind, pattern, order, overhead in _FRAMES:
        ends = {
            frame.start(): frame.start()
            + overhead
            + int.from_bytes(frame[1], "little" if order == "<" else "big")
            for frame in re.finditer(pattern, head, re.DOTALL)
        }
        whole = sum(
            end > start and (end in ends or end == len(head) or head.startswith(b"$G", end))
            for start, end in ends.items()
        )
        if whole >= _ENOUGH_FRAMES or (whole == len(ends) and 0 in ends):
            return (
                f"is {kind} log from a receiver, not orbits; convert it to a RINEX navigation "
                "file with the maker's software or RTKLIB's convbin"
            )
    return None
