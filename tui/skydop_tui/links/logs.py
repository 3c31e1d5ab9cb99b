"""A receiver's log, read as a stream."""

import codecs
import gzip
import os
import zlib
from collections.abc import Callable, Iterator

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import GpsSeconds
from skydop_engine.jobs import Job
from skydop_engine.orbits.protocol import Orbits
from skydop_engine.receiver.dates import Rollover
from skydop_engine.receiver.evidence import Evidence, EvidenceCollector
from skydop_engine.receiver.report import Losses, Report
from skydop_engine.receiver.stream import Decoder
from skydop_tui.notation.receivers import ENABLE_UBX_SATELLITES, format_foreign
from skydop_tui.notation.text import quoted
from skydop_tui.storage.files import cause, exists
from skydop_tui.storage.folders import expanded

_PIECE_BYTES = 1 << 14


class Log:
    """An NMEA or gpsd log, perhaps gzipped.

    Undated reports are put on the day of `near_gps_s`. That time and the `orbits` also show
    whether the receiver's week number has rolled over.
    """

    def __init__(
        self, typed: str, near_gps_s: GpsSeconds, orbits: Orbits | None = None, name: str = ""
    ) -> None:
        self._path, self.rollover = expanded(typed), Rollover(near_gps_s, orbits)
        self.name = name or self._path.name
        if not typed or not exists(self._path):
            raise SkydopError(
                f"there is no file {quoted(typed)}; a receiver is gpsd, gpsd://HOST:PORT, "
                "tcp://HOST:PORT, a serial device or a log"
            )
        if not os.path.exists(self._path):  # noqa: PTH110 - Path.exists can raise
            target = os.path.realpath(self._path)
            raise SkydopError(f"{self._path} is a link to {target}, which is not there")

    def with_orbits(self, orbits: Orbits | None) -> "Log":
        return Log(str(self._path), self.rollover.near_gps_s, orbits, self.name)

    def pieces(
        self, decoder: Decoder, offset: int = 0
    ) -> Iterator[tuple[list[Report], int, float]]:
        """Read from `offset`, yielding each chunk's reports, its end and the fraction read."""
        try:
            with self._path.open("rb") as raw:
                size = self._path.stat().st_size
                file = gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(b"\x1f\x8b") else raw
                piece = file.read(2)
                utf16 = piece in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)  # As PowerShell saves.
                if offset:
                    piece = b""
                    file.seek(offset)
                try:
                    while piece := piece + file.read1(_PIECE_BYTES):
                        reports = decoder.feed(piece.replace(b"\0", b"") if utf16 else piece)
                        offset, piece = offset + len(piece), b""
                        share = min(raw.tell() / size, 1) if size else 0.0
                        yield list(map(self.rollover.mended, reports)), offset, share
                except EOFError:  # A cut-off archive still gives its first part.
                    decoder.losses.unreadable += 1
                yield list(map(self.rollover.mended, decoder.finish())), offset, 1.0
        except (OSError, zlib.error, EOFError) as error:
            raise SkydopError(f"cannot read {self._path}: {cause(error)}") from None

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

    def evidence(self, collector: EvidenceCollector) -> Job[Evidence]:
        """Collect the whole log's observations, from which a horizon is learned."""
        yield from self.read_through(collector.add)
        return collector.evidence()

    def without_satellites(self, decoder: Decoder, any_report: bool) -> SkydopError:
        if decoder.has_ubx:
            return SkydopError(f"{self.name} has no satellites; {ENABLE_UBX_SATELLITES}")
        foreign = decoder.foreign_format()
        if any_report:
            beside = f" and {foreign}, which skydop does not read" if foreign else ""
            return SkydopError(
                f"{self.name} has no satellites, only positions{beside}; "
                "log the GSV and GSA sentences too"
            )
        if foreign:
            return SkydopError(f"{self.name} holds {format_foreign(foreign)}")
        return SkydopError(f"{self.name} is no log of NMEA sentences, UBX or gpsd JSON")
