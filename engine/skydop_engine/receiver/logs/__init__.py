"""Logs of any format and packing, in one file or many: read through once, or sought in."""
