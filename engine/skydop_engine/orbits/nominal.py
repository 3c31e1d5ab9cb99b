"""The design constellations of three systems, and Walker patterns. None is today's sky."""

from skydop_engine.errors import SkydopError, require_between
from skydop_engine.orbits.circular import EARTH_RADIUS_KM, Constellation
from skydop_engine.orbits.satellite import System


def walker(
    name: str,
    inclination_deg: float,
    pattern: tuple[int, int, int],
    orbit_radius_km: float,
    system: System = System.GPS,
) -> Constellation:
    """A Walker delta constellation. `pattern` is satellites, planes and phasing."""
    satellites, planes, phasing = pattern
    require_between("the number of planes", planes, 1, 360)
    if satellites % planes or not satellites:
        raise SkydopError(f"{satellites} satellites cannot be shared evenly among {planes} planes")
    require_between("the Walker phasing", phasing, 0, planes - 1)
    return Constellation(
        name,
        planes=planes,
        satellites_per_plane=satellites // planes,
        inclination_deg=inclination_deg,
        orbit_radius_km=orbit_radius_km,
        phasing_deg=360 * phasing / satellites,
        system=system,
        id_prefix="" if system is System.GPS else system.value,
    )


# GPS SPS Performance Standard (2001), table 3-1. T+0 is its epoch, 1993-07-01 00:00 UTC.
GPS_24 = Constellation(
    "gps-24 (nominal)",
    planes=6,
    satellites_per_plane=4,
    inclination_deg=55.0,
    orbit_radius_km=26_559.7,
    slots_deg=(
        (268.126, 161.786, 11.676, 41.806),
        (80.956, 173.336, 309.976, 204.376),
        (111.876, 11.796, 339.666, 241.556),
        (135.226, 265.446, 35.156, 167.356),
        (197.046, 302.596, 66.066, 333.686),
        (238.886, 345.226, 105.206, 135.346),
    ),
    first_node_deg=-6.213,  # Right ascension 272.847° less the Greenwich hour angle, 279.06°.
    lettered_planes=True,
)
GALILEO_24 = walker(
    "galileo-24 (nominal)",
    inclination_deg=56.0,
    pattern=(24, 3, 1),
    orbit_radius_km=29_600.318,
    system=System.GALILEO,
)
GLONASS_24 = walker(
    "glonass-24 (nominal)",
    inclination_deg=64.8,
    pattern=(24, 3, 1),
    orbit_radius_km=EARTH_RADIUS_KM + 19_100,
    system=System.GLONASS,
)
