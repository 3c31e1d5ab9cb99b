"""One sky from a u-blox receiver's several lists, which come each at its own rate."""

from dataclasses import dataclass, field
from typing import Self

from skydop_engine.geodesy.timescales import GpsSeconds
from skydop_engine.receiver.carrying import Carried, Source
from skydop_engine.receiver.report import ListedSatellite, Report


@dataclass
class Listing:
    """A message's satellites by id, with 0 dB-Hz for no signal. Raw data tells no `used`."""

    strengths_dbhz: dict[str, float] = field(default_factory=dict)
    angles_deg: dict[str, tuple[float, float]] = field(default_factory=dict)
    used: set[str] | None = None
    whole: bool = True

    @classmethod
    def of(cls, report: Report, knows_used: bool) -> Self:
        listing = cls(used=set() if knows_used else None, whole=report.complete)
        for name, azimuth_deg, elevation_deg, snr_dbhz, used in report.satellites:
            listing.add(name, snr_dbhz or 0, used, azimuth_deg or 0, elevation_deg or 0)
        return listing

    def add(
        self,
        name: str | None,
        dbhz: float,
        used: int = False,
        azimuth_deg: float = 0,
        elevation_deg: float = 0,
    ) -> None:
        """Take a signal. An idle channel has no name, nor has a GLONASS of unknown slot."""
        if name is None:
            return
        if self.strengths_dbhz.setdefault(name, 0) < dbhz < 99:
            self.strengths_dbhz[name] = dbhz
        if used and self.used is not None:
            self.used.add(name)
        # An unknown direction is an elevation of -91, or two zeros.
        if (azimuth_deg or elevation_deg) and abs(elevation_deg) <= 90 and abs(azimuth_deg) <= 360:
            self.angles_deg[name] = float(azimuth_deg % 360), float(elevation_deg)


class JoinedLists:
    """Takes each fact from the newest lists that tell it, for as long as they are current."""

    def __init__(self) -> None:
        self._lists = Carried[tuple[int, int, int, Listing]]()
        self._systems: dict[int, set[str]] = {}
        self._epoch = 0
        self.current: dict[int, Listing] = {}
        """By kind, the newest and then the best first."""

    def update(self, gps_s: GpsSeconds, lists: dict[int, Listing]) -> tuple[ListedSatellite, ...]:
        """Take an epoch's lists by their kinds, the best first, and return each satellite once."""
        self._epoch += 1
        new = {}
        for rank, (kind, listing) in enumerate(lists.items()):
            new[Source(str(kind))] = -self._epoch, rank, kind, listing
            self._systems.setdefault(kind, set()).update(name[0] for name in listing.strengths_dbhz)
        current = sorted(self._lists.update(gps_s, new), key=lambda one: one[:2])
        current = [one for one in current if one[-1].whole] or current
        self.current = {kind: listing for _, _, kind, listing in current}

        # A satellite that a newer list leaves out is lost, unless that never has its system.
        newest: dict[str, int] = {}
        strengths_dbhz: dict[str, float] = {}
        angles_deg: dict[str, tuple[float, float]] = {}
        used: dict[str, bool] = {}
        for age, _, kind, listing in current:
            systems = {one for one in self._systems[kind] if newest.setdefault(one, age) == age}
            for name, dbhz in listing.strengths_dbhz.items():
                # Raw data only fills in what the lists of satellites leave without a signal.
                known = strengths_dbhz.setdefault(name, 0)
                if known < dbhz and name[0] in systems and (listing.angles_deg or not known):
                    strengths_dbhz[name] = dbhz
            angles_deg = listing.angles_deg | angles_deg
            if listing.used is not None:
                used = {name: name in listing.used for name in listing.strengths_dbhz} | used
        # A receiver that never says which it uses is taken to use all that it hears.
        used_now = (current[0][-1].used if current else None) or ()
        satellites = []
        for name, dbhz in sorted(strengths_dbhz.items()):
            azimuth_deg, elevation_deg = angles_deg.get(name, (None, None))
            is_used = name in used_now or (dbhz > 0 and used.get(name, not used))
            snr_dbhz = float(dbhz) or None
            satellites.append(ListedSatellite(name, azimuth_deg, elevation_deg, snr_dbhz, is_used))
        return tuple(satellites)
