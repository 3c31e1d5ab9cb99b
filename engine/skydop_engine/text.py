"""Decoding of text files, in any encoding that editors and shells commonly save."""

import codecs
import re
from contextlib import suppress

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # Before UTF-16, whose mark begins this one.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MOST_GUESSES = 200_000
_ASCII = bytes(range(32, 127))
HTML = r"(?i)\A\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)"
# Degree signs in the DOS, Macintosh, Japanese and Chinese code pages.
_OTHER_DEGREE_SIGNS = (b"\xf8", b"\xa1", b"\x81\x8b", b"\xa1\xe3")


def decode(content: bytes, *, guess: bool = True) -> str:
    """Decode to text with plain spaces and line ends, and no byte-order mark.

    Bytes that are not UTF-8 are in the encoding that an XML file declares, or else are taken for
    Windows-1252. Where that could change a number, or without `guess`, they become U+FFFD instead.
    """
    encoding = encoding_of(content)
    text = content.decode(encoding, errors="replace")
    if guess and encoding == "utf-8" and 0 < text.count("\ufffd") < _MOST_GUESSES:
        text = _as_declared(content) or re.sub(
            "[\udc80-\udcff]+", _guessed, content.decode(errors="surrogateescape")
        )
    text = text.replace("\ufeff", "").replace("\u00a0", " ").removesuffix("\x1a")  # DOS's end.
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def failed_download(start: str) -> str | None:
    """What a file is, as the rest of a sentence, if it is what a failed download leaves."""
    if re.match(HTML, start):
        return "is an HTML page; the server that it came from may want you to log in"
    return None if start.strip() else "is empty"


def encoding_of(content: bytes) -> str:
    """The Unicode encoding that the first bytes of a text suggest."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a byte-order mark, mostly Latin text has three zeros in every four bytes of UTF-32,
    # and a zero in every other byte of UTF-16.
    head = content[:200]
    for offset, encoding in ((0, "utf-32-le"), (3, "utf-32-be")):
        if head.count(0) > 0.7 * len(head) and head[offset::4] and 0 not in head[offset::4]:
            return encoding
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > 0.4 * len(head):
            return encoding
    return "utf-8"


def _as_declared(content: bytes) -> str | None:
    """The text of an XML file in its declared encoding, if that is true and leaves ASCII alone."""
    declared = re.match(rb"""(?i)\s*<\?xml[^>]*encoding\s*=\s*["']([-\w]+)""", content[:200])
    with suppress(LookupError, ValueError):
        if declared and _ASCII.decode().encode(encoding := declared[1].decode()) == _ASCII:
            return content.decode(encoding)
    return None


def _guessed(run: re.Match[str]) -> str:
    """A run of bytes as Windows-1252, unless it could be a part of a number."""
    raw = run[0].encode(errors="surrogateescape")
    guess = raw.decode("cp1252", errors="replace")
    before, after = run.string[run.start() - 1 : run.start()], run.string[run.end() : run.end() + 1]
    if guess in ("°", "º"):
        safe = True
    elif guess.isspace():
        safe = not re.fullmatch(r"[-+0-9.,][0-9.,]", before + after)
    elif raw in _OTHER_DEGREE_SIGNS:
        safe = before.isalpha() or after.isalpha()
    else:  # A dash, a superscript or a fraction could be read as a part of a number.
        starts_number = re.match(r"[.,]?[0-9]", run.string[run.end() : run.end() + 2])
        safe = guess.isalpha() or before.isalpha() or not (before.isdigit() or starts_number)
    return guess if safe else "\ufffd" * len(raw)
