"""Where a compass points, by the World Magnetic Model."""

from dataclasses import dataclass
from importlib import import_module

from skydop_engine.geodesy.observer import Observer

_EDITIONS = {2010: "2010", 2015: "2015v2", 2020: "2020", 2025: "2025"}
MODEL_YEARS = min(_EDITIONS), max(_EDITIONS) + 5
"""The first year that the model covers, and the first that it does not."""


@dataclass(frozen=True)
class Declination:
    """How far east of true north a compass points.

    Near a magnetic pole the field's level part is weak. The model's makers call a compass
    `doubtful` below 6,000 nT, and `useless` below 2,000 nT.
    """

    east_deg: float
    year: float
    doubtful: bool
    useless: bool


def declination_at(observer: Observer, year: float) -> Declination:
    """The declination in a decimal year. Outside MODEL_YEARS the nearest edition is extended."""
    from pygeomag import GeoMag

    edition = _EDITIONS[max((first for first in _EDITIONS if first <= year), default=2010)]
    coefficients = getattr(import_module(f"pygeomag.wmm.wmm_{edition}"), f"WMM_{edition}")
    where = observer.latitude_deg, observer.longitude_deg, observer.height_m / 1000
    field = GeoMag(coefficients_data=coefficients).calculate(
        *where, year, allow_date_outside_lifespan=True
    )
    doubtful = field.in_caution_zone or field.in_blackout_zone
    return Declination(round(field.d, 2) + 0.0, year, doubtful, field.in_blackout_zone)
