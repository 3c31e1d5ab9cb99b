"""Screening, against computing every satellite at every time."""

import math
from contextlib import suppress
from dataclasses import astuple, replace

import numpy as np
import pytest

from skydop_engine import Curtain, Mask, Model, Observer, Scene
from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.earth import Rotation
from skydop_engine.jobs import finished
from skydop_engine.orbits.combined import Combined
from skydop_engine.orbits.element_sets import ElementSets, element_set
from skydop_engine.orbits.protocol import RealOrbits
from skydop_engine.orbits.satellite import Satellite, System
from skydop_engine.planning import edges
from skydop_engine.planning.costs import sky_costs
from skydop_engine.planning.plan import plan_job
from skydop_engine.planning.span import Span
from skydop_engine.planning.windows import Limits
from skydop_engine.sky.screening import exact_runs
from skydop_engine.sky.sightlines import exact_sightlines

EPOCH_S, DAY_S = 1.4e9, 86_400
SITE = Observer(47.5, 19.0)


def random_sets(seed, count, wild=True, epoch_s=EPOCH_S):
    """A shell like Starlink's. If `wild`, a third have any shape and drag, and many soon decay."""
    chance, sets = np.random.default_rng(seed), []
    while len(sets) < count:
        perigee_km, eccentricity, inclination, drag = chance.uniform(400, 600), 2e-4, 53, 1e-4
        if wild and len(sets) % 3 == 0:
            perigee_km = 10 ** chance.uniform(2.1, 4.6)
            eccentricity = chance.choice([1e-4, 0.03, 0.85]) * chance.random()
            inclination = chance.choice([0, 63.4, 90, 169, 180, chance.uniform(0, 180)])
            drag = chance.choice([-1, 1]) * 10 ** chance.uniform(-6, 0)
        axis_km = (6378 + perigee_km) / (1 - eccentricity)
        revolutions = DAY_S / math.tau * math.sqrt(398_600.8 / axis_km**3)
        satellite = Satellite(str(len(sets) + 1), System.OTHER, norad=len(sets) + 1)
        angles_deg = inclination, *chance.uniform(0, 360, 3)
        with suppress(SkydopError):
            sets.append(
                element_set(satellite, epoch_s, revolutions, eccentricity, angles_deg, drag)
            )
    return sets


def assert_nothing_is_lost(scene, times_s):
    """Returns the share of the entries that were computed."""
    whole, computed = exact_sightlines(scene, times_s, np.flatnonzero(scene.eligible)), 0
    used = np.zeros_like(whole.used)
    for run, among, [sights] in exact_runs([scene], times_s, times_s[1] - times_s[0]):
        assert not np.delete(whole.used[max(run.start - 1, 0)], among).any()
        used[run, among], computed = sights.used, computed + sights.used.size
        truth = whole.directions_enu[run, among]
        np.testing.assert_allclose(sights.directions_enu, truth, rtol=0, atol=1e-12)
    assert whole.used.any()
    assert (used == whole.used).all()
    return computed / used.size


@pytest.mark.parametrize("age_days", [0, -1, 3, 10, -25, 55, 200, 400])
@pytest.mark.parametrize("rotation", [Rotation(), Rotation(EPOCH_S)])
def test_no_satellite_passes_its_bounds(age_days, rotation):
    orbits = ElementSets("wild", random_sets(1, 1500))
    times_s = EPOCH_S + age_days * DAY_S + (np.arange(20)[:, None] * 2300 + [0, 5]).ravel()
    farthest_m, rates_rad_s = orbits.motion_bounds(times_s[0], times_s[-1])
    bounded = np.flatnonzero(np.isfinite(rates_rad_s))
    scene = Scene(orbits, SITE, Model.RECEIVER, rotation=rotation)
    positions_m = scene.positions_ecef_m(times_s, bounded)
    radii_m = np.linalg.norm(positions_m, axis=2)
    units = positions_m / radii_m[..., None]
    assert len(bounded) > 500
    assert (radii_m < farthest_m[bounded]).all()
    assert (np.linalg.norm(units[1::2] - units[::2], axis=2) / 5 < rates_rad_s[bounded]).all()


@pytest.mark.parametrize("cutoff_deg", [-90, -12, 0, 15, 65])
@pytest.mark.parametrize(
    ("observer", "age_days", "step_s"),
    [
        (SITE, 0, 30),
        (Observer(90, 0), 30, 5),
        (Observer(-90, 0, 100_000), -8, 300),
        (Observer(45, 180, 100_000), 300, 30),
        (Observer(-45, -70, -12_000), 2, 100),
    ],
)
def test_the_same_satellites_are_in_use(observer, age_days, step_s, cutoff_deg):
    orbits = ElementSets("wild", random_sets(2, 900))
    scene = Scene(orbits, observer, Model.RECEIVER, Mask(cutoff_deg))
    share = assert_nothing_is_lost(scene, EPOCH_S + age_days * DAY_S + step_s * np.arange(70.0))
    assert share < 0.7 or cutoff_deg == -90


def test_a_satellite_may_jump_from_one_set_or_file_to_the_next():
    early, late = random_sets(3, 600, False), random_sets(4, 200, False, EPOCH_S + 1000)
    parts = [ElementSets("early", early), ElementSets("late", late)]
    for orbits in ElementSets.pooled(parts, None), Combined("both", parts, EPOCH_S):
        scene = Scene(orbits, SITE, Model.RECEIVER)
        assert assert_nothing_is_lost(scene, EPOCH_S + 20 * np.arange(70.0)) < 0.7


@pytest.mark.parametrize(
    ("step_s", "limits", "broken"),
    [(30, Limits(0.85), True), (300, Limits(6, 56), True), (300, Limits(6, 28), False)],
)
def test_a_plan_is_the_same_without_screening_or_sampling(monkeypatch, step_s, limits, broken):
    orbits = ElementSets("shell", random_sets(5, 3000, False))
    here = Scene(orbits, SITE, Model.RECEIVER, Mask(10, (Curtain(100, 200, 0, 40),)))
    scenes, span = [here, replace(here, observer=Observer(48, 20))], Span(EPOCH_S, 930, step_s)

    def planned():
        return finished(plan_job(scenes, span, limits, 7)), finished(sky_costs(scenes, span))

    fast, fast_costs = planned()
    monkeypatch.setattr(ElementSets, "motion_bounds", RealOrbits.motion_bounds)
    monkeypatch.setattr(edges, "_SAMPLE_SATELLITES", 10**6)
    whole, whole_costs = planned()
    assert (len(whole.windows) > 1) == broken
    assert np.array([*map(astuple, fast.windows)]) == pytest.approx(
        np.array([*map(astuple, whole.windows)]), rel=1e-12
    )
    assert fast.epochs.pdop == pytest.approx(whole.epochs.pdop, rel=1e-12)
    assert fast.overview.satellites == whole.overview.satellites
    assert (fast.overview.shares == whole.overview.shares).all()
    assert fast_costs == whole_costs
