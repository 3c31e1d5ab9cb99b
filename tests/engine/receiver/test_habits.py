"""Receivers' habits: lists that come seldom, odd GSAs and numbers, dates, and other protocols."""

import json
import random
import struct
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

import orbit_files
from receiver_logs import HERE, decoded, fix, gsa, gsv, sentence
from samples import ALMANAC_GPS_S, SHARED, needs_shared, yuma_almanac
from skydop_engine import Observer, gps_from_utc, read_orbits
from skydop_engine.receiver.dates import Rollover, Timeline
from skydop_engine.receiver.formats.foreign import identify

NOW_S, DAY_S = ALMANAC_GPS_S, 86_400
SIX = [(n, 10 * n, 50 * n, 30 + n) for n in range(1, 7)]
NO_FIX = "GNRMC,1200{:02}.00,V,,,,,,,130424,,,N"


def reports_of(cycle, seconds):
    return decoded("".join(fix(NOW_S + s) + cycle(s) for s in range(seconds)))[0]


def last_of(text):
    return decoded(text)[0][-1]


def used(report):
    return " ".join(one.id for one in report.satellites if one.used)


@pytest.mark.parametrize("every_s", [1, 5, 20, 60])
def test_lists_and_used_flags_last_until_the_next(every_s):
    turns = [(0, gsa([2, 4]) + gsv("GP", SIX)), (every_s // 2, gsa([3], 3) + gsv("GA", SIX))]
    reports = reports_of(lambda s: "".join(t for at, t in turns if s % every_s == at), 150)
    skies = {(len(r.satellites), used(r), r.complete) for r in reports[every_s // 2 :]}
    assert skies == {(12, "E03 G02 G04", True)}


@pytest.mark.parametrize(("every_s", "last_s", "gone_s"), [(1, 9, 16), (1, 0, 7), (20, 40, 91)])
def test_a_system_leaves_when_it_is_long_overdue(every_s, last_s, gone_s):
    def cycle(s):
        return (gsv("GP", SIX) + gsv("GA", SIX) * (s <= last_s)) * (s % every_s == 0)

    counts = [len(report.satellites) for report in reports_of(cycle, 100)]
    assert counts == [12] * gone_s + [6] * (100 - gone_s)


def test_what_a_talker_leaves_out_when_it_is_due_is_gone_at_once():
    def cycle(s):
        more = gsa([1], 3) + gsv("GP", [(1, 10, 50, 55)], ",8")
        return gsa([2]) + gsv("GP", SIX, ",1") + gsv("GA", SIX) + more * (s < 3)

    found = [(used(r), r.satellites[6].cn0_dbhz) for r in reports_of(cycle, 5)[2:4]]
    assert found == [("E01 G02", 55), ("G02", 31)]


def test_a_damaged_list_stays_incomplete_until_the_next():
    parts = {0: gsv("GP", SIX), 3: gsv("GP", SIX).splitlines(True)[1], 6: gsv("GP", SIX)}
    flags = [report.complete for report in reports_of(lambda s: parts.get(s, ""), 8)]
    assert flags == [True] * 3 + [False] * 3 + [True] * 2


def test_a_sky_is_settled_once_a_list_has_come_round_again():
    parts = {0: gsv("GA", SIX), 2: gsv("GP", SIX), 4: gsv("GA", SIX)}
    assert [r.settled for r in reports_of(lambda s: parts.get(s, ""), 5)] == [False] * 4 + [True]


def test_totals_may_be_empty_after_the_first_sentence():
    text = sentence("GPGSV,2,1,02,01,10,050,31") + sentence("GPGSV,,2,,02,20,100,32")
    assert (len(last_of(text).satellites), last_of(text).complete) == (2, True)


@pytest.mark.parametrize("slots", [3, 11, 12, 13, 24, 32])
@pytest.mark.parametrize("tail", ["", ",", ",1", ",1.4"], ids=["plain", "no id", "id", "TDOP"])
def test_the_dop_follows_any_number_of_slots(slots, tail):
    cells = ",".join(["1", *[""] * (slots - 3), "05", "6"])
    report = last_of(sentence(f"GNGSA,A,3,{cells},2.5,1.5,2.0{tail}") + gsv("GP", SIX))
    assert (used(report), report.dop) == ("G01 G05 G06", (2.5, 1.5, 2))


@pytest.mark.parametrize(
    ("solutions", "wanted"),
    [
        (["1,2", "2,3,30"], "E02 E03 E30 G01 G02"),
        (["2,3,30", "1,2"], "E02 E03 E30 G01 G02"),
        (["1,2", "3,4"], "E03 E04 G01 G02"),
        (["1,130"], "E30 G01"),
    ],
    ids=["by its numbers", "in any order", "by its turn", "mixed"],
)
def test_a_gngsa_without_an_id_finds_its_system(solutions, wanted):
    text = "".join(gsa(numbers.split(","), "") for numbers in solutions)
    assert used(last_of(text + gsv("GP", SIX) + gsv("GA", [*SIX, (30, 5, 5, 30)]))) == wanted


@pytest.mark.parametrize(
    ("talker", "numbers", "wanted"),
    [
        ("GP", [501, 682, 843], "G01 G32 J01"),
        ("GL", [565], "R01"),
        ("GA", [986], "E36"),
        ("BD", [602, 703, 804, 855, 910], "C02 C03 C04 C05 C60"),
        ("BD", [161, 174], "C01 C14"),
        ("GB", [114, 161], "C14 C61"),
        ("GI", [907], "I07"),
    ],
)
def test_vendors_numbers(talker, numbers, wanted):
    assert used(last_of(gsv(talker, [(number, 45, 90, 40) for number in numbers]))) == wanted


def test_directions_that_are_all_due_north_are_none():
    north = [(1, 40, 0, 30), (2, 50, 0, 30)]
    assert not last_of(gsv("GP", north)).has_directions
    assert last_of(gsv("GP", [*north, (3, 5, 1, 30)])).satellites[0].azimuth_deg == 0


def test_a_zda_that_is_already_past_midnight_moves_no_fix():
    midnight_s = NOW_S + DAY_S // 2
    text = "".join(
        fix(midnight_s + s).splitlines(True)[1] + sentence(f"GPZDA,00000{s + 3},14,04,2024,,")
        for s in (-2, -1, 0)
    )
    found = [(r.gps_s - midnight_s, r.has_fix) for r in decoded(text)[0]]
    assert found == [(-2, True), (-1, True), (0, True)]


def test_the_solution_ends_with_the_fix_and_the_position_stays():
    report = last_of(fix(NOW_S) + gsa([1]) + gsv("GP", SIX) + sentence(NO_FIX.format(1)))
    assert (report.fix, report.dop.pdop, used(report), report.observer) == (
        "no fix",
        None,
        "",
        HERE,
    )


@pytest.mark.parametrize(
    "text",
    [
        sentence("GPGGA,120000,4730.0,N,01915.0,E,8,09,1.0,100.0,M,40.0,M,,"),
        sentence("GPRMC,120000,V,4730.0,N,01915.0,E,0.0,,130424,,,S"),
        sentence("GPGLL,4730.0,N,01915.0,E,120000,A,S"),
        '{"class":"TPV","mode":3,"status":8}',
    ],
)
def test_a_simulated_fix_says_so(text):
    assert "simulated" in last_of(text).fix


def bare(text, but=()):
    lines = text.splitlines()
    return "".join(f"{line if line[3:6] in but else line[:-3]}\n" for line in lines)


@pytest.mark.parametrize("but", [(), ("RMC",)])
def test_checksums_may_be_left_out_as_a_habit(but):
    text = "".join(fix(NOW_S + s) + gsa([2]) + gsv("GP", SIX) for s in range(3))
    assert last_of(bare(text, but)) == last_of(text)


@pytest.mark.parametrize(("strip", "end"), [(str, ""), (str, "\n"), (bare, "")])
def test_a_sentence_cut_short_is_not_believed(strip, end):
    text = strip(fix(NOW_S) + gsv("GP", SIX[:1]) + fix(NOW_S + 1)) + "$GPGSV,1,1,01,01,10,50,3"
    reports, losses = decoded(text + end)
    assert (reports[-1].satellites[0].cn0_dbhz, losses.bad_checksums) == (31, 1)


def test_gpsds_sky_has_its_own_time_and_its_dop_ends_with_the_fix():
    sky = {"class": "SKY", "satellites": [{"PRN": 1, "az": 5, "el": 5}]}
    messages = [
        {"class": "TPV", "mode": 3, "time": "2024-04-13T12:00:00Z", "lat": 1, "lon": 2},
        sky | {"pdop": 2, "time": "2024-04-13T11:59:59Z"},
        {"class": "TPV", "mode": 1, "time": "2024-04-13T12:00:01Z"},
        sky,
        sky | {"time": "2024-04-13T12:00:02Z"},
    ]
    reports = decoded("\n".join(map(json.dumps, messages)))[0]
    assert [(r.gps_s - NOW_S, r.dop.pdop) for r in reports] == [(0, 2), (1, None), (2, None)]
    assert reports[-1].observer == Observer(1, 2)


@pytest.mark.parametrize(
    ("weeks_early", "near_s", "orbits", "moved"),
    [
        (1024, NOW_S, None, True),
        (2048, NOW_S, None, True),
        (1024, NOW_S + 99 * DAY_S, "elements", True),
        (1024, NOW_S + 99 * DAY_S, None, False),
        (1000, NOW_S, "elements", False),
        (0, NOW_S + 1024 * 7 * DAY_S, "elements", False),
        (1024, NOW_S, "almanac", True),
    ],
)
def test_a_date_moves_by_whole_eras_only_with_a_reason(weeks_early, near_s, orbits, moved):
    texts = {"elements": orbit_files.tle(orbit_files.omm_rows(["A"])), "almanac": yuma_almanac()}
    given_s = gps_from_utc(datetime(2024, 4, 13, 12, tzinfo=UTC) - timedelta(weeks=weeks_early))
    rollover = Rollover(near_s, orbits and read_orbits(texts[orbits].encode())[0])
    report = rollover.corrected(last_of(fix(given_s)))
    assert (report.gps_s, report.rolled_over) == (NOW_S if moved else given_s, moved)


@pytest.mark.parametrize(
    ("days", "credible"),
    [
        ([9000] * 5 + [0] * 20, [0]),
        ([0] * 9 + [-1] + [0] * 9, [0]),
        ([2] * 20 + [0] * 5, [0, 2]),
        ([900] * 20 + [0] * 15, [0, 900]),
    ],
    ids=["a restart", "one slip", "two recordings", "two years"],
)
def test_brief_dates_far_from_the_rest_are_wild(days, credible):
    timeline, report = Timeline(), last_of(fix(NOW_S))
    for day in days:
        timeline.add(replace(report, gps_s=NOW_S + day * DAY_S))
    assert [(one.first_s - NOW_S) / DAY_S for one in timeline.credible()] == credible


FRAMES = {
    "UBX": b"\xb5\x62\x01\x07\x04\x00" + bytes(4 + 2),
    "SiRF": b"\xa0\xa2\x00\x04" + bytes(4 + 2) + b"\xb0\xb3",
    "SkyTraq": b"\xa0\xa1\x00\x04" + bytes(4 + 1) + b"\r\n",
    "SBF": b"$@" + struct.pack("<3H", 0, 4007, 16) + bytes(8),
    "RTCM": b"\xd3\x00\x04" + bytes(4 + 3),
    "TSIP": b"\x10\x46\x10\x10\x00\x10\x03",
    "Garmin": b"\x10\x33\x02\x01\x01\xc9\x10\x03",
}


@pytest.mark.parametrize("name", FRAMES)
def test_a_binary_protocol_is_named_even_if_joined_midway(name):
    assert name in identify((FRAMES[name] * 6)[3:])


def test_noise_is_no_protocol():
    assert {identify(random.Random(seed).randbytes(1 << 15)) for seed in range(30)} == {None}


@needs_shared
def test_real_rinex_observations_are_named():
    content = (SHARED / "data/observations/KMS300DNK_R_20221591000_01H_30S_MO.crx").read_bytes()
    assert identify(content[:9000]) == "RINEX observations"
