"""Paths across the sky, and the envelope of a plan, against single epochs."""

from dataclasses import replace

import numpy as np
import pytest

from skydop_engine.geodesy.observer import BUDAPEST, GEOCENTRE, POLE
from skydop_engine.jobs import finished
from skydop_engine.masks.mask import Curtain, Mask
from skydop_engine.orbits.circular import QUASI_GPS
from skydop_engine.planning.envelope import envelope
from skydop_engine.planning.plan import plan_job
from skydop_engine.planning.span import Span
from skydop_engine.planning.windows import Limits
from skydop_engine.sky.paths import paths
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.snapshot import Status, sightings_at

SCENE = Scene(QUASI_GPS, BUDAPEST, "paper")


def stretches(*scenes, hours=24):
    return finished(paths(scenes, [(0.0, 3600.0 * hours)]))[0].stretches


def test_open_stretches_end_at_the_cutoff_and_culminate_as_the_orbits_tilt_allows():
    found = stretches(replace(SCENE, observer=POLE))
    tops_deg = [each.elevation_deg.max() for each in found if not each.hidden]
    tilt = np.radians(55)
    highest_deg = np.degrees(np.arctan2(26560 * np.sin(tilt) - 6371, 26560 * np.cos(tilt)))
    assert max(tops_deg) == pytest.approx(highest_deg, abs=0.01)
    for each in found:
        low_deg, high_deg = (0, 15.5) if each.hidden else (14.5, 90)
        assert low_deg <= each.elevation_deg.min() <= each.elevation_deg.max() <= high_deg


def test_the_last_open_stretches_are_of_the_satellites_then_in_use():
    ends = {
        each.satellite.id: pytest.approx((each.azimuth_deg[-1], each.elevation_deg[-1]))
        for each in stretches(SCENE, hours=5)
        if each.last and not each.hidden
    }
    used = [seen for seen in sightings_at(SCENE, 18_000.0) if seen.status is Status.USED]
    assert len(used) == 5
    assert {seen.satellite.id: (seen.azimuth_deg, seen.elevation_deg) for seen in used} == ends


def test_what_another_site_cannot_see_is_hidden():
    other = replace(SCENE, mask=Mask(15, (Curtain(90, 270, 0, 90),)))
    for scenes, reaches_south in (((SCENE,), True), ((SCENE, other), False)):
        open_deg = np.concatenate([s.azimuth_deg for s in stretches(*scenes) if not s.hidden])
        assert (np.abs(open_deg - 180) < 60).any() == reaches_south


def test_a_month_is_cut_to_a_day_and_the_geocentre_hides_nothing():
    (found,) = finished(paths([replace(SCENE, observer=GEOCENTRE)], [(0.0, 30 * 86400.0)]))
    assert found.end_s == 86400
    assert [each.hidden for each in found.stretches] == [False] * 18


@pytest.mark.parametrize("columns", [4, 24, 72])
def test_an_envelope_has_the_worst_of_each_column(columns):
    scene = replace(SCENE, mask=Mask(38))
    found = finished(plan_job([scene], Span(0, 86400, 3600), Limits()))
    pdops = np.where(np.isnan(found.epochs.pdop), np.inf, found.epochs.pdop)
    assert 0 < np.isinf(pdops).sum() < 24
    worst, fewest = envelope(found, columns)
    assert worst.tolist() == pdops.repeat(3).reshape(columns, -1).max(axis=1).tolist()
    counts = found.epochs.satellites.repeat(3).reshape(columns, -1)
    assert fewest.tolist() == counts.min(axis=1).tolist()


def test_an_envelope_is_empty_outside_the_working_hours():
    found = finished(plan_job([SCENE], Span(0, 300, 10, ((0, 100), (200, 300))), Limits()))
    assert np.isnan(envelope(found, 3)).tolist() == [[False, True, False]] * 2
