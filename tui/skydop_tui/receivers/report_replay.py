"""Seeking among a log's reports without holding it in memory."""

import math
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass

from skydop_engine.geodesy.timescales import GpsSeconds
from skydop_engine.jobs import Job
from skydop_engine.receiver.dates import Timeline
from skydop_engine.receiver.history import PdopHistory
from skydop_engine.receiver.report import Report
from skydop_engine.receiver.stream import Decoder
from skydop_tui.receivers.logs import Log

_PARTS_PER_LENGTH = 256  # A part is this much smaller than all before it, so that parts stay few.
_PARTS_KEPT = 3
_LOOK_AHEAD_REPORTS = 100
_MAX_UNDATED_REPORTS = 900
_LONGEST_STEP_S, _LAST_REPORT_LASTS_S = 330.0, 5.0


@dataclass
class _Part:
    """Some of the log: where it begins, the decoder as it stood there, and its count of reports."""

    offset: int
    decoder: Decoder
    reports: int = 0


@dataclass
class _Run:
    """Reports `start` to `stop` of a part, whose times run on without a jump until `until_s`."""

    part: int
    start: int
    stop: int
    first_s: float
    last_s: float
    until_s: float


class ReportIndex:
    """Finds a log's report for any time, in whatever order the log has them.

    It reads only as far as it must, and keeps an index by which it reads a part again.
    """

    def __init__(self, log: Log) -> None:
        self._log, self.history, self.warnings = log, PdopHistory(), list[str]()
        self.interval_s = 0.0
        self._decoder, self._timeline = log.decoder(), Timeline()
        self.losses = self._decoder.losses
        self._pieces, self._ended = log.pieces(self._decoder, finish=False), False
        self._offset, self.growing = 0, False
        self._before_end: tuple[int, list[_Run], int] = (0, [], 0)
        self._parts, self._runs = [_Part(0, log.decoder())], list[_Run]()
        self._newest: list[Report] = []
        self._kept: dict[int, list[Report]] = {}
        self._rereading: tuple[int, list[Report], Iterator[list[Report]]] | None = None
        self.first = self._first_sky()

    def _first_sky(self) -> Report:
        """The first report with satellites and a credible date, preferring one with a fix."""
        skies: list[Report] = []
        fixes = 0
        while not self._ended and fixes < _LOOK_AHEAD_REPORTS and len(skies) < _MAX_UNDATED_REPORTS:
            new = [report for report in self._read_on() if report.satellites]
            skies += new
            fixes += sum(report.dated and report.has_fix for report in new)
        if not skies:
            raise self._log.without_satellites(self._decoder, bool(self._runs))
        stretches = self._timeline.credible()
        skies = [sky for sky in skies if any(not one.apart_s(sky.gps_s) for one in stretches)]
        return max(skies, key=lambda sky: sky.dated + (sky.dated and sky.has_fix))

    def limits_s(self, asked_s: float) -> tuple[float, float]:
        """The log's earliest and latest times, which are unbounded until all of it is read."""
        if not self._ended:
            return -math.inf, math.inf
        stretches = self._timeline.credible(asked_s)
        return stretches[0].first_s, max(stretch.last_s for stretch in stretches)

    @property
    def read_to(self) -> int | None:
        return self._log.in_last_file(self._offset) if self._ended else None

    def read_more(self) -> None:
        """Take back the last cycle, which the end of the file had closed, and read on."""
        runs, last_run, reports = self._before_end
        self._runs[max(runs - 1, 0) :], self._parts[-1].reports = last_run, reports
        del self._newest[reports:]
        self._pieces = self._log.pieces(self._decoder, self._offset, finish=False)
        self._ended, self.losses = False, self._decoder.losses

    def _last_reports(self) -> list[Report]:
        """What is left at the end, from a copy of the decoder, as the rest may yet be written."""
        self._before_end = len(self._runs), deepcopy(self._runs[-1:]), self._parts[-1].reports
        decoder = deepcopy(self._decoder)
        reports = list(map(self._log.rollover.mended, decoder.finish()))
        if self.growing:
            return [report for report in reports if report.complete]
        self.losses = decoder.losses
        return reports

    def _read_on(self) -> list[Report]:
        """Read the next piece of the log into the index."""
        piece = next(self._pieces, None)
        reports, offset, _ = piece or (self._last_reports(), self._offset, 1.0)
        self._ended, self._offset = piece is None, offset
        number, part = len(self._parts) - 1, self._parts[-1]
        for report in reports:
            self._index(report.gps_s, number, part.reports)
            part.reports += 1
            self.history.add(report)
            if report.satellites:
                self._timeline.add(report)
        self._newest += reports
        if piece and part.reports and offset - part.offset > offset / _PARTS_PER_LENGTH:
            self._keep(number, self._newest)
            self._parts.append(_Part(offset, deepcopy(self._decoder)))
            self._newest = []
        return reports

    def _index(self, gps_s: float, part: int, at: int) -> None:
        if self._runs:
            run = self._runs[-1]
            runs_on = 0 <= gps_s - run.last_s <= _LONGEST_STEP_S
            run.until_s = gps_s if runs_on else run.last_s + _LAST_REPORT_LASTS_S
            if runs_on and run.part == part:
                run.last_s, run.stop = gps_s, at + 1
                return
        self._runs.append(_Run(part, at, at + 1, gps_s, gps_s, gps_s))

    def _keep(self, number: int, reports: list[Report]) -> None:
        self._kept = dict([*self._kept.items(), (number, reports)][-_PARTS_KEPT:])

    def _reports_of(self, number: int) -> Job[list[Report]]:
        if number == len(self._parts) - 1:
            return self._newest
        if number not in self._kept:
            part, going_on, self._rereading = self._parts[number], self._rereading, None
            if going_on and going_on[0] == number:  # Seeking in an archive means unpacking it anew.
                _, reports, pieces = going_on
            else:
                read = self._log.pieces(deepcopy(part.decoder), part.offset)
                reports, pieces = [], (piece[0] for piece in read)
            while len(reports) < part.reports and (more := next(pieces, None)) is not None:
                reports += more
                if len(reports) < part.reports:
                    yield 0.0
            self._rereading = number + 1, reports[part.reports :], pieces
            self._keep(number, reports[: part.reports])
            for report in self._kept[number]:
                self.history.add(report)
        return self._kept[number]

    def report_at(self, gps_s: GpsSeconds) -> Job[Report]:
        """The last report at or before a time, or the earliest."""
        looked, steps = 0, 0
        while not self._ended and not any(
            r.first_s <= gps_s < r.until_s for r in self._runs[looked:]
        ):
            if steps:
                yield 0.0
            looked, steps = len(self._runs) - 1, steps + 1
            self._read_on()
        first_s, last_s = self.limits_s(gps_s)
        wanted_s = min(max(gps_s, first_s), last_s)
        earlier = (run for run in self._runs if run.first_s <= wanted_s)
        run = max(earlier, key=lambda run: min(run.last_s, wanted_s))
        reports = (yield from self._reports_of(run.part))[run.start : run.stop]
        return next((one for one in reversed(reports) if one.gps_s <= wanted_s), self.first)
