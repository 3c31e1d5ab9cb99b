"""Keeps what a receiver last said until it is due to say it again.

Receivers send their lists at any rate from ten a second to one in a few minutes, some system by
system. So how long a list stays valid is learned from how often it has come.
"""

from dataclasses import dataclass
from typing import NamedTuple

from skydop_engine.geodesy.timescales import GpsSeconds

USUAL_LONGEST_GAP_S = 65.0
"""How long to wait for something whose rate is not known yet. Once a minute is common."""
LONGEST_GAP_S = 330.0
"""No receiver repeats itself more slowly than this, so a longer gap is an outage."""

_SHORTEST_LIFE_S = 6.0
_LIFE_IN_GAPS = 2.5  # So that one message may be lost.
_DUE_IN_GAPS = 0.9  # Messages come a little early or late.
_GAPS_KEPT = 5
_MOST_SOURCES = 100


class Source(NamedTuple):
    """Where a value comes from: a talker or system, and which of its several lists it is."""

    speaker: str
    part: str = ""


@dataclass
class _Entry[T]:
    """A source's last value, the sources that came in the same cycle, and its recent gaps."""

    value: T
    gps_s: GpsSeconds
    companions: tuple[Source, ...]
    gaps_s: list[float]
    withdrawn: bool = False

    @property
    def gap_s(self) -> float | None:
        """The longest recent gap, leaving out one that may have been an outage."""
        gaps_s = sorted(self.gaps_s)
        if len(gaps_s) > 2:
            gaps_s.pop()
        return max(gaps_s, default=None)


class CurrentValues[T]:
    """The latest value from each source, for as long as its rate makes it current."""

    def __init__(self) -> None:
        self._entries: dict[Source, _Entry[T]] = {}
        self.repeated = False
        """Whether a source has come twice, so that all that take turns with it have come too."""

    def update(self, gps_s: GpsSeconds, values: dict[Source, T]) -> list[T]:
        """Take one cycle's values, and return all that are current, the newest last."""
        for source, value in values.items():
            self._renew(source, _Entry(value, gps_s, tuple(values), gaps_s=[]))
        for source in list(self._entries)[:-_MOST_SOURCES]:
            del self._entries[source]

        speakers = {source.speaker for source in values}
        current = []
        for source, entry in self._entries.items():
            if source in values or self._lasts(entry, gps_s, spoke=source.speaker in speakers):
                current.append(entry.value)
        return current

    def latest(self, gps_s: GpsSeconds, value: T | None) -> T | None:
        """`update` for a single source. None stands for no value, both given and returned."""
        values = {} if value is None else {Source(""): value}
        current = self.update(gps_s, values)
        return current[0] if current else None

    def _renew(self, source: Source, entry: _Entry[T]) -> None:
        previous = self._entries.pop(source, None)
        if previous is not None:
            self.repeated = True
            entry.gaps_s = previous.gaps_s
            gap_s = entry.gps_s - previous.gps_s
            if 0 < gap_s <= LONGEST_GAP_S:
                entry.gaps_s = [*previous.gaps_s, gap_s][-_GAPS_KEPT:]
        self._entries[source] = entry

    def _lasts(self, entry: _Entry[T], gps_s: GpsSeconds, *, spoke: bool) -> bool:
        """Whether an earlier value still holds. `spoke` says that its speaker sent other parts."""
        age_s = abs(gps_s - entry.gps_s)
        gap_s = self._gap_s(entry)
        if gap_s is None:
            life_s = USUAL_LONGEST_GAP_S
        else:
            life_s = min(max(_LIFE_IN_GAPS * gap_s, _SHORTEST_LIFE_S), LONGEST_GAP_S)
            # A speaker that leaves a part out when it is due has nothing in that part.
            if spoke and age_s > _DUE_IN_GAPS * gap_s:
                entry.withdrawn = True
        return not entry.withdrawn and age_s <= life_s

    def _gap_s(self, entry: _Entry[T]) -> float | None:
        """A source's gap. One that has come only once is taken to keep pace with its companions."""
        if entry.gap_s is not None:
            return entry.gap_s
        companions = [self._entries[one] for one in entry.companions if one in self._entries]
        return max((one.gap_s for one in companions if one.gap_s is not None), default=None)
