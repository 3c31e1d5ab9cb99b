"""SP3 precise orbits, versions a to d."""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import FloatArray, IntArray
from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import (
    BEIDOU_BEHIND_S,
    DAY_S,
    HOUR_S,
    WEEK_S,
    day_number,
    gps_from_utc_s,
)
from skydop_engine.orbits.formats.faults import (
    LATEST_EPOCH_S,
    CutOffError,
    LineCounter,
    SkippedRecords,
    cut_off_warning,
)
from skydop_engine.orbits.precise import FEWEST_POINTS, Precise
from skydop_engine.orbits.satellite import Satellite, System, refuse_too_many

_FIRST_LINE = re.compile(r"#[A-D ][PV ][0-9]{4} ")
_EPOCH = re.compile(
    r"\*\s*([0-9]{4})\s+([0-9]{1,2})\s+([0-9]{1,2})"
    r"\s+([0-9]{1,2})\s+([0-9]{1,2})\s+([0-9]{1,2}(?:\.[0-9]*)?|\.[0-9]+)\s*"
)
_COORDINATE = r" *(-?[0-9]{0,7}\.[0-9]{6})"
_POSITION = re.compile(rf"P([A-Z ]?) ?([0-9]{{1,2}}){_COORDINATE}{_COORDINATE}{_COORDINATE}")
_POSITION_LINE_LENGTH = 60
_UNNEEDED_LINES = "VE/#%"  # Velocities, correlations, EOF, comments and lines of a header.
_NO_EPOCH = "the position has no epoch"

_TIME_SYSTEM_COLUMNS = slice(9, 12)
# CCC is the placeholder of the versions that know only GPS time.
_TO_GPS_S = {"GPS": 0, "CCC": 0, "GAL": 0, "QZS": 0, "IRN": 0, "BDT": BEIDOU_BEHIND_S, "TAI": -19}
_IN_UTC = ("UTC", "GLO")

_LOWEST_RADIUS_KM = 6400
_MOST_POSITIONS = 10_000_000
_MOST_STEP_RATIO = 3  # Of the longest step of any joined file to the shortest of them all.


class _Part(NamedTuple):
    """One of the files that were joined. Each of its N positions has an epoch and a satellite."""

    epochs_gps_s: FloatArray
    epoch_indices: IntArray
    satellite_indices: IntArray
    positions_km: FloatArray
    has_eof: bool


def read_sp3(text: str, name: str) -> tuple[Precise, list[str]]:
    """Read an SP3 file, or several joined into one. Where they overlap, the first is used."""
    text = text.upper()
    skipped = SkippedRecords(name)
    indices_by_id: dict[str, int] = {}
    counter = LineCounter(text)
    later_starts = [match.start() for match in _FIRST_LINE.finditer(text)][1:]
    parts = []
    for start, stop in pairwise([0, *later_starts, len(text)]):
        reader = _PartReader(indices_by_id, skipped)
        parts.append(reader.read(text[start:stop], counter.line_at(start)))

    warnings = skipped.warnings(sum(len(part.positions_km) for part in parts))
    if not all(part.has_eof for part in parts) and not skipped.cut_off:
        warnings.append(cut_off_warning(f"{name} has no EOF line"))

    # np.unique would import numpy.ma, which takes longer than reading a small file.
    epochs_s = np.array(sorted({epoch_s for part in parts for epoch_s in part.epochs_gps_s}))
    _require_usable_size(name, len(epochs_s), len(indices_by_id))
    if len(parts) > 1:
        _require_one_table(name, parts, epochs_s)

    positions_m = np.full((len(epochs_s), len(indices_by_id), 3), np.nan)
    for part in reversed(parts):
        rows = np.searchsorted(epochs_s, part.epochs_gps_s)[part.epoch_indices]
        positions_m[rows, part.satellite_indices] = 1000 * part.positions_km
    satellites = [_satellite(satellite_id) for satellite_id in indices_by_id]
    return Precise(name, satellites, epochs_s, positions_m), warnings


def _satellite(satellite_id: str) -> Satellite:
    letter = satellite_id[0]
    return Satellite(satellite_id, System(letter) if letter in System else System.OTHER)


def _require_usable_size(name: str, epoch_count: int, satellite_count: int) -> None:
    refuse_too_many(name, satellite_count)
    if epoch_count < FEWEST_POINTS or epoch_count * satellite_count > _MOST_POSITIONS:
        raise SkydopError(
            f"{name} has {epoch_count} epochs of {satellite_count} satellites; it needs "
            f"{FEWEST_POINTS} epochs to be interpolated, and may hold {_MOST_POSITIONS:,} positions"
        )


