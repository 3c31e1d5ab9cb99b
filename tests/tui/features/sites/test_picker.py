import pytest
from textual import events

from driving import command, dashboard
from skydop_engine import Observer
from skydop_tui.inputs.places import find_place


async def typed(board, text):
    await board.press("l")
    board.app.post_message(events.Paste(text))
    await board.press()


@pytest.mark.parametrize(
    "name", ["Denver", "CP01", "31NEA1234", "geo:5,6", "5,6,7ft", "1245S 03830W", "6FG20000+"]
)
def test_a_site_may_have_the_name_of_a_city_or_a_grid_square_and_wins(name):
    assert find_place(name).observer != Observer(1, 2)
    assert command("site", "save", name, "--at", "1,2").code == 0
    assert command("site", "save", name, "--mask", "3").code == 0
    assert find_place(name).observer == Observer(1, 2)


def test_commands_name_the_city_chosen():
    assert "Perth, Western Australia" in command("sky", "--at", "perth").out
    assert "Perth, Western Australia" in command("plan", "--at", "perth", "--hours", "1").out
    assert "at Perth, Scotland" in command("site", "save", "a", "--at", "perth, uk").out


async def test_sites_and_presets_are_suggested_before_cities():
    command("site", "save", "Pond", "--at", "1,2")
    async with dashboard("--paused") as board:
        await typed(board, "po")
        await board.until("Porto Alegre")
        order = [board.text.index(name) for name in ("Pond", "pole", "Porto Alegre")]
        assert order == sorted(order)
        await board.press(*"rtla")
        await board.until("Maine, United States")
        await board.press("down", "enter")
        assert "Portland, Maine" in board.lines[1]


async def test_a_position_is_shown_before_it_is_accepted():
    async with dashboard("--paused") as board:
        await typed(board, "31N 500000 0 100ft")
        await board.until("0.00000N 3.00000E  30.48 m, UTM")
        await board.press("enter")
        assert board.session.scene.observer == Observer(0, 3, 30.48)


@pytest.mark.parametrize(("text", "name"), [("home", "Budapest"), ("north pole", "North Pole")])
async def test_a_presets_other_names_do_not_lead_to_a_city(text, name):
    async with dashboard("--paused", "--at", "1,2") as board:
        await board.enter("l", text)
        assert board.session.place.name == name
