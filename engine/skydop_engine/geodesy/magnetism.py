"""Where a compass points, by the World Magnetic Model."""

from dataclasses import dataclass
from importlib import import_module

lazy from pygeomag import GeoMag  # Slow to import, and needed only for compass bearings.

from skydop_engine.geodesy.observer import Observer

_EDITIONS = {2010: "2010", 2015: "2015v2", 2020: "2020", 2025: "2025"}
"""pygeomag's name for each edition of the model, by its first year."""
_EDITION_YEARS = 5

MODEL_YEARS = min(_EDITIONS), max(_EDITIONS) + _EDITION_YEARS
"""The first year that the model covers, and the first that it does not."""


@dataclass(frozen=True)
class Declination:
    """How far east of true north a compass points.

    Near a magnetic pole the field's horizontal part is weak. The model's makers call a compass
    `doubtful` below 6,000 nT, and `useless` below 2,000 nT.
    """

    east_deg: float
    year: float
    doubtful: bool
    useless: bool


def declination_at(observer: Observer, year: float) -> Declination:
    """The declination in a decimal year. Outside MODEL_YEARS the nearest edition is extended."""
    first_year = max((first for first in _EDITIONS if first <= year), default=min(_EDITIONS))
    edition = _EDITIONS[first_year]
    coefficients = getattr(import_module(f"pygeomag.wmm.wmm_{edition}"), f"WMM_{edition}")

    height_km = observer.height_m / 1000
    field = GeoMag(coefficients_data=coefficients).calculate(
        observer.latitude_deg,
        observer.longitude_deg,
        height_km,
        year,
        allow_date_outside_lifespan=True,
    )
    return Declination(
        east_deg=round(field.d, 2) + 0.0,  # Adding zero turns -0.0 into 0.0.
        year=year,
        doubtful=field.in_caution_zone or field.in_blackout_zone,
        useless=field.in_blackout_zone,
    )
