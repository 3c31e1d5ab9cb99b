"""The one error that users are meant to see."""

from collections.abc import Collection, Iterable
from types import UnionType


class SkydopError(ValueError):
    """Bad input. The message is a whole explanation, fit to show as it is."""


def require_between(name: str, value: float, low: float, high: float, unit: str = "") -> None:
    """Raise SkydopError, naming the quantity, if a value is outside low..high or is NaN."""
    if not low <= value <= high:
        raise SkydopError(f"{name} must be from {low:.10g} to {high:.10g}{unit}, not {value:.10g}")


class ArgumentTypeError(SkydopError, TypeError):
    """An argument of the wrong type was given to the library."""


def require_type(name: str, value: object, kind: type | UnionType, wanted: str) -> None:
    """Raise, naming the argument, unless a value is an instance of `kind`."""
    if not isinstance(value, kind):
        raise ArgumentTypeError(f"{name} must be {wanted}, not {type(value).__name__}")


def require_numbers(**values: object) -> None:
    """Raise, naming the argument, unless each value is one number."""
    for name, value in values.items():
        # numpy's strings and its arrays of any size have `__float__` too.
        is_numeric = hasattr(value, "__float__") and not isinstance(value, str)
        is_single = getattr(value, "size", 1) == 1
        if not (is_numeric and is_single):
            raise ArgumentTypeError(f"{name} must be a number, not {type(value).__name__}")


def require_pairs(name: str, pairs: Iterable[object], quantity: str = "angle") -> None:
    """Raise, naming the argument and its quantity, unless it holds only pairs of numbers."""
    require_type(name, pairs, Iterable, "pairs of numbers")
    for pair in pairs:
        if not isinstance(pair, Collection) or isinstance(pair, str) or len(pair) != 2:
            raise ArgumentTypeError(f"{name} must hold pairs of numbers, not {pair!r:.40}")
        for value in pair:
            require_numbers(**{f"each {quantity} of {name}": value})
