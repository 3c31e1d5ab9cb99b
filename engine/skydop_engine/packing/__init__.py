"""The one unpacker of gzip, bzip2, xz, zstd, .Z, zip and tar files. Start at `unpacker.unpack`.

It reads the binary streams that it is handed, a chunk at a time, and never opens a path.
"""
