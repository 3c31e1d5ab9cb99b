"""Real stations, against the reference answers. With -s it prints the figures."""

import json

import pytest

from driving import command
from samples import SHARED, needs_shared

pytestmark = needs_shared
FOLDER = SHARED / "data/observations"
ORBITS = {"NYA1": "NYA1*N.rnx.gz", "ESBC": "../orbits/rinex3/ESBC*"}


def station(name):
    """The arguments that name a station's day and its orbits, and its answers."""
    (log,) = [*FOLDER.glob(f"{name}*01D*.crx.gz"), *FOLDER.glob(f"{name}*.25d.gz")]
    answers = json.loads(next(FOLDER.glob(f"{name}*.answers.json")).read_text())
    orbits = [word for path in FOLDER.glob(ORBITS.get(name, "COD*")) for word in ("--orbits", path)]
    at = ["--at", f"{answers['lat_deg']},{answers['lon_deg']}"] * (name == "mozr")
    return [log, *orbits, *at], answers


@pytest.mark.parametrize(
    ("name", "walls"),
    [
        ("ROSA", {90: (15, 20)}),
        ("ROSR", {155: (6, 8)}),
        ("NYA1", {165: (7, 11), 265: (7, 11)}),
        ("ESBC", {}),
        ("mozr", {}),
    ],
)
def test_a_day_is_counted_as_the_answers_have_it_and_its_skyline_is_found(name, walls):
    arguments, answers = station(name)
    found = command("check", *arguments, "--format", "json").json
    print(name, found["completeness_percent"], "against", answers["tracked_share_above_10"])
    assert found["completeness_percent"] == pytest.approx(
        100 * answers["tracked_share_above_10"], abs=0.1
    )
    assert (found["epochs"], found["gaps"]) == (answers["epochs"], [])
    assert found["satellite_epochs"] == answers["satellite_epochs_with_snr"]
    lacking = {one for one in answers["tracked_without_orbit"] if one[0] != "S"}
    assert {one for one in found["without_orbit"] if one[0] != "S"} == lacking
    blocked = [one for one in found["findings"] if one["kind"] == "blocked"]
    for azimuth_deg, (low_deg, high_deg) in walls.items():
        (wall,) = [b for b in blocked if b["from_azimuth_deg"] < azimuth_deg < b["to_azimuth_deg"]]
        assert low_deg <= wall["top_deg"] <= high_deg
    assert (
        found["verdict"].startswith("The sky is clear.") == (not walls) == (not found["findings"])
    )
    assert found["verdict"].startswith("The sky is partly blocked.") == (name == "ROSA")
    lagging = {"ROSR": "BeiDou got only", "NYA1": "Galileo got only"}
    assert (lagging.get(name, "got only") in found["verdict"]) == (name in lagging)


@pytest.mark.parametrize(
    ("name", "most"), [("ROSA", 3.6), ("ROSR", 2.1), ("NYA1", 2.1), ("ESBC", 1.3)]
)
def test_a_horizon_from_the_first_half_predicts_the_second(name, most):
    arguments, answers = station(name)
    assert command("mask", "learn", *arguments, "--hours", 12, "--save", "here").code == 0

    def misjudged(*flags):
        return command("check", *arguments, "--time", "+12h", *flags, "--format", "json").json[
            "misjudged"
        ]

    learned, flat = misjudged("--at", "here", "--mask", 0), misjudged("--mask", 10)
    print(f"{name}: learned {learned:.2f}, flat 10° {flat:.2f}")
    assert flat == pytest.approx(answers["halves"]["flat_10"]["misjudged_per_epoch"], abs=0.03)
    assert learned <= most


def test_high_satellites_at_a_few_decibels_are_a_finding():
    found = command("check", SHARED / "data/nmea/ublox-zed-f9p-nmea.log", "--format", "json").json
    weak = found["findings"][0]
    assert (90 - weak["from_azimuth_deg"]) % 360 < (
        weak["to_azimuth_deg"] - weak["from_azimuth_deg"]
    ) % 360
    assert (weak["kind"], weak["top_deg"] > 60) == ("weak", True)


def test_a_header_without_a_position_asks_for_one():
    command("check", *station("mozr")[0][:-2]).assert_refused("--at")
