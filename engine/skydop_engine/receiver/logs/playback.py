"""The whole skies of a log, as far as it has been played."""

from collections import deque
from collections.abc import Iterator

from skydop_engine.receiver.dates import Rollover
from skydop_engine.receiver.logs.batching import Batcher
from skydop_engine.receiver.logs.log import Batch, Log, LogCursor
from skydop_engine.receiver.report import Report

_REPORTS_PER_STEP = 60


class Playback:
    """Goes forwards through a log, which may still be growing, and gives each whole sky once."""

    def __init__(self, log: Log, rollover: Rollover) -> None:
        self._cursor = LogCursor(log)
        self._rollover = rollover
        self._batcher = Batcher()
        self._unplayed: deque[Report] = deque()
        self._reading: Iterator[float] | None = None
        self._is_finished = False
        self._share = 0.0

    def until(self, gps_s: float) -> Iterator[Batch]:
        """The skies up to a time that have not been given yet, in short steps."""
        if self._reading is None and not self._is_finished:
            self._reading = self._read_on()
        while self._unplayed or self._reading is not None:
            if self._unplayed:
                due = self._take_due(gps_s)
                if not due:
                    return
                yield Batch(due, self._share)
            else:
                self._read_a_step()
                yield Batch([], self._share)

    def _take_due(self, gps_s: float) -> list[Report]:
        """Those of the next few reports that are due. One stamped too late holds no others up."""
        count = min(len(self._unplayed), _REPORTS_PER_STEP)
        next_few = [self._unplayed.popleft() for _ in range(count)]
        self._unplayed.extendleft(one for one in reversed(next_few) if one.gps_s > gps_s)
        return [one for one in next_few if one.gps_s <= gps_s]

    def _read_a_step(self) -> None:
        assert self._reading is not None
        share = next(self._reading, None)
        if share is None:
            self._reading = None
        else:
            self._share = share

    def _read_on(self) -> Iterator[float]:
        """Read to the present end. The last epoch of a log that can grow waits for the next."""
        for batch in self._cursor.read_on():
            self._queue(batch.reports)
            yield batch.share
        if self._cursor.log.files[-1].is_packed:
            self._queue(self._cursor.ending().reports)
            self._is_finished = True
        for run in self._batcher.flush():
            self._unplayed.extend(run)

    def _queue(self, reports: list[Report]) -> None:
        for run in self._batcher.add(map(self._rollover.corrected, reports)):
            self._unplayed.extend(run)
