"""The headers of RINEX navigation files, of which a file joined from several has one each."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from skydop_engine.errors import SkydopError
from skydop_engine.orbits.formats.faults import CutOffError, SkippedRecords

_LABEL = "RINEX VERSION / TYPE"
_LABEL_COLUMN = 60
_FIRST_LINE = re.compile(r"\s*([0-9])(?:\.[0-9]+)?\s+(\S.*)")
_OTHER_TYPES = {"O": "observations", "M": "meteorological data", "C": "clocks"}
_TYPES = {"N": "G", "G": "R", "H": "S", "E": "E", "L": "E", "J": "J", "Q": "J", "C": "C", "I": "I"}
_NAMES = {"GLONASS": "R", "GAL": "E", "BEIDOU": "C", "BDS": "C", "COMPASS": "C", "QZS": "J",
          "IRNSS": "I", "NAVIC": "I", "SBAS": "S"}  # fmt: skip


class Body(NamedTuple):
    """The text below a header. `system` is that of records with no letter, as in version 2."""

    system: str
    first_line: int
    text: str


def bodies(text: str, skipped: SkippedRecords) -> Iterator[Body]:
    """The body below each header of an upper-case text."""
    name = skipped.name
    labels, label = [], -1
    while (label := text.find(_LABEL, label + 1)) >= 0:
        labels.append(label)
    starts = [_header_start(text, label) for label in labels]
    line, counted = 1, 0
    for label, start, stop in zip(labels, starts, [*starts[1:], len(text)], strict=True):
        line, counted = line + text.count("\n", counted, start), start
        later = start > starts[0]
        system = _system(text[start:label], f"{name}, from line {line}," if later else name)
        end = text.find("END OF HEADER", start, stop)
        if end >= 0:
            body = text[text.find("\n", end, stop) + 1 or stop : stop]
            yield Body(system, line + text.count("\n", start, end) + 1, body)
        elif len(starts) > 1:
            skipped.add(line, CutOffError())
        else:
            raise SkydopError(f"{name} has no END OF HEADER line; the file may be cut off")


def _header_start(text: str, label: int) -> int:
    """Where a header begins. After a file with no last line end, that is within a line."""
    line = text.rfind("\n", 0, label) + 1
    by_column = max(label - _LABEL_COLUMN, line)
    return by_column if text[line:by_column].strip() and by_column > line + 9 else line


def _system(first_line: str, name: str) -> str:
    """The system of a version 2 file, or "" for a later version. Other kinds are refused."""
    first = _FIRST_LINE.match(first_line)
    if not first:
        raise SkydopError(f"{name} has no RINEX version on its first line")
    version, kind = int(first[1]), first[2]
    if kind[0] in _OTHER_TYPES and "NAV" not in kind:
        raise SkydopError(
            f"{name} holds RINEX {_OTHER_TYPES[kind[0]]}, not orbits; use the navigation file, "
            "whose name ends in N.rnx, .nav or like .24n"
        )
    if version in (3, 4):
        return ""
    if version == 2:
        # Version 2.12 has a letter in column 41. Before it, producers found ways of their own.
        if letter := re.match(r".{19} ([RECJIS])\b", kind):
            return letter[1]
        if named := [system for word, system in _NAMES.items() if word in kind]:
            return named[0]
        if kind[0] in _TYPES:
            return "G" if kind.startswith("GPS") else _TYPES[kind[0]]
    raise SkydopError(f"{name} is a kind of RINEX that is not supported: {kind.strip()[:40]}")
