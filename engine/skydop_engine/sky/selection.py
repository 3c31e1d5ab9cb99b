"""Which satellites the user wants counted."""

from dataclasses import dataclass, replace

from skydop_engine.orbits.satellite import Satellite, System


@dataclass(frozen=True)
class Selection:
    """A filter on satellites. `systems` and `only` each narrow the choice when given.

    With neither, every satellite counts but SBAS and spares. A spare counts only if `only` has its
    id, or if its system is *other* and `systems` has that. `exclude` and `include` list ids, and
    overrule the rest.
    """

    systems: frozenset[System] | None = None
    only: frozenset[str] | None = None
    exclude: frozenset[str] = frozenset()
    include: frozenset[str] = frozenset()

    def admits(self, satellite: Satellite) -> bool:
        """Whether a satellite is counted."""
        if satellite.id in self.exclude:
            return False
        if satellite.id in self.include:
            return True
        if self.systems is None and self.only is None:
            return satellite.system is not System.SBAS and not satellite.spare
        if satellite.spare and self.only is None and satellite.system is not System.OTHER:
            return False
        in_systems = self.systems is None or satellite.system in self.systems
        in_only = self.only is None or satellite.id in self.only
        return in_systems and in_only

    def toggled(self, satellite: Satellite) -> Selection:
        """The selection with this satellite switched from counted to excluded, or back."""
        ids = {satellite.id}
        no_exception = replace(self, exclude=self.exclude - ids, include=self.include - ids)
        if no_exception.admits(satellite) != self.admits(satellite):
            return no_exception
        if self.admits(satellite):
            return replace(no_exception, exclude=no_exception.exclude | ids)
        return replace(no_exception, include=no_exception.include | ids)
