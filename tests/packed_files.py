"""Packed files of our own making, by the standard library and ncompress."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
from compression import zstd

import ncompress


def zipped(files, method=zipfile.ZIP_DEFLATED):
    """A zip archive of contents by their paths."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path, content in files.items():
            archive.writestr(zipfile.ZipInfo(path), content, method)
    return packed.getvalue()


def tarred(files, tar_format=tarfile.PAX_FORMAT):
    """A tar archive of contents by their paths, after a link that leads nowhere."""
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w", format=tar_format) as archive:
        link = tarfile.TarInfo("latest")
        link.type = tarfile.SYMTYPE
        link.linkname = "nowhere"
        archive.addfile(link)
        for path, content in files.items():
            entry = tarfile.TarInfo(path)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


_ZSTD_CHECKSUM = {zstd.CompressionParameter.checksum_flag: 1}  # As the zstd command writes.
COMPRESSORS = {
    "gz": lambda content: gzip.compress(content, 6, mtime=0),
    "bz2": lambda content: bz2.compress(content, 1),
    "xz": lambda content: lzma.compress(content, preset=0),
    "zst": lambda content: zstd.compress(content, options=_ZSTD_CHECKSUM),
    "Z": ncompress.compress,
}
ARCHIVERS = {"zip": zipped, "tar": tarred}
PACKINGS = [
    *COMPRESSORS,
    *ARCHIVERS,
    *("tgz", "tar.bz2", "tar.xz", "tar.zst", "tar.Z"),
    *("Z.gz", "gz.zip", "Z.tar", "zip.gz", "zip.zip", "zip.tar", "gz.tgz", "tgz.zip"),
]
"""Each is a file's ending, which names its layers from the innermost."""


def packed(name, content, packing):
    """The name and the content of a file once it is packed. An archive has it in a folder."""
    for layer in packing.replace("tgz", "tar.gz").split("."):
        if layer in ARCHIVERS:
            content = ARCHIVERS[layer]({f"day/{name}": content})
        else:
            content = COMPRESSORS[layer](content)
        name = f"{name}.{layer}"
    return name.replace(".tar.gz", ".tgz"), content
