"""Ties the session's place to a receiver's, and knows when the user has gone elsewhere."""

from dataclasses import replace
from typing import NamedTuple

from skydop_engine.geodesy.observer import Observer
from skydop_engine.masks.mask import Mask
from skydop_engine.receiver.nearness import ground_distance_m, same_site
from skydop_tui.inputs.masks import MaskChanges
from skydop_tui.inputs.places import Place
from skydop_tui.inputs.receiver import receiver_place
from skydop_tui.kit.state.session import Session
from skydop_tui.notation.receivers import NO_POSITION

_MOVED_M = 200.0  # The place moves only past this, or every fix would make a new scene.


class _Stay(NamedTuple):
    """The session's place and mask when it was last at the receiver."""

    place: Place
    changes: MaskChanges
    kept_mask: Mask


class Tether:
    """The session goes where the receiver goes, unless the user has given or chosen a place.

    A receiver that gives no position is taken to be where the session began.
    """

    def __init__(self, session: Session, place_given: bool) -> None:
        self._session, self._start = session, session.place
        self._given = session.place if place_given else None
        self.position: Observer | None = None
        self.away = False
        """Whether the session's place is another site, over which the receiver's sky is not."""
        changes = session.scenario.mask_changes
        changes = replace(changes, cutoff_deg=changes.cutoff_deg or 0.0, from_scratch=True)
        self._bare = _Stay(replace(session.place, mask=None), changes, changes.applied_to(None))
        self._stay = self._bare
        self._followed: Place | None = None if place_given else session.place

    @property
    def unplaced(self) -> bool:
        """Whether nothing says where the receiver is."""
        return self.position is None and self._given is None

    def update(self, reported: Observer | None) -> None:
        session, first_fix = self._session, self.position is None
        self.position = reported or self.position
        if reported is not None and session.place == self._followed:
            if session.place == receiver_place(session.place.observer):
                moved = ground_distance_m(reported, session.place.observer) > _MOVED_M
            else:
                moved = first_fix or not same_site(reported, session.place.observer)
            if moved:
                session.move_to(receiver_place(reported))
        self.away = not same_site(self.position or self._start.observer, session.place.observer)
        self._followed = None if self.away or session.place == self._given else session.place
        if not self.away:
            self._stay = _Stay(
                session.place, session.scenario.mask_changes, session.scenario.kept_mask
            )
        # The status line shows an activity in the place's stead, which here is only assumed.
        if self.unplaced and not self.away:
            session.notices.offer_activity(NO_POSITION)
        else:
            self.release()

    def release(self) -> None:
        self._session.notices.withdraw_activity(NO_POSITION)

    def go_back(self) -> None:
        """Return to the receiver, and to the mask that it had unless an unsaved one is in force."""
        session, (place, changes, kept_mask) = self._session, self._stay
        if not self.away:
            return
        if self.position is not None and not same_site(self.position, place.observer):
            if place.mask is not None:  # The receiver has left that site and its obstacles.
                _, changes, kept_mask = self._bare
            place = receiver_place(self.position)
        if session.scenario.unsaved and session.scene.mask != changes.applied_to(place.mask):
            session.move_to(replace(place, mask=None))
        else:
            session.return_to(place, changes, kept_mask)
        self._followed, self.away = None if place == self._given else session.place, False
