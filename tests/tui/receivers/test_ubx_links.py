"""UBX through logs and live links."""

import socket
import threading

import pytest

import ubx_logs as ubx
from driving import command, dashboard
from receiver_logs import ALMANAC
from samples import ALMANAC_GPS_S


def log_of(*writers):
    return b"".join(write(ALMANAC_GPS_S + second) for second in range(5) for write in writers)


@pytest.fixture
def served():
    """A function that serves bytes once on loopback, and gives the address."""
    with socket.create_server(("127.0.0.1", 0)) as server:

        def send(content):
            with server.accept()[0] as link:
                link.sendall(content)

        def serve(content):
            threading.Thread(target=send, args=[content], daemon=True).start()
            return f"tcp://127.0.0.1:{server.getsockname()[1]}"

        yield serve


@pytest.fixture(params=["log", "live"])
def source(request, tmp_path):
    def saved(content):
        (tmp_path / "roof.ubx").write_bytes(content)
        return tmp_path / "roof.ubx"

    return saved if request.param == "log" else request.getfixturevalue("served")


def test_the_command_gives_the_sky(source):
    done = command("sky", "--receiver", source(log_of(ubx.epoch)), "--format", "json")
    sky = done.json
    assert {one["id"]: one["snr_dbhz"] for one in sky["satellites"]} == {
        f"G0{n}": 30 + n for n in range(1, 7)
    }
    assert sky["receiver"]["dop"] == {"pdop": 1.5, "hdop": 0.9, "vdop": 1.2}


@pytest.mark.parametrize("write", [ubx.pvt, lambda _: ubx.frame(0x0213, bytes(48))])
def test_without_satellites_the_message_to_enable_is_named(source, write):
    command("sky", "--receiver", source(log_of(write))).assert_refused("NAV-SAT", "NAV-SVINFO")


def test_raw_data_takes_its_directions_from_the_orbits(source, tmp_path):
    (tmp_path / "gps.alm").write_text(ALMANAC)
    orbits = "--orbits", tmp_path / "gps.alm", "--format", "json"
    when = "--at", "47.5,19.25,140", "--time", "2024-04-13T12:00:02Z"
    predicted = command("sky", *orbits, *when).json["satellites"]
    above = {
        one["id"]: one for one in predicted if one["id"][0] == "G" and one["elevation_deg"] > 5
    }
    heard = [ubx.Sat(0, int(name[1:])) for name in above]
    content = log_of(lambda time_s: ubx.rawx(time_s, heard), ubx.pvt)
    sky = command("sky", "--receiver", source(content), *orbits).json
    ours = {one["id"]: one["elevation_deg"] for one in sky["satellites"] if one["snr_dbhz"] == 40}
    assert len(ours) > 3
    assert ours == pytest.approx({n: one["elevation_deg"] for n, one in above.items()}, abs=0.1)


def test_raw_data_without_orbits_is_refused_with_the_message_to_enable(source):
    command("sky", "--receiver", source(log_of(ubx.rawx, ubx.pvt))).assert_refused("NAV-SAT")


def test_a_log_that_was_saved_as_text_is_called_damaged(source):
    content = log_of(ubx.epoch).replace(b"\n", b"\r\n")  # G01's elevation is that byte.
    command("sky", "--receiver", source(content)).assert_refused("5 messages are damaged", "binary")


async def test_the_dashboard_replays_a_log(tmp_path):
    (tmp_path / "roof.ubx").write_bytes(log_of(ubx.sol, ubx.svinfo))
    async with dashboard("--paused", "--receiver", tmp_path / "roof.ubx") as board:
        await board.until("3D fix")
        assert "2024-04-13" in board.lines[0]
        assert "G06" in board.text
