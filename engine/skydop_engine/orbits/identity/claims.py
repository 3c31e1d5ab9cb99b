"""The ids of a catalogue's satellites at a time, from their names and from the metadata.

PRNs move between satellites, and both a name and a copy of the metadata can be out of date. So
each satellite makes a claim, and of several claims to one PRN the best founded wins.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import IntEnum
from itertools import pairwise
from math import isfinite
from typing import NamedTuple

from skydop_engine.geodesy.timescales import DAY_S
from skydop_engine.orbits.identity.metadata import Assignment, Metadata
from skydop_engine.orbits.satellite import Satellite, System

# Entries further apart than this come from different issues of a catalogue.
SAME_ISSUE_S = 30 * DAY_S


class Entry(NamedTuple):
    """A satellite as one element set has it. `working` is whether some GNSS uses such an orbit."""

    satellite: Satellite
    epoch_s: float
    working: bool


class _Basis(IntEnum):
    """What a claim rests on, weakest first."""

    NAME = 0
    METADATA = 1
    NAME_SINCE_METADATA = 2


class _Claim(NamedTuple):
    satellite: Satellite
    epoch_s: float
    basis: _Basis


class Claims:
    """Settles ids. `histories` has each satellite's entries, in order of epoch."""

    def __init__(self, histories: Sequence[Sequence[Entry]], metadata: Metadata | None) -> None:
        self._histories = [_with_borrowed_names(history) for history in histories]
        self._handovers_s = [_handovers_s(history) for history in self._histories]
        self._metadata = metadata

    def changes_s(self) -> tuple[float, ...]:
        """The times at which `satellites_at` may change, in order."""
        times_s = {*self._entry_changes_s(), *self._metadata_changes_s(), *self._rival_changes_s()}
        return tuple(sorted(times_s))

    def _entry_changes_s(self) -> Iterator[float]:
        """The times at which a satellite goes over to an entry that says something else."""
        for history, handovers_s in zip(self._histories, self._handovers_s, strict=True):
            for (old, new), handover_s in zip(pairwise(history), handovers_s, strict=True):
                if old.satellite != new.satellite or old.working != new.working:
                    yield handover_s

    def _metadata_changes_s(self) -> Iterator[float]:
        """The date of the metadata, and the times at which it gives or takes a PRN."""
        if self._metadata is None:
            return
        yield self._metadata.written_s
        for history in self._histories:
            for assignment in self._metadata.assignments_of(history[0].satellite) or ():
                yield from filter(isfinite, (assignment.from_s, assignment.until_s))

    def _rival_changes_s(self) -> Iterator[float]:
        """The times halfway between issues of a catalogue that give one id to two satellites."""
        claimants_by_id: dict[str, list[tuple[float, int]]] = {}
        for index, history in enumerate(self._histories):
            for entry in history:
                claimants_by_id.setdefault(entry.satellite.id, []).append((entry.epoch_s, index))

        for claimants in claimants_by_id.values():
            for (early_s, earlier), (late_s, later) in pairwise(sorted(claimants)):
                if earlier != later and late_s - early_s > SAME_ISSUE_S:
                    yield (early_s + late_s) / 2

    def satellites_at(self, time_s: float) -> tuple[Satellite, ...]:
        claims = []
        claims_by_id: dict[str, list[_Claim]] = {}
        for history, handovers_s in zip(self._histories, self._handovers_s, strict=True):
            nearest = history[bisect_right(handovers_s, time_s)]
            claim = self._claim(nearest, time_s)
            claims.append(claim)
            claims_by_id.setdefault(claim.satellite.id, []).append(claim)
        return tuple(_settled(claim, claims_by_id[claim.satellite.id], time_s) for claim in claims)

    def _claim(self, entry: Entry, time_s: float) -> _Claim:
        satellite = entry.satellite
        if self._metadata is None:
            return _Claim(satellite, entry.epoch_s, _Basis.NAME)

        assignments = self._metadata.assignments_of(satellite)
        since_metadata = min(time_s, entry.epoch_s) >= self._metadata.written_s
        if since_metadata and _name_is_news(satellite, assignments):
            return _Claim(satellite, entry.epoch_s, _Basis.NAME_SINCE_METADATA)
        if assignments is None:
            return _Claim(satellite, entry.epoch_s, _Basis.NAME)
        return _Claim(_as_assigned(entry, assignments, time_s), entry.epoch_s, _Basis.METADATA)


def _name_is_news(satellite: Satellite, assignments: Sequence[Assignment] | None) -> bool:
    """Whether a satellite may have been launched, commissioned or renumbered since the metadata.

    A name with a PRN that the satellite is known to have had is only lagging.
    """
    if not assignments:
        return True
    return satellite.has_prn and all(assignment.id != satellite.id for assignment in assignments)


def _as_assigned(entry: Entry, assignments: Sequence[Assignment], time_s: float) -> Satellite:
    """An entry's satellite with the PRN that it holds at a time, or else as a spare."""
    satellite = entry.satellite
    for assignment in assignments:
        if assignment.from_s <= time_s < assignment.until_s:
            # A PRN is on record from the launch, and often after disposal.
            spare = not entry.working
            return replace(satellite, id=assignment.id, system=assignment.system, spare=spare)
    system = assignments[0].system if assignments else satellite.system
    return replace(satellite, id=satellite.catalogue_id, system=system, spare=True)


def _handovers_s(entries: Sequence[Entry]) -> list[float]:
    """The times at which the next entry becomes the nearest."""
    return [(old.epoch_s + new.epoch_s) / 2 for old, new in pairwise(entries)]


def _with_borrowed_names(history: Sequence[Entry]) -> Sequence[Entry]:
    """A history in which an entry with no name, or no PRN in it, takes the nearest fuller one.

    Entries in a working orbit and those outside one do not lend to each other.
    """
    if len(history) == 1:
        return history

    completed = list(history)
    for working in {entry.working for entry in history}:
        alike = {index: entry for index, entry in enumerate(history) if entry.working == working}
        most_detail = max(map(_detail, alike.values()))
        lenders = [entry for entry in alike.values() if _detail(entry) == most_detail]
        handovers_s = _handovers_s(lenders)
        for index, entry in alike.items():
            if _detail(entry) != most_detail:
                lender = lenders[bisect_right(handovers_s, entry.epoch_s)]
                completed[index] = entry._replace(satellite=lender.satellite)
    return completed


def _detail(entry: Entry) -> tuple[bool, bool, bool]:
    """A rank by how much an entry says: a PRN, or else a system, or else a name."""
    satellite = entry.satellite
    return satellite.has_prn, satellite.system is not System.OTHER, satellite.name is not None


def _settled(claim: _Claim, rivals: Sequence[_Claim], time_s: float) -> Satellite:
    """The satellite of a claim, given all the claims to its id.

    It keeps the id only if it beats all the others. If it is beaten itself, it becomes a spare.
    """
    satellite = claim.satellite
    if len(rivals) == 1:
        return satellite
    best = max(rivals, key=lambda rival: (rival.basis, -abs(rival.epoch_s - time_s)))

    def beaten(rival: _Claim) -> bool:
        return rival.basis < best.basis or abs(rival.epoch_s - best.epoch_s) > SAME_ISSUE_S

    if claim is best and all(beaten(rival) for rival in rivals if rival is not best):
        return satellite
    other_id = str(satellite.norad or f"{satellite.id}b")
    return replace(satellite, id=other_id, spare=satellite.spare or beaten(claim))
