"""The verdict on a log, as values: how complete it is, what stands out, and what is unknown."""

from dataclasses import dataclass, replace
from enum import Enum, auto

from skydop_engine.masks.mask import Horizon, Mask
from skydop_engine.orbits.satellite import System
from skydop_engine.receiver.checking.collector import Share, Tally, total_of
from skydop_engine.receiver.checking.findings import Finding, FindingKind, Findings, find
from skydop_engine.receiver.checking.learning import SHORTEST_S

COMPLETE_PERCENT = 95.0
"""The completeness that a good site reaches."""
_ENOUGH_KNOWN_SHARE = 0.5
_HARMLESS_WALL_DEG = 15.0  # Few surveys use a satellite below this.
_NEARLY_ALL_PERCENT = 98.5
_LAGS_BY_PERCENT = 5.0


class SkyCondition(Enum):
    """The verdict on an antenna's sky. The first that applies is given."""

    BLOCKED = auto()
    WEAK = auto()
    NO_DIRECTIONS = auto()
    INCOMPLETE = auto()
    """Signals are missing, though no obstacle shows."""
    LOW_SKYLINE = auto()
    """The mask lacks some obstacles, but they are too low to cost much."""
    AS_MASKED = auto()
    MOSTLY_UNKNOWN = auto()
    """Nothing looks wrong, but too little of the skyline could be judged."""
    CLEAR = auto()


class Caveat(Enum):
    """A reason why something cannot be known from a log."""

    ORBITS_DO_NOT_FIT = auto()
    NO_ORBITS = auto()
    NO_DIRECTIONS = auto()
    MOVED = auto()
    TOO_SHORT = auto()
    SKYLINE_MOSTLY_UNKNOWN = auto()
    ONE_SYSTEM = auto()
    """With the orbits of only one system, a late pick-up can pass for an obstacle."""
    NO_CN0 = auto()


@dataclass(frozen=True, eq=False)
class LogCheck:
    """The result of checking a log. `tally` has the counts by system, the period and the gaps."""

    tally: Tally
    mask: Mask
    """The mask whose obstacles are taken as known."""
    condition: SkyCondition
    total: Share
    """The completeness of all systems together. Without orbits nothing is expected."""
    is_incomplete: bool
    """Whether the completeness is known, and is below COMPLETE_PERCENT."""
    findings: Findings
    surprises: tuple[Finding, ...]
    """The findings that the mask's own obstacles do not account for."""
    lagging_system: System | None
    """A system that loses signals where GPS has nearly all, which points to the receiver."""
    horizon: Horizon | None
    """The learned horizon. None if the receiver moved, or the log shows the skyline nowhere."""
    caveats: tuple[Caveat, ...]

    @property
    def is_sound(self) -> bool:
        """Whether nothing in the log calls for action."""
        bad_sky = self.condition in (SkyCondition.BLOCKED, SkyCondition.WEAK)
        return not (bad_sky or self.is_incomplete or self.tally.gaps_s or self.lagging_system)


def assess(tally: Tally, mask: Mask) -> LogCheck:
    """Judge a tally. An obstacle that `mask` has already is not held against the site."""
    total = total_of(tally.systems)
    is_incomplete = total.percent is not None and total.percent < COMPLETE_PERCENT
    findings = find(tally.evidence)
    obstacles = replace(mask, cutoff_deg=0.0)
    surprises = tuple(one for one in findings.each if not one.is_foreseen_by(obstacles))
    return LogCheck(
        tally=tally,
        mask=mask,
        condition=_condition(tally, findings, surprises, is_incomplete),
        total=total,
        is_incomplete=is_incomplete,
        findings=findings,
        surprises=surprises,
        lagging_system=_lagging_system(tally),
        horizon=findings.skyline.horizon if findings.known_share else None,
        caveats=_caveats(tally, findings, surprises, is_incomplete),
    )


def _condition(
    tally: Tally, findings: Findings, surprises: tuple[Finding, ...], is_incomplete: bool
) -> SkyCondition:
    walls = [one for one in surprises if one.kind is FindingKind.BLOCKED]
    if any(is_incomplete or wall.top_deg > _HARMLESS_WALL_DEG for wall in walls):
        return SkyCondition.BLOCKED
    if any(one.kind is FindingKind.WEAK for one in surprises):
        return SkyCondition.WEAK
    if not tally.evidence.samples.any():
        return SkyCondition.NO_DIRECTIONS
    if is_incomplete:
        return SkyCondition.INCOMPLETE
    if walls:
        return SkyCondition.LOW_SKYLINE
    if findings.each:
        return SkyCondition.AS_MASKED
    if findings.known_share < _ENOUGH_KNOWN_SHARE:
        return SkyCondition.MOSTLY_UNKNOWN
    return SkyCondition.CLEAR


def _lagging_system(tally: Tally) -> System | None:
    if System.GPS not in tally.systems or tally.evidence.length_s < SHORTEST_S:
        return None
    percent = {system: share.percent or 0 for system, share in tally.systems.items()}
    worst = min(percent, key=percent.__getitem__)
    gps_has_nearly_all = percent[System.GPS] >= _NEARLY_ALL_PERCENT
    lags = percent[System.GPS] >= percent[worst] + _LAGS_BY_PERCENT
    return worst if gps_has_nearly_all and lags else None


def _caveats(
    tally: Tally, findings: Findings, surprises: tuple[Finding, ...], is_incomplete: bool
) -> tuple[Caveat, ...]:
    evidence = tally.evidence
    has_directions = evidence.samples.any()
    caveats = []

    if not tally.compared_epochs:
        if tally.contradicted_epochs:
            caveats.append(Caveat.ORBITS_DO_NOT_FIT)
        elif has_directions:
            caveats.append(Caveat.NO_ORBITS)
        else:
            caveats.append(Caveat.NO_DIRECTIONS)

    if evidence.moved_m:
        caveats.append(Caveat.MOVED)
    elif has_directions and evidence.length_s < SHORTEST_S:
        caveats.append(Caveat.TOO_SHORT)
    elif has_directions and findings.known_share < _ENOUGH_KNOWN_SHARE:
        caveats.append(Caveat.SKYLINE_MOSTLY_UNKNOWN)

    lacks_other_systems = len(tally.systems) == 1 and tally.without_orbit
    if is_incomplete and surprises and lacks_other_systems:
        caveats.append(Caveat.ONE_SYSTEM)
    if has_directions and not evidence.has_cn0:
        caveats.append(Caveat.NO_CN0)
    return tuple(caveats)
