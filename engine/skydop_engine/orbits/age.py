"""How far real orbits are from the time at which they are used."""

from dataclasses import dataclass

import numpy as np

from skydop_engine.orbits.protocol import Orbits
from skydop_engine.timescales import DAY_S

STALE_AFTER_S = 30 * DAY_S

# GPS almanacs against later orbits: age in days, and the median error of direction in degrees.
_AGES_DAYS = (12, 79, 174, 447)
_MEDIAN_ERRORS_DEG = (0.03, 0.7, 3.3, 11.0)


@dataclass(frozen=True)
class Age:
    """`age_s` is negative for a time before the orbits' epoch."""

    epoch_s: float
    age_s: float

    @property
    def stale(self) -> bool:
        return abs(self.age_s) > STALE_AFTER_S

    @property
    def likely_error_deg(self) -> float:
        """The median error of direction, held at its last measured value for greater ages."""
        log_days = np.log(max(abs(self.age_s) / DAY_S, 1))
        return float(np.exp(np.interp(log_days, np.log(_AGES_DAYS), np.log(_MEDIAN_ERRORS_DEG))))


def age_at(orbits: Orbits, time_s: float) -> Age | None:
    """The age of the satellite whose data is furthest off; None for a simulated sky."""
    if orbits.simulated:
        return None
    epochs_s = orbits.epochs_s(time_s)
    epoch_s = float(epochs_s[np.abs(epochs_s - time_s).argmax()])
    return Age(epoch_s, time_s - epoch_s)
