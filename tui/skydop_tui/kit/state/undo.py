"""Undo and redo for the editors."""

from skydop_engine.errors import SkydopError


class UndoHistory[T]:
    """A value with undo and redo. If `undone` is given, the first redo restores it."""

    def __init__(self, value: T, undone: T | None = None) -> None:
        self.value = value
        self._undo: list[T] = []
        self._redo = [] if undone is None else [undone]

    def change(self, value: T, merge: bool = False) -> None:
        """Set the value. With `merge`, one undo reverts this change and the one before."""
        if value != self.value:
            if not merge:
                self._undo.append(self.value)
            self._redo.clear()
            self.value = value

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo)

    def undo(self) -> None:
        self._step(self._undo, self._redo, "undo")

    def redo(self) -> None:
        self._step(self._redo, self._undo, "redo")

    def _step(self, source: list[T], target: list[T], verb: str) -> None:
        if not source:
            raise SkydopError(f"there is nothing to {verb}")
        target.append(self.value)
        self.value = source.pop()
