"""UBX beside pyubx2's and gpsd's readings of it."""

import csv
import gzip
import json
import random
from collections import defaultdict
from datetime import datetime

import pytest
from pyubx2 import UBXReader

import ubx_logs as ubx
from receiver_logs import decoded
from samples import ALMANAC_GPS_S, SHARED, needs_shared
from skydop_engine import gps_from_utc
from skydop_engine.receiver.formats.ubx_messages import READERS

LOGS = ["ublox-8-time.log", "ublox-neo-m8t.log", "ublox-x20p.log", "F9T-L2-5min.ubx"]
LETTERS = "GSEC JRI"


def content_of(name):
    plain, packed = SHARED / "data" / name, SHARED / "data" / f"{name}.gz"
    return plain.read_bytes() if plain.exists() else gzip.decompress(packed.read_bytes())


def both(frame):
    return READERS[int.from_bytes(frame[2:4])](frame[6:-2]), UBXReader.parse(frame)


@pytest.mark.parametrize(
    "write", [ubx.pvt, ubx.sol, ubx.posllh, ubx.posecef, ubx.hpposllh, ubx.hpposecef, ubx.dop]
)
def test_random_places_and_dops_are_read_as_pyubx2_reads_them(write):
    rng, model, places = random.Random(1), write(ALMANAC_GPS_S), 0
    for _ in range(20):
        payload = bytearray(rng.randbytes(len(model) - 8))
        if write is ubx.pvt:
            payload[4:11] = model[10:17]
        ours, peer = both(ubx.frame(int.from_bytes(model[2:4]), bytes(payload)))
        assert ours.time_of_week_s == peer.iTOW / 1000
        for name, value in ours.dop._asdict().items() if ours.dop else ():
            expected = getattr(peer, f"{name[0]}DOP", 0)
            assert value == (pytest.approx(expected) if 0 < expected < 99 else None)
        if write is ubx.dop or getattr(peer, "invalidLlh", 0) or getattr(peer, "invalidEcef", 0):
            assert ours.position is None
        elif ours.position.ecef:
            expected = peer.ecefX / 100, peer.ecefY / 100, peer.ecefZ / 100
            assert ours.position.coordinates == pytest.approx(expected, abs=1e-6, rel=0)
        else:
            expected = peer.lat, peer.lon, peer.height / 1000
            assert ours.position.coordinates == pytest.approx(expected, abs=5e-10, rel=0)
        places += ours.position is not None
    assert places or write is ubx.dop


@pytest.mark.parametrize("write", [ubx.sat, ubx.svinfo, ubx.sig, ubx.rawx, ubx.raw])
def test_lists_are_read_as_pyubx2_reads_them(write):
    ours, peer = both(write(ALMANAC_GPS_S))

    def column(*names):
        name = next((one for one in names if hasattr(peer, f"{one}_01")), None)
        return [getattr(peer, f"{name}_{n:02}") for n in range(1, 7)] if name else []

    ids = [f"G{number:02}" for number in column("svId", "svid", "sv")]
    assert ours.listing.cn0_dbhz == dict(zip(ids, column("cno"), strict=True))
    angles = zip(column("azim"), column("elev"), strict=True)
    assert ours.listing.angles_deg == dict(zip(ids, angles, strict=False))
    used = {name for name, flag in zip(ids, column("svUsed", "prUsed"), strict=False) if flag}
    assert ours.listing.used == (used or None)


def test_the_flags_of_time_and_fix_lie_where_pyubx2_has_them():
    ours, peer = both(ubx.status(ALMANAC_GPS_S, 3, 0b0111, carrier=1))
    assert (peer.gpsFixOk, peer.wknSet, peer.towSet, peer.carrSolnValid) == (1, 1, 0, 1)
    assert (peer.carrSoln, ours.fix_type, ours.dated_s) == (1, "3D RTK float", 0)
    ours, peer = both(ubx.timeutc(ALMANAC_GPS_S, 3))
    assert (peer.validTOW, peer.validWKN, peer.year, peer.hour) == (1, 1, 2024, 12)
    assert ours.dated_s == ALMANAC_GPS_S - 18


