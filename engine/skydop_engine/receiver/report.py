"""A report: one cycle of a receiver's output, from NMEA, UBX or gpsd."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from skydop_engine.geodesy.observer import Observer
from skydop_engine.geodesy.timescales import GpsSeconds
from skydop_engine.orbits.satellite import Satellite, System
from skydop_engine.receiver.carrying import Carried, Source

NO_FIX = "no fix"
SIMULATED = "simulated"
OBSERVED = "observations only"
"""In the place of a fix, for RINEX."""


class ListedSatellite(NamedTuple):
    """A satellite in a report. It has no signal if untracked, and may have no direction."""

    id: str
    azimuth_deg: float | None
    elevation_deg: float | None
    cn0_dbhz: float | None
    used: bool = False

    @property
    def satellite(self) -> Satellite:
        return Satellite(self.id, System(self.id[0]))

    @classmethod
    def of(cls, name: str, values: Iterable[float | None], used: bool = False) -> Self:
        """Make one from azimuth, elevation and signal, where receivers write zeros for unknown."""
        azimuth_deg, elevation_deg, snr = (math.nan if value is None else value for value in values)
        cn0_dbhz = snr if 0 < snr < 99 else None
        if (azimuth_deg or elevation_deg) and abs(elevation_deg) <= 90 and abs(azimuth_deg) <= 360:
            return cls(name, azimuth_deg % 360, elevation_deg, cn0_dbhz, used)
        return cls(name, None, None, cn0_dbhz, used)


class ReportedDop(NamedTuple):
    """The DOP as the receiver itself computed it."""

    pdop: float | None = None
    hdop: float | None = None
    vdop: float | None = None


@dataclass(frozen=True)
class Report:
    """One cycle of output. `complete` is false if part of the list of satellites was lost.

    Where the receiver gave no date, `dated` is false and the time lies on an assumed day.
    `rolled_over` says that its date was out by whole eras of 1024 weeks, and has been put right.
    Without a fix, `observer` is the last position that the receiver had. Until its lists have
    come round again it is not `settled`, and a whole system may still be missing.
    """

    gps_s: GpsSeconds
    dated: bool
    observer: Observer | None
    has_fix: bool
    fix_type: str
    dop: ReportedDop
    satellites: tuple[ListedSatellite, ...]
    complete: bool
    settled: bool = True
    rolled_over: bool = False

    @property
    def has_directions(self) -> bool:
        return any(satellite.azimuth_deg is not None for satellite in self.satellites)

    @property
    def fix(self) -> str:
        """The fix in words, such as "3D RTK fixed". It is for display: test `has_fix` instead."""
        return self.fix_type if self.has_fix else NO_FIX


@dataclass
class Losses:
    """Counts of what could not be decoded in a stream."""

    bad_checksums: int = 0
    unreadable: int = 0
    binary: int = 0
    partial_cycles: int = 0
    missing_directions: int = 0


class SatelliteList(NamedTuple):
    """One list as it was sent. It is not `whole` if part of it was lost."""

    entries: tuple[ListedSatellite, ...]
    whole: bool = True

    @classmethod
    def of(cls, entries: Sequence[ListedSatellite], whole: bool = True) -> Self:
        """Make one, without its directions if all are due north, as a SiRF II's are indoors."""
        located = {e.id: e.azimuth_deg for e in entries if e.azimuth_deg is not None}
        if len(located) > 1 and not any(located.values()):
            entries = [entry._replace(azimuth_deg=None, elevation_deg=None) for entry in entries]
        return cls(tuple(entries), whole)


class ListedSky(NamedTuple):
    """All current lists as one. See `Report` for `complete` and `settled`."""

    satellites: tuple[ListedSatellite, ...]
    complete: bool
    settled: bool


class LatestLists:
    """Keeps the latest list of satellites from each talker or system while it is current."""

    def __init__(self, losses: Losses) -> None:
        self._losses, self._lists = losses, Carried[SatelliteList]()

    def update(self, gps_s: GpsSeconds, lists: dict[Source, SatelliteList]) -> ListedSky:
        """Take a cycle's lists, and return each current satellite once, at its strongest signal."""
        current = self._lists.update(gps_s, lists)
        by_id: dict[str, ListedSatellite] = {}
        for entry in (entry for one in current for entry in one.entries):
            old = by_id.setdefault(entry.id, entry)
            if old is not entry:
                located = entry if old.azimuth_deg is None else old
                cn0_dbhz = max(old.cn0_dbhz or 0, entry.cn0_dbhz or 0) or None
                by_id[entry.id] = located._replace(cn0_dbhz=cn0_dbhz, used=old.used or entry.used)
        if lists:
            self._losses.missing_directions += sum(s.azimuth_deg is None for s in by_id.values())
        satellites = tuple(by_id[name] for name in sorted(by_id))
        return ListedSky(satellites, all(one.whole for one in current), self._lists.repeated)
