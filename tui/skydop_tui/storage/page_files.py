"""The names of the files that pages are written to."""

import os
import re
from pathlib import Path

from skydop_engine.errors import SkydopError
from skydop_tui.storage.folders import expanded

SUFFIXES = (".html", ".htm")
_LONGEST_PART = 40


def suggested_name(*parts: str) -> str:
    """A file name from some words, with nothing in it that a file system or a shell minds."""
    tidied = (re.sub(r"[\W_]+", "-", part)[:_LONGEST_PART].strip("-") for part in parts)
    return "-".join(filter(None, tidied)) + SUFFIXES[0]


def page_path(typed: str) -> Path:
    """A typed file name, in a folder that exists: a slip of the hand must not make a new one."""
    if not typed.strip() or not typed.isprintable():
        raise SkydopError("the page needs a file name of printable characters, such as plan.html")
    path = expanded(typed)
    # Unlike Path.is_dir, os.path.isdir does not raise for a name that is too long.
    if typed.endswith(("/", os.sep)) or os.path.isdir(path):  # noqa: PTH112
        raise SkydopError(f"{path} is a folder; add a file name, such as plan.html")
    if not os.path.isdir(path.parent):  # noqa: PTH112
        raise SkydopError(f"there is no folder {path.parent}")
    return path
