"""keys.toml: the user's own keys. skydop never writes this file."""

import re
from functools import partial

from skydop_engine.errors import SkydopError
from skydop_tui.keymap import Keymap, actions_of
from skydop_tui.notation.text import quoted
from skydop_tui.storage.documents import Table, as_text, check_keys, read_document
from skydop_tui.storage.files import exists
from skydop_tui.storage.folders import settings_folder

_NAMED_KEY = re.compile(
    r"((alt\+)?(ctrl\+)?(shift\+)?)(space|enter|escape|tab|backspace|delete|insert|home|end"
    r"|pageup|pagedown|left|right|up|down|f[1-9]|f1[0-2])|(ctrl|alt)\+[a-z0-9]"
)
# These are newer than the format, so a file may well have given their keys to other actions.
# That is no mistake to warn of, and the palette still reaches them.
_NEWER = frozenset(
    (
        "why",
        "save_page",
        "next_event",
        "next_dop",
        "sky_to_lab",
        "zone",
        "remember",
        "mouse",
        "restore_mask",
        "drop_obstacles",
        "strengths",
        "mask_wall",
        "mask_tree",
        "mask_readings",
        "mask_compass",
        "mask_antenna",
        "mask_save",
        "tour_next",
        "tour_back",
        "compare_view",
        "compare_sites",
        "compare_up",
        "compare_down",
        "compare_earlier",
        "compare_later",
        "compare_go",
        "compare_edit",
        "compare_zoom",
    )
)


def load_keymap(defaults: Keymap) -> tuple[Keymap, list[str]]:
    """The keys in force, and a warning for each action that the changes leave without one."""
    path = settings_folder() / "keys.toml"
    if not exists(path):
        return defaults, []
    keymap = read_document(path, partial(_interpret, defaults))
    keyless = [
        name
        for name in defaults.actions
        if defaults.keys(name) and not keymap.keys(name) and name not in _NEWER
    ]
    return keymap, [f"{path} leaves no key for {', '.join(keyless)}"] if keyless else []


def _interpret(defaults: Keymap, table: Table) -> Keymap:
    check_keys(table, ("keys",), "the file")
    chosen = {}
    for name, written in check_keys(table.get("keys", {}), defaults.actions, "keys").items():
        listed = written if isinstance(written, list) else [written]
        chosen[name] = tuple(_key(as_text(key, name), name) for key in listed)
    changes = dict(chosen)
    for groups in defaults.views.values():
        owners: dict[str, str] = {}
        names = [action.id for action in actions_of(groups)]
        for name in names:
            for key in chosen.get(name, ()):
                if owners.setdefault(key, name) != name:
                    raise SkydopError(f"{quoted(key)} is given to both {owners[key]} and {name}")
        for name in names:
            keys = changes.get(name, defaults.keys(name))
            kept = tuple(key for key in keys if owners.get(key, name) == name)
            if kept != keys:
                changes[name] = kept
    return Keymap(defaults.views, changes)


def _key(written: str, action_id: str) -> str:
    if written == " ":
        return "space"
    key = written.strip()
    if len(key) == 1 and key.isprintable():
        return key
    key = re.sub(r"\besc$", "escape", key.lower().replace(" ", ""))
    if not _NAMED_KEY.fullmatch(key):
        raise SkydopError(
            f"{action_id} is {quoted(written)}, which is not a key like p, P, space or ctrl+s"
        )
    return key
