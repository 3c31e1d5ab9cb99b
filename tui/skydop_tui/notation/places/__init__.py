"""Parsing of places as maps, receivers and people write them."""