def _require_one_table(name: str, parts: list[_Part], epochs_s: FloatArray) -> None:
    """Refuse joined files whose epochs are too unlike to be interpolated as one table."""
    steps_s = [np.diff(part.epochs_gps_s).min() for part in parts if len(part.epochs_gps_s) > 1]
    if np.diff(epochs_s).min() < max(steps_s, default=0) / _MOST_STEP_RATIO:
        raise SkydopError(
            f"{name} is joined from SP3 files whose epochs do not line up; give each as its own "
            "--orbits"
        )


class _PartReader:
    """Reads from one header to the next. It adds new satellites to `indices_by_id`."""

    def __init__(self, indices_by_id: dict[str, int], skipped: SkippedRecords) -> None:
        self._indices_by_id = indices_by_id
        self._skipped = skipped
        self._epochs_s: list[float] = []
        self._epoch_indices: list[int] = []
        self._satellite_indices: list[int] = []
        self._positions_km: list[tuple[float, float, float]] = []
        # The satellites that the current epoch has had, or None while the epoch is not known.
        self._seen: set[int] | None = None

    def read(self, text: str, first_line: int) -> _Part:
        lines = [line.strip() for line in text.split("\n")]
        last_line = first_line + len(lines) - 1
        in_header = True
        for number, line in enumerate(lines, first_line):
            if line.startswith("*"):
                in_header = False
                try:
                    self._take_epoch(line)
                except SkydopError as error:
                    self._skipped.add(number, CutOffError() if number == last_line else error)
            elif in_header or not line or line[0] in _UNNEEDED_LINES:
                continue
            elif number == last_line and len(line) < _POSITION_LINE_LENGTH:
                self._skipped.add(number, CutOffError())
            else:
                self._take_position(line, number)

        return _Part(
            epochs_gps_s=_in_gps_time_s(np.array(self._epochs_s), lines, self._skipped.name),
            epoch_indices=np.array(self._epoch_indices, dtype=int),
            satellite_indices=np.array(self._satellite_indices, dtype=int),
            positions_km=np.array(self._positions_km).reshape(-1, 3),
            has_eof="EOF" in lines,
        )

    def _take_epoch(self, line: str) -> None:
        self._seen = None
        epoch_s = _epoch_s(line)
        follows_on = not self._epochs_s or 0 < epoch_s - self._epochs_s[-1] < WEEK_S
        if not (follows_on and 0 <= epoch_s < LATEST_EPOCH_S):
            raise SkydopError("the epoch is out of order")
        self._epochs_s.append(epoch_s)
        self._seen = set()

    def _take_position(self, line: str, line_number: int) -> None:
        if self._seen is None:
            self._skipped.add(line_number, _NO_EPOCH)
            return
        match = _POSITION.match(line)
        if not match:
            self._skipped.add(line_number, "the position is damaged")
            return

        letter, prn, x_written, y_written, z_written = match.groups()
        satellite_id = (letter.strip() or "G") + prn.zfill(2)
        index = self._indices_by_id.setdefault(satellite_id, len(self._indices_by_id))
        if index in self._seen:  # An epoch line is missing, so what follows has no known time.
            self._seen = None
            self._skipped.add(line_number, _NO_EPOCH)
            return
        self._seen.add(index)

        x, y, z = float(x_written), float(y_written), float(z_written)
        if x * x + y * y + z * z > _LOWEST_RADIUS_KM**2:
            self._epoch_indices.append(len(self._epochs_s) - 1)
            self._satellite_indices.append(index)
            self._positions_km.append((x, y, z))
        elif x or y or z:  # Zeros are the format's own way of giving no position.
            self._skipped.add(line_number, "the position is inside the Earth")


def _epoch_s(line: str) -> float:
    """The seconds from 1980-01-06 to an epoch, in the file's own time system."""
    match = _EPOCH.fullmatch(line)
    if not match:
        raise SkydopError("the epoch is damaged")
    *whole_parts, second = match.groups()
    year, month, day, hour, minute = map(int, whole_parts)
    try:
        days = day_number(year, month, day)
    except ValueError:
        raise SkydopError("the epoch is damaged") from None
    return days * DAY_S + hour * HOUR_S + minute * 60 + float(second)


def _in_gps_time_s(written_s: FloatArray, lines: list[str], name: str) -> FloatArray:
    """Epochs in GPS time, from the time system that the header's first %c line names."""
    header_line = next((line for line in lines if line.startswith("%C")), "")
    time_system = header_line[_TIME_SYSTEM_COLUMNS].strip() or "GPS"
    if time_system in _IN_UTC:
        return gps_from_utc_s(written_s)
    if time_system not in _TO_GPS_S:
        raise SkydopError(f"{name} is in an unknown time system, {time_system!r}")
    return written_s + _TO_GPS_S[time_system]
