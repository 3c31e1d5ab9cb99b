"""Serial ports, pipes, and logs whose dates are out of order. Windows is only imitated."""

import gzip
import os
import signal
import subprocess
import sys
import threading
from datetime import UTC, datetime, timedelta

import pytest
import serial

import orbit_files
from driving import command, dashboard
from log_reading import replay_of, report_at
from receiver_logs import fix, gsv
from samples import ALMANAC_GPS_S
from skydop_engine import gps_from_utc
from skydop_tui.receivers.ports import SerialPort, port_of
from terminals import SKYDOP, Terminal, eventually, needs_posix

YEAR_S = 365 * 86_400


def log_text(seconds, start_s=ALMANAC_GPS_S):
    return "".join(fix(start_s + s) + gsv("GP", [(1, 40, 100, 20 + s % 30)]) for s in seconds)


def time_of(source, *flags):
    return command("sky", "--receiver", source, "--format", "json", *flags).json["time"]


@pytest.fixture
def log(tmp_path):
    return tmp_path / "roof.nmea"


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_replay_finds_every_time_among_wild_dates_and_joined_recordings(log, pack):
    order = [
        9 * YEAR_S,
        *range(3600, 3900),
        *range(9000, 9300),
        -YEAR_S,
        *range(6000, 6300),
        *range(300),
    ]
    log.write_bytes(pack(log_text(order).encode()))
    replay = replay_of(log)
    assert replay.index.first.gps_s == ALMANAC_GPS_S + 3600
    for asked, found in ((6100, 6100), (5, 5), (9299, 9299), (5000, 3899), (-9, 0), (YEAR_S, 9299)):
        report = report_at(replay, ALMANAC_GPS_S + asked + 0.5)
        assert (report.gps_s - ALMANAC_GPS_S, report.satellites[0].cn0_dbhz) == (
            found,
            20 + found % 30,
        )


def test_a_wild_last_date_and_a_gap_are_pointed_out(log):
    log.write_text(log_text([*range(7200, 7210), *range(10), -YEAR_S]))
    assert time_of(log) == "2024-04-13T12:00:09Z"
    assert "1 cycle with a wild date" in command("sky", "--receiver", log).err
    assert "60 min earlier" in command("sky", "--receiver", log, "--time", "2024-04-13T13:00Z").err


async def test_orbits_put_a_rolled_over_date_right_even_if_chosen_later(log):
    early = datetime(2024, 4, 13, 12, tzinfo=UTC) - timedelta(weeks=1024)
    log.write_text(log_text(range(3), gps_from_utc(early)))
    orbits = log.with_name("sets.tle")
    orbits.write_text(orbit_files.tle(orbit_files.omm_rows(["NAVSTAR 1"])))
    assert time_of(log, "--orbits", orbits) == "2024-04-13T12:00:02Z"
    async with dashboard("--paused", "--receiver", log) as board:
        assert "2004-08-28" in board.lines[0]
        await board.enter("o", str(orbits))
        await board.until("2024-04-13 12:00:00")
        assert "rolled over" in board.text


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ((b"\xb5\x62\x01\x35\x08\x00" + bytes(10)) * 3, "u-blox UBX"),
        (b"7z\xbc\xaf\x27\x1c", "unpack"),
    ],
)
def test_what_is_not_read_is_refused_by_name(log, content, name):
    log.write_bytes(content)
    command("sky", "--receiver", log).assert_refused("roof.nmea", name)
    command("mask", "learn", log).assert_refused(name)


@pytest.fixture
def piped(monkeypatch):
    """The writing end of a pipe to standard input."""
    reading, writing = os.pipe()
    with os.fdopen(reading) as far, os.fdopen(writing, "wb", 0) as near:
        monkeypatch.setattr(sys, "stdin", far)
        yield near


def test_a_piped_log_is_read_to_its_end(piped):
    def write():
        piped.write(log_text(range(900)).encode())
        piped.close()

    threading.Thread(target=write).start()
    assert time_of("-") == "2024-04-13T12:14:59Z"


