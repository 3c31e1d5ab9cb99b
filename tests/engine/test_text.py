"""Decoding keeps names, and no guess about a code page changes a number."""

import pytest

import orbit_files as own
from skydop_engine import read_orbits
from skydop_engine.text import decode

NAME = "ØRSTED – Café ü2"


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-16-le", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("write", [own.omm_csv, own.tle])
def test_a_catalogue_keeps_its_names(write, encoding):
    orbits, warnings = read_orbits(write(own.omm_rows([NAME])).encode(encoding))
    assert (orbits.satellites[0].name, warnings) == (NAME, [])


def test_the_end_mark_of_dos_is_dropped():
    assert decode(b"5\r\n6\r\n\x1a") == "5\n6\n"


@pytest.mark.parametrize(("name", "encoding"), [("Луч 5", "cp1251"), ("北斗三号", "gbk")])
def test_names_in_a_code_page_that_cannot_be_told_get_a_warning(name, encoding):
    text = own.omm_csv(own.omm_rows([name]))
    assert "save it as UTF-8" in read_orbits(text.encode(encoding))[1][0]
    assert read_orbits(text.encode())[1] == []


@pytest.mark.parametrize(
    ("declared", "saved"), [("windows-1251", "cp1251"), ("Shift_JIS", "sjis"), ("latin1", "utf-8")]
)
def test_xml_is_in_the_encoding_that_it_declares_unless_it_is_utf_8(declared, saved):
    text = own.omm_xml().replace("UTF-8", declared).replace("NAVSTAR 99", "Луч 5")
    assert read_orbits(text.encode(saved))[0].satellites[2].name == "Луч 5"


@pytest.mark.parametrize("declared", ["UTF-8", "UTF-16", "rot13", "no-such"])
def test_a_false_declaration_is_passed_over(declared):
    text = f'<?xml version="1.0" encoding="{declared}"?><a>Höhe</a>'
    assert decode(text.encode("cp1252")) == text


def test_joined_files_may_differ_in_encoding():
    assert decode("Höhe\n".encode() + "Höhe 5°\n".encode("cp1252")) == "Höhe\nHöhe 5°\n"


@pytest.mark.parametrize(
    "content", [b"1\xa0234", b"-\xa05", b"\x965", b"\x96.5", b"2\xbd", b"10\xb2", b"12 \xf8"]
)
def test_a_byte_in_or_beside_a_number_is_not_guessed(content):
    assert decode(content) == content.decode("ascii", "replace")
