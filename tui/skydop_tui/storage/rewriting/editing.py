"""Changing the values of a tomlkit document, so that each comment stays beside its entry."""

import re
from collections.abc import Iterator, MutableMapping
from difflib import SequenceMatcher
from typing import Any

import tomlkit
from tomlkit.items import AoT, Array, InlineTable

_LOOK_AHEAD = 20  # Entries searched for an adjusted one, so that a new horizon saves quickly.
_QUOTED = r'"""(?:\\.|[^\\])*?"""|"(?:\\.|[^"\\\n])*"'
_LITERAL = r"'''.*?'''|'[^'\n]*'"
_STRING_OR_COMMENT = rf"(?s){_QUOTED}|{_LITERAL}|(#[^\n]*)"


def comments_in(text: str) -> list[str]:
    return [comment.rstrip() for comment in re.findall(_STRING_OR_COMMENT, text) if comment]


def update_table(old: MutableMapping[str, Any], new: dict[str, Any]) -> None:
    """Give a table new values. Those that have not changed stay as they were written."""
    for key, value in new.items():
        if isinstance(value, dict) and key not in old:
            old[key] = tomlkit.table()
        elif _wants_sections(value) and key not in old:
            old[key] = tomlkit.aot()
        entry = old.get(key)
        if isinstance(entry, dict) and isinstance(value, dict):
            update_table(entry, value)
        elif isinstance(entry, AoT) and isinstance(value, list):
            _update_tables(entry, value)
        elif entry != value:
            old[key] = tomlkit.value(_written(entry, value, top=True))
    for key in [key for key in old if key not in new]:
        del old[key]


def _wants_sections(value: object) -> bool:
    """Whether it is a list of tables that hold lists, and so are too long for a line each."""
    tables = [row for row in value if isinstance(row, dict)] if isinstance(value, list) else []
    return any(isinstance(one, list) for table in tables for one in table.values())


def _update_tables(old: AoT, new: list[Any]) -> None:
    """Update a list that is written as [[sections]]."""
    pairs = dict(_pairs(old.unwrap(), new))
    for index in reversed(range(len(old))):
        if index not in pairs.values():
            del old[index]
    for index, row in enumerate(new):
        if index not in pairs:
            old.insert(index, tomlkit.table())
        update_table(old[index], row)


def _written(old: Any, new: Any, top: bool = False) -> str:  # noqa: ANN401
    """The TOML of a value, as like the old one as it can be. Rows of a list get a line each."""
    if isinstance(old, Array | InlineTable) and old == new:
        return old.as_string()
    if isinstance(new, dict):
        return f"{{ {', '.join(f'{key} = {_written(None, one)}' for key, one in new.items())} }}"
    if not isinstance(new, list):
        return str(tomlkit.item(new).as_string())
    if not top and not (isinstance(old, Array) and comments_in(old.as_string())):
        return f"[{', '.join(_written(None, one) for one in new)}]"
    old = old if isinstance(old, Array) else tomlkit.array()
    beside, above = _notes(old)
    pairs = dict(_pairs(old.unwrap(), new))
    lines = []
    for index, row in enumerate(new):
        if (was := pairs.get(index)) is None:
            lines.append(f"{_written(None, row)},")
        else:
            lines += [*above[was], f"{_written(old[was], row)},{beside[was + 1]}"]
    return f"[{beside[0]}\n" + "".join(f"    {line}\n" for line in lines + above[-1]) + "]"


def _notes(array: Array) -> tuple[list[str], list[list[str]]]:
    """For each gap round a list's entries, the comment that ends its first line, and the rest."""

    def blanked(text: str) -> str:
        return re.sub(_STRING_OR_COMMENT, lambda m: " " * len(m[0]) if m[1] else m[0], text)

    text, gaps, end = array.as_string(), [], 1
    bare = blanked(text)
    for entry in (blanked(tomlkit.item(entry).as_string()) for entry in array):
        start = bare.index(entry, end)
        gaps.append(text[end:start].partition("\n"))
        end = start + len(entry)
    gaps.append(text[end:].partition("\n"))
    beside = ["".join(f"  {comment}" for comment in comments_in(gap[0])) for gap in gaps]
    return beside, [comments_in(gap[2]) for gap in gaps]


def _pairs(old: list[Any], new: list[Any]) -> Iterator[tuple[int, int]]:
    """The new index and the old of each entry that stays, though it may have been adjusted."""
    before, after = [_values(row) for row in old], [_values(row) for row in new]
    matcher = SequenceMatcher(None, before, after, autojunk=False)
    for _, first, last, start, end in matcher.get_opcodes():
        for index in range(start, end):
            nearby = range(first, last)[:_LOOK_AHEAD]
            was = next((i for i in nearby if _alike(before[i], after[index])), None)
            if was is not None:
                first = was + 1
                yield index, was


def _values(row: Any) -> tuple[Any, ...]:  # noqa: ANN401
    if isinstance(row, dict):
        return tuple(sorted(item for item in row.items() if not isinstance(item[1], list)))
    return tuple(row) if isinstance(row, list) else (row,)


def _alike(old: tuple[Any, ...], new: tuple[Any, ...]) -> bool:
    """Whether at least half of an entry's values are as they were."""
    return len(new) == 1 or 2 * len(set(old) & set(new)) >= len(set(new))
