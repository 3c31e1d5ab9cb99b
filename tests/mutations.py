"""Seeded damage of the kinds that disks, links, editors and fingers do."""

import re

_MARKS = b"0123456789eE+-.,:;\"'<>[]{}&#*%=/ \t\r\n\x00\x1a\xb0\xff"
_ODD_WORDS = [
    *["", "0", "-0", "-1", "90", "360", "99999", "1e9", "1e38", "1e308", "1e999", "1e-320"],
    *["nan", "inf", "NaN", "-Infinity", "null", "true", "[]", "{}", '""', "[[1]]", "1_0", "."],
    *["9" * 20, "9" * 400, "9" * 5000, "²", "٣", "½", "−1", "İ", "\\u0000", "\\ud800", "~nobody"],
]
_WORD = re.compile(rb'[-+]?[0-9][0-9.]*|"[^"\n]*"|[A-Za-z_]+')


def mutated(content, rng):
    """Bytes with up to six changes, each of a byte, a word, a line or the end."""
    for _ in range(rng.choice([1, 1, 1, 2, 3, 6])):
        start = stop = rng.randrange(len(content) + 1)
        kind, new = rng.choice(["byte", "marks", "word", "word", "word", "line", "end"]), b""
        if kind == "byte":
            stop, new = start + 1, rng.randbytes(1)
        elif kind == "marks":
            stop += rng.choice([0, 1, 1, 1, 4, 40])
            new = bytes(rng.choices(_MARKS, k=rng.randrange(4)))
        elif kind == "word" and (words := list(_WORD.finditer(content))):
            start, stop = rng.choice(words).span()
            new = rng.choice(_ODD_WORDS).encode() if rng.random() < 0.8 else rng.choice(words)[0]
            if rng.random() < 0.3:  # Formats with fixed columns look no further otherwise.
                new = new.rjust(stop - start)[: stop - start]
        elif kind == "line":
            start, stop = content.rfind(b"\n", 0, start) + 1, content.find(b"\n", start) + 1
            stop = stop or len(content)
            other = rng.choice(content.splitlines(keepends=True) or [b""])
            new = rng.choice([b"", other, other + content[start:stop]])
        elif kind == "end":
            stop, new = len(content), rng.choice([b"", bytes(512), content])
        content = content[:start] + new + content[stop:]
    return content