@needs_shared
@pytest.mark.parametrize("name", LOGS)
def test_real_logs_give_every_row_that_pyubx2_finds(name):
    reports = decoded(content_of(f"ubx/{name}"))[0]
    skies = {round(one.gps_s % 604_800): {s.id: s for s in one.satellites} for one in reports}
    assert len(skies) == len(reports)
    strongest, listed = defaultdict(dict), defaultdict(dict)
    for row in csv.DictReader(content_of(f"ubx/{name}.rows.csv").decode().splitlines()):
        second, number = round(float(row["time_of_week_s"])), int(row["sv_id"])
        if row["gnss_id"]:
            satellite = f"{LETTERS[int(row['gnss_id'])]}{number % 100:02}"
        else:
            letter, base = {0: ("G", 0), 1: ("R", 64), 2: ("S", 100), 3: ("J", 192)}[number // 60]
            satellite = f"{letter}{number - base:02}"
        heard = strongest[second]
        heard[satellite] = max(heard.get(satellite, 0), int(row["cn0_dbhz"]))
        if row["azimuth_deg"] and int(row["cn0_dbhz"]):
            listed[second][satellite] = int(row["cn0_dbhz"])
        if row["azimuth_deg"]:
            ours, angles = skies[second][satellite], (row["azimuth_deg"], row["elevation_deg"])
            known = angles[1] != "-91" and angles != ("0", "0")
            assert ours[1:3] == ((int(angles[0]) % 360, int(angles[1])) if known else (None, None))
            assert ours.used == (row["used"] == "1")
    assert len(strongest) >= 9
    for second, heard in strongest.items():
        ours = {one.id: one.cn0_dbhz or 0 for one in skies[second].values()}
        heard |= listed[second]
        assert ours.items() >= listed[second].items()
        if name in LOGS[:2]:
            assert ours == dict.fromkeys(ours, 0) | heard
        else:  # The rows leave out NAV-SIG, which may have a stronger signal.
            assert ours.keys() == heard.keys()
            assert all(ours[satellite] >= dbhz for satellite, dbhz in heard.items())


@needs_shared
@pytest.mark.parametrize(
    "name", [*(f"ubx/{name}" for name in LOGS[:3]), "nmea/ublox-zed-f9t-ubx_nmea_l5.log"]
)
def test_real_logs_give_gpsds_times_places_and_signals(name):
    reports = decoded(content_of(name))[0]
    # gpsd dates the X20P's first sky in the wrong week, so reports are found by time of week.
    by_time = {round(one.gps_s % 604_800): one for one in reports}
    assert len(by_time) == len(reports)
    timed, strongest = set(), defaultdict(dict)
    for line in content_of(f"{name}.chk").splitlines():
        if not line.startswith((b'{"class":"TPV"', b'{"class":"SKY"')) or b'"time"' not in line:
            continue
        peer = json.loads(line)
        gps_s = round(gps_from_utc(datetime.fromisoformat(peer["time"])))
        ours = by_time[gps_s % 604_800]
        # gpsd follows NAV-SAT's sky with one of signals, which only fills in.
        signals = name.startswith("ubx") and any(
            "sigid" in one for one in peer.get("satellites", ())
        )
        listed = {
            satellite for satellite, dbhz in strongest.get(ours, {}).items() if dbhz and signals
        }
        for one in peer.get("satellites", ()):
            heard, satellite = strongest[ours], f"{LETTERS[one['gnssid']]}{one['svid'] % 100:02}"
            if satellite not in listed:
                heard[satellite] = max(heard.get(satellite, 0), one.get("ss", 0))
        if peer["class"] == "TPV":
            assert (ours.dated, ours.gps_s) == (True, gps_s)
            timed.add(gps_s)
        if "lat" in peer:
            place = ours.observer.latitude_deg, ours.observer.longitude_deg
            assert place == pytest.approx((peer["lat"], peer["lon"]), abs=2e-7)
            assert ours.fix.startswith(f"{peer['mode']}D")
        if "altHAE" in peer:
            assert ours.observer.height_m == pytest.approx(peer["altHAE"], abs=0.1)
    assert len(timed) >= len(reports) - 1
    assert strongest
    for ours, heard in strongest.items():
        assert {one.id: one.cn0_dbhz or 0 for one in ours.satellites} == heard
