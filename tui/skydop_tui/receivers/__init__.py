"""Receivers and their logs: ports, files, and replay."""
