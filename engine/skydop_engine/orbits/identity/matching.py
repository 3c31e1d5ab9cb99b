"""Finding the entries, in several sources, that are one and the same satellite."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import FloatArray, IntArray
from skydop_engine.geodesy.timescales import DAY_S, HOUR_S
from skydop_engine.orbits.age import middle_epoch_s
from skydop_engine.orbits.protocol import Kind, RealOrbits
from skydop_engine.orbits.satellite import System

_SAME_PLACE_DEG = 0.5
# Orbits of different dates drift apart; an almanac is typically 3° off after half a year.
_DRIFT_DEG_PER_DAY = 0.02
_LONGEST_COMPARABLE_S = 180 * DAY_S
# Geosynchronous satellites are parked close together, so they get no allowance for drift.
_HIGHEST_MEDIUM_ORBIT_M = 35e6
_MOST_PAIRS = 3_000_000
_SHORTEST_LIVED_FIRST = (Kind.PRECISE, Kind.BROADCAST, Kind.ALMANAC, Kind.ELEMENTS)
_TRACK_S = HOUR_S
_TRACK_POINTS = 3
_MIDDLE = _TRACK_POINTS // 2


class GroupMember(NamedTuple):
    """A satellite of one source: the index of the source, and its own index there."""

    source: int
    satellite: int


type Group = list[GroupMember]
"""The members that are one and the same satellite, in the order of their sources."""


class _Match(NamedTuple):
    """A group, and a satellite of the next source that may belong to it. Both are indices."""

    group: int
    satellite: int


def groups_of(sources: Sequence[RealOrbits], near_s: float) -> list[Group]:
    """Group the entries of each satellite. At most one source may have element sets.

    Keeping together in the sky outweighs an id, since PRNs move and catalogue names lag.
    """
    groups: list[Group] = []
    for source_index, source in enumerate(sources):
        by_id = _matches_by_id(sources, groups, source)
        by_track = _matches_by_track(sources, groups, source, near_s)
        by_both = sorted(set(by_id).intersection(by_track))

        placed = set()
        for match in (*by_both, *by_track, *by_id):
            group = groups[match.group]
            if match.satellite not in placed and group[-1].source != source_index:
                group.append(GroupMember(source_index, match.satellite))
                placed.add(match.satellite)

        for satellite in range(len(source.satellites)):
            if satellite not in placed:
                groups.append([GroupMember(source_index, satellite)])
    return groups


def _matches_by_id(
    sources: Sequence[RealOrbits], groups: list[Group], new: RealOrbits
) -> list[_Match]:
    indices_by_id = {satellite.id: index for index, satellite in enumerate(new.satellites)}
    matches = []
    for group_index, group in enumerate(groups):
        satellite_id = _id_of(group, sources)
        if satellite_id in indices_by_id:
            matches.append(_Match(group_index, indices_by_id[satellite_id]))
    return matches


def _id_of(group: Group, sources: Sequence[RealOrbits]) -> str:
    """The id that the satellite broadcasts, or else the one that the catalogue gives it."""
    member = group[-1]
    if len(group) > 1 and sources[member.source].kind is Kind.ELEMENTS:
        member = group[-2]
    return sources[member.source].satellites[member.satellite].id


def _matches_by_track(
    sources: Sequence[RealOrbits], groups: list[Group], new: RealOrbits, near_s: float
) -> list[_Match]:
    """The new satellites that keep together with the last member of a group, closest first."""
    groups_by_source: dict[int, dict[int, int]] = {}
    for group_index, group in enumerate(groups):
        last = group[-1]
        groups_by_source.setdefault(last.source, {})[last.satellite] = group_index

    ranked = []
    for source_index, group_by_satellite in groups_by_source.items():
        candidates = np.array(list(group_by_satellite))
        pairs = _pairs_together(sources[source_index], candidates, new, near_s)
        for apart_deg, old_satellite, new_satellite in pairs:
            ranked.append((apart_deg, _Match(group_by_satellite[old_satellite], new_satellite)))
    return [match for _, match in sorted(ranked)]


def _pairs_together(
    old: RealOrbits, candidates: IntArray, new: RealOrbits, near_s: float
) -> Iterator[tuple[float, int, int]]:
    """Old `candidates` and new satellites that keep together: their angle, and their indices."""
    # This spares moving thousands of low satellites that cannot be any of the others.
    old_indices = candidates[old.periods_s()[candidates] > new.period_s / 2]
    new_indices = np.flatnonzero(new.periods_s() > old.period_s / 2)
    if not 0 < len(old_indices) * len(new_indices) <= _MOST_PAIRS:
        return

    times_s = _track_times_s(old, new, near_s)
    old_tracks_m = old.positions_ecef_m(times_s, old_indices)
    apart_deg = _apart_deg(old_tracks_m, new.positions_ecef_m(times_s, new_indices))

    middle_s = times_s[[_MIDDLE]]
    both_ages_s = old.ages_s(middle_s, old_indices).T + new.ages_s(middle_s, new_indices)
    in_medium_orbit = np.linalg.norm(old_tracks_m[_MIDDLE], axis=-1) < _HIGHEST_MEDIUM_ORBIT_M
    drift_deg = np.where(in_medium_orbit[:, None], _DRIFT_DEG_PER_DAY * both_ages_s / DAY_S, 0)
    together = (apart_deg < _SAME_PLACE_DEG + drift_deg) & (both_ages_s < _LONGEST_COMPARABLE_S)

    for row, column in np.argwhere(together).tolist():
        old_index, new_index = int(old_indices[row]), int(new_indices[column])
        systems = {old.satellites[old_index].system, new.satellites[new_index].system}
        if len(systems - {System.OTHER}) <= 1:
            yield float(apart_deg[row, column]), old_index, new_index


def _track_times_s(one: RealOrbits, other: RealOrbits, near_s: float) -> FloatArray:
    """The times at which to compare two sources: round the date of the one that ages faster."""
    brief, lasting = sorted((one, other), key=lambda each: _SHORTEST_LIVED_FIRST.index(each.kind))
    lasting_date_s = middle_epoch_s(lasting.epochs_s(near_s))
    date_s = middle_epoch_s(brief.epochs_s(lasting_date_s))
    first_s = date_s - _TRACK_S / 2
    last_s = date_s + _TRACK_S / 2

    span_s = brief.span_near(date_s)
    if brief.kind is Kind.PRECISE and span_s:  # Precise orbits have no positions outside it.
        span_first_s, span_last_s = span_s
        first_s = max(min(first_s, span_last_s - _TRACK_S), span_first_s)
        last_s = min(first_s + _TRACK_S, span_last_s)
    return np.linspace(first_s, last_s, _TRACK_POINTS)


def _apart_deg(here_m: FloatArray, there_m: FloatArray) -> FloatArray:
    """The greatest distance between tracks (T, A, 3) and (T, B, 3), as an angle, shape (A, B)."""
    # The law of cosines spares an array of every difference, shape (T, A, B, 3).
    here_m2 = (here_m**2).sum(axis=-1)[:, :, None]
    there_m2 = (there_m**2).sum(axis=-1)[:, None, :]
    distances_m2 = here_m2 + there_m2 - 2 * here_m @ there_m.swapaxes(1, 2)
    widest_rad2 = np.abs(distances_m2 / here_m2).max(axis=0)
    return np.asarray(np.degrees(np.sqrt(widest_rad2)))
