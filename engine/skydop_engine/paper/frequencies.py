"""Tables 4 and 5: the experiments repeated, and tested against the printed counts."""

import math
from dataclasses import dataclass

from skydop_engine.accuracy.least_squares import Model
from skydop_engine.geodesy.observer import BUDAPEST
from skydop_engine.jobs import finished
from skydop_engine.orbits.circular import QUASI_GPS
from skydop_engine.paper import printed
from skydop_engine.paper.monte_carlo import Row, Trial, constellation_skies, random_skies
from skydop_engine.sky.scene import Scene

# The paper does not say how it drew elevations. These ranges fit its tables best.
TABLE_4_FIT_DEG = (0.0, 85.0)
TABLE_5_FIT_DEG = (15.0, 85.0)
CHANCE_SIGMAS = 3.0


@dataclass(frozen=True)
class TableComparison:
    """A computed table against a printed one, both of ten series of `size`."""

    rows: list[Row]
    printed: printed.Counts
    size: int

    def sigmas(self, row: Row) -> list[float]:
        """Each class's difference in standard errors, as between two binomial samples."""
        sigmas = []
        for ours, theirs in zip(row.mean, self.printed[row.satellites][0], strict=True):
            pooled = (ours + theirs) / 2
            variance = 2 * pooled * (1 - pooled / self.size) / printed.SERIES
            sigmas.append((ours - theirs) / math.sqrt(variance) if variance else 0.0)
        return sigmas

    @property
    def cells(self) -> int:
        return sum(len(row.mean) for row in self.rows)

    @property
    def beyond_chance(self) -> int:
        return sum(abs(sigma) > CHANCE_SIGMAS for row in self.rows for sigma in self.sigmas(row))

    @property
    def largest_difference(self) -> float:
        return max(
            abs(ours - theirs)
            for row in self.rows
            for ours, theirs in zip(row.mean, self.printed[row.satellites][0], strict=True)
        )


def table_4(seed: int, elevations_deg: tuple[float, float] = TABLE_4_FIT_DEG) -> TableComparison:
    return _random(printed.TABLE_4, printed.TABLE_4_SIZE, elevations_deg, seed)


def table_5_fit(seed: int) -> TableComparison:
    """Table 5 from random directions, in the range of elevations that fits it best."""
    return _random(printed.TABLE_5, printed.TABLE_5_SIZE, TABLE_5_FIT_DEG, seed)


def table_5_described(seed: int) -> TableComparison:
    """Table 5 by the paper's method. It names no station, so this uses its home, Budapest."""
    scene = Scene(QUASI_GPS, BUDAPEST, Model.PAPER)
    trial = Trial(printed.SERIES, printed.TABLE_5_SIZE, seed)
    job = constellation_skies(scene, 0.0, 2 * QUASI_GPS.period_s, list(printed.TABLE_5), trial)
    return TableComparison(finished(job), printed.TABLE_5, printed.TABLE_5_SIZE)


def _random(
    table: printed.Counts, size: int, elevations_deg: tuple[float, float], seed: int
) -> TableComparison:
    job = random_skies(list(table), elevations_deg, Model.PAPER, Trial(printed.SERIES, size, seed))
    return TableComparison(finished(job), table, size)
