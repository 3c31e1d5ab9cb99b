"""Estimation of a horizon profile from where signals were strong, weak or absent.

The skyline is taken to run level, to slope, or now and then to jump, as walls do. That hidden
Markov model gives each sector a probability for every height, so a track that crosses a roof
informs the sectors beside it, and the spread of the probability says what is not known.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray
from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import HOUR_S
from skydop_engine.masks.mask import Horizon
from skydop_engine.masks.skyline import runs_deg, stepped
from skydop_engine.receiver.checking.evidence import LEVELS, SECTOR_DEG, SECTORS, Evidence

SHORTEST_S = HOUR_S
"""The shortest log in which a skyline is looked for."""

# The chance that a signal gets through. The odds are kept modest, since the cells along one
# track are not independent.
_THROUGH_IF_OPEN = 0.8
_THROUGH_IF_BLOCKED = 0.2
_WEAK_IS_THROUGH = 0.7  # A weak signal may be a reflection, so it counts for less.
_ENOUGH_SAMPLES = 2  # Further samples in a cell come from the same pass, and add nothing.

# From one sector to the next, the skyline may jump to any height, or slope to one nearby.
_JUMP_CHANCE = 0.03
_SLOPE_CHANCE = 0.12
_SLOPE_SCALE_DEG = 1.5
_HEIGHTS = LEVELS + 1  # Whole degrees, from 0 to 90.

# A height is known if its 10 % and 90 % quantiles are this close, and so is some satellite's track.
_KNOWN_WITHIN_DEG = 10


@dataclass(frozen=True, eq=False)
class Skyline:
    """A height in each sector. One that is not `known` has only what was seen to be blocked."""

    heights_deg: FloatArray
    known: BoolArray

    @classmethod
    def unknown(cls) -> Self:
        return cls(np.zeros(SECTORS), np.zeros(SECTORS, dtype=bool))

    @property
    def known_share(self) -> float:
        return float(self.known.mean())

    @cached_property
    def horizon(self) -> Horizon:
        steps_deg = [
            (float(SECTOR_DEG * sector), height_deg)
            for sector, height_deg in enumerate(self.heights_deg.tolist())
        ]
        steps_deg.append((360.0, 0.0))  # It ends the last step.
        return Horizon(stepped(steps_deg).points_deg, runs_deg(~self.known))


@dataclass(frozen=True, eq=False)
class Proposal:
    """Two skylines: most signals are `lost` below one, and lost or `weak` below the other."""

    lost: Skyline
    weak: Skyline
    evidence: Evidence

    @property
    def horizon(self) -> Horizon:
        return self.lost.horizon

    @property
    def known_share(self) -> float:
        return self.lost.known_share


def propose(evidence: Evidence) -> Proposal:
    """The skylines of a receiver that stood still for long enough."""
    if evidence.moved_m:
        raise SkydopError(
            f"the receiver was moving, by up to {evidence.moved_m:,.0f} m; a mask can be learned "
            "only from one that stands still"
        )
    if not evidence.samples.any():
        raise SkydopError("the receiver listed no satellites with a direction and a signal")
    if evidence.length_s < SHORTEST_S:
        raise SkydopError(
            f"{evidence.length_s / 60:.1f} minutes of satellites is too short to learn a mask "
            "from: it takes at least an hour, and 12 hours for most of the sky"
        )

    lost = lost_skyline(evidence)
    if not lost.known.any():
        raise SkydopError(
            "the satellites' tracks show the skyline nowhere; a longer log, or --orbits, would help"
        )
    weak = _fitted(evidence.strong, evidence.samples)
    weak_heights_deg = np.maximum(weak.heights_deg, lost.heights_deg)
    return Proposal(lost, Skyline(weak_heights_deg, weak.known), evidence)


def lost_skyline(evidence: Evidence) -> Skyline:
    """The skyline below which most signals are lost."""
    return _fitted(evidence.strong + _WEAK_IS_THROUGH * evidence.weak, evidence.samples)


def _fitted(through: FloatArray, samples: FloatArray) -> Skyline:
    """The median skyline, given how many of each cell's samples came through."""
    through_share = through / np.maximum(samples, 1)
    cumulative = _posterior(_likelihood(through_share, samples)).cumsum(axis=1)
    low_deg = (cumulative < 0.1).sum(axis=1)
    median_deg = (cumulative < 0.5).sum(axis=1)
    high_deg = (cumulative < 0.9).sum(axis=1)

    levels_deg = np.arange(LEVELS)
    crossed = samples > 0
    near_skyline = np.abs(levels_deg - median_deg[:, None]) <= _KNOWN_WITHIN_DEG
    has_track_nearby = (near_skyline & _highest_nearby(crossed)).any(axis=1)
    known = has_track_nearby & (high_deg - low_deg <= _KNOWN_WITHIN_DEG)

    mostly_lost = crossed & (through_share < 0.5)
    seen_blocked = _highest_nearby(mostly_lost) & (levels_deg < median_deg[:, None])
    seen_blocked_deg = np.where(seen_blocked, levels_deg + 1, 0).max(axis=1)
    heights_deg = np.where(known, median_deg, seen_blocked_deg)

    # A spike of one or two sectors is a single pass that the receiver picked up late.
    without_spikes_deg = _highest_nearby(_lowest_nearby(heights_deg))
    return Skyline(without_spikes_deg.astype(float), known)


