"""Several sources of real orbits as one sky."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from skydop_engine.arrays import EVERY, BoolArray, FloatArray, IntArray, Subset
from skydop_engine.geodesy.timescales import DAY_S
from skydop_engine.orbits.identity.claims import SAME_ISSUE_S
from skydop_engine.orbits.identity.matching import Group, Member, groups_of
from skydop_engine.orbits.protocol import GRACE_S, Kind, RealOrbits, merged_spans
from skydop_engine.orbits.satellite import Satellite, refuse_too_many

# Sources rank by age plus a handicap: the age at which an ephemeris would be as inaccurate.
_HANDICAP_S = {Kind.ALMANAC: 2 * DAY_S, Kind.ELEMENTS: 4 * DAY_S}
_LAST_RESORT_S = 1e12
_WITH_HEALTH = (Kind.BROADCAST, Kind.ALMANAC)


class Combined(RealOrbits):
    """Merged sources. Each satellite counts once, from the source that is best at each time.

    Precise orbits come first, and the rest rank by their age. `near_s` settles which entries are
    one satellite only where that depends on the date, as a catalogue's PRNs do.
    """

    def __init__(self, name: str, parts: Sequence[RealOrbits], near_s: float) -> None:
        self.name, self._parts = name, tuple(parts)
        self.period_s = min(part.period_s for part in parts)
        self.kind = parts[0].kind if len({part.kind for part in parts}) == 1 else Kind.MIXED
        if all(part.spans_s for part in parts):
            self.spans_s = merged_spans(span_s for part in parts for span_s in part.spans_s)
            self.span_s = self.spans_s[0][0], self.spans_s[-1][1]

        self._groups = groups = groups_of(parts, near_s)
        refuse_too_many(name, len(groups))
        # Each satellite's index in each part, shape (P, S); -1 where the part lacks it.
        self._indices = np.full((len(parts), len(groups)), -1)
        members = [(*member, column) for column, group in enumerate(groups) for member in group]
        numbers, indices, columns = np.array(members).T
        self._indices[numbers, columns] = indices
        self._shared = np.array([len(group) > 1 for group in groups])
        self._epochs_s = [part.epochs_s(near_s).tolist() for part in parts]
        shared = [group for group in groups if len(group) > 1]
        changes_s = {time_s for part in parts for time_s in part.changes_s}
        for group in map(self._broadcasting, shared):
            if len({parts[number].satellites[index].id for number, index in group}) > 1:
                epochs_s = sorted(self._epochs_s[number][index] for number, index in group)
                changes_s.update((early_s + late_s) / 2 for early_s, late_s in pairwise(epochs_s))
        self.changes_s = tuple(sorted(changes_s))
        self._health_varies = any(
            len({parts[n].satellites[i].healthy for n, i in self._flagging(group)}) > 1
            for group in shared
        ) or any(part.healthy_at(np.array([near_s])) is not None for part in parts)
        self.satellites, self._listed_for_s = self.satellites_at(near_s), near_s

    def _broadcasting(self, group: Group) -> Group:
        """The members that go by the PRN that the satellite itself sends."""
        return [member for member in group if self._parts[member[0]].kind is not Kind.ELEMENTS]

    def _flagging(self, group: Group) -> Group:
        """The members that carry health, which precise orbits and element sets do not."""
        return [member for member in group if self._parts[member[0]].kind in _WITH_HEALTH]

    def satellites_at(self, time_s: float) -> tuple[Satellite, ...]:
        """Each satellite under the PRN that it broadcasts, or else the one in the catalogue."""
        listed = [part.satellites_at(time_s) for part in self._parts]
        satellites: dict[int, Satellite] = {}
        holders_s: dict[str, float] = {}

        def authority(member: Member) -> tuple[bool, float]:
            number, index = member
            age_s = abs(self._epochs_s[number][index] - time_s)
            return self._parts[number].kind is Kind.ELEMENTS, age_s

        groups = [sorted(g, key=authority) if len(g) > 1 else g for g in self._groups]
        for at, group in sorted(enumerate(groups), key=lambda pair: authority(pair[1][0])):
            known = [listed[number][index] for number, index in group]
            satellite, epoch_s = known[0], self._epochs_s[group[0][0]][group[0][1]]
            if len(group) > 1:
                flags = [listed[number][index].healthy for number, index in self._flagging(group)]
                satellite = replace(
                    next((s for s in known if s.has_prn), satellite),
                    healthy=any(flags) or not flags,
                    norad=next((s.norad for s in known if s.norad), None),
                    name=next((s.name for s in known if s.name), None),
                )
            if satellite.id in holders_s:
                # Another satellite broadcasts this PRN, unless the file that says so is old.
                displaced = satellite.has_prn and holders_s[satellite.id] > epoch_s - SAME_ISSUE_S
                ident = str(satellite.norad or satellite.id)
                while ident in holders_s:
                    ident += "b"
                satellite = replace(satellite, id=ident, spare=satellite.spare or displaced)
            satellites[at], holders_s[satellite.id] = satellite, epoch_s
        return tuple(satellites[at] for at in range(len(satellites)))

    def _members(self, subset: Subset) -> Iterator[tuple[RealOrbits, IntArray, IntArray]]:
        """Each part that has some of a subset, with their columns in it and their own indices."""
        for part, indices in zip(self._parts, self._indices[:, subset], strict=True):
            if len(columns := np.flatnonzero(indices >= 0)):
                yield part, columns, indices[columns]

    def epochs_s(self, near_s: float) -> FloatArray:
        epochs_s, best_s = np.full((2, len(self.satellites)), np.inf)
        for part, columns, indices in self._members(EVERY):
            ranks_s = _ranks_s(part, np.array([near_s]), indices)[0]
            better = ranks_s < best_s[columns]
            best_s[columns[better]] = ranks_s[better]
            epochs_s[columns[better]] = part.epochs_s(near_s)[indices[better]]
        return np.asarray(epochs_s)

    def healthy_at(self, times_s: FloatArray, subset: Subset = EVERY) -> BoolArray | None:
        if not self._health_varies:
            return None
        shape = len(times_s), len(self._shared[subset])
        healthy, best_s = np.ones(shape, dtype=bool), np.full(shape, np.inf)
        for part, columns, indices in self._members(subset):
            if part.kind in _WITH_HEALTH:
                flags = part.healthy_at(times_s, indices)
                if flags is None:
                    flags = np.array([part.satellites[i].healthy for i in indices.tolist()])
                ranks_s = _ranks_s(part, times_s, indices)
                better = ranks_s < best_s[:, columns]
                healthy[:, columns] = np.where(better, flags, healthy[:, columns])
                best_s[:, columns] = np.minimum(ranks_s, best_s[:, columns])
        return healthy

    def motion_bounds(self, first_s: float, last_s: float, subset: Subset = EVERY) -> FloatArray:
        bounds = super().motion_bounds(first_s, last_s, subset)
        for part, columns, indices in self._members(subset):
            bounds[:, columns] = part.motion_bounds(first_s, last_s, indices)
        bounds[:, self._shared[subset]] = np.inf  # It may jump from one source to another.
        return bounds

    def positions_ecef_m(self, times_s: FloatArray, subset: Subset = EVERY) -> FloatArray:
        shared = self._shared[subset]
        positions_m = np.full((len(times_s), len(shared), 3), np.nan)
        best_s = np.full(positions_m.shape[:2], np.inf)
        contests = []
        for part, columns, indices in self._members(subset):
            if (alone := ~shared[columns]).any():
                positions_m[:, columns[alone]] = part.positions_ecef_m(times_s, indices[alone])
            if len(times_s) and not alone.all():
                ranks_s = _ranks_s(part, times_s, indices[~alone])
                contests.append((part, columns[~alone], indices[~alone], ranks_s))
        # Taking the likely winner first spares computing most of the others' positions.
        for part, columns, indices, ranks_s in sorted(contests, key=lambda c: float(c[3].min())):
            better = ranks_s < best_s[:, columns]
            rows, some = better.any(axis=1), better.any(axis=0)
            if some.any():
                new_m = part.positions_ecef_m(times_s[rows], indices[some])
                within, cells = np.ix_(rows, some), np.ix_(rows, columns[some])
                taken = better[within] & ~np.isnan(new_m[..., 0])
                positions_m[cells] = np.where(taken[..., None], new_m, positions_m[cells])
                best_s[cells] = np.where(taken, ranks_s[within], best_s[cells])
        return positions_m


def _ranks_s(part: RealOrbits, times_s: FloatArray, indices: IntArray) -> FloatArray:
    """How good a part is for some of its satellites, shape (T, S). The lowest is the best."""
    ages_s = part.ages_s(times_s, indices)
    if part.kind is Kind.PRECISE:
        return ages_s + np.where(ages_s > GRACE_S, _LAST_RESORT_S, -2 * GRACE_S)
    return ages_s + _HANDICAP_S.get(part.kind, 0)
