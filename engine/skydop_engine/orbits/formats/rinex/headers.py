"""The headers of RINEX navigation files, of which a file joined from several has one each."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from skydop_engine.errors import SkydopError
from skydop_engine.orbits.formats.faults import CutOffError, LineCounter, SkippedRecords

_LABEL = "RINEX VERSION / TYPE"
_LABEL_COLUMN = 60
_VERSION_WIDTH = 9
_FIRST_LINE = re.compile(r"\s*(?P<version>[0-9])(?:\.[0-9]+)?\s+(?P<type>\S.*)")
_OTHER_TYPES = {"O": "observations", "M": "meteorological data", "C": "clocks"}

# Version 2.12 has the system's letter in column 41. Before it, producers found ways of their own:
# the system's name somewhere in the file's type, or the type's first letter.
_LETTER_IN_COLUMN_41 = re.compile(r".{19} ([RECJIS])\b")
_SYSTEMS_BY_NAME = {
    "GLONASS": "R", "GAL": "E", "BEIDOU": "C", "BDS": "C", "COMPASS": "C", "QZS": "J",
    "IRNSS": "I", "NAVIC": "I", "SBAS": "S",
}  # fmt: skip
_SYSTEMS_BY_TYPE = {
    "N": "G", "G": "R", "H": "S", "E": "E", "L": "E", "J": "J", "Q": "J", "C": "C", "I": "I",
}  # fmt: skip


class Body(NamedTuple):
    """The text below a header. `system` is that of records with no letter, as in version 2."""

    system: str
    first_line: int
    text: str


def bodies(text: str, skipped: SkippedRecords) -> Iterator[Body]:
    """The body below each header of an upper-case text."""
    labels = list(_label_places(text))
    starts = [_header_start(text, label) for label in labels]
    counter = LineCounter(text)
    for label, (start, stop) in zip(labels, pairwise([*starts, len(text)]), strict=True):
        line = counter.line_at(start)
        name = skipped.name if start == starts[0] else f"{skipped.name}, from line {line},"
        system = _system(text[start:label], name)

        header_end = text.find("END OF HEADER", start, stop)
        if header_end >= 0:
            line_end = text.find("\n", header_end, stop)
            body = text[line_end + 1 : stop] if line_end >= 0 else ""
            yield Body(system, counter.line_at(header_end) + 1, body)
        elif len(starts) > 1:
            skipped.add(line, CutOffError())
        else:
            raise SkydopError(f"{name} has no END OF HEADER line; the file may be cut off")


def _label_places(text: str) -> Iterator[int]:
    place = text.find(_LABEL)
    while place >= 0:
        yield place
        place = text.find(_LABEL, place + 1)


def _header_start(text: str, label: int) -> int:
    """Where a header begins. After a file with no last line end, that is within a line."""
    line_start = text.rfind("\n", 0, label) + 1
    start_by_column = max(label - _LABEL_COLUMN, line_start)
    before = text[line_start:start_by_column]
    # A shorter run of text is only the version, in a line whose label stands too far right.
    follows_other_file = len(before) > _VERSION_WIDTH and not before.isspace()
    return start_by_column if follows_other_file else line_start


def _system(first_line: str, name: str) -> str:
    """The system of a version 2 file, or "" for a later version. Other kinds are refused."""
    match = _FIRST_LINE.match(first_line)
    if not match:
        raise SkydopError(f"{name} has no RINEX version on its first line")
    version = int(match["version"])
    file_type = match["type"]
    if file_type[0] in _OTHER_TYPES and "NAV" not in file_type:
        raise SkydopError(
            f"{name} holds RINEX {_OTHER_TYPES[file_type[0]]}, not orbits; use the navigation "
            "file, whose name ends in N.rnx, .nav or like .24n"
        )
    if version in (3, 4):
        return ""
    system = _version_2_system(file_type) if version == 2 else None
    if system is None:
        shown = file_type.strip()[:40]
        raise SkydopError(f"{name} is a kind of RINEX that is not supported: {shown}")
    return system


def _version_2_system(file_type: str) -> str | None:
    if letter := _LETTER_IN_COLUMN_41.match(file_type):
        return letter[1]
    for system_name, system in _SYSTEMS_BY_NAME.items():
        if system_name in file_type:
            return system
    if file_type.startswith("GPS"):
        return "G"
    return _SYSTEMS_BY_TYPE.get(file_type[0])
