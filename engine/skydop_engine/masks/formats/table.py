"""Finding the readings among a file's rows, and accounting for every other row."""

import re
from dataclasses import dataclass, replace
from itertools import zip_longest

from skydop_engine.errors import SkydopError
from skydop_engine.masks.formats.header import SETTING, HeaderRow, find_header, heading_texts
from skydop_engine.masks.formats.headings import Heading, Quantity, headings_of, is_units_row
from skydop_engine.masks.formats.rows import (
    COMPASS_DEG,
    TextRow,
    is_number_within,
    is_surely_comment,
    number,
)

_ABOUT_THE_PLACE = re.compile(
    r"(?i)\W*(lat|latitude|lon|long|lng|longitude|coordinates|position|location|date)\b(?! [a-z])"
)
_RULED_LINE = re.compile(r"[-=|:+\s]+")
_MOST_WARNINGS = 3
_LONGEST_MISTYPED_AZIMUTH = 9  # In characters.


@dataclass(frozen=True)
class HorizonTable:
    """A file's readings, the `headings` of their columns if it has any, and its other lines."""

    rows: list[TextRow]
    headings: list[Heading]
    prose: list[str]


def find_table(rows: list[TextRow], name: str) -> tuple[HorizonTable, list[str]]:
    """The table among rows, and a warning for each row left out that might be a reading."""
    readings = _likely_readings(rows, name)
    header = find_header(rows, readings)
    texts = header.texts if header else []

    # `top` is the index of the row above the table. A header below the readings bounds nothing.
    top = -1
    if header and header.position < readings[len(readings) // 2]:
        top = header.position
        readings = _readings_under(header, rows, readings)
    first_reading = rows[readings[0]]

    prose = []
    warnings = []
    for index in _other_rows(rows, readings, header):
        row = rows[index]
        if texts and index == top + 1:
            units = heading_texts(row, first_reading.delimiter)
            if is_units_row(units):
                texts = _with_units(texts, units, row, name)
                continue

        among_readings = readings[0] < index < readings[-1]
        excused = index < top or row.is_comment
        if not excused and (among_readings or _is_mistyped_reading(row, first_reading)):
            raise row.unreadable(name)

        prose.append(row.written)
        past_titles = 0 <= top < index or index > readings[-1]
        if _may_be_reading(row, first_reading, above_header=index < top, past_titles=past_titles):
            warnings.append(f"{name}, {row.place}: {row.excerpt} is not taken as a reading")

    table_rows, texts = _without_padding([rows[index] for index in readings], texts)
    return HorizonTable(table_rows, headings_of(texts), prose), _shortened(warnings, name)


def _likely_readings(rows: list[TextRow], name: str) -> list[int]:
    """The indices of the rows that look like readings, before the header is known."""
    readings = [index for index, row in enumerate(rows) if _is_plain_reading(row)]
    if not readings:
        readings = [index for index, row in enumerate(rows) if _is_labelled_reading(row)]
    if readings:
        return readings

    lone_numbers = [row for row in rows if len(row.cells) == 1 and row.is_all_numbers]
    if len(lone_numbers) > 2:
        problem = "has one column of numbers"
    elif rows:
        problem = "has no table"
    else:
        problem = "is empty"
    raise SkydopError(f"{name} {problem}; a horizon needs rows of azimuth and elevation")


def _readings_under(header: HeaderRow, rows: list[TextRow], likely: list[int]) -> list[int]:
    """The indices of the readings, given the header. Lines above it are titles, even of numbers."""
    readings = {index for index in likely if index > header.position}

    starts_with_label = headings_of(header.texts)[0].quantity is Quantity.UNKNOWN
    if starts_with_label:
        for index in range(header.position + 1, len(rows)):
            row = rows[index]
            if _is_labelled_reading(row) and len(row.cells) == len(header.texts):
                readings.add(index)
    return sorted(readings)


def _other_rows(rows: list[TextRow], readings: list[int], header: HeaderRow | None) -> list[int]:
    """The indices of the rows that are not readings, ruled lines, the header or a repeat of it."""
    taken = set(readings)
    header_line = rows[header.position].written.strip() if header else None

    others = []
    for index, row in enumerate(rows):
        is_header = row.written.strip() == header_line
        if not (index in taken or is_header or _RULED_LINE.fullmatch(row.written)):
            others.append(index)
    return others


def _is_plain_reading(row: TextRow) -> bool:
    """Whether a row has two numbers, and is neither a setting like `Lat: 47` nor a sentence."""
    if row.is_comment or len(row.numeric_columns) < 2 or _ABOUT_THE_PLACE.match(row.written):
        return False

    first, second = row.numeric_columns[:2]
    labels = [cell for cell in row.cells[:first] if cell]
    cells_between = second - first - 1
    is_sentence = row.delimiter == " " and (len(labels) > 1 or cells_between > 1)
    is_setting = bool(labels) and labels[0].endswith((":", "="))
    return not is_sentence and not is_setting


def _is_labelled_reading(row: TextRow) -> bool:
    """Whether a row is a reading if its first cell is a label, be that "#3" or "Location 2"."""
    if is_surely_comment(row.written):
        return False
    return row.delimiter != " " and len(row.numeric_columns) > 1


def _with_units(texts: list[str], units: list[str], units_row: TextRow, name: str) -> list[str]:
    """The headings, each followed by the unit that stands under it in a second row."""
    if any(units[len(texts) :]):
        raise units_row.unreadable(name)
    pairs = zip_longest(texts, units[: len(texts)], fillvalue="")
    return [f"{text} {unit}".strip() for text, unit in pairs]


def _is_word(cell: str) -> bool:
    """Whether a cell is a word, and too long to be a compass point or a mistyped angle."""
    return cell.isalpha() and len(cell) > 3


def _is_mistyped_reading(row: TextRow, typical: TextRow) -> bool:
    """Whether a line beside the readings is one with a typing error, and no title or legend."""
    cells = row.filled_cells
    if number(cells[0]) is not None:
        is_title = row.delimiter == " " and len(cells) > 1 and _is_word(cells[1])
        return is_number_within(cells[0], 360) and not is_title
    if SETTING.match(row.written):
        return False

    as_wide_as_readings = len(row.cells) == len(typical.cells)
    if row.delimiter != " " and as_wide_as_readings and len(row.cells) > 2:
        return any(is_number_within(row.cell(column), 360) for column in typical.numeric_columns)

    if len(cells) != 2:
        return False
    azimuth, elevation = cells
    may_be_azimuth = len(azimuth) <= _LONGEST_MISTYPED_AZIMUTH and not _is_word(azimuth)
    return may_be_azimuth and is_number_within(elevation, 90)


def _may_be_reading(
    row: TextRow, typical: TextRow, *, above_header: bool, past_titles: bool
) -> bool:
    """Whether a row that is left out looks enough like a reading to deserve a warning.

    `past_titles` says that it lies under the header, or under the last reading.
    """
    same_columns = row.numeric_columns == typical.numeric_columns
    has_two_numbers = len(row.numeric_columns) > 1
    if row.is_comment:  # It may be a label, as in "#3,120,25".
        readings_have_labels = typical.numeric_columns[0] > 0
        return readings_have_labels and same_columns and row.cells[0] != "#"
    if _ABOUT_THE_PLACE.match(row.written) and not (past_titles and has_two_numbers):
        return False
    if above_header:
        return same_columns or (has_two_numbers and row.is_all_numbers)

    words = re.findall(r"[^\s,;|]+", row.written)
    angles = [word for word in words if is_number_within(word, 360)]
    if setting := SETTING.match(row.written):
        key_is_compass_point = setting[1].strip().upper() in COMPASS_DEG
        return len(angles) > 1 or (len(angles) == 1 and key_is_compass_point)

    has_cells = past_titles and row.delimiter != " " and len(row.cells) > 1
    is_garbled_pair = len(words) > 1 and all(re.search("[0-9]", word) for word in words[:2])
    return bool(angles) or has_cells or is_garbled_pair


def _shortened(warnings: list[str], name: str) -> list[str]:
    """The warnings, or if they are many, the first ones and a count of the rest."""
    if len(warnings) <= _MOST_WARNINGS:
        return warnings
    shown = warnings[: _MOST_WARNINGS - 1]
    rest = len(warnings) - len(shown)
    return [*shown, f"{name}: {rest} more such lines are not taken as readings"]


def _without_padding(rows: list[TextRow], texts: list[str]) -> tuple[list[TextRow], list[str]]:
    """Readings and headings without the empty cells that come of lining columns up with tabs."""
    if not _tabs_are_padding(rows, texts):
        return rows, texts
    rows = [replace(row, cells=row.filled_cells) if row.delimiter == "\t" else row for row in rows]
    return rows, [text for text in texts if text]


def _tabs_are_padding(rows: list[TextRow], texts: list[str]) -> bool:
    """Whether even the widest rows have empty cells, which is not so in a spreadsheet's export."""
    tabbed = [row.cells for row in rows if row.delimiter == "\t"]
    if not tabbed:
        return False

    header = list(texts)
    if header and not header[0]:
        header[0] = "index"  # pandas gives its column of row numbers no heading.
    lines = [header, *tabbed]
    widest = max(len(cells) for cells in lines)
    return not any(len(cells) == widest and all(cells) for cells in lines)
