"""What the unpacker finds in whole files, and how it streams them."""

import io
import random
import subprocess
import sys
import tarfile
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from packed_files import ARCHIVERS, COMPRESSORS, PACKINGS, packed, tarred, zipped
from skydop_engine.errors import SkydopError
from skydop_engine.packing.limits import UnpackLimits
from skydop_engine.packing.unpacker import read_single, read_whole, unpack, unpack_bytes

LIMITS = UnpackLimits(size_mb=8, files=1000)
# It is longer than a chunk, and than the head of a .Z file that is unpacked apart.
TEXT = random.Random(1).randbytes(200_000).hex().encode()


def contents(content):
    return {file.name: file.content for file in read_whole(content, "outer", LIMITS)}


def only_member(content, packing):
    (member,) = unpack_bytes(packed("a.txt", content, packing)[1], "outer", LIMITS)
    return member


class CountedFile:
    """Opens a file in memory, and counts the bytes that are read of it."""

    def __init__(self, content):
        self.content = content
        self.read_bytes = 0

    def open(self):
        file = self

        class Stream(io.BytesIO):
            def read(self, size=-1):
                content = super().read(size)
                file.read_bytes += len(content)
                return content

        return Stream(self.content)


@pytest.mark.parametrize("packing", PACKINGS)
def test_a_member_is_read_in_chunks_from_any_offset_and_any_number_of_times(packing):
    member = only_member(TEXT, packing)
    assert member.head(100) == TEXT[:100]
    for offset in (300_001, 0, len(TEXT)):
        chunks = list(member.chunks(5000, offset))
        assert b"".join(chunk.content for chunk in chunks) == TEXT[offset:]
        assert all(0 < len(chunk.content) <= 5000 for chunk in chunks)


@pytest.mark.parametrize("packing", PACKINGS)
def test_the_share_read_rises_to_one(packing):
    shares = [chunk.share for chunk in only_member(TEXT, packing).chunks(5000)]
    assert shares == sorted(shares)
    assert 0 < shares[0] < 0.6
    assert shares[-1] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("packing", PACKINGS)
@pytest.mark.parametrize("content", [b"", b"x"])
def test_an_empty_or_tiny_file_is_unpacked(packing, content):
    assert read_single(packed("a", content, packing)[1], "outer", LIMITS) == content


@pytest.mark.parametrize("content", [b"", b"PK", b"\x1f", b" " * 257 + b"ustar" + b" " * 300])
def test_a_plain_file_is_its_own_member_whatever_its_name(content):
    (member,) = unpack_bytes(content, "a.tar.gz", LIMITS)
    assert (member.name, member.depth, member.size_bytes) == ("a.tar.gz", 0, len(content))
    assert member.head(1000) == content


def test_members_come_in_order_with_their_routes_through_nested_archives():
    inner = COMPRESSORS["gz"](tarred({"x/b": b"2", "c.xz": COMPRESSORS["xz"](b"3")}))
    content = zipped({"day/a": b"1", "more.tgz": inner, "d": b"44"})
    members = unpack_bytes(content, "outer", UnpackLimits(size_mb=1, files=4, depth=4))
    assert [(m.name, m.route, m.depth, m.size_bytes, m.head(9)) for m in members] == [
        ("a", ("day/a",), 1, 1, b"1"),
        ("b", ("more.tgz", "x/b"), 3, 1, b"2"),
        ("c.xz", ("more.tgz", "c.xz"), 4, None, b"3"),
        ("d", ("d",), 1, 2, b"44"),
    ]


@pytest.mark.parametrize("archive", ARCHIVERS.values())
def test_folders_links_and_hidden_files_are_left_out(archive):
    files = {"day/": b"", "__MACOSX/day/._a": b"fork", "day/.DS_Store": b"", "day/a": b"1"}
    assert contents(archive(files)) == {"a": b"1"}


@pytest.mark.parametrize(
    "method", [zipfile.ZIP_STORED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA, zipfile.ZIP_ZSTANDARD]
)
def test_a_zip_file_may_use_any_usual_method(method):
    assert contents(zipped({"a": TEXT}, method)) == {"a": TEXT}


@pytest.mark.parametrize("tar_format", [tarfile.GNU_FORMAT, tarfile.PAX_FORMAT])
def test_a_tar_file_may_have_long_and_accented_names(tar_format):
    name = "Győr" * 40
    assert contents(tarred({name: b"1"}, tar_format)) == {name: b"1"}


