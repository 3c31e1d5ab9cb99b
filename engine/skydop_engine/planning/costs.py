"""What obstacles take: of the sky's satellite-time, and of a plan's windows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import BoolArray
from skydop_engine.jobs import Job, part
from skydop_engine.masks.mask import Part
from skydop_engine.planning.epochs import sightline_runs
from skydop_engine.planning.plan import Plan, plan_job
from skydop_engine.planning.span import Span
from skydop_engine.sky.scene import Scene, angles_among
from skydop_engine.sky.screening import Run
from skydop_engine.sky.sightlines import used_by_all


@dataclass(frozen=True)
class Cost:
    """What would come back without one part of one site's mask.

    `lost_share` is of the satellite-time, and `regained_s` is time in windows.
    """

    site: int
    obstacle: Part
    lost_share: float
    regained_s: float = 0.0


@dataclass(frozen=True)
class Costs:
    """The share of the satellite-time that no obstacle hides, and each obstacle's cost.

    Satellite-time counts the usable satellites above every site's cut-off, at each epoch. Where
    obstacles overlap, what they hide together is the cost of neither.
    """

    open_share: float
    each: tuple[Cost, ...]


class _SitePart(NamedTuple):
    """A part of one site's mask, and its place among that mask's parts."""

    site: int
    place: int
    obstacle: Part


def _site_parts(scenes: Sequence[Scene]) -> list[_SitePart]:
    """Every part of every mask that applies."""
    return [
        _SitePart(site, place, obstacle)
        for site, scene in enumerate(scenes)
        if not scene.whole_sphere
        for place, obstacle in enumerate(scene.mask.parts)
    ]


def sky_costs(scenes: Sequence[Scene], span: Span) -> Job[Costs]:
    """The costs in satellite-time alone."""
    parts = _site_parts(scenes)
    if not parts:
        return Costs(open_share=1.0, each=())

    cutoff_only = [replace(scene, mask=scene.mask.with_parts(())) for scene in scenes]
    total = 0
    hidden = 0
    hidden_by_one = np.zeros(len(parts), dtype=int)
    for period_s in span.periods_s:
        for run in sightline_runs(cutoff_only, span, span.within(*period_s)):
            hides = _hidden_by_each(scenes, parts, run)
            parts_hiding = hides.sum(axis=0)
            total += len(parts_hiding)
            hidden += int(np.count_nonzero(parts_hiding))
            hidden_by_one += np.count_nonzero(hides & (parts_hiding == 1), axis=1)
            yield run.times.stop / span.count

    lost_shares = (hidden_by_one / max(total, 1)).tolist()
    each = tuple(
        Cost(one.site, one.obstacle, share) for one, share in zip(parts, lost_shares, strict=True)
    )
    return Costs(1 - hidden / max(total, 1), each)


def _hidden_by_each(scenes: Sequence[Scene], parts: Sequence[_SitePart], run: Run) -> BoolArray:
    """Whether each part hides each of the N sightlines that a run has in use, shape (parts, N)."""
    in_use = np.flatnonzero(used_by_all(run.sites))
    angles_by_site = [angles_among(site.directions_enu, in_use) for site in run.sites]
    hides = []
    for site, _, obstacle in parts:
        azimuth_deg, elevation_deg = angles_by_site[site]
        hides.append(scenes[site].mask.hidden_by(obstacle, azimuth_deg, elevation_deg))
    return np.array(hides)


def costs(original: Plan) -> Job[Costs]:
    """The costs in satellite-time, and in windows by planning again without each obstacle."""
    if original.always_good:  # There is no time to regain.
        return (yield from sky_costs(original.scenes, original.span))

    parts = _site_parts(original.scenes)
    share = 1 / (1 + len(parts))
    found = yield from part(sky_costs(original.scenes, original.span), 0, share)

    each = []
    for done, (removed, cost) in enumerate(zip(parts, found.each, strict=True), 1):
        scenes = list(original.scenes)
        scene = scenes[removed.site]
        scenes[removed.site] = replace(scene, mask=scene.mask.without(removed.place))
        job = plan_job(scenes, original.span, original.limits)
        without = yield from part(job, done * share, (done + 1) * share)
        each.append(replace(cost, regained_s=max(without.good_s - original.good_s, 0.0)))
    return replace(found, each=tuple(each))
