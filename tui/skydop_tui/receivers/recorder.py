"""Sums up a receiver while it is watched: live, or as far as its log has been played."""

import math
import threading
from collections import deque
from collections.abc import Iterator

import numpy as np

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_engine.jobs import Job
from skydop_engine.masks.mask import Mask
from skydop_engine.orbits.protocol import Orbits
from skydop_engine.receiver.checking.collector import Collector, Tally
from skydop_engine.receiver.checking.evidence import Evidence
from skydop_engine.receiver.report import Report
from skydop_engine.receiver.signals import Signals
from skydop_tui.receivers.logs import Log
from skydop_tui.receivers.replay import Replay

_COUNTED_ABOVE = Mask(10)
_BATCH_REPORTS = 30
_EPOCHS_PER_STEP = 60


class Recorder:
    """Takes reports from one thread, at most one a second, and gives their tally to another."""

    def __init__(self, orbits: Orbits | None = None) -> None:
        self.orbits, self._collector = orbits, Collector(orbits, None, _COUNTED_ABOVE)
        self._reports: list[Report] = []
        self._last: tuple[bool, float] = False, math.nan
        self._lock = threading.Lock()

    def add(self, report: Report) -> None:
        if not (report.complete and report.settled) or self._last[1] == report.gps_s // 1:
            return
        with self._lock:
            if not (report.satellites or self._reports or self._collector.epochs):
                return
            if report.dated and not self._last[0] and not math.isnan(self._last[1]):
                # What came before the receiver knew the date would lie days from the rest.
                self._reports, self._collector = [], self._collector.emptied()
            if report.dated or not self._last[0]:
                self._last = report.dated, report.gps_s // 1
                self._reports.append(report)
            if len(self._reports) >= _BATCH_REPORTS:
                self._flush()

    def _flush(self) -> None:
        if self._reports:
            self._collector.add(Signals.of(self._reports))
        self._reports = []

    def use_orbits(self, orbits: Orbits) -> None:
        if orbits is not self.orbits:
            with self._lock:
                self.orbits = orbits
                self._collector.use_orbits(orbits)

    def tally(self) -> Tally | None:
        with self._lock:
            self._flush()
            return self._collector.tally() if self._collector.epochs else None


class LogRecorder:
    """Reads a log only as far as it has been played, and again from its start after a step back."""

    def __init__(self, log: Log, orbits: Orbits | None, observer: Observer | None) -> None:
        self.log, self.orbits, self._until_s = log, orbits, math.nan
        self._collector = Collector(orbits, observer, _COUNTED_ABOVE)
        self._waiting: deque[Signals] = deque()
        self._reading: Iterator[float] = iter(())

    def tally_until(self, until_s: float) -> Job[Tally | None]:
        """Infinity takes the log to be complete; before that it may yet grow."""
        if not until_s >= self._until_s:
            self._collector, self._waiting = self._collector.emptied(), deque()
            read = self.log.signals if math.isinf(until_s) else self.log.signals_as_written
            self._reading = read(self._waiting.append)
        self._until_s, share = until_s, 0.0
        while self._waiting or share <= 1:
            if self._waiting:
                run = self._waiting[0]
                now = (run.gps_s <= until_s) & (np.arange(len(run.gps_s)) < _EPOCHS_PER_STEP)
                if not now.any():
                    break
                self._collector.add(run.only(now))
                self._waiting.popleft()
                self._waiting.extendleft([] if now.all() else [run.only(~now)])
            else:
                share = next(self._reading, math.inf)
            yield min(share, 1.0)
        return self._collector.tally() if self._collector.epochs else None


def whole_evidence(log: Log, orbits: Orbits | None, assumed: Observer) -> Job[Evidence]:
    """All that a log shows of the sky. A RINEX file that gives no position is at `assumed`."""
    unplaced = log.is_rinex and Replay(log).first.observer is None
    tally = yield from LogRecorder(log, orbits, assumed if unplaced else None).tally_until(math.inf)
    if tally is None or not tally.evidence.samples.any():
        raise SkydopError(f"{log.name} gives no directions, so it needs orbits of its date")
    return tally.evidence
