"""Finds the pieces of a log, checks that they belong together, and puts them in order of time."""

import glob
import math
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from enum import StrEnum
from typing import NamedTuple

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_engine.geodesy.timescales import GpsSeconds
from skydop_engine.receiver.dates import Timeline
from skydop_engine.receiver.formats.rinex.header import FIRST_LABEL, Header, RinexError
from skydop_engine.receiver.nearness import same_site
from skydop_engine.receiver.stream import Decoder
from skydop_tui.notation.receivers import format_distance
from skydop_tui.notation.text import quoted
from skydop_tui.receivers.log_files import MOST_FILES, BrokenArchiveError, LogFile
from skydop_tui.storage.files import exists
from skydop_tui.storage.folders import expanded

_LOOK_BYTES, _LOOK_REPORTS = 1 << 20, 10


class LogKind(StrEnum):
    RINEX = "RINEX"
    GPSD = "gpsd's JSON"
    UBX = "UBX"
    NMEA = "NMEA"
    UNKNOWN = "no log"


_SIGNS = {
    LogKind.GPSD: rb'"class": ?"(?:TPV|SKY)"',
    LogKind.UBX: rb"(?s)\xb5\x62[\x01\x02].*\xb5\x62[\x01\x02]",
    LogKind.NMEA: rb"\$[A-Z]{5},",
}


def kind_of(file: LogFile) -> LogKind:
    head = file.head()
    if head[257:262] == b"ustar":
        raise SkydopError(f"{file.name} is a tar file; unpack it, and give the logs in it")
    if FIRST_LABEL.search(head[:1000] + b"\n"):
        return LogKind.RINEX
    return next((kind for kind, sign in _SIGNS.items() if re.search(sign, head)), LogKind.UNKNOWN)


def files_named(typed: str, name: str = "") -> list[LogFile]:
    """The file that was typed, those that a pattern with * matches, or the logs in a zip file."""
    paths = [path := expanded(typed)]
    if "*" in typed and not exists(path):
        pattern = "*".join(map(glob.escape, str(path).split("*")))
        paths = [expanded(one) for one in sorted(glob.glob(pattern)) if os.path.isfile(one)]  # noqa: PTH113, PTH207
        if not paths:
            raise SkydopError(f"no file matches {quoted(typed)}")
    elif not typed or not exists(path):
        raise SkydopError(
            f"there is no file {quoted(typed)}; a receiver is gpsd, gpsd://HOST:PORT, "
            "tcp://HOST:PORT, a serial device or a log"
        )
    elif not os.path.exists(path):  # noqa: PTH110 - Path.exists can raise
        raise SkydopError(f"{path} is a link to {os.path.realpath(path)}, which is not there")
    _require_few(len(paths))
    return [file for one in paths for file in _logs_among(LogFile(one, name or one.name).members())]


def _logs_among(members: list[LogFile]) -> list[LogFile]:
    """Stations pack orbits, weather and notes with their observations."""
    if len(members) == 1:
        return members
    logs = []
    for member in members:
        with suppress(SkydopError):
            kind = kind_of(member)
            orbits = kind is LogKind.RINEX and re.search(
                rb"(?m)^.{20}[^Oo].{39}RINEX V", member.head()
            )
            if kind is LogKind.UNKNOWN or orbits:
                continue
        logs.append(member)
    return logs or members[:1]


def _require_few(count: int) -> None:
    if count > MOST_FILES:
        raise SkydopError(f"a log may have up to {MOST_FILES:,} pieces, not {count:,}")


class _Beginning(NamedTuple):
    """What the start of a piece shows. The time is NaN if it has no date."""

    file: LogFile
    gps_s: float
    position: Observer | None = None
    header: Header | None = None


def in_order(files: Sequence[LogFile], near_gps_s: GpsSeconds) -> list[LogFile]:
    """The pieces by their first times. One that shows no date stays behind the one before it."""
    files = list({(file.path.resolve(), file.member): file for file in files}.values())
    _require_few(len(files))
    if len(files) == 1:
        return files
    # A logger's next file may still be empty.
    files = [file for file in files if file.status().st_size] or files[:1]
    kinds = {kind_of(file): file for file in reversed(files)}
    if len(kinds) > 1:
        (first, a), (second, b), *_ = reversed(kinds.items())
        raise SkydopError(f"{a.name} is {first} but {b.name} is {second}; give pieces of one log")
    rinex = LogKind.RINEX in kinds
    found = [_rinex_beginning(one) if rinex else _beginning(one, near_gps_s) for one in files]
    _require_one_station(found)
    times_s = [-math.inf]
    for one in found:
        times_s.append(times_s[-1] if math.isnan(one.gps_s) else one.gps_s)
    return [file for _, file in sorted(zip(times_s[1:], files, strict=True), key=lambda p: p[0])]


def _require_one_station(found: list[_Beginning]) -> None:
    placed = next((one for one in found if one.position), found[0])
    for other in found:
        for one in (found[0], placed):
            difference = None
            if one.header and other.header:
                difference = one.header.other_station(other.header)
            elif one.position and other.position and not same_site(one.position, other.position):
                difference = f"they begin {format_distance(one.position, other.position)} apart"
            if difference:
                names = f"{one.file.name} and {other.file.name}"
                raise SkydopError(f"{names} are from different stations: {difference}")


def _rinex_beginning(file: LogFile) -> _Beginning:
    from skydop_engine.receiver.formats.rinex.reader import RinexReader

    reader, gps_s = RinexReader(), math.nan
    try:
        for chunk, offset, _ in file.chunks(1 << 14, only_head=True):
            if runs := reader.flush(chunk):
                gps_s = runs[0].gps_s[0]
            if runs or offset > _LOOK_BYTES:
                break
    except RinexError as error:
        raise SkydopError(f"{file.name} {error}") from None
    except BrokenArchiveError:
        pass  # It is told when the piece is read.
    header = reader.first_header
    return _Beginning(file, gps_s, header.position if header else None, header)


def _beginning(file: LogFile, near_gps_s: GpsSeconds) -> _Beginning:
    decoder, timeline, fixes = Decoder(near_gps_s), Timeline(), list[Observer]()
    with suppress(BrokenArchiveError):
        for chunk, offset, _ in file.chunks(1 << 13, only_head=True):
            for report in decoder.feed(chunk):
                timeline.add(report)
                fixes += [report.observer] if report.has_fix and report.observer else []
            if offset > _LOOK_BYTES or min(len(fixes), timeline.dated_reports) >= _LOOK_REPORTS:
                break
    for report in decoder.finish():
        timeline.add(report)
    first_s = next((one.first_s for one in timeline.credible() if one.dated), math.nan)
    return _Beginning(file, first_s, fixes[-1] if fixes else None)