def test_files_that_were_joined_are_read_to_the_end():
    first, second, third = (COMPRESSORS[kind](kind.encode()) for kind in ("gz", "bz2", "xz"))
    assert contents(first + second + bytes(20_000) + third + bytes(4)) == {"outer": b"gzbz2xz"}
    assert contents(tarred({"a": b"1"}) + tarred({"b": b"2"})) == {"a": b"1", "b": b"2"}


def test_the_skippable_frames_of_a_zstd_file_are_passed_over():
    skippable = bytes.fromhex("502a4d18 04000000") + b"size"  # RFC 8878, 3.1.2.
    first, second = COMPRESSORS["zst"](b"1"), COMPRESSORS["zst"](b"2")
    assert contents(skippable + first + skippable + second + skippable) == {"outer": b"12"}


@pytest.mark.parametrize(
    ("ending", "module"), [("bz2", "bz2"), ("xz", "lzma"), ("zst", "compression.zstd")]
)
def test_a_python_that_lacks_a_decompressor_says_so_and_still_reads_zip(ending, module):
    script = f"""
import sys
sys.modules[{module!r}] = None
from skydop_engine.packing.limits import UnpackLimits
from skydop_engine.packing.unpacker import read_single
assert read_single({zipped({"a": b"1"})!r}, "a", UnpackLimits(1, 1)) == b"1"
read_single({COMPRESSORS[ending](b"1")!r}, "a", UnpackLimits(1, 1))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "SkydopError: this Python was built without" in done.stderr


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"7z\xbc\xaf\x27\x1c", "outer is packed with 7-Zip; unpack it first"),
        (b"Rar!\x1a\x07", "outer is packed with RAR"),
        (zipped({"a.rar": b"Rar!\x1a\x07"}), "a.rar is packed with RAR"),
        (zipped({"xl/workbook.xml": b"", "a": b""}), "outer is a spreadsheet; save it as CSV"),
        (zipped({"content.xml": b""}), "outer is a spreadsheet"),
        (zipped({"a": b"", "b": b""}), "outer holds 2 files; unpack it, and give one of them"),
    ],
    ids=["7z", "rar", "rar in zip", "xlsx", "ods", "two"],
)
def test_what_is_not_unpacked_is_named(content, cause):
    with pytest.raises(SkydopError, match=cause):
        read_single(content, "outer", LIMITS)


def test_a_spreadsheet_beside_other_files_stays_as_it_is():
    files = {"a": b"1", "notes.xlsx": zipped({"xl/workbook.xml": b""})}
    assert contents(zipped(files)) == files


@pytest.mark.parametrize("packing", ["gz", "xz", "zst", "zip", "tar", "gz.zip", "zip.tar"])
def test_the_head_of_a_file_costs_neither_the_rest_nor_scratch_space(packing):
    text = random.Random(1).randbytes(800_000).hex().encode()  # zstd would fold up repeats.
    file = CountedFile(packed("a", text, packing)[1])
    (member,) = unpack(file.open, "outer", LIMITS, new_scratch=pytest.fail)
    assert member.head(100) == text[:100]
    assert file.read_bytes < len(file.content) / 4


def test_the_directory_of_a_zip_file_is_read_once_for_all_its_members():
    file = CountedFile(zipped({f"{minute}.nmea": b"$GPGGA" for minute in range(300)}))
    members = unpack(file.open, "outer", LIMITS)
    assert [member.head(9) for member in members] == [b"$GPGGA"] * 300
    assert file.read_bytes < 3 * len(file.content)


@pytest.mark.parametrize("packing", ["zip", "tar", "tgz", "zip.gz"])
def test_threads_may_read_one_member_at_once(packing):
    member = only_member(TEXT, packing)

    def read(offset):
        return b"".join(chunk.content for chunk in member.chunks(500, offset))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(read, range(4))) == [TEXT[offset:] for offset in range(4)]


def test_scratch_space_is_closed_once_its_members_are_dropped():
    scratch = io.BytesIO()
    file = CountedFile(packed("a", TEXT, "tgz")[1])
    members = unpack(file.open, "outer", LIMITS, lambda: scratch)
    assert not scratch.closed
    del members
    assert scratch.closed
