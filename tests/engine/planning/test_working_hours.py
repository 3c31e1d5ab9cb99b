"""Plans over working periods; their summaries, costs and remedies; and daylight."""

import math
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

from skydop_engine import QUASI_GPS, Curtain, Mask, Observer, Scene, dop_over, gps_from_utc, sky_at
from skydop_engine.geodesy.sun import daylight_s
from skydop_engine.jobs import finished
from skydop_engine.masks.obstacles import Tree, Wall
from skydop_engine.planning.baseline import common_sightings
from skydop_engine.planning.costs import sky_costs
from skydop_engine.planning.plan import common_dop, plan_job
from skydop_engine.planning.remedies import remedies
from skydop_engine.planning.span import Span
from skydop_engine.planning.windows import Limits

MASK = Mask(5, (Curtain(100, 170, 0, 30),), obstacles=(Wall(180, 20, 10), Tree(300, 12, 15, 6)))
SCENE = Scene(QUASI_GPS, Observer(47, 19), "paper", MASK)
PERIODS_S = (1000.0, 9001.0), (20_007.0, 30_000.0)
SPAN = Span(1000, 29_000, 60, PERIODS_S)


def planned(limits, span=SPAN, scene=SCENE, columns=0):
    return finished(plan_job([scene], span, limits, columns))


def test_each_period_begins_with_an_epoch_and_none_lies_between_them():
    expected = np.concatenate([np.arange(start, end, 60) for start, end in PERIODS_S])
    assert SPAN.times_s(slice(None)).tolist() == expected.tolist()
    assert SPAN.within(9000, 20_008) == slice(134, 135)
    assert planned(Limits()).epochs.pdop == pytest.approx(
        dop_over(SCENE, expected).pdop, 1e-3, nan_ok=True
    )


@pytest.mark.parametrize("limit", [1.9, 2.5, 1000])
def test_windows_are_the_good_seconds_of_the_periods(limit):
    seconds = np.concatenate([np.arange(*period) for period in PERIODS_S])
    found = [s for w in planned(Limits(limit)).windows for s in np.arange(w.start_s, w.end_s)]
    assert found == seconds[dop_over(SCENE, seconds).pdop <= limit].tolist()
    assert found


def test_a_chart_is_empty_between_the_periods():
    overview = planned(Limits(), columns=29).overview
    between = [9 <= column < 19 for column in range(29)]
    assert np.isnan(overview.worst["pdop"]).tolist() == between
    assert (overview.fewest == 0).tolist() == between


@pytest.mark.parametrize("cutoff_deg", [5, 30])
def test_the_summary_is_that_of_the_epochs_with_no_fix_as_worst(cutoff_deg):
    scene, times_s = replace(SCENE, mask=Mask(cutoff_deg)), SPAN.times_s(slice(None))
    series, summary = dop_over(scene, times_s), planned(Limits(), scene=scene).summary
    pdops = np.where(series.fix, series.pdop, math.inf)
    assert (summary.median_pdop, summary.worst_pdop) == pytest.approx(
        (np.median(pdops), pdops.max()), 1e-3
    )
    assert summary.worst_time_s == times_s[pdops.argmax()]
    assert summary.fewest_satellites == series.satellites.min()
    assert summary.no_fix_share == np.mean(~series.fix)
    assert (summary.no_fix_share > 0) == (cutoff_deg == 30)


@pytest.mark.parametrize(
    "others",
    [(), (Scene(QUASI_GPS, Observer(40, 0), "paper", Mask(12, (Curtain(0, 90, 0, 40),))),)],
)
def test_an_obstacle_takes_the_satellite_time_that_comes_back_without_it(others):
    scenes = [SCENE, *others]

    def used(masks):
        changed = [replace(scene, mask=mask) for scene, mask in zip(scenes, masks, strict=True)]
        return common_dop(changed, SPAN.times_s(slice(None))).satellites.sum()

    masks, costs = [scene.mask for scene in scenes], finished(sky_costs(scenes, SPAN))
    whole = used([Mask(mask.cutoff_deg) for mask in masks])
    assert 0.95 > costs.open_share == pytest.approx(used(masks) / whole)
    freed = [
        (site, used([*masks[:site], mask.without(at), *masks[site + 1 :]]))
        for site, mask in enumerate(masks)
        for at in range(len(mask.parts))
    ]
    expected = [(site, (count - used(masks)) / whole) for site, count in freed]
    assert [(cost.site, cost.lost_share) for cost in costs.each] == expected


