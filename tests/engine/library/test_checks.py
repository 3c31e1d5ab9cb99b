"""`check_log` against the truth of a simulated receiver, and against `skydop check`."""

import gzip
from dataclasses import FrozenInstanceError

import pytest

from driving import command
from observation_files import epochs_of, plain
from receiver_logs import ALMANAC, HERE, WALLS, simulated
from samples import ALMANAC_GPS_S, SHARED, needs_shared
from skydop_engine import QUASI_GPS, Mask, Observer, SkydopError, check_log, read_orbits

ORBITS, _ = read_orbits(ALMANAC.encode())
CYCLES = [cycle.encode() for cycle in simulated(86_400, step_s=120)]
DAY = b"".join(CYCLES)


def test_the_three_walls_are_found_where_they_stand():
    found = sorted(check_log(DAY, ORBITS).findings, key=lambda one: one.from_azimuth_deg)
    walls = sorted(WALLS.curtains, key=lambda one: one.from_azimuth_deg)
    for finding, wall in zip(found, walls, strict=True):
        assert finding.kind == "blocked"
        assert finding.from_azimuth_deg == pytest.approx(wall.from_azimuth_deg, abs=2)
        assert finding.to_azimuth_deg == pytest.approx(wall.to_azimuth_deg, abs=2)
        assert finding.top_deg == pytest.approx(wall.top_deg, abs=1)


def test_with_the_walls_in_the_mask_only_the_dropouts_are_missing():
    check = check_log(DAY, ORBITS, mask=Mask(10, WALLS.curtains))
    assert check.findings == ()
    assert check.completeness_percent == pytest.approx(95, abs=1)  # One in twenty drops out.


def test_files_in_any_order_and_packing_are_one_log_and_a_missing_one_is_a_gap():
    morning, evening = b"".join(CYCLES[:300]), b"".join(CYCLES[330:])
    check = check_log([gzip.compress(evening), morning, b""], ORBITS)
    assert check.gaps_s == ((ALMANAC_GPS_S + 300 * 120, ALMANAC_GPS_S + 330 * 120),)
    assert check.end_s == ALMANAC_GPS_S + 86_400


@pytest.mark.parametrize("kind", [bytearray, memoryview])
def test_any_kind_of_bytes_is_taken_alone_or_in_a_list(kind):
    content = b"".join(CYCLES[:30])
    check = check_log(content)
    assert check_log(kind(content)) == check
    assert check_log([kind(gzip.compress(content)), kind(b"")]) == check


def test_without_orbits_nothing_is_said_of_completeness():
    check = check_log(DAY)
    assert (check.completeness_percent, dict(check.systems_percent)) == (None, {})


def test_the_result_cannot_be_changed():
    check = check_log(DAY, ORBITS)
    with pytest.raises(FrozenInstanceError):
        check.epochs = 0
    with pytest.raises(TypeError):
        check.systems_percent["G"] = 100


def test_a_header_without_a_position_needs_the_observer():
    content = plain(3.04, epochs_of(5), xyz=(0, 0, 0))
    with pytest.raises(SkydopError, match=r"roof gives no position.*observer="):
        check_log(content, ORBITS, name="roof")
    assert check_log(content, ORBITS, observer=HERE).epochs == 5


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"content": "roof.nmea"}, "content must be the bytes of a file"),
        ({"content": []}, "at least one file"),
        ({"content": b"hello\n"}, "the log is no log of NMEA"),
        ({"content": [DAY, b"hello\n"]}, "file 2 of the log is no log"),
        ({"content": DAY, "orbits": QUASI_GPS}, "orbits must be real orbits"),
        ({"content": DAY, "observer": (47, 19)}, "observer must be an Observer"),
        ({"content": DAY, "observer": Observer(0, 0, geocentric=True)}, "at the geocentre"),
        ({"content": DAY, "mask": 10}, "mask must be a Mask"),
    ],
    ids=["path", "none", "text", "mixed", "simulated", "observer", "geocentre", "mask"],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(SkydopError, match=cause):
        check_log(**arguments)


@needs_shared
def test_a_stations_day_gives_what_the_command_prints():
    (log,) = (SHARED / "data/observations").glob("ROSA*01D_60S*.crx.gz")
    (sp3,) = (SHARED / "data/observations").glob("COD*")
    printed = command("check", log, "--orbits", sp3, "--format", "json").json
    check = check_log(log.read_bytes(), read_orbits(sp3.read_bytes())[0])
    assert check.epochs == printed["epochs"]
    assert check.completeness_percent == printed["completeness_percent"]
    assert check.systems_percent == {
        one["system"]: one["completeness_percent"] for one in printed["systems"]
    }
    assert [(one.kind, one.from_azimuth_deg, one.top_deg) for one in check.findings] == [
        (one["kind"], one["from_azimuth_deg"], one["top_deg"]) for one in printed["findings"]
    ]
