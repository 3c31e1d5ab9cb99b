"""Several sources of real orbits as one sky."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import EVERY, BoolArray, FloatArray, IntArray, Subset
from skydop_engine.geodesy.timescales import DAY_S
from skydop_engine.orbits.identity.claims import SAME_ISSUE_S
from skydop_engine.orbits.identity.matching import Group, GroupMember, groups_of
from skydop_engine.orbits.protocol import GRACE_S, Kind, RealOrbits, merged_spans
from skydop_engine.orbits.satellite import Satellite, refuse_too_many, unused_id

# Sources rank by age plus a handicap: the age at which an ephemeris would be as inaccurate.
_HANDICAP_S = {Kind.ALMANAC: 2 * DAY_S, Kind.ELEMENTS: 4 * DAY_S}
# Precise orbits rank before all others within their span, and after all others outside it.
_FIRST_CHOICE_S = -2 * GRACE_S
_LAST_RESORT_S = 1e12
_KINDS_WITH_HEALTH = (Kind.BROADCAST, Kind.ALMANAC)
_ABSENT = -1


class _Share(NamedTuple):
    """The wanted satellites that a part has: their `columns` in a result, and `indices` in it."""

    part: RealOrbits
    columns: IntArray
    indices: IntArray

    def only(self, kept: BoolArray) -> _Share:
        return _Share(self.part, self.columns[kept], self.indices[kept])

    def ranks_s(self, times_s: FloatArray) -> FloatArray:
        """How good the part is for these satellites, shape (T, S). The lowest is the best."""
        ages_s = self.part.ages_s(times_s, self.indices)
        if self.part.kind is Kind.PRECISE:
            return ages_s + np.where(ages_s > GRACE_S, _LAST_RESORT_S, _FIRST_CHOICE_S)
        return ages_s + _HANDICAP_S.get(self.part.kind, 0)

    def healthy_at(self, times_s: FloatArray) -> BoolArray:
        """Health flags, shape (T, S), or (S,) if they never change."""
        healthy = self.part.healthy_at(times_s, self.indices)
        if healthy is not None:
            return healthy
        return np.array([self.part.satellites[index].healthy for index in self.indices.tolist()])


class Combined(RealOrbits):
    """Merged sources. Each satellite counts once, from the source that is best at each time.

    Precise orbits come first, and the rest rank by their age. `near_s` settles which entries are
    one satellite only where that depends on the date, as a catalogue's PRNs do.
    """

    def __init__(self, name: str, parts: Sequence[RealOrbits], near_s: float) -> None:
        self.name = name
        self._parts = tuple(parts)
        self.period_s = min(part.period_s for part in parts)
        kinds = {part.kind for part in parts}
        self.kind = kinds.pop() if len(kinds) == 1 else Kind.MIXED
        if all(part.spans_s for part in parts):
            self._cover(merged_spans(span_s for part in parts for span_s in part.spans_s))

        self._groups = groups_of(parts, near_s)
        refuse_too_many(name, len(self._groups))
        self._indices = _index_table(self._groups, len(parts))
        self._in_several = np.array([len(group) > 1 for group in self._groups])
        self._epochs_by_part_s: list[list[float]] = [
            part.epochs_s(near_s).tolist() for part in parts
        ]

        shared_groups = [group for group in self._groups if len(group) > 1]
        changes_s = {time_s for part in parts for time_s in part.changes_s}
        for group in shared_groups:
            changes_s.update(self._prn_changes_s(group))
        self.changes_s = tuple(sorted(changes_s))

        parts_disagree = any(len(set(self._health_flags(group))) > 1 for group in shared_groups)
        a_part_varies = any(part.healthy_at(np.array([near_s])) is not None for part in parts)
        self._health_varies = parts_disagree or a_part_varies
        self._list_for(near_s)

    def _kind_of(self, member: GroupMember) -> Kind:
        return self._parts[member.source].kind

    def _satellite_of(self, member: GroupMember) -> Satellite:
        return self._parts[member.source].satellites[member.satellite]

    def _epoch_of_s(self, member: GroupMember) -> float:
        return self._epochs_by_part_s[member.source][member.satellite]

    def _prn_changes_s(self, group: Group) -> list[float]:
        """The times halfway between the sources in which a satellite sends different PRNs."""
        broadcasting = [member for member in group if self._kind_of(member) is not Kind.ELEMENTS]
        if len({self._satellite_of(member).id for member in broadcasting}) <= 1:
            return []
        epochs_s = sorted(map(self._epoch_of_s, broadcasting))
        return [(early_s + late_s) / 2 for early_s, late_s in pairwise(epochs_s)]

    def _health_flags(self, group: Group) -> list[bool]:
        """A satellite's health in each source that has it. Precise orbits and catalogues do not."""
        flagging = (member for member in group if self._kind_of(member) in _KINDS_WITH_HEALTH)
        return [self._satellite_of(member).healthy for member in flagging]

    def satellites_at(self, time_s: float) -> tuple[Satellite, ...]:
        """Each satellite under the PRN that it broadcasts, or else the one in the catalogue."""
        is_catalogue = [part.kind is Kind.ELEMENTS for part in self._parts]

        def authority(member: GroupMember) -> tuple[bool, float]:
            """A key that puts broadcast PRNs before a catalogue's, and then the nearest in time."""
            source, index = member
            return is_catalogue[source], abs(self._epochs_by_part_s[source][index] - time_s)

        listed = [part.satellites_at(time_s) for part in self._parts]
        groups = [
            sorted(group, key=authority) if len(group) > 1 else group for group in self._groups
        ]
        columns_by_authority = sorted(range(len(groups)), key=lambda at: authority(groups[at][0]))

        satellites: dict[int, Satellite] = {}
        epochs_by_id_s: dict[str, float] = {}
        for column in columns_by_authority:
            group = groups[column]
            trusted = group[0]
            satellite = listed[trusted.source][trusted.satellite]
            if len(group) > 1:
                versions = [listed[member.source][member.satellite] for member in group]
                satellite = _merged(versions, self._health_flags(group))
            epoch_s = self._epoch_of_s(trusted)
            if satellite.id in epochs_by_id_s:
                satellite = _renamed(satellite, epoch_s, epochs_by_id_s)
            satellites[column] = satellite
            epochs_by_id_s[satellite.id] = epoch_s
        return tuple(satellites[column] for column in range(len(groups)))

    def _shares(self, subset: Subset) -> Iterator[_Share]:
        """The share of each part that has any satellite of a subset."""
        for part, indices in zip(self._parts, self._indices[:, subset], strict=True):
            columns = np.flatnonzero(indices != _ABSENT)
            if len(columns):
                yield _Share(part, columns, indices[columns])

    def epochs_s(self, near_s: float) -> FloatArray:
        epochs_s = np.full(len(self.satellites), np.inf)
        best_ranks_s = np.full(len(self.satellites), np.inf)
        for share in self._shares(EVERY):
            ranks_s = share.ranks_s(np.array([near_s]))[0]
            better = ranks_s < best_ranks_s[share.columns]
            won = share.only(better)
            best_ranks_s[won.columns] = ranks_s[better]
            epochs_s[won.columns] = won.part.epochs_s(near_s)[won.indices]
        return epochs_s

    def healthy_at(self, times_s: FloatArray, subset: Subset = EVERY) -> BoolArray | None:
        if not self._health_varies:
            return None
        shape = len(times_s), len(self._in_several[subset])
        healthy = np.ones(shape, dtype=bool)
        best_ranks_s = np.full(shape, np.inf)
        for share in self._shares(subset):
            if share.part.kind not in _KINDS_WITH_HEALTH:
                continue
            columns = share.columns
            ranks_s = share.ranks_s(times_s)
            better = ranks_s < best_ranks_s[:, columns]
            healthy[:, columns] = np.where(better, share.healthy_at(times_s), healthy[:, columns])
            best_ranks_s[:, columns] = np.minimum(ranks_s, best_ranks_s[:, columns])
        return healthy

    def motion_bounds(self, first_s: float, last_s: float, subset: Subset = EVERY) -> FloatArray:
        bounds = super().motion_bounds(first_s, last_s, subset)
        for part, columns, indices in self._shares(subset):
            bounds[:, columns] = part.motion_bounds(first_s, last_s, indices)
        bounds[:, self._in_several[subset]] = np.inf  # It may jump from one source to another.
        return bounds

    def positions_ecef_m(self, times_s: FloatArray, subset: Subset = EVERY) -> FloatArray:
        in_several = self._in_several[subset]
        positions_m = np.full((len(times_s), len(in_several), 3), np.nan)
        contested = []
        for share in self._shares(subset):
            has_rivals = in_several[share.columns]
            if not has_rivals.all():
                part, columns, indices = share.only(~has_rivals)
                positions_m[:, columns] = part.positions_ecef_m(times_s, indices)
            if has_rivals.any() and len(times_s):
                contested.append(share.only(has_rivals))
        _fill_from_best(positions_m, times_s, contested)
        return positions_m


