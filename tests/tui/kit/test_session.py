"""The session changes only when it is told to."""

from dataclasses import replace

import pytest

from driving import Dashboard
from skydop_engine import Curtain, Mask, Model
from skydop_tui.inputs.places import PRESETS


def test_taking_a_frame_changes_nothing_and_advancing_ends_a_notice():
    board = Dashboard([])
    session = board.session
    session.notices.tell("saved")
    board.elapsed_s += 10
    before = session.bookmark()

    assert session.frame(2.0, charts_ready=False).notice.text == "Saved"
    assert session.bookmark() == before
    session.advance()
    assert session.frame(2.0, charts_ready=False).notice is None


def test_a_bookmark_brings_back_all_that_a_user_can_change():
    session = Dashboard(["--paused", "--time", "+1h"]).session
    bookmark = session.bookmark()
    before = session.frame(2.0, charts_ready=False)

    session.use_mask(Mask(5, [Curtain(0, 90, 0, 30)]))
    session.move_to(PRESETS["pole"])
    session.use_model(Model.RECEIVER)
    session.use_zone("+02:00")
    session.use_options(replace(session.options, selected="01", trails=False))
    session.timekeeper.go_to(0)
    session.timekeeper.set_warp(10, backwards=True)
    assert session.frame(2.0, charts_ready=False) != before

    session.restore(bookmark)
    assert session.frame(2.0, charts_ready=False) == before


def test_a_change_of_pace_does_not_move_the_time():
    board = Dashboard(["--warp", "60"])
    board.elapsed_s += 2
    board.session.timekeeper.set_warp(10, backwards=True)
    board.elapsed_s += 3
    assert board.session.time_s == pytest.approx(2 * 60 - 3 * 10)
