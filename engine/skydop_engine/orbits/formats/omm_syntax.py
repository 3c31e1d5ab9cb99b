"""Parsers for OMM as JSON, CSV and KVN. Each gives records of upper-case keys and text."""

import csv
import json
import re
from collections.abc import Iterator

from skydop_engine.orbits.formats.faults import CutOffError, SkippedRecords

Record = tuple[int, dict[str, str]]
"""A record's line number and fields. Units, where given, are under the key plus UNITS."""
UNITS = " units"


def json_records(text: str, skipped: SkippedRecords) -> Iterator[Record]:
    """Parse JSON one object at a time, so that a damaged object does not lose the others."""
    decoder, line, counted = json.JSONDecoder(strict=False), 1, 0
    starts = [match.start() for match in re.finditer(r'\{\s*"', text)]
    end = 0
    for start in starts:
        if start < end:
            continue
        line, counted = line + text.count("\n", counted, start), start
        piece = text[start : start + 8000]
        try:
            parsed, length = decoder.raw_decode(piece)
        except ValueError, RecursionError:
            # An object that only wraps the list has no EPOCH, and is not a lost record.
            if "EPOCH" in piece[1:].partition("{")[0].upper() or start == starts[-1]:
                cut = start == starts[-1] and "}" not in piece
                skipped.add(line, CutOffError() if cut else "the object is not valid JSON")
            continue
        fields = {key.upper(): "" if v is None else str(v) for key, v in parsed.items()}
        if "EPOCH" in fields or "MEAN_MOTION" in fields:
            end = start + length
            yield line, fields
    if text.lstrip().startswith("[") and text[end:].strip() in ("", ","):
        skipped.add(line, CutOffError())


def csv_records(text: str, skipped: SkippedRecords) -> Iterator[Record]:
    lines = text.split("\n")
    top = next((n for n, line in enumerate(lines) if is_csv_header(line)), 0)
    delimiter = ","
    keys: list[str] = []
    width = 0
    for at, line in _rows(lines, top):
        if header := is_csv_header(line):
            delimiter = max(",;\t|", key=line.count)
        try:
            reader = csv.reader([line], delimiter=delimiter, skipinitialspace=delimiter != "\t")
            cells = [cell.strip() for cell in next(reader, [])]
        except csv.Error as error:
            skipped.add(at, error)
            continue
        if header:
            keys = [cell.upper().replace(" ", "_") for cell in cells]
            width = max(place for place, key in enumerate(keys, 1) if key)
        elif at == len(lines) and 0 < len(cells) <= width and (len(cells) < width or not cells[-1]):
            skipped.add(at, CutOffError())
        elif sum(map(bool, cells)) <= 1 or line.lstrip().startswith("#"):
            continue
        elif len(cells) < width or any(cells[len(keys) :]):
            skipped.add(at, f"the row has {len(cells)} cells, and the header {width}")
        else:
            yield at, dict(zip(keys, cells, strict=False))


def _rows(lines: list[str], top: int) -> Iterator[tuple[int, str]]:
    """Numbered rows. A file with no last line end leaves the next one's header on its last row."""
    first_key = re.match(r"\W*\w*", lines[top])
    assert first_key is not None
    for at, line in enumerate(lines[top:], top + 1):
        joint = line.find(first_key[0]) if is_csv_header(line) else 0
        if joint > 0 and re.search(r"[0-9][.,][0-9]", line[:joint]):
            yield at, line[:joint]
            line = line[joint:]
        yield at, line


def is_csv_header(line: str) -> bool:
    plain = line[:2000].upper().replace(" ", "_")
    return "EPOCH" in plain and "MEAN_MOTION" in plain


def kvn_records(text: str, skipped: SkippedRecords) -> Iterator[Record]:
    fields: dict[str, str] = {}
    start, lines = 1, text.split("\n")
    for at, line in enumerate(lines, 1):
        match = re.fullmatch(r"\s*(\w+)\s*=\s*(.*?)\s*(?:\[([^\]]*)\])?\s*", line[:300])
        if not match:
            continue
        key = match[1].upper()
        if key in fields:
            yield start, fields
            start, fields = at, {}
        fields[key] = match[2]
        if match[3] and key == "OBJECT_NAME":
            fields[key] += f" [{match[3]}]"
        elif match[3]:
            fields[key + UNITS] = match[3]
    if "BSTAR" in fields and not lines[-1].upper().lstrip().startswith("BSTAR"):
        yield start, fields
    else:
        skipped.add(start, CutOffError())
