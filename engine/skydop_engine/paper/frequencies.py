"""Tables 4 and 5: the experiments repeated, and tested against the printed counts."""

import math
from dataclasses import dataclass

from skydop_engine.accuracy.least_squares import Model
from skydop_engine.geodesy.observer import BUDAPEST
from skydop_engine.jobs import finished
from skydop_engine.orbits.circular import QUASI_GPS
from skydop_engine.paper import printed
from skydop_engine.paper.monte_carlo import FrequencyRow, Trial, constellation_skies, random_skies
from skydop_engine.sky.scene import Scene

# The paper does not say how it drew elevations. These ranges fit its tables best.
TABLE_4_FIT_DEG = (0.0, 85.0)
TABLE_5_FIT_DEG = (15.0, 85.0)

CHANCE_SIGMAS = 3.0
"""A difference of more standard errors than this is not put down to chance."""


@dataclass(frozen=True)
class TableComparison:
    """A computed table against a printed one, both of ten series of `size`."""

    rows: list[FrequencyRow]
    printed: printed.Counts
    size: int

    def sigmas(self, row: FrequencyRow) -> list[float]:
        """Each class's difference in standard errors, as between two binomial samples."""
        sigmas = []
        for computed_mean, printed_mean in self._paired_means(row):
            pooled = (computed_mean + printed_mean) / 2
            variance = 2 * pooled * (1 - pooled / self.size) / printed.SERIES
            difference = computed_mean - printed_mean
            sigmas.append(difference / math.sqrt(variance) if variance else 0.0)
        return sigmas

    @property
    def cells(self) -> int:
        """The number of cells in the table."""
        return sum(len(row.mean) for row in self.rows)

    @property
    def beyond_chance(self) -> int:
        """The number of cells that differ by more than CHANCE_SIGMAS."""
        return sum(abs(sigma) > CHANCE_SIGMAS for row in self.rows for sigma in self.sigmas(row))

    @property
    def largest_difference(self) -> float:
        """The most by which a computed mean differs from the printed one."""
        return max(
            abs(computed_mean - printed_mean)
            for row in self.rows
            for computed_mean, printed_mean in self._paired_means(row)
        )

    def _paired_means(self, row: FrequencyRow) -> list[tuple[float, float]]:
        """The computed and the printed mean of each class."""
        printed_means, _ = self.printed[row.satellites]
        return list(zip(row.mean, printed_means, strict=True))


def table_4(seed: int, elevations_deg: tuple[float, float] = TABLE_4_FIT_DEG) -> TableComparison:
    """Table 4 from random directions, in a range of elevations."""
    return _from_random_skies(printed.TABLE_4, printed.TABLE_4_SIZE, elevations_deg, seed)


def table_5_fit(seed: int) -> TableComparison:
    """Table 5 from random directions, in the range of elevations that fits it best."""
    return _from_random_skies(printed.TABLE_5, printed.TABLE_5_SIZE, TABLE_5_FIT_DEG, seed)


def table_5_described(seed: int) -> TableComparison:
    """Table 5 by the paper's method. It names no station, so this uses its home, Budapest."""
    scene = Scene(QUASI_GPS, BUDAPEST, Model.PAPER)
    trial = Trial(printed.SERIES, printed.TABLE_5_SIZE, seed)
    job = constellation_skies(scene, 0.0, 2 * QUASI_GPS.period_s, list(printed.TABLE_5), trial)
    return TableComparison(finished(job), printed.TABLE_5, printed.TABLE_5_SIZE)


def _from_random_skies(
    table: printed.Counts, size: int, elevations_deg: tuple[float, float], seed: int
) -> TableComparison:
    trial = Trial(printed.SERIES, size, seed)
    job = random_skies(list(table), elevations_deg, Model.PAPER, trial)
    return TableComparison(finished(job), table, size)