def _highest_nearby(by_sector: np.ndarray) -> np.ndarray:
    """The greatest of each sector's value and those of its two neighbours."""
    return np.asarray(_with_neighbours(by_sector).max(axis=0))


def _lowest_nearby(by_sector: np.ndarray) -> np.ndarray:
    return np.asarray(_with_neighbours(by_sector).min(axis=0))


def _with_neighbours(by_sector: np.ndarray) -> np.ndarray:
    return np.stack([np.roll(by_sector, shift, axis=0) for shift in (-1, 0, 1)])


def _likelihood(through_share: FloatArray, samples: FloatArray) -> FloatArray:
    """How well each height explains a sector's samples, shape (SECTORS, heights). The best is 1."""
    weight = np.minimum(samples / _ENOUGH_SAMPLES, 1)

    def log_likelihood(through_chance: float) -> FloatArray:
        of_through = through_share * np.log(through_chance)
        of_lost = (1 - through_share) * np.log(1 - through_chance)
        return np.asarray(weight * (of_through + of_lost))

    for_blocked = log_likelihood(_THROUGH_IF_BLOCKED) - log_likelihood(_THROUGH_IF_OPEN)
    # A skyline at height h blocks the levels below h, so one at 0 blocks none.
    by_height = np.cumulative_sum(for_blocked, axis=1, include_initial=True)
    return np.asarray(np.exp(by_height - by_height.max(axis=1, keepdims=True)))


def _transitions() -> FloatArray:
    """The chance of each height in the next sector (columns), given that in this one (rows)."""
    heights_deg = np.arange(_HEIGHTS)
    change_deg = np.abs(heights_deg[:, None] - heights_deg)
    sloping = np.where(change_deg > 0, np.exp(-change_deg / _SLOPE_SCALE_DEG), 0)
    changing = _JUMP_CHANCE / _HEIGHTS + _SLOPE_CHANCE * sloping / sloping.sum(axis=1).max()
    staying = np.diag(1 - changing.sum(axis=1))
    return np.asarray(changing + staying)


def _posterior(likelihood: FloatArray) -> FloatArray:
    """Each sector's probability of each height, by forward-backward passes round the circle."""
    transitions = _transitions()
    clockwise = _predictions(likelihood, transitions)
    anticlockwise = _predictions(likelihood[::-1], transitions)[::-1]
    posterior = likelihood * clockwise * anticlockwise
    return np.asarray(posterior / posterior.sum(axis=1, keepdims=True))


def _predictions(likelihood: FloatArray, transitions: FloatArray) -> FloatArray:
    """Each sector's probability of each height, going by the sectors before it."""
    predictions = np.empty_like(likelihood)
    belief: FloatArray = np.ones(_HEIGHTS)
    # The circle is gone round twice. The first turn only settles the belief at its start.
    for _ in range(2):
        for sector in range(SECTORS):
            belief = belief @ transitions
            predictions[sector] = belief / belief.sum()
            belief *= likelihood[sector]
            belief /= belief.sum()
    return predictions
