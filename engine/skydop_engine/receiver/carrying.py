"""Keeps what a receiver last said until it is due to say it again.

Receivers send their lists at any rate from ten a second to one in a few minutes, some system by
system. So how long a list stays valid is learned from how often it has come.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from skydop_engine.geodesy.timescales import GpsSeconds

USUAL_LONGEST_GAP_S = 65.0
"""How long to wait for something whose rate is not known yet. Once a minute is common."""
_SHORTEST_LIFE_S, _LONGEST_GAP_S = 6.0, 330.0
_LIFE_IN_GAPS = 2.5  # One may be lost.
_GAPS_KEPT, _MOST_SOURCES = 5, 100


class Source(NamedTuple):
    """Where a value comes from: a talker or system, and which of its several lists it is."""

    speaker: str
    part: str = ""


@dataclass
class _Said[T]:
    value: T
    gps_s: GpsSeconds
    beside: tuple[Source, ...]
    gaps_s: list[float] = field(default_factory=list)
    withdrawn: bool = False

    @property
    def gap_s(self) -> float | None:
        """The longest recent gap, leaving out one that may have been an outage."""
        gaps_s = sorted(self.gaps_s)
        return gaps_s[-2 if len(gaps_s) > 2 else -1] if gaps_s else None


class Carried[T]:
    """The latest value from each source, for as long as its rate makes it current."""

    def __init__(self) -> None:
        self._said: dict[Source, _Said[T]] = {}
        self.repeated = False
        """Whether a source has come twice, so that all that take turns with it have come too."""

    def update(self, gps_s: GpsSeconds, values: dict[Source, T]) -> list[T]:
        """Take one cycle's values, and return all that are current, the newest last."""
        for source, value in values.items():
            old, gaps_s = self._said.pop(source, None), []
            if old is not None:
                self.repeated, gaps_s = True, old.gaps_s
                if 0 < (gap_s := gps_s - old.gps_s) <= _LONGEST_GAP_S:
                    gaps_s = [*gaps_s, gap_s][-_GAPS_KEPT:]
            self._said[source] = _Said(value, gps_s, tuple(values), gaps_s)
        for source in list(self._said)[:-_MOST_SOURCES]:
            del self._said[source]

        speakers, current = {source.speaker for source in values}, []
        for source, said in self._said.items():
            if source not in values:
                age_s, due_s = abs(gps_s - said.gps_s), self._gap_s(said)
                life_s = USUAL_LONGEST_GAP_S
                if due_s is not None:
                    life_s = min(max(_LIFE_IN_GAPS * due_s, _SHORTEST_LIFE_S), _LONGEST_GAP_S)
                    # A speaker that leaves a part out when it is due has nothing in that part.
                    said.withdrawn |= source.speaker in speakers and age_s > 0.9 * due_s
                if said.withdrawn or age_s > life_s:
                    continue
            current.append(said.value)
        return current

    def latest(self, gps_s: GpsSeconds, value: T | None) -> T | None:
        """`update` for a single source. None stands for no value, both given and returned."""
        return next(iter(self.update(gps_s, {} if value is None else {Source(""): value})), None)

    def _gap_s(self, said: _Said[T]) -> float | None:
        """A source's gap. One that has come only once is taken to keep pace with its company."""
        company = (self._said[source].gap_s for source in said.beside if source in self._said)
        return said.gap_s or max(filter(None, company), default=None)
