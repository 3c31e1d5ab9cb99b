"""Estimation of a horizon profile from where signals were strong, weak or absent.

The skyline is taken to run level, to slope, or now and then to jump, as walls do. That hidden
Markov model gives each sector a probability for every height, so a track that crosses a roof
informs the sectors beside it, and the spread of the probability says what is not known.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray
from skydop_engine.errors import SkydopError
from skydop_engine.masks.mask import Horizon
from skydop_engine.masks.skyline import runs_deg, stepped
from skydop_engine.receiver.checking.evidence import LEVELS, SECTOR_DEG, SECTORS, Evidence

SHORTEST_S = 3600.0
# The chance that a signal gets through. The odds are kept modest, since the cells along one
# track are not independent.
_THROUGH_IF_OPEN, _THROUGH_IF_BLOCKED = 0.8, 0.2
_WEAK_IS_THROUGH = 0.7  # A weak signal may be a reflection, so it counts for less.
_ENOUGH_SAMPLES = 2  # Further samples in a cell come from the same pass, and add nothing.
_JUMP, _SLOPE = 0.03, 0.12
_WIDEST_KNOWN_DEG = 10


@dataclass(frozen=True, eq=False)
class Skyline:
    """A height in each sector. One that is not `known` has only what was seen to be blocked."""

    heights_deg: FloatArray
    known: BoolArray

    @cached_property
    def horizon(self) -> Horizon:
        tops_deg = enumerate([*self.heights_deg.tolist(), 0])
        steps = [(float(SECTOR_DEG * sector), float(top_deg)) for sector, top_deg in tops_deg]
        return Horizon(stepped(steps).points_deg, runs_deg(~self.known))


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
        return float(self.lost.known.mean())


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
    lost, weak = lost_skyline(evidence), _fitted(evidence.strong, evidence.samples)
    if not lost.known.any():
        raise SkydopError(
            "the satellites' tracks show the skyline nowhere; a longer log, or --orbits, would help"
        )
    heights_deg = np.maximum(weak.heights_deg, lost.heights_deg)
    return Proposal(lost, Skyline(heights_deg, weak.known), evidence)


def lost_skyline(evidence: Evidence) -> Skyline:
    return _fitted(evidence.strong + _WEAK_IS_THROUGH * evidence.weak, evidence.samples)


def _fitted(through: FloatArray, samples: FloatArray) -> Skyline:
    """The median skyline, given how many of each cell's samples came through."""
    weight, share = np.minimum(samples / _ENOUGH_SAMPLES, 1), through / np.maximum(samples, 1)
    if_open, if_blocked = (
        weight * (share * np.log(chance) + (1 - share) * np.log(1 - chance))
        for chance in (_THROUGH_IF_OPEN, _THROUGH_IF_BLOCKED)
    )
    # A skyline at height h blocks the levels below h.
    fit = np.pad((if_blocked - if_open).cumsum(axis=1), ((0, 0), (1, 0)))
    so_far = _posterior(np.exp(fit - fit.max(axis=1, keepdims=True))).cumsum(axis=1)
    low, middle, high = ((so_far < part).sum(axis=1) for part in (0.1, 0.5, 0.9))

    levels = np.arange(LEVELS)
    near = (np.abs(levels - middle[:, None]) <= _WIDEST_KNOWN_DEG) & _beside(samples > 0).any(
        axis=0
    )
    known = (high - low <= _WIDEST_KNOWN_DEG) & near.any(axis=1)
    blocked = _beside((samples > 0) & (share < 0.5)).any(axis=0) & (levels < middle[:, None])
    heights = np.where(known, middle, np.where(blocked, levels + 1, 0).max(axis=1))
    # A spike of one or two sectors is a single pass that the receiver picked up late.
    return Skyline(_beside(_beside(heights).min(axis=0)).max(axis=0).astype(float), known)


def _beside(by_sector: np.ndarray) -> np.ndarray:
    """Each sector's values and those of its two neighbours, along a new first axis."""
    return np.stack([np.roll(by_sector, shift, axis=0) for shift in (-1, 0, 1)])


def _posterior(likelihood: FloatArray) -> FloatArray:
    """Each sector's probability of each height, by forward-backward passes round the circle."""
    heights = np.arange(LEVELS + 1)
    apart = np.abs(heights[:, None] - heights)
    sloping = np.exp(-apart / 1.5) * (apart > 0)
    step = _JUMP / len(heights) + _SLOPE * sloping / sloping.sum(axis=1).max()
    step += np.diag(1 - step.sum(axis=1))
    posterior = likelihood.copy()
    for order in (range(SECTORS), range(SECTORS - 1, -1, -1)):
        belief = np.ones(len(heights))
        # The first turn only settles the belief with which the circle is entered.
        for turn in range(2):
            for sector in order:
                belief = belief @ step
                if turn:
                    posterior[sector] *= belief / belief.sum()
                belief *= likelihood[sector]
                belief /= belief.sum()
    return np.asarray(posterior / posterior.sum(axis=1, keepdims=True))
