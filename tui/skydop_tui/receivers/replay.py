"""Seeking in a receiver's log, which may still be growing."""

import math
from enum import StrEnum
from itertools import islice
from typing import Protocol

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import GpsSeconds
from skydop_engine.jobs import Job
from skydop_engine.receiver.history import PdopHistory
from skydop_engine.receiver.report import Losses, Report
from skydop_tui.receivers.logs import Log
from skydop_tui.receivers.report_replay import ReportIndex

_MARK_BYTES = 256
_STEPS_AT_ONCE = 16  # Enough for what a logger adds between two frames.


class Index(Protocol):
    """Finds a log's report for any time. `interval_s` is how long the last one found holds good."""

    first: Report
    history: PdopHistory
    losses: Losses
    warnings: list[str]
    interval_s: float
    growing: bool

    @property
    def read_to(self) -> int | None:
        """Where the last file ended; None while there is more to read."""

    def read_more(self) -> None:
        """Go on from the end, as the last file has grown."""

    def limits_s(self, asked_s: float) -> tuple[float, float]:
        """The log's earliest and latest times, which are unbounded until all of it is read."""

    def report_at(self, gps_s: GpsSeconds) -> Job[Report]:
        """The last report at or before a time, or the earliest."""


class Change(StrEnum):
    """What has become of a log's last file since it was read."""

    GROWN = "has grown"
    TRUNCATED = "was cut short or written anew"
    REPLACED = "was replaced by a new file"
    GONE = "has been moved or deleted"


class Replay:
    """A log's index, and a watch on its last file."""

    def __init__(self, log: Log) -> None:
        self.name, self.log, self._file = log.name, log, log.files[-1]
        self.can_grow = not self._file.is_packed()
        status = self._file.status()
        self._inode, self._size = status.st_ino, status.st_size
        self._mark = self._end_bytes()
        if log.is_rinex:
            from skydop_tui.receivers.epoch_replay import EpochIndex

            self.index: Index = EpochIndex(log)
        else:
            self.index = ReportIndex(log)
        self.first = self.index.first

    def limits_s(self, asked_s: float) -> tuple[float, float]:
        return self.index.limits_s(asked_s)

    def report_at(self, gps_s: GpsSeconds) -> Job[Report]:
        return self.index.report_at(gps_s)

    def reopened(self) -> Replay:
        """The log as it is now that its last file has begun again."""
        rollover = self.log.rollover
        replay = Replay(Log(self.log.files, rollover.near_gps_s, rollover.orbits))
        replay.index.growing = True
        return replay

    def _end_bytes(self) -> bytes:
        return self._file.bytes_at(max(self._size - _MARK_BYTES, 0), min(self._size, _MARK_BYTES))

    def look(self) -> Change | None:
        """See whether the last file has changed. What was added to it becomes part of the log."""
        if not self.can_grow:
            return None
        try:
            status = self._file.status()
            if status.st_ino != self._inode:
                return Change.REPLACED
            if self._end_bytes() != self._mark:
                return Change.TRUNCATED
            if status.st_size > self._size:
                self._size, self.index.growing = status.st_size, True
                self._mark = self._end_bytes()
        except SkydopError:
            return Change.GONE
        read_to = self.index.read_to
        if not self.index.growing or read_to is None or read_to >= self._size:
            return None
        self.index.read_more()
        list(islice(self.index.report_at(GpsSeconds(math.inf)), _STEPS_AT_ONCE))
        return Change.GROWN
