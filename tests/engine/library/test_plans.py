"""The library's `plan` and `compare`, against the JSON of the commands."""

import dataclasses
import pickle
import re
from datetime import datetime
from typing import NamedTuple

import numpy as np
import pytest

from driving import command
from samples import ALMANAC_GPS_S, ALMANAC_TIME, SHARED, needs_shared, yuma_almanac
from skydop_engine import (
    QUASI_GPS,
    Horizon,
    Mask,
    Observer,
    Scene,
    SkydopError,
    Tree,
    Wall,
    compare,
    gps_from_utc,
    plan,
    read_orbits,
)

HOUR_S = 3600
DOPS = ("pdop", "hdop", "vdop", "tdop", "gdop")
# Each site as the library takes it, and as the flags of `skydop site save` do.
SITES = {
    "yard": (
        Observer(47.48, 19.06),
        Mask(10, obstacles=[Wall(180, 10, 12)], antenna_m=3),
        "--at 47.48,19.06,0 --mask 10 --wall 180,10,12 --antenna 3",
    ),
    "oak": (
        Observer(47.5, 19.1),
        Mask(obstacles=[Tree(90, 8, 20, 12)]),
        "--at 47.5,19.1,0 --tree 90,8,20,12",
    ),
    "field": (Observer(47.4, 19.2), Mask(), "--at 47.4,19.2,0"),
}
EVERY_SITE = [word for name in SITES for word in ("--at", name)]
REAL_FILES = {
    "catalogue": ("tle/celestrak_gnss_2026-04-27.tle", "2026-04-28T00:00Z"),
    "packed": ("sp3/COD0MGXFIN_20230500000_01D_15M-thinned_ORB.SP3.gz", "2023-02-19T00:00Z"),
}
OPEN_SKY = Scene(QUASI_GPS, Observer(47, 19), "paper")


class Asked(NamedTuple):
    """The sites under one sky, as arguments and as flags."""

    scenes: list[Scene]
    start_s: float
    flags: list[str]

    def json(self, *words):
        return command(*words, *self.flags, "--format", "json").json


@pytest.fixture(
    params=["simulated", "almanac", *(pytest.param(one, marks=needs_shared) for one in REAL_FILES)]
)
def asked(request, almanac_file):
    for name, (_, _, flags) in SITES.items():
        assert command("site", "save", name, *flags.split()).code == 0

    if request.param == "simulated":
        scenes = [Scene(QUASI_GPS, place, "paper", mask) for place, mask, _ in SITES.values()]
        return Asked(scenes, 0, [])

    path, time = almanac_file, ALMANAC_TIME
    if request.param in REAL_FILES:
        name, time = REAL_FILES[request.param]
        path = SHARED / "data/orbits" / name
    orbits, _ = read_orbits(path.read_bytes())
    scenes = [Scene(orbits, place, "receiver", mask) for place, mask, _ in SITES.values()]
    return Asked(scenes, seconds(time), ["--orbits", path, "--time", time])


def seconds(printed):
    """The scene time of a time in JSON."""
    if not printed.startswith("T+"):
        return gps_from_utc(datetime.fromisoformat(printed))
    *days, hours, minutes, rest = map(int, re.findall(r"\d+", printed))
    return (24 * sum(days) + hours) * HOUR_S + 60 * minutes + rest


def figures(window):
    return window and (window.start_s, window.end_s, window.worst_pdop, window.fewest_satellites)


def printed_figures(window):
    return window and (*printed_ends(window), window["worst_pdop"], window["fewest_satellites"])


def printed_ends(window):
    return seconds(window["start"]), seconds(window["end"])


def assert_same_plan(found, printed):
    assert found.windows
    assert list(map(figures, found.windows)) == list(map(printed_figures, printed["windows"]))
    assert figures(found.best) == printed_figures(printed["best"])

    epochs = printed["epochs"]
    assert found.times_s.tolist() == [seconds(epoch["time"]) for epoch in epochs]
    for name in ("satellites", *DOPS):
        values = np.array([epoch[name] for epoch in epochs], dtype=float)
        np.testing.assert_array_equal(getattr(found.dop, name), values)


def assert_same_schedule(found, printed):
    names = list(SITES)
    assert found.exact == printed["exact"]
    assert [(names[visit.site], figures(visit.stay)) for visit in found.visits] == [
        (visit["name"], printed_figures(visit)) for visit in printed["schedule"]
    ]
    for site, row in zip(found.ranking, printed["sites"], strict=True):
        assert names[site] == row["name"]
        assert 100 * found.open_shares[site] == row["open_sky_percent"]
        windows_s = [(window.start_s, window.end_s) for window in found.plans[site].windows]
        assert windows_s == list(map(printed_ends, row["windows"]))
        assert found.plans[site].dop.satellites.min() == row["fewest_satellites"]


