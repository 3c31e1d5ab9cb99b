from dataclasses import replace

import numpy as np
import pytest

from skydop_engine import QUASI_GPS, Mask, Model, Scene, dop_over
from skydop_engine.geodesy.observer import BUDAPEST, EQUATOR, GEOCENTRE, POLE
from skydop_engine.jobs import finished
from skydop_engine.sky.forecast import column_of, forecast
from skydop_engine.sky.passes import next_crossings, pass_at

SCENE = Scene(QUASI_GPS, BUDAPEST, Model.PAPER)


def test_a_pass_over_the_pole_rises_and_sets_where_arithmetic_says():
    # The pole's horizon is the plane z = Earth radius, and z = r sin(i) sin(u).
    angle = np.arcsin(6371 / (26_560 * np.sin(np.radians(55))))
    rise_s, set_s = np.array([angle, np.pi - angle]) / (2 * np.pi) * 86_164.0905 / 2
    scene = Scene(QUASI_GPS, POLE, Model.PAPER)
    for time_s in (0.0, rise_s + 1, 9000.0, set_s - 1):
        found = pass_at(scene, 0, time_s)
        assert (found.rise_s, found.set_s) == pytest.approx((rise_s, set_s), abs=0.01)
    assert pass_at(scene, 0, set_s + 1).rise_s == pytest.approx(rise_s + 86_164.0905 / 2, abs=0.01)


def test_next_crossings_agree_with_a_scan_by_the_second():
    times_s = 18_030.0 + np.arange(80_000)
    up = SCENE.directions_enu(times_s)[..., 2] >= 0
    scanned_s = times_s[(up != up[0]).argmax(axis=0)]
    assert finished(next_crossings(SCENE, times_s[0])).times_s == pytest.approx(scanned_s, abs=5)


def test_a_geostationary_satellite_is_always_up_or_never():
    belt = replace(QUASI_GPS, inclination_deg=0, orbit_radius_km=42_164, revolutions_per_day=1)
    scene = Scene(belt, EQUATOR, Model.PAPER)
    overhead = pass_at(scene, 0, 0.0)
    assert (overhead.rise_s, overhead.set_s) == (None, None)
    assert overhead.highest_deg == pytest.approx(90)
    assert pass_at(scene, 1, 0.0) is None
    assert np.isinf(finished(next_crossings(scene, 0.0)).times_s).all()


def test_at_the_geocentre_a_pass_is_the_whole_orbit():
    elevation_deg = pass_at(replace(SCENE, observer=GEOCENTRE), 0, 0.0).track.elevation_deg
    assert (elevation_deg.min(), elevation_deg.max()) == pytest.approx((-55, 55), abs=0.01)


def test_a_forecast_shows_every_outage_of_a_minute_or_more():
    scene = replace(SCENE, model=Model.RECEIVER, mask=Mask(20))
    found = finished(forecast(scene, column_of(18_000.0, 30), 30))
    # 30 columns of 12 minutes, of which five are past.
    assert found.now_column == 5
    minutes = dop_over(scene, 18_000.0 - 3600 + 60 * np.arange(360))
    assert 0 < minutes.fix.sum() < 360
    for component in ("pdop", "hdop", "vdop"):
        dops = np.where(minutes.fix, getattr(minutes, component), np.inf)
        assert found.worst(component) == pytest.approx(dops.reshape(30, 12).max(axis=1))


@pytest.mark.parametrize("moved", [1, 29, -4, 30])
def test_a_forecast_that_moves_equals_one_made_afresh(moved):
    earlier = finished(forecast(SCENE, 50, 30))
    moved_on, fresh = (finished(forecast(SCENE, 50 + moved, 30, old)) for old in (earlier, None))
    assert moved_on.samples.pdop == pytest.approx(fresh.samples.pdop, nan_ok=True)


@pytest.mark.parametrize("later_s", [5000, -5000, 200_000])
def test_crossings_that_are_kept_equal_those_found_afresh(later_s):
    earlier = finished(next_crossings(SCENE, 0.0))
    kept, fresh = (finished(next_crossings(SCENE, later_s, old)).times_s for old in (earlier, None))
    assert kept == pytest.approx(fresh, abs=10)
