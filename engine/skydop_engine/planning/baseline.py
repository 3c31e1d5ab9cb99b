"""The sky that several sites have in common."""

from collections.abc import Sequence
from dataclasses import replace

from skydop_engine.sky.scene import Scene
from skydop_engine.sky.snapshot import Sighting, Status, sightings_at


def common_sightings(scenes: Sequence[Scene], time_s: float) -> list[Sighting]:
    """The first site's sightings. One that any other site cannot use counts as masked."""
    first, *others = (sightings_at(scene, time_s) for scene in scenes)
    usable = [{seen.index for seen in some if seen.status is Status.USED} for some in others]
    return [
        replace(seen, status=Status.MASKED)
        if seen.status is Status.USED and not all(seen.index in indices for indices in usable)
        else seen
        for seen in first
    ]
