"""The library's `passes`, against arithmetic, `skydop sky` and the dashboard's own search."""

import math
from dataclasses import replace
from datetime import datetime

import pytest

from driving import command
from samples import ALMANAC_GPS_S, SHARED, needs_shared, yuma_almanac
from skydop_engine import (
    QUASI_GPS,
    Mask,
    Observer,
    Scene,
    Wall,
    gps_from_utc,
    passes,
    read_orbits,
    utc_from_gps,
)
from skydop_engine.geodesy.observer import EQUATOR, GEOCENTRE, POLE
from skydop_engine.sky.passes import pass_at

PLACE = Observer(47, 19)
ONE_SATELLITE = replace(QUASI_GPS, planes=1, satellites_per_plane=1)
OVER_THE_POLE = Scene(ONE_SATELLITE, POLE, "paper")
PERIOD_S = 86_164.0905 / 2
# The pole's horizon is the plane z = Earth radius, and z = r sin(i) sin(u).
RISE_S = math.asin(6371 / (26_560 * math.sin(math.radians(55)))) / math.tau * PERIOD_S
SET_S = PERIOD_S / 2 - RISE_S


def is_up(one, time_s):
    has_risen = one.rise_s is None or one.rise_s <= time_s
    return has_risen and (one.set_s is None or time_s < one.set_s)


def test_passes_over_the_pole_are_where_arithmetic_puts_them():
    tilt_rad = math.radians(55)
    top_rad = math.atan2(26_560 * math.sin(tilt_rad) - 6371, 26_560 * math.cos(tilt_rad))
    found = passes(OVER_THE_POLE, 0, hours=72)
    assert len(found) == 6
    for turn, one in enumerate(found):
        assert one.rise_s == pytest.approx(RISE_S + turn * PERIOD_S, abs=0.01)
        assert one.set_s == pytest.approx(SET_S + turn * PERIOD_S, abs=0.01)
        assert one.highest_deg == pytest.approx(math.degrees(top_rad), abs=0.001)


@pytest.mark.parametrize(
    ("start_s", "end_s", "count"),
    [(0, RISE_S - 1, 0), (0, RISE_S + 1, 1), (SET_S - 1, SET_S + 9, 1), (SET_S + 1, SET_S + 9, 0)],
)
def test_a_pass_counts_whole_if_a_second_of_it_is_in_the_span(start_s, end_s, count):
    found = passes(OVER_THE_POLE, start_s, hours=(end_s - start_s) / 3600)
    whole_s = pytest.approx((RISE_S, SET_S), abs=0.01)
    assert [(one.rise_s, one.set_s) for one in found] == [whole_s] * count


def test_only_a_negative_cutoff_changes_a_pass():
    behind_wall = replace(OVER_THE_POLE, mask=Mask(40, obstacles=[Wall(0, 1, 50)]))
    assert passes(behind_wall, 0) == passes(OVER_THE_POLE, 0)
    assert passes(replace(OVER_THE_POLE, mask=Mask(-5)), 0)[0].rise_s < RISE_S - 600


def test_a_satellite_that_never_sets_has_one_pass_without_ends():
    still = replace(ONE_SATELLITE, inclination_deg=0, orbit_radius_km=42_164, revolutions_per_day=1)
    for scene in (Scene(still, EQUATOR, "paper"), Scene(ONE_SATELLITE, GEOCENTRE, "paper")):
        assert [(one.rise_s, one.set_s) for one in passes(scene, 0, hours=72)] == [(None, None)]


def test_passes_are_in_order_and_are_those_that_the_dashboard_shows():
    orbits, _ = read_orbits(yuma_almanac().encode())
    scene = Scene(orbits, PLACE, "receiver")
    found = passes(scene, ALMANAC_GPS_S)
    assert len(found) >= 24
    assert [one.rise_s for one in found] == sorted(one.rise_s for one in found)
    for one in found:
        shown = pass_at(scene, orbits.satellites.index(one.satellite), one.rise_s + 1)
        assert (shown.rise_s, shown.set_s, shown.highest_deg) == pytest.approx(
            (one.rise_s, one.set_s, one.highest_deg), abs=0.001
        )


def assert_same_as_the_sky(found, time_s, *flags):
    printed = command("sky", "--at", "47,19,0", *flags, "--format", "json").json
    up = sorted(one.satellite.id for one in found if is_up(one, time_s))
    assert up == sorted(satellite["id"] for satellite in printed["satellites"])


def test_a_simulated_satellite_is_on_a_pass_when_the_command_lists_it():
    found = passes(Scene(QUASI_GPS, PLACE, "paper"), 0)
    for hour in range(24):
        assert_same_as_the_sky(found, 3600 * hour, "--time", f"+{hour}h")


@needs_shared
@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("tle/celestrak_gnss_2026-04-27.tle", "2026-04-28T00:00Z"),
        ("sp3/igs15904.sp3", "2010-07-01T00:00Z"),
    ],
)
def test_a_real_satellite_is_on_a_pass_when_the_command_lists_it(name, start):
    path = SHARED / "data/orbits" / name
    start_s = gps_from_utc(datetime.fromisoformat(start))
    found = passes(Scene(read_orbits(path.read_bytes())[0], PLACE, "receiver"), start_s)
    for hour in range(0, 24, 4):
        time_s = start_s + 3600 * hour
        flags = "--orbits", path, "--time", utc_from_gps(time_s).isoformat()
        assert_same_as_the_sky(found, time_s, *flags)
