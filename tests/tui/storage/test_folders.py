import platformdirs
import pytest

from skydop_tui.storage.folders import settings_folder


@pytest.mark.parametrize("moved", [False, True])
def test_settings_are_where_the_platform_keeps_them(monkeypatch, tmp_path, moved):
    monkeypatch.delenv("SKYDOP_HOME")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "elsewhere"))
    if not moved:
        monkeypatch.delenv("XDG_CONFIG_HOME")
    assert settings_folder() == platformdirs.user_config_path("skydop", appauthor=False)
