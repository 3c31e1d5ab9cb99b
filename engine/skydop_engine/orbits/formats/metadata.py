"""The IGS satellite metadata file: SINEX blocks that tie catalogue numbers to PRNs by the SVN."""

import math
import re

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import DAY_S, day_number
from skydop_engine.orbits.formats.faults import CUT_OFF, FIRST_LAUNCH_YEAR
from skydop_engine.orbits.identity.metadata import Assignment, Metadata

_DATE = r"[0-9]{2,4}:[0-9]{3}:[0-9]{5}"
_SVN = r"(?P<svn>[A-Z][0-9]{3})"
_HEADER = re.compile(rf"(?m)^[ \t]*%=SNX\s+\S+\s+\S+\s+(?P<written>{_DATE})")
_IDENTIFIER_ROW = re.compile(rf"{_SVN}\s+\S+\s+(?P<norad>[0-9]{{1,9}})(\s.*)?")
_UNCATALOGUED_ROW = re.compile(rf"{_SVN}\s+\S+\s+[A-Z-].*")
_PRN_ROW = re.compile(
    rf"{_SVN}\s+(?P<from>{_DATE})\s+(?P<until>{_DATE})\s+(?P<id>[A-Z][0-9]{{2,3}})(\s.*)?"
)
_KNOWN_ID = re.compile(r"[GRECJIS][0-9]{2}")
_LAST_SHORT_YEAR = 50  # SINEX puts two-digit years up to 50 in this century.


def read_metadata(text: str, name: str) -> Metadata:
    """Read the file. Damage is refused, since a lost row would turn a satellite into a spare."""
    header = _HEADER.search(text)
    if header is None:
        raise SkydopError(f"{name} lacks the first line of a SINEX file, with %=SNX and its date")
    lines = [line.strip() for line in text.split("\n")]
    norads_by_svn = _norads_by_svn(lines, name)

    assignments: dict[int, list[Assignment]] = {
        norad: [] for norad in norads_by_svn.values() if norad
    }
    for line_number, row in _block(lines, "SATELLITE/PRN", name):
        svn, assignment = _read_prn_row(row, f"{name}, line {line_number}")
        norad = norads_by_svn.get(svn)
        if norad and _KNOWN_ID.fullmatch(assignment.id):
            assignments[norad].append(assignment)
    if not any(assignments.values()):
        raise SkydopError(f"{name} gives no satellite a PRN")

    written_s = _time_s(header["written"], f"{name}, first line") or 0.0
    return Metadata(name, written_s, assignments)


def _norads_by_svn(lines: list[str], name: str) -> dict[str, int]:
    norads = {}
    for line_number, row in _block(lines, "SATELLITE/IDENTIFIER", name):
        if match := _IDENTIFIER_ROW.fullmatch(row):
            norads[match["svn"]] = int(match["norad"])
        elif not _UNCATALOGUED_ROW.fullmatch(row):
            where = f"{name}, line {line_number}"
            raise SkydopError(f"{where}: expected an SVN, a COSPAR id and a number")
    return norads


def _read_prn_row(row: str, where: str) -> tuple[str, Assignment]:
    """An SVN, and a PRN that it has held."""
    match = _PRN_ROW.fullmatch(row)
    if not match:
        raise SkydopError(f"{where}: expected an SVN, two dates and a PRN")
    from_s = _time_s(match["from"], where) or -math.inf
    until_s = _time_s(match["until"], where) or math.inf
    if until_s < from_s:
        raise SkydopError(f"{where}: the PRN ends before it begins")
    return match["svn"], Assignment(match["id"], from_s, until_s)


def _block(lines: list[str], title: str, name: str) -> list[tuple[int, str]]:
    """The numbered rows of a block, without its comments."""
    if f"+{title}" not in lines:
        cause = "it is not the IGS satellite metadata file" if "%ENDSNX" in lines else CUT_OFF
        raise SkydopError(f"{name} has no {title} block: {cause}")
    start = lines.index(f"+{title}") + 1
    if f"-{title}" not in lines[start:]:
        raise SkydopError(f"{name}, line {start}: the {title} block never ends: {CUT_OFF}")
    stop = lines.index(f"-{title}", start)
    return [
        (line_number, row)
        for line_number, row in enumerate(lines[start:stop], start + 1)
        if row and not row.startswith(("*", "#"))
    ]


def _time_s(written: str, where: str) -> float | None:
    """The GPS time of year:day:second; None for all zeros, which is an open end."""
    year, day, second = map(int, written.split(":"))
    if not (year or day or second):
        return None
    if year < 100:
        year += 2000 if year <= _LAST_SHORT_YEAR else 1900
    if year < FIRST_LAUNCH_YEAR or day > 366 or second > DAY_S:
        raise SkydopError(f"{where}: {written} is not a year, a day of it and a second")
    return (day_number(year, 1, 1) + day - 1) * DAY_S + second