def test_a_pipe_that_stays_open_is_a_live_receiver(piped, monkeypatch):
    monkeypatch.setattr("skydop_tui.receivers.pipes._LIVE_WAIT_S", 0.1)
    piped.write(log_text(range(5)).encode())
    assert time_of("-") == "2024-04-13T12:00:03Z"


def test_the_dashboard_keeps_standard_input_for_its_keys():
    command("--receiver", "-").assert_refused("named pipe")


@needs_posix
def test_a_dangling_link_is_a_device_only_if_it_leads_to_one(log):
    log.symlink_to(log.with_name("gone.nmea"))
    command("sky", "--receiver", log).assert_refused("is a link to", "gone.nmea")
    log.with_name("gps").symlink_to("/dev/ttySKYDOP0")
    assert isinstance(port_of(str(log.with_name("gps")), 9600), SerialPort)


@pytest.fixture
def device():
    """A silent pseudo-terminal's name, and a function that tells if its settings have changed."""
    import termios

    ours, theirs = os.openpty()
    found = termios.tcgetattr(theirs)
    yield os.ttyname(theirs), lambda: termios.tcgetattr(theirs) != found
    os.close(ours)
    os.close(theirs)


@needs_posix
def test_a_port_gets_its_settings_back_after_reading(device):
    name, changed = device
    chunks = SerialPort(name, 4800).chunks()
    next(chunks)
    assert changed()
    chunks.close()
    assert not changed()


@needs_posix
def test_a_port_gets_its_settings_back_when_a_command_is_terminated(device):
    name, changed = device
    with subprocess.Popen([SKYDOP, "sky", "--receiver", name]) as process:
        eventually(changed)
        process.terminate()
    assert (process.returncode, changed()) == (-signal.SIGTERM, False)


@needs_posix
def test_a_port_gets_its_settings_back_when_the_dashboards_line_drops(device):
    name, changed = device
    with Terminal("--receiver", name) as terminal:
        terminal.until(lambda: changed() and "Waiting" in terminal.text)
        terminal.hang_up()
        terminal.process.wait(10)
    assert not changed()


@needs_posix
def test_a_device_that_refuses_its_speed_is_named(device, monkeypatch):
    import termios

    def refuse(*_):
        raise termios.error(22, "Invalid argument")

    monkeypatch.setattr(termios, "tcsetattr", refuse)
    command("sky", "--receiver", device[0]).assert_refused(device[0], "9600 baud")


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("com3", "COM3"),
        ("COM10:", "COM10"),
        (r"\\.\COM10", "COM10"),
        ("//./COM27", "COM27"),
        (r"\\.\CNCA0", r"\\.\CNCA0"),
    ],
)
def test_windows_names_of_ports(typed, name):
    assert port_of(typed, 9600) == SerialPort(name, 9600)


@pytest.mark.parametrize(
    ("inner", "words"),
    [(FileNotFoundError(2, "Not found"), "no device COM10"), (PermissionError(13, "No"), "in use")],
)
def test_windows_errors_are_told_apart_by_their_text(monkeypatch, inner, words):
    def refuse(*_, **__):
        raise serial.SerialException(f"could not open port 'COM10': {inner!r}")

    monkeypatch.setattr(serial, "Serial", refuse)
    monkeypatch.setattr("serial.tools.list_ports.comports", list)
    windows = type("Windows", (), {"platform": "win32"})
    monkeypatch.setattr("skydop_tui.receivers.ports.sys", windows)
    command("sky", "--receiver", r"\\.\COM10").assert_refused(words)


def test_rinex_that_ends_in_its_header_is_refused(log):
    log.write_text(f"{'3.04':>9}{'':11}{'OBSERVATION DATA':20}{'M':20}RINEX VERSION / TYPE\n")
    for words in (["sky", "--receiver"], ["mask", "learn"]):
        command(*words, log).assert_refused("roof.nmea", "cut off before its first epoch")
