"""What obstacles take: of the sky's satellite-time, and of a plan's windows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from skydop_engine.jobs import Job, part
from skydop_engine.masks.mask import Part
from skydop_engine.planning.plan import Plan, plan, sightline_runs
from skydop_engine.planning.span import Span
from skydop_engine.sky.scene import Scene, angles_among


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


def _obstacles(scenes: Sequence[Scene]) -> list[tuple[int, int, Part]]:
    """Every part of every mask, with its site and its place in that site's mask."""
    return [
        (site, index, obstacle)
        for site, scene in enumerate(scenes)
        if not scene.whole_sphere
        for index, obstacle in enumerate(scene.mask.parts)
    ]


def sky_costs(scenes: Sequence[Scene], span: Span) -> Job[Costs]:
    """The costs in satellite-time alone."""
    obstacles = _obstacles(scenes)
    bare = [replace(scene, mask=scene.mask.with_parts(())) for scene in scenes]
    whole, hidden, alone = 0, 0, np.zeros(len(obstacles), dtype=int)
    for period_s in span.periods_s if obstacles else ():
        for run, _, sights in sightline_runs(bare, span, span.within(*period_s)):
            usable = np.flatnonzero(np.logical_and.reduce([sight.used for sight in sights]))
            angles_deg = [angles_among(sight.directions_enu, usable) for sight in sights]
            hides = np.array(
                [scenes[site].mask.hidden_by(one, *angles_deg[site]) for site, _, one in obstacles]
            )
            depth = hides.sum(axis=0)
            whole, hidden = whole + len(depth), hidden + int(np.count_nonzero(depth))
            alone += np.count_nonzero(hides & (depth == 1), axis=1)
            yield run.stop / span.count
    shares = zip(obstacles, (alone / max(whole, 1)).tolist(), strict=True)
    each = tuple(Cost(site, obstacle, share) for (site, _, obstacle), share in shares)
    return Costs(1 - hidden / max(whole, 1), each)


def costs(whole: Plan) -> Job[Costs]:
    """The costs in satellite-time, and in windows by planning again without each obstacle."""
    scenes, each = whole.scenes, []
    trials = [] if whole.always_good else _obstacles(scenes)
    share = 1 / (1 + len(trials))
    found = yield from part(sky_costs(scenes, whole.span), 0, share)
    for done, ((site, index, _), cost) in enumerate(zip(trials, found.each, strict=False), 1):
        freed = replace(scenes[site], mask=scenes[site].mask.without(index))
        job = plan([*scenes[:site], freed, *scenes[site + 1 :]], whole.span, whole.limits)
        good_s = (yield from part(job, done * share, (done + 1) * share)).good_s
        each.append(replace(cost, regained_s=max(good_s - whole.good_s, 0.0)))
    return replace(found, each=tuple(each)) if trials else found
