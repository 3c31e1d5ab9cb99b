"""A receiver's log, read as a stream."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import GpsSeconds
from skydop_engine.jobs import Job
from skydop_engine.orbits.protocol import Orbits
from skydop_engine.receiver.batching import Batcher
from skydop_engine.receiver.dates import Rollover
from skydop_engine.receiver.formats.foreign import ForeignFormat
from skydop_engine.receiver.report import Losses, Report
from skydop_engine.receiver.signals import Signals
from skydop_engine.receiver.stream import Decoder
from skydop_engine.text import decode, failed_download
from skydop_tui.notation.log_faults import CUT_ARCHIVE, DAMAGED_ARCHIVE
from skydop_tui.notation.receivers import format_foreign, format_losses, ubx_advice
from skydop_tui.notation.text import counted
from skydop_tui.receivers.log_files import BrokenArchiveError, LogFile
from skydop_tui.receivers.pieces import LogKind, files_named, in_order, kind_of

if TYPE_CHECKING:
    from skydop_tui.receivers.observations import Observations

_PIECE_BYTES = 1 << 14


class Log:
    """A log of NMEA, gpsd's JSON, UBX or RINEX observations, perhaps packed or in pieces.

    Undated reports are put on the day of `near_gps_s`. That time and the `orbits` also show
    whether the receiver's week number has rolled over.
    """

    def __init__(
        self, given: str | Sequence[LogFile], near_gps_s: GpsSeconds, orbits: Orbits | None = None
    ) -> None:
        self.files = in_order(files_named(given) if isinstance(given, str) else given, near_gps_s)
        self.rollover = Rollover(near_gps_s, orbits)
        more = len(self.files) - 1
        self.name = self.files[0].name + f" and {more} more" * bool(more)
        self.broken: dict[LogFile, str] = {}
        """A warning for each piece that has been found not to unpack to its end."""
        self._starts = [0]  # Where each file begins in the log, as far as reading has shown.

    def with_orbits(self, orbits: Orbits | None) -> Log:
        log = copy(self)
        log.rollover = Rollover(self.rollover.near_gps_s, orbits)
        return log

    @cached_property
    def is_rinex(self) -> bool:
        """RINEX gives `signals` and `observations`. The others give `signals` and reports."""
        return kind_of(self.files[0]) is LogKind.RINEX

    def observations(self) -> Observations:
        from skydop_tui.receivers.observations import Observations

        return Observations(self.files, self.name)

    def signals(self, take: Callable[[Signals], object]) -> Job[list[str]]:
        """Pass every epoch to `take`, in runs. Returns warnings that say what was lost."""
        if not self.is_rinex:
            return (yield from self._signals_of_reports(take))
        observations = self.observations()
        for runs, share in observations.read_on():
            for run in runs:
                take(run)
            yield share
        runs, warnings = observations.ending()
        for run in runs:
            take(run)
        return warnings

    def signals_as_written(self, take: Callable[[Signals], object]) -> Iterator[float]:
        """As `signals`, but at the end it yields infinity, and then takes up what has been added.

        It stops if the file goes. The last epoch may wait for the next to show that it is whole.
        """
        if self.files[-1].is_packed():
            yield from self.signals(take)
            return
        observations = self.observations() if self.is_rinex else None
        batcher, decoder, offset = Batcher(take), self.decoder(), 0
        with suppress(SkydopError):  # The replay of the same log tells of it.
            while True:
                if observations is not None:
                    for runs, share in observations.read_on():
                        for run in runs:
                            take(run)
                        yield share
                else:
                    for reports, offset, share in self.pieces(decoder, offset, finish=False):  # noqa: B007, B020
                        for report in reports:
                            batcher.add(report)
                        yield share
                    batcher.finish()
                yield math.inf

    def _signals_of_reports(self, take: Callable[[Signals], object]) -> Job[list[str]]:
        batcher = Batcher(take)
        losses = yield from self.read_through(batcher.add)
        batcher.finish()
        if not batcher.taken:
            raise SkydopError(f"{self.name} is too short or too damaged to list a whole sky")
        lost = [format_losses(losses)]
        lost += [f"{counted(batcher.wild, 'cycle')} with a wild date"] * bool(batcher.wild)
        return [*self.broken.values(), *(f"{self.name}: passed over {one}" for one in lost if one)]

    def pieces(
        self, decoder: Decoder, offset: int = 0, finish: bool = True
    ) -> Iterator[tuple[list[Report], int, float]]:
        """Read from `offset`, yielding each chunk's reports, its end and the fraction read.

        Unless it is to `finish`, the decoder is left ready for more.
        """
        starts, count = self._starts, len(self.files)
        for number in range(bisect_right(starts, offset) - 1, count):
            start = starts[number]
            try:
                for chunk, end, share in self.files[number].chunks(_PIECE_BYTES, offset - start):
                    reports, offset = decoder.feed(chunk), start + end
                    yield list(map(self.rollover.mended, reports)), offset, (number + share) / count
            except BrokenArchiveError as error:  # It still gives its first part.
                decoder.losses.unreadable += 1
                file, fault = self.files[number], CUT_ARCHIVE if error.cut_off else DAMAGED_ARCHIVE
                self.broken[file] = f"{file.name}: {fault}"
            if len(starts) == number + 1 < count:
                starts.append(offset)
        if finish:
            yield list(map(self.rollover.mended, decoder.finish())), offset, 1.0

    def in_last_file(self, offset: int) -> int:
        return offset - self._starts[-1]

    def decoder(self) -> Decoder:
        return Decoder(self.rollover.near_gps_s)

    def read_through(self, take: Callable[[Report], object]) -> Job[Losses]:
        """Pass every report to `take`. Raises if the log has no satellites at all."""
        decoder, any_report, any_satellite = self.decoder(), False, False
        for reports, _, share in self.pieces(decoder):
            for report in reports:
                any_report, any_satellite = True, any_satellite or bool(report.satellites)
                take(report)
            yield share
        if not any_satellite:
            raise self.without_satellites(decoder, any_report)
        return decoder.losses

    def without_satellites(self, decoder: Decoder, any_report: bool) -> SkydopError:
        if decoder.has_ubx:
            return SkydopError(f"{self.name} has no satellites; {ubx_advice(decoder.losses)}")
        foreign = decoder.foreign_format()
        if any_report:
            beside = f" and {foreign}, which skydop does not read" if foreign else ""
            return SkydopError(
                f"{self.name} has no satellites, only positions{beside}; "
                "log the GSV and GSA sentences too"
            )
        head = self.files[0].head()
        if foreign is ForeignFormat.RINEX_OBSERVATIONS or b"END OF HEADER" in head:
            return SkydopError(f"{self.name} is RINEX whose first line is lost or damaged")
        if foreign:
            return SkydopError(f"{self.name} holds {format_foreign(foreign)}")
        other = "is no log of NMEA sentences, UBX, gpsd JSON or RINEX observations"
        return SkydopError(f"{self.name} {failed_download(decode(head)) or other}")
