"""Where skydop keeps its files."""

import os
from pathlib import Path

from platformdirs import user_cache_path, user_config_path


def settings_folder() -> Path:
    """The folder of settings, sites, designs and themes: SKYDOP_HOME, or the platform's own."""
    if home := os.environ.get("SKYDOP_HOME"):
        return expanded(home)
    return user_config_path("skydop", appauthor=False)


def cache_folder() -> Path:
    """The folder of what can be had again, such as downloaded orbits."""
    if os.environ.get("SKYDOP_HOME"):
        return settings_folder() / "cache"
    return user_cache_path("skydop", appauthor=False)


def expanded(typed: str) -> Path:
    """A typed path with `~` resolved, or left alone if it names no user."""
    return Path(os.path.expanduser(typed))  # noqa: PTH111 - Path.expanduser raises instead
