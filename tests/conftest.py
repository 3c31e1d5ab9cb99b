import pytest
from hypothesis import settings

from samples import yuma_almanac

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """An empty settings folder and a plain UTF-8 terminal, whatever the machine has."""
    folder = tmp_path / "home"
    monkeypatch.setenv("SKYDOP_HOME", str(folder))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    monkeypatch.setenv("TERM", "xterm-256color")
    for name in ("NO_COLOR", "COLORTERM", "COLUMNS", "LINES"):
        monkeypatch.delenv(name, raising=False)
    return folder


@pytest.fixture
def almanac_file(tmp_path):
    path = tmp_path / "sample.alm"
    path.write_text(yuma_almanac())
    return path