def test_a_baselines_plot_uses_the_satellites_that_its_figures_count():
    scenes = [SCENE, Scene(QUASI_GPS, Observer(47, 20), "paper", Mask(30))]
    ids = [
        {s.satellite.id for s in sky_at(one, 0).sightings if s.status == "used"} for one in scenes
    ]
    common = {s.satellite.id for s in common_sightings(scenes, 0) if s.status == "used"}
    assert common == ids[0] & ids[1] != ids[0]


@pytest.mark.parametrize(
    ("limits", "changed"),
    [
        (Limits(1.2), [{"max_pdop"}]),
        (Limits(6, 9), [{"min_satellites"}]),
        (Limits(1.7, 0, 7200), [{"max_pdop"}, {"min_duration_s"}]),
        (Limits(1.0, 9, 600), [{"max_pdop", "min_satellites"}]),
        (Limits(1.0, 0, 20_000), [{"max_pdop", "min_duration_s"}]),
    ],
)
def test_each_remedy_gives_a_window(limits, changed):
    found = finished(remedies(planned(limits)))
    assert [{k for k, v in vars(one).items() if v != vars(limits)[k]} for one in found] == changed
    for other, keys in zip(found, changed, strict=True):
        assert planned(other).windows
        if len(keys) == 1:  # It asks for no more than is needed.
            (key,) = keys
            less = getattr(other, key) + {"max_pdop": -0.1, "min_satellites": 1}.get(key, 60)
            assert not planned(replace(other, **{key: less})).windows


def test_without_any_fix_there_is_no_remedy():
    assert finished(remedies(planned(Limits(), scene=replace(SCENE, mask=Mask(89))))) == []


def test_the_best_stretch_moves_to_a_whole_minute_with_its_own_peak():
    result = planned(Limits(6, 0, 1800))
    moved = result.on_the_minute(result.best)
    assert result.best.start_s % 60
    assert (moved.start_s % 60, moved.duration_s) == (0, 1800)
    assert abs(moved.start_s - result.best.start_s) < 60
    peak = dop_over(SCENE, np.arange(moved.start_s, moved.end_s)).pdop.max()
    assert moved.worst_pdop == pytest.approx(peak, 1e-3)


def daylight_min(day, *observers):
    start_s = gps_from_utc(datetime(*day, tzinfo=UTC))
    return (np.array(daylight_s(observers, start_s, start_s + 86_400)) - start_s) / 60


@pytest.mark.parametrize("latitude_deg", [-45, 0, 47.5, 60])
def test_a_solstice_is_as_long_as_the_sunrise_equation_has_it(latitude_deg):
    latitude, sun, rim = np.radians([latitude_deg, 23.438, -0.833])
    cosine = (
        (math.sin(rim) - math.sin(latitude) * math.sin(sun)) / math.cos(latitude) / math.cos(sun)
    )
    ((rise, set_),) = daylight_min((2025, 6, 21), Observer(latitude_deg, 0))
    assert set_ - rise == pytest.approx(8 * math.degrees(math.acos(cosine)), abs=1.3)


def test_noon_follows_the_longitude_and_the_equation_of_time():
    """The sun is 16.4 minutes fast on 3 November."""
    assert daylight_min((2025, 11, 3), Observer(0, 30)).mean() == pytest.approx(
        720 - 120 - 16.4, abs=0.6
    )


def test_daylight_is_what_all_the_sites_share():
    east, west = (daylight_min((2025, 3, 1), Observer(0, longitude))[0] for longitude in (15, -15))
    assert daylight_min((2025, 3, 1), Observer(0, 15), Observer(0, -15)).tolist() == [
        [west[0], east[1]]
    ]
    assert daylight_min((2025, 6, 21), Observer(80, 0)).tolist() == [[0, 1440]]
    assert daylight_min((2025, 12, 21), Observer(80, 0)).size == 0
