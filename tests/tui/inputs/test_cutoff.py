"""A satellite exactly on the cut-off is in use, wherever the cut-off is applied."""

import math

import pytest

from driving import command
from receiver_logs import fix, gsv
from samples import ALMANAC_GPS_S, ALMANAC_TIME
from skydop_engine import Constellation, Mask, Model, Observer, Scene, dop_over, sky_at


def test_a_satellite_at_the_zenith_is_used_under_a_cutoff_of_90_degrees():
    # At T+0 it is over latitude 0 and longitude 0, where no sine or cosine is rounded.
    scene = Scene(Constellation("one", 1, 1, 55, 26_560), Observer(0, 0), Model.PAPER, Mask(90))
    (sighting,) = sky_at(scene, 0).sightings
    assert (sighting.elevation_deg, sighting.status) == (90, "used")
    assert dop_over(scene, [0, 1]).satellites.tolist() == [1, 0]


def test_a_receivers_satellite_on_the_cutoff_is_used_and_one_a_degree_lower_is_masked(tmp_path):
    log = tmp_path / "roof.nmea"
    log.write_text(fix(ALMANAC_GPS_S) + gsv("GP", [(n, n, 20 * n, 40) for n in (14, 15, 16)]))
    sky = command("sky", "--receiver", log, "--mask", 15, "--format", "json").json
    statuses = {one["elevation_deg"]: one["status"] for one in sky["satellites"]}
    assert statuses == {14: "masked", 15: "used", 16: "used"}


def test_the_map_uses_satellites_on_the_horizon_under_a_cutoff_of_0(tmp_path):
    # Latitude 0, longitude 90° is the middle of a cell, and its horizon is the plane y = a.
    # Three satellites stand still in that plane, 120° apart, and one overhead.
    turns = [math.radians(120 * n) for n in range(3)]
    places_km = [(25e3 * math.cos(t), 6378.137, 25e3 * math.sin(t)) for t in turns] + [(0, 26e3, 0)]
    text = "#dP2024  4 13  9  0 18.00000000\n%c M  cc GPS ccc\n"
    for hour in range(9, 16):
        text += f"*  2024  4 13 {hour:2}  0 18.00000000\n"
        for number, (x, y, z) in enumerate(places_km, 1):
            text += f"PG{number:02}{x:14.6f}{y:14.6f}{z:14.6f} 999999.999999\n"
    path = tmp_path / "still.sp3"
    path.write_text(text + "EOF\n")
    flags = "--time", ALMANAC_TIME, "--mask", 0, "--hours", 0, "--grid", 60, "--format", "json"
    cells = command("map", "--orbits", path, *flags).json["cells"]
    (cell,) = (one for one in cells if (one["lat_deg"], one["lon_deg"]) == (0, 90))
    # With a clock, HDOP² and VDOP² are each 4/3.
    assert cell["worst_pdop"] == pytest.approx(math.sqrt(8 / 3))