def _index_table(groups: list[Group], part_count: int) -> IntArray:
    """Each satellite's index in each part, shape (P, S); _ABSENT where the part lacks it."""
    indices = np.full((part_count, len(groups)), _ABSENT)
    for column, group in enumerate(groups):
        for member in group:
            indices[member.source, column] = member.satellite
    return indices


def _merged(versions: list[Satellite], health_flags: list[bool]) -> Satellite:
    """One satellite from its versions in several sources, of which the most trusted is first."""
    return replace(
        next((version for version in versions if version.has_prn), versions[0]),
        healthy=any(health_flags) or not health_flags,
        norad=next((version.norad for version in versions if version.norad), None),
        name=next((version.name for version in versions if version.name), None),
    )


def _renamed(satellite: Satellite, epoch_s: float, epochs_by_id_s: dict[str, float]) -> Satellite:
    """A satellite whose id another one has taken, under an id that is free.

    If the other broadcasts its PRN it becomes a spare, unless the file that says so is old.
    """
    displaced = satellite.has_prn and epochs_by_id_s[satellite.id] > epoch_s - SAME_ISSUE_S
    free_id = unused_id(satellite.catalogue_id, epochs_by_id_s)
    return replace(satellite, id=free_id, spare=satellite.spare or displaced)


def _fill_from_best(positions_m: FloatArray, times_s: FloatArray, shares: list[_Share]) -> None:
    """Fill in `positions_m` (T, S, 3), each from the best of the shares that gives a position."""
    ranked = [(share.ranks_s(times_s), share) for share in shares]
    # Taking the likely winner first spares computing most of the others' positions.
    ranked.sort(key=lambda pair: float(pair[0].min()))

    best_ranks_s = np.full(positions_m.shape[:2], np.inf)
    for ranks_s, share in ranked:
        better = ranks_s < best_ranks_s[:, share.columns]
        rows = np.flatnonzero(better.any(axis=1))
        if not len(rows):
            continue
        needed = better.any(axis=0)
        part, columns, indices = share.only(needed)
        new_m = part.positions_ecef_m(times_s[rows], indices)
        new_ranks_s = ranks_s[rows][:, needed]

        cells = rows[:, None], columns
        taken = (new_ranks_s < best_ranks_s[cells]) & ~np.isnan(new_m[..., 0])
        positions_m[cells] = np.where(taken[..., None], new_m, positions_m[cells])
        best_ranks_s[cells] = np.where(taken, new_ranks_s, best_ranks_s[cells])