def test_a_plan_has_the_commands_defaults(asked):
    assert_same_plan(plan(asked.scenes[0], asked.start_s), asked.json("plan", "--at", "yard"))


def test_a_plan_of_several_sites_takes_the_commands_limits(asked):
    limits = {"max_pdop": 4, "min_satellites": 5, "min_minutes": 10}
    yard, _, field = asked.scenes
    found = plan([yard, field], asked.start_s, hours=12, step_s=60, **limits)
    flags = "--hours 12 --step 60 --max-pdop 4 --min-satellites 5 --min-minutes 10"
    assert_same_plan(found, asked.json("plan", "--at", "yard", "--at", "field", *flags.split()))


def test_a_comparison_has_the_commands_defaults(asked):
    found = compare(asked.scenes, asked.start_s)
    assert len(found.visits) == 3
    assert_same_schedule(found, asked.json("compare", *EVERY_SITE))


def test_a_comparison_takes_the_commands_terms_and_daily_hours(asked):
    midnight_s = asked.start_s
    if asked.start_s == ALMANAC_GPS_S:
        midnight_s -= 12 * HOUR_S
    days_s = (midnight_s, midnight_s + 24 * HOUR_S)
    working_s = [(day_s + 8 * HOUR_S, day_s + 17 * HOUR_S) for day_s in days_s]

    terms = {"max_pdop": 4, "min_satellites": 4, "visit_minutes": 20, "travel_minutes": 45}
    found = compare(asked.scenes, asked.start_s, hours=23, step_s=60, working_s=working_s, **terms)
    flags = (
        "--hours 23 --step 60 --daily 08:00-17:00 "
        "--max-pdop 4 --min-satellites 4 --min-minutes 20 --travel-minutes 45"
    )
    assert len(found.visits) == 3
    assert_same_schedule(found, asked.json("compare", *EVERY_SITE, *flags.split()))


def test_where_no_order_fits_there_are_no_visits():
    found = compare([OPEN_SKY] * 3, 0, hours=1.9)  # Three visits with travel take two hours.
    assert (found.visits, found.exact) == ((), True)
    assert len(compare([OPEN_SKY] * 3, 0, hours=2).visits) == 3


def test_a_schedules_plans_are_those_of_each_site_alone():
    scenes = [Scene(QUASI_GPS, place, "receiver", mask) for place, mask, _ in SITES.values()]
    for scene, found in zip(scenes, compare(scenes, 0, visit_minutes=40).plans, strict=True):
        alone = plan(scene, 0, min_minutes=40)
        assert (found.windows, found.best) == (alone.windows, alone.best)


def test_working_periods_are_sorted_joined_and_cut_to_the_span():
    working_s = [(3000, 9000), (600, 1200), (-600, 900)]
    found = plan(OPEN_SKY, 0, hours=1, step_s=600, working_s=iter(working_s))
    assert [(one.start_s, one.end_s) for one in found.windows] == [(0, 1200), (3000, 3600)]
    assert found.times_s.tolist() == [0, 600, 3000]


def test_results_cannot_be_changed():
    schedule = compare(OPEN_SKY, 0, hours=1)
    for found in (plan(OPEN_SKY, 0, hours=1), *schedule.plans):
        arrays = [getattr(found.dop, name) for name in ("satellites", "fix", *DOPS)]
        for array in (found.times_s, *arrays):
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 0
        assert isinstance(found.windows, tuple)
        with pytest.raises(dataclasses.FrozenInstanceError):
            found.best = None

    assert {type(value) for value in vars(schedule).values()} == {tuple, bool}
    with pytest.raises(dataclasses.FrozenInstanceError):
        schedule.exact = False


def test_a_schedule_can_be_sent_to_another_process():
    schedule = compare(OPEN_SKY, 0, hours=1)
    assert pickle.loads(pickle.dumps(schedule)).visits == schedule.visits


def test_numpy_values_and_iterators_are_taken():
    scene = dataclasses.replace(OPEN_SKY, mask=Mask(horizon=Horizon(np.array([[0, 1], [180, 2]]))))
    found = plan(
        iter([scene, scene]),
        np.float32(0),
        hours=np.int8(2),
        working_s=np.array([[0, 7200]]),
        min_satellites=np.int64(4),
        min_minutes=np.int8(30),
    )
    assert found.windows == plan(OPEN_SKY, 0, hours=2, min_satellites=4, min_minutes=30).windows


def test_sites_must_share_their_orbits():
    readings = [read_orbits(yuma_almanac().encode()) for _ in range(2)]
    scenes = [Scene(orbits, Observer(47, 19), "receiver") for orbits, _ in readings]
    with pytest.raises(SkydopError, match="read the orbits once"):
        compare(scenes, ALMANAC_GPS_S)
