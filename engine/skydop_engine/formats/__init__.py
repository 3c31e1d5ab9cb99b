"""File formats, one a module: bytes in, values out."""
