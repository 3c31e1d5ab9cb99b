"""Turns of phrase that the engine's messages and the interface share."""


def counted(count: int, noun: str) -> str:
    """A number and its noun, as in "1 window" or "3 windows"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
