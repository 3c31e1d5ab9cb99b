"""Several sets of orbits as one sky."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from skydop_engine.arrays import EVERY, FloatArray, Subset
from skydop_engine.dop import Model
from skydop_engine.errors import SkydopError
from skydop_engine.orbits.protocol import Orbits


class Combined:
    """A satellite in two sources counts once, from the source whose epoch is nearest `near_s`."""

    default_model = Model.RECEIVER

    def __init__(self, sources: Sequence[Orbits], near_s: float) -> None:
        first = sources[0]
        for other in sources[1:]:
            if other.simulated != first.simulated:
                raise SkydopError(
                    f"{first.name} and {other.name} cannot be combined: "
                    "one is simulated and the other real"
                )
            if other.earth != first.earth:
                raise SkydopError(
                    f"{first.name} and {other.name} cannot be combined: their Earth radii differ"
                )
        self.name = " + ".join(source.name for source in sources)
        self.earth = first.earth
        self.simulated = first.simulated
        self.period_s = min(source.period_s for source in sources)
        self._sources = tuple(sources)

        best: dict[str, tuple[float, int, int]] = {}
        named = []
        for number, source in enumerate(sources):
            ages_s = np.abs(source.epochs_s(near_s) - near_s)
            own = source.satellites
            if self.simulated and any(satellite.id in best for satellite in own):
                # Designs have no satellites in common, whatever they call them.
                own = tuple(replace(one, id=f"{one.id}{_suffix(number)}") for one in own)
            named.append(own)
            for index, satellite in enumerate(own):
                offer = (float(ages_s[index]), number, index)
                best[satellite.id] = min(offer, best.get(satellite.id, offer))
        self._origins = np.array([(number, index) for _, number, index in best.values()])
        self.satellites = tuple(named[n][index] for _, n, index in best.values())

    def epochs_s(self, near_s: float) -> FloatArray:
        epochs_s = [source.epochs_s(near_s) for source in self._sources]
        return np.array([epochs_s[number][index] for number, index in self._origins])

    def positions_ecef_m(self, times_s: FloatArray, subset: Subset = EVERY) -> FloatArray:
        origins = self._origins[subset]
        positions_m = np.empty((len(times_s), len(origins), 3))
        for number, source in enumerate(self._sources):
            own = origins[:, 0] == number
            positions_m[:, own] = source.positions_ecef_m(times_s, origins[own, 1])
        return positions_m


def _suffix(number: int) -> str:
    return chr(ord("a") + number % 26) * (1 + number // 26)
