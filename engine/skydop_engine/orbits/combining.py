"""From a list of sources to one set of orbits."""

from collections.abc import Sequence

from skydop_engine.orbits.protocol import Orbits


def sources_of(orbits: Orbits) -> Sequence[Orbits]:
    sources: Sequence[Orbits] = getattr(orbits, "sources", (orbits,))
    return sources


def combine(sources: Sequence[Orbits], near_s: float) -> Orbits:
    """The best that the sources give round a time. Navigation files pool their records."""
    sources = [source.around(near_s) for source in sources]
    if len(sources) == 1:
        return sources[0]
    from skydop_engine.orbits.broadcast import Broadcast, joined
    from skydop_engine.orbits.combined import Combined

    broadcasts = [source for source in sources if isinstance(source, Broadcast)]
    if len(broadcasts) > 1:
        name = " + ".join(source.name for source in broadcasts)
        pooled = Broadcast(name, joined([source.records for source in broadcasts]))
        return combine([pooled, *(s for s in sources if not isinstance(s, Broadcast))], near_s)
    return Combined(sources, near_s)
