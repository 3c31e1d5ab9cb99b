"""Connections to the outside: downloads and receivers."""
