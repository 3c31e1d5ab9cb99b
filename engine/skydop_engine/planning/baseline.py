"""The sky that several sites have in common."""

from collections.abc import Sequence
from dataclasses import replace

from skydop_engine.sky.scene import Scene
from skydop_engine.sky.snapshot import Sighting, Status, sightings_at


def common_sightings(scenes: Sequence[Scene], time_s: float) -> list[Sighting]:
    """The first site's sightings. One that any other site cannot use counts as masked."""
    first, *others = (sightings_at(scene, time_s) for scene in scenes)
    used_elsewhere = [
        {seen.index for seen in sightings if seen.status is Status.USED} for sightings in others
    ]

    common = []
    for seen in first:
        shared = all(seen.index in indices for indices in used_elsewhere)
        if seen.status is Status.USED and not shared:
            common.append(replace(seen, status=Status.MASKED))
        else:
            common.append(seen)
    return common
