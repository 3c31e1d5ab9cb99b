"""Decoding of a receiver's or a log's bytes, in pieces of any size, into reports."""

import re
from functools import reduce
from operator import xor

from skydop_engine.geodesy.timescales import DAY_S, GpsSeconds, day_number, utc_from_gps
from skydop_engine.receiver.formats.foreign import ForeignFormat, identify
from skydop_engine.receiver.formats.gpsd import GpsdCycles
from skydop_engine.receiver.formats.nmea import NmeaCycles
from skydop_engine.receiver.formats.ubx import UbxEpochs
from skydop_engine.receiver.formats.ubx_frames import UbxFrame, UbxFrames
from skydop_engine.receiver.formats.ubx_messages import NAV_SAT, NAV_SVINFO, READERS
from skydop_engine.receiver.report import Losses, Report

LONGEST_LINE = 100_000
# A sentence may stand anywhere in a line: after binary, a second $, or Android's "NMEA,".
_SENTENCE = re.compile(
    rb"\$([A-Z]{2}(?:GSV|GSA|GGA|RMC|GNS|GLL|ZDA),[ -#%-)+-~]{0,400})(?:\*([0-9A-Fa-f]{2}))?"
)
# gpspipe can put a time before each object.
_OBJECT = re.compile(rb'[^{]{0,60}(\{).*?"class": ?"(?:TPV|SKY)"')
_BINARY = re.compile(rb"[^\t -~]")
_SAMPLE_BYTES = 1 << 15
_BARE_IN_A_ROW = 5  # So many without a checksum are no accident: another log has been joined on.


class Decoder:
    """NMEA, UBX and gpsd's JSON. After a TPV or SKY, as in gpsd's logs, only JSON counts."""

    def __init__(self, near_gps_s: GpsSeconds, losses: Losses | None = None) -> None:
        """Reports with no date are put on the UTC day of `near_gps_s`."""
        self.losses = losses or Losses()
        day_utc_s = day_number(*utc_from_gps(near_gps_s).timetuple()[:3]) * DAY_S
        self._nmea = NmeaCycles(self.losses, day_utc_s)
        self._gpsd: GpsdCycles | None = None
        self._frames = UbxFrames(self.losses, frozenset(READERS))
        self._ubx: UbxEpochs | None = None
        self.has_ubx = self._has_ubx_sky = False
        """Whether a sound UBX frame has come, of any kind."""
        self._near_gps_s = near_gps_s
        self._rest = self._sample = b""
        self._bare_allowed_in: dict[bytes, int] = {}

    @property
    def lacks_ubx_sky(self) -> bool:
        """Whether the stream has UBX, but none of its messages that list directions."""
        return self.has_ubx and not self._has_ubx_sky

    def foreign_format(self) -> ForeignFormat | None:
        """What the stream began with, if that is a known format which is not decoded."""
        foreign = identify(self._sample)
        return None if self.has_ubx and foreign is ForeignFormat.UBX else foreign

    def feed(self, piece: bytes) -> list[Report]:
        self._sample += piece[: _SAMPLE_BYTES - len(self._sample)]
        return self._parts(self._frames.split(piece))

    def _parts(self, parts: list[UbxFrame | bytes]) -> list[Report]:
        reports = []
        for part in parts:
            if isinstance(part, bytes):
                reports += self._text(part)
                continue
            self.has_ubx = True
            self._has_ubx_sky |= part.kind in (NAV_SAT, NAV_SVINFO)
            if part.kind in READERS and self._gpsd is None:
                self._ubx = self._ubx or UbxEpochs(self.losses, self._near_gps_s, self._nmea)
                if report := self._ubx.take_frame(part):
                    reports.append(report)
        return reports

    def _text(self, piece: bytes) -> list[Report]:
        *lines, self._rest = (self._rest + piece).replace(b"\r", b"\n").split(b"\n")
        if len(self._rest) > LONGEST_LINE:
            self._rest = self._rest[-500:]  # The tail may be the start of a sentence.
            self.losses.unreadable += 1
        return self._lines(lines, ended=True)

    def _lines(self, lines: list[bytes], ended: bool) -> list[Report]:
        reports: list[Report | None] = []
        for line in filter(None, lines):
            if line.startswith(b"# "):
                continue
            if match := _OBJECT.match(line):
                self._gpsd = self._gpsd or GpsdCycles(self.losses, self._near_gps_s)
                reports.append(self._gpsd.take(line[match.start(1) :]))
            elif self._gpsd is None:
                reports += self._sentences(line, ended)
        return list(filter(None, reports))

    def finish(self) -> list[Report]:
        reports = self._parts(self._frames.split(b"", last=True))
        rest, self._rest = self._rest, b""
        reports += self._lines([rest], ended=False)
        return [*reports, *filter(None, [(self._gpsd or self._ubx or self._nmea).finish()])]

    def _sentences(self, line: bytes, ended: bool) -> list[Report | None]:
        self.losses.binary += bool(_BINARY.search(line))
        reports, take = [], self._ubx.take_sentence if self._ubx else self._nmea.take
        for body, checksum in _SENTENCE.findall(line):
            if checksum:
                sound = reduce(xor, body) == int(checksum, 16)
                self._bare_allowed_in[body[2:5]] = _BARE_IN_A_ROW
            else:
                sound = ended and line.endswith(body) and self._may_be_bare(body[2:5])
            if sound:
                reports.append(take(body.decode().rstrip().split(",")))
            else:
                self.losses.bad_checksums += 1
        return reports

    def _may_be_bare(self, kind: bytes) -> bool:
        """Whether a sentence without a checksum is this receiver's habit, and not cut short.

        Early receivers give a checksum in no sentence, or only in RMC.
        """
        doubts = self._bare_allowed_in.get(kind, int(any(self._bare_allowed_in.values())))
        self._bare_allowed_in[kind] = max(doubts - 1, 0)
        return not doubts
