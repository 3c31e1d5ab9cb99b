"""A receiver's sky shows only under the receiver's own place."""

import pytest

from driving import command, dashboard
from receiver_logs import ALMANAC, gsv, sentence, simulated

AT_RECEIVER = "Receiver 47.50N 19.25E"


@pytest.fixture
def log(tmp_path):
    (tmp_path / "two.alm").write_text(ALMANAC)
    (tmp_path / "roof.nmea").write_text("".join(simulated(3)))
    return tmp_path / "roof.nmea"


def received(board):
    return "receiver's own" in board.text


@pytest.mark.parametrize("with_orbits", [False, True])
async def test_another_place_shows_its_own_sky_and_zero_goes_back(log, with_orbits):
    command("site", "save", "yard", "--at", "10,20", "--mask", 33, "--home")
    orbits = ["--orbits", log.with_name("two.alm")] * with_orbits
    async with dashboard("--paused", "--receiver", log, *orbits) as board:
        for key, name in (("p", "North Pole"), ("g", "Geocentre"), ("h", "yard")):
            await board.press(key)
            assert (name in board.lines[1], received(board)) == (True, False)
            assert "0 goes back" in board.text
            assert ("is predicted" if with_orbits else "needs orbits") in board.text
            await board.press("0")
            assert (AT_RECEIVER in board.lines[1], received(board)) == (True, True)
            assert (board.session.scene.mask.cutoff_deg, board.session.scenario.unsaved) == (
                0,
                False,
            )


async def test_a_given_site_is_kept_with_its_mask_if_the_receiver_is_there(log):
    command("site", "save", "roof", "--at", "47.501,19.25", "--mask", 12)
    async with dashboard("--paused", "--receiver", log, "--at", "roof") as board:
        await board.press("p", "0")
        assert ("roof 47.50N" in board.lines[1], received(board)) == (True, True)
        assert board.session.scene.mask.cutoff_deg == 12


async def test_a_given_site_elsewhere_does_not_get_the_receivers_sky(log):
    command("site", "save", "yard", "--at", "10,20", "--mask", 33)
    async with dashboard("--paused", "--receiver", log, "--at", "yard") as board:
        assert ("yard" in board.lines[1], received(board)) == (True, False)
        await board.press("0")
        assert (AT_RECEIVER in board.lines[1], received(board)) == (True, True)
        assert board.session.scene.mask.cutoff_deg == 0


async def test_a_receiver_without_a_position_is_given_none(log):
    log.write_text(sentence("GPRMC,120000,V,,,,,,,130424,,,N") + gsv("GP", [(1, 40, 100, 45)]))
    assert command("sky", "--receiver", log).out.startswith("Receiver, no position")
    async with dashboard("--paused", "--receiver", log) as board:
        assert ("no position" in board.lines[1], "47.48" in board.text) == (True, False)
        await board.press("p")
        assert ("North Pole" in board.lines[1], received(board)) == (True, False)
        await board.press("m", "l")
        assert "not the receiver's place" in board.text
        await board.press("escape", "0")
        assert ("no position" in board.lines[1], received(board)) == (True, True)


def test_a_printed_sky_is_headed_by_the_receivers_place(log):
    flags = "sky", "--receiver", log, "--orbits", log.with_name("two.alm"), "--at"
    far = command(*flags, "pole")
    assert far.out.startswith("Receiver 47.50N 19.25E")
    assert "47.50N 19.25E, far from" in far.err
    assert command(*flags, "budapest").err == ""
