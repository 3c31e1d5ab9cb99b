import pytest

from driving import command


@pytest.fixture
def save():
    def save_site(name, *flags):
        assert command("site", "save", name, "--at", "47.48,19.05", *flags).code == 0

    return save_site


@pytest.fixture
def points(save):
    """Three sites: beside a wall, near a tree and in a street. Returns their flags."""
    save("P1", "--wall", "180,10,20")
    save("P2", "--tree", "90,12,15,6")
    save("P3", "--wall", "90,8,15", "--wall", "270,12,15")
    return "--at", "P1", "--at", "P2", "--at", "P3"
