"""The choice of ASCII, by the locale and Python's UTF-8 mode."""

import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from skydop_tui.terminal import capabilities
from terminals import needs_posix

pytestmark = needs_posix


@pytest.mark.parametrize(
    ("options", "environment", "plain"),
    [
        (["-X", "utf8"], {"LC_CTYPE": "C.UTF-8"}, False),
        (["-X", "utf8"], {}, False),
        ([], {"PYTHONUTF8": "1", "LC_ALL": "C"}, False),
        ([], {"PYTHONUTF8": "1", "LANG": "de_DE.ISO-8859-1"}, True),
        ([], {"PYTHONUTF8": "", "LANG": "C"}, True),
        ([], {}, True),
        ([], {"LC_CTYPE": "C"}, True),
        ([], {"LC_CTYPE": "C.UTF-8"}, False),
    ],
)
def test_utf8_mode_counts_if_the_user_asked_for_it(options, environment, plain):
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("LANG", "LC_", "PYTHONUTF8"))}
    code = "from skydop_tui.terminal.capabilities import needs_ascii; print(needs_ascii())"
    said = subprocess.check_output([sys.executable, *options, "-c", code], env=kept | environment)
    assert said.decode().strip() == str(plain)


@pytest.mark.parametrize(("language", "plain"), [("", False), ("C", True)])
def test_utf8_mode_as_the_default_does_not_disown_lc_ctype(monkeypatch, language, plain):
    python = {"flags": SimpleNamespace(utf8_mode=1), "_xoptions": {}}
    monkeypatch.setattr(
        capabilities, "sys", SimpleNamespace(**python, platform="darwin", stdout=None)
    )
    for name, value in {
        "LC_ALL": "",
        "LC_CTYPE": "UTF-8",
        "LANG": language,
        "PYTHONUTF8": "",
    }.items():
        monkeypatch.setenv(name, value)
    assert capabilities.needs_ascii() == plain
