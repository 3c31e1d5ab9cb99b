"""Small files that would unpack to fill the memory or the disk."""

import io
import random
import tarfile
import tracemalloc

import pytest

from packed_files import ARCHIVERS, COMPRESSORS, PACKINGS, packed, tarred, zipped
from skydop_engine.errors import SkydopError
from skydop_engine.packing.limits import UnpackLimits
from skydop_engine.packing.unpacker import read_single, read_whole, unpack

MB = 1 << 20
ONE_MB = UnpackLimits(size_mb=1, files=3)
COMPRESSING = [packing for packing in PACKINGS if packing != "tar"]


@pytest.mark.parametrize("packing", COMPRESSING)
def test_a_bomb_is_refused_before_it_fills_the_memory(packing):
    bomb = packed("a", bytes(12 * MB), packing)[1]
    tracemalloc.start()
    try:
        with pytest.raises(SkydopError, match="unpacks to more than the limit of 1 MB"):
            read_whole(bomb, "outer", ONE_MB)
        _, peak_bytes = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak_bytes < 4 * MB


@pytest.mark.parametrize("packing", [*COMPRESSORS, *ARCHIVERS])
def test_the_limit_of_size_is_exact(packing):
    assert read_single(packed("a", bytes(MB), packing)[1], "outer", ONE_MB) == bytes(MB)
    with pytest.raises(SkydopError, match="limit of 1 MB"):
        read_single(packed("a", bytes(MB + 1), packing)[1], "outer", ONE_MB)


def test_files_that_are_read_whole_share_the_limit():
    with pytest.raises(SkydopError, match="outer unpacks to more than the limit of 1 MB"):
        read_whole(zipped({"a": bytes(600_000), "b": bytes(600_000)}), "outer", ONE_MB)


def test_nested_archives_share_the_limit_of_scratch_space():
    inner = packed("a", bytes(600_000), "tgz")[1]
    content = zipped({"a.tgz": inner, "b.tgz": inner})
    with pytest.raises(SkydopError, match="outer unpacks to more than the limit of 1 MB"):
        unpack(lambda: io.BytesIO(content), "outer", ONE_MB)


@pytest.mark.parametrize("packing", ["Z", "tgz", "tar.zip"])
def test_scratch_space_may_have_a_lower_limit_than_what_is_streamed(packing):
    limits = UnpackLimits(size_mb=9, files=1, scratch_mb=1)
    assert read_single(COMPRESSORS["gz"](bytes(2 * MB)), "outer", limits) == bytes(2 * MB)
    with pytest.raises(SkydopError, match="outer holds over 1 MB; unpack it first"):
        read_single(packed("a", bytes(2 * MB), packing)[1], "outer", limits)


@pytest.mark.parametrize("packing", COMPRESSING)
def test_the_ratio_is_to_the_outermost_file_and_spares_ordinary_text(packing):
    limits = UnpackLimits(size_mb=9, files=1, ratio=20, any_ratio_bytes=50_000)
    text = random.Random(1).randbytes(100_000).hex().encode()
    assert read_single(packed("a", text, packing)[1], "outer", limits) == text
    with pytest.raises(SkydopError, match="unpacks to over 20 times its size"):
        read_single(packed("a", bytes(2 * MB), packing)[1], "outer", limits)


@pytest.mark.parametrize("packing", ["gz.gz.gz.gz", "zip.zip.zip.zip", "tgz.tgz"])
def test_a_fourth_layer_is_refused(packing):
    with pytest.raises(SkydopError, match="outer has archives inside archives"):
        read_whole(packed("a", b"1", packing)[1], "outer", ONE_MB)


@pytest.mark.parametrize("archive", ARCHIVERS.values())
def test_files_are_counted_across_nested_archives(archive):
    pair = archive({"a": b"1", "b": b"2"})
    assert len(read_whole(archive({"x": pair, "y": b"3"}), "outer", ONE_MB)) == 3
    with pytest.raises(SkydopError, match="outer holds 4 files, not 1 to 3"):
        read_whole(archive({"x": pair, "y": pair}), "outer", ONE_MB)
    with pytest.raises(SkydopError, match="outer holds 0 files"):
        read_whole(archive({}), "outer", ONE_MB)


def test_entries_that_are_not_files_cannot_go_on_for_ever():
    folder = tarfile.TarInfo("day")
    folder.type = tarfile.DIRTYPE
    with pytest.raises(SkydopError, match="too many entries"):
        read_whole(folder.tobuf() * 11_000 + tarred({"a": b"1"}), "outer", ONE_MB)
