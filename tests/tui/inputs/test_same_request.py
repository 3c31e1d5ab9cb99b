"""`skydop plan` and the Plan view give the same numbers for the same request."""

import pytest

from driving import command, dashboard

LIMITS = ("--max-pdop", 4, "--min-satellites", 5, "--min-minutes", 10)
TYPED_LIMITS = ("tab", "4", "tab", "5", "tab", *"10", "tab")


@pytest.fixture(autouse=True)
def sites():
    for flags in (
        "yard --at 47.5,19.1 --mask 5 --curtain 100,170,45",
        "quay --at 47.0,18.0 --mask 12 --curtain 300,340,30",
    ):
        assert command("site", "save", *flags.split()).code == 0


def numbers_of_command(*flags):
    document = command("plan", "--orbits", "gps-24", *LIMITS, *flags, "--format", "json").json
    assert len(document["windows"]) > 1
    return [tuple(window.values()) for window in (*document["windows"], document["best"])]


async def numbers_of_view(board, hours, others):
    await board.press("2", "w", *hours, *TYPED_LIMITS, *others, "enter")
    await board.until(lambda: "The best" in board.text or "longest window" in board.text)
    plan, exact = board.session.jobs.peek("plan", None).value, board.session.calendar.format_exact
    return [
        (exact(window.start_s), exact(window.end_s), window.worst_pdop, window.fewest_satellites)
        for window in (*plan.windows, plan.best)
    ]


@pytest.mark.parametrize(
    ("scene", "others", "hours"),
    [
        ("--at yard", "47.6,19.3", "24"),
        ("--at yard", "quay", "24"),
        ("--at yard --mask 8 --curtain 200,230,35", "quay + 47.6,19.3", "24"),
        ("--at 47.6,19.3 --mask 15", "yard", "24"),
        ("--at quay --time +1h17s --exclude A3 --no-rotation", "", "7"),
        ("--at quay --model paper", "", "60"),
    ],
)
async def test_flags_and_the_form_agree(scene, others, hours):
    further = [word for name in filter(None, others.split(" + ")) for word in ("--at", name)]
    expected = numbers_of_command(*scene.split(), *further, "--hours", hours)
    async with dashboard("--orbits", "gps-24", "--paused", *scene.split()) as board:
        assert await numbers_of_view(board, hours, others) == expected


async def test_unsaved_edits_count_as_flags_do_and_saved_ones_stay_with_their_site():
    edited = numbers_of_command("--at", "yard", "--at", "quay", "--mask", 9)
    async with dashboard("--orbits", "gps-24", "--paused", "--at", "yard") as board:
        await board.press("m", "c", "9", "enter", "enter")
        assert await numbers_of_view(board, "24", "quay") == edited
        await board.press("s", "enter", "1")
        saved = numbers_of_command("--at", "yard", "--at", "quay")
        assert await numbers_of_view(board, "24", "quay") == saved != edited


def test_a_further_site_has_its_own_mask_and_not_the_first_ones():
    def fewest(*flags):
        document = command("plan", "--orbits", "gps-24", *flags, "--format", "json").json
        return [epoch["satellites"] for epoch in document["epochs"]]

    # The same spot without a site has the default 15 degrees, which then holds for the pair.
    assert fewest("--at", "yard", "--at", "47.5,19.1") == fewest("--at", "yard", "--mask", 15)
