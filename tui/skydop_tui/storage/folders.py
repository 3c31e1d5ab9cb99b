"""Where skydop keeps its files."""

import os
import sys
from pathlib import Path


def settings_folder() -> Path:
    if home := os.environ.get("SKYDOP_HOME"):
        return expanded(home)
    if sys.platform == "linux" and "XDG_CONFIG_HOME" not in os.environ:
        return expanded("~/.config/skydop")  # Every command asks, and platformdirs takes 5 ms.
    from platformdirs import user_config_path

    return user_config_path("skydop", appauthor=False)


def cache_folder() -> Path:
    if os.environ.get("SKYDOP_HOME"):
        return settings_folder() / "cache"
    from platformdirs import user_cache_path

    return user_cache_path("skydop", appauthor=False)


def expanded(typed: str) -> Path:
    """A typed path with `~` resolved, or left alone if it names no user."""
    return Path(os.path.expanduser(typed))  # noqa: PTH111 - Path.expanduser raises instead
