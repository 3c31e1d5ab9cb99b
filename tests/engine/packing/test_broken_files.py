"""Packed files that are cut off or damaged."""

import errno
import io
import random
import tarfile
import zipfile
from contextlib import suppress

import pytest

from packed_files import COMPRESSORS, PACKINGS, packed, tarred, zipped
from skydop_engine.errors import SkydopError
from skydop_engine.packing.limits import Breakage, BrokenArchiveError, UnpackLimits
from skydop_engine.packing.unpacker import read_single, read_whole, select, unpack, unpack_bytes

LIMITS = UnpackLimits(size_mb=8, files=10)
TEXT = random.Random(1).randbytes(200_000).hex().encode()


def until_broken(member):
    """What a member gives before it raises, and how it is broken."""
    chunks = []
    with pytest.raises(BrokenArchiveError) as raised:
        chunks.extend(member.chunks(1000))
    return b"".join(chunk.content for chunk in chunks), raised.value.breakage


@pytest.mark.parametrize(
    "packing", ["gz", "bz2", "xz", "zst", "tar", "tgz", "tar.xz", "gz.tar", "Z.gz"]
)
def test_a_cut_off_file_gives_its_first_part_and_then_says_so(packing):
    whole = packed("a", TEXT, packing)[1]
    cut = whole[: len(whole) * 2 // 3]
    (member,) = unpack_bytes(cut, "outer", LIMITS)
    kept, breakage = until_broken(member)
    assert breakage is Breakage.CUT_OFF
    assert TEXT.startswith(kept)
    assert len(kept) > 0.45 * len(TEXT)  # bzip2 loses its last block, which is a quarter here.

    (file,) = read_whole(cut, "outer", LIMITS)
    assert (file.content, file.fault.cut_off) == (kept, True)
    with pytest.raises(SkydopError, match="cut off"):
        read_single(cut, "outer", LIMITS)


def test_a_wrong_checksum_is_told_after_all_of_the_content():
    content = COMPRESSORS["gz"](TEXT)[:-8] + bytes(8)
    (member,) = unpack_bytes(content, "outer", LIMITS)
    assert until_broken(member) == (TEXT, Breakage.DAMAGED)


@pytest.mark.parametrize("packing", ["gz", "bz2", "xz", "zst", "zip", "tgz", "gz.tar", "zip.zip"])
def test_a_changed_byte_is_refused_wherever_there_is_a_checksum(packing):
    content = bytearray(packed("a", TEXT, packing)[1])
    content[len(content) // 2] ^= 0x10
    with pytest.raises(SkydopError, match=r"damaged|cannot be read"):
        read_whole(bytes(content), "outer", LIMITS)


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA, zipfile.ZIP_ZSTANDARD])
def test_a_damaged_entry_of_a_zip_file_is_refused_whatever_its_method(method):
    content = bytearray(zipped({"a": TEXT}, method))
    content[31:60] = b"\xff" * 29  # The entry's data follows a header of 30 bytes and its name.
    with pytest.raises(SkydopError, match="outer is a zip file that cannot be read"):
        read_whole(bytes(content), "outer", LIMITS)


def test_stray_bytes_at_the_end_are_counted():
    (file,) = read_whole(COMPRESSORS["gz"](b"1") + b"extra", "outer", LIMITS)
    assert (file.content, file.fault.breakage) == (b"1", Breakage.PART_UNREAD)
    assert str(file.fault) == "outer: the 5 bytes at its end are not read"


def test_the_fault_of_a_member_that_is_not_wanted_is_still_told():
    cut = tarred({"log": b"1", "notes": TEXT})[:100_000]
    (log,) = select(unpack_bytes(cut, "outer", LIMITS), lambda member: member.name == "log")
    assert until_broken(log) == (b"1", Breakage.CUT_OFF)


def test_a_locked_zip_file_is_named():
    content = bytearray(zipped({"a": b"1"}))
    content[content.index(b"PK\x01\x02") + 8] |= 1  # The flag for encryption, in the directory.
    with pytest.raises(SkydopError, match="outer is locked"):
        read_whole(bytes(content), "outer", LIMITS)


def test_a_sparse_file_is_left_out_and_named():
    header = tarfile.TarInfo("holes")
    header.type = tarfile.GNUTYPE_SPARSE
    (file,) = read_whole(header.tobuf(tarfile.GNU_FORMAT) + tarred({"a": b"1"}), "outer", LIMITS)
    assert (file.content, str(file.fault)) == (b"1", "holes is a sparse file, which is not read")


def test_a_false_length_of_a_name_does_not_exhaust_the_memory(tmp_path):
    header = tarfile.TarInfo("name")
    header.type = tarfile.GNUTYPE_LONGNAME
    header.size = 1 << 50
    path = tmp_path / "a.tar"
    path.write_bytes(header.tobuf(tarfile.GNU_FORMAT) + bytes(10_240))
    with pytest.raises(SkydopError, match="outer is a tar file that cannot be read"):
        unpack(lambda: path.open("rb"), "outer", LIMITS)


@pytest.mark.parametrize("packing", ["Z", "tgz"])
def test_a_full_disk_is_named(packing):
    class FullDisk(io.BytesIO):
        def write(self, _):
            raise OSError(errno.ENOSPC, "No space left on device")

    content = packed("a", TEXT, packing)[1]
    with pytest.raises(SkydopError, match="cannot unpack outer to a temporary file: no space left"):
        list(unpack(lambda: io.BytesIO(content), "outer", LIMITS, FullDisk)[0].chunks())


@pytest.mark.parametrize("packing", PACKINGS)
def test_any_damage_gives_content_or_a_message(packing):
    whole = packed("a", TEXT[:300], packing)[1].rstrip(b"\0")
    chance = random.Random(packing)
    for _ in range(100):
        start = chance.randrange(len(whole))
        end = start + chance.choice([0, 1, 4, len(whole)])
        damaged = whole[:start] + chance.randbytes(chance.choice([0, 1, 4])) + whole[end:]
        with suppress(SkydopError):
            assert read_whole(damaged, "outer", LIMITS)
