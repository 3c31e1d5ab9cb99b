"""The engine opens no file. The import contract cannot show that, since it lets in `io`."""

import ast
import pickle
import subprocess
import sys

from packed_files import PACKINGS, packed
from samples import ROOT, yuma_almanac

IN_MEMORY = {"BytesIO", "RawIOBase", "SEEK_SET", "SEEK_CUR", "SEEK_END"}
# An audit hook cannot be removed, so it gets a process of its own.
WATCHED_READING = """
import pickle, sys
from skydop_engine import read_orbits

def read_all():
    return {len(read_orbits(content)[0].satellites) for content in files}

files = pickle.load(sys.stdin.buffer)
read_all()  # Imports open files, so they come first.
opened = []
sys.addaudithook(lambda event, details: event == "open" and opened.append(details[0]))
print(read_all(), opened)
open(sys.executable, "rb").close()
print(len(opened))
"""


def test_the_source_names_no_way_to_open_a_path():
    for path in (ROOT / "engine").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            match node:
                case ast.Name(id=name):
                    assert name != "open", path
                case ast.ImportFrom(module="io", names=names):
                    assert {alias.name for alias in names} <= IN_MEMORY, path
                case ast.Attribute(value=ast.Name(id="io"), attr=name):
                    assert name in IN_MEMORY, path


def test_unpacking_opens_no_file_not_even_a_temporary_one():
    content = yuma_almanac().encode() + b" " * 300_000  # A .Z file this long needs scratch space.
    files = [packed("a.alm", content, packing)[1] for packing in PACKINGS]
    result = subprocess.run(
        [sys.executable, "-c", WATCHED_READING], input=pickle.dumps(files), capture_output=True
    )
    assert result.stdout.decode().splitlines() == ["{24} []", "1"], result.stderr
