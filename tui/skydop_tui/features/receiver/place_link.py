"""Ties the session's place to a receiver's, and knows when the user has gone elsewhere."""

from dataclasses import replace
from typing import NamedTuple

from skydop_engine.geodesy.observer import Observer
from skydop_engine.masks.mask import Mask
from skydop_engine.receiver.nearness import ground_distance_m, same_site
from skydop_tui.inputs.masks import MaskChanges
from skydop_tui.inputs.receiver import receiver_place
from skydop_tui.inputs.scene import receiver_mask_changes
from skydop_tui.kit.state.session import Session
from skydop_tui.notation.receivers import NO_POSITION

_MOVED_M = 200.0  # The place moves only past this, or every fix would make a new scene.


class _MaskState(NamedTuple):
    """The user's changes to the mask, and the mask as it was last saved."""

    changes: MaskChanges
    kept_mask: Mask


class PlaceLink:
    """The session goes where the receiver goes, unless the user has given or chosen a place.

    A receiver that gives no position is taken to be where the session began.
    """

    def __init__(self, session: Session, *, place_given: bool) -> None:
        self._session = session
        self._start = session.place
        self._given = session.place if place_given else None
        self._followed = None if place_given else session.place
        self.position: Observer | None = None
        self.away = False
        """Whether the session's place is another site, over which the receiver's sky is not."""

        changes = receiver_mask_changes(session.scenario.mask_changes)
        self._open_sky = _MaskState(changes, changes.applied_to(None))
        # What the session had when it was last at the receiver.
        self._last_place = replace(session.place, mask=None)
        self._last_mask = self._open_sky

    @property
    def is_unknown(self) -> bool:
        """Whether nothing says where the receiver is."""
        return self.position is None and self._given is None

    def update(self, reported: Observer | None) -> None:
        session = self._session
        if reported is not None:
            if session.place == self._followed and self._has_left_place(reported):
                session.move_to(receiver_place(reported))
            self.position = reported

        self.away = not same_site(self.position or self._start.observer, session.place.observer)
        self._followed = None if self.away or session.place == self._given else session.place
        if not self.away:
            self._last_place = session.place
            self._last_mask = _MaskState(session.scenario.mask_changes, session.scenario.kept_mask)

        # The status line shows an activity in the place's stead, which here is only assumed.
        if self.is_unknown and not self.away:
            session.notices.offer_activity(NO_POSITION)
        else:
            self.release()

    def _has_left_place(self, reported: Observer) -> bool:
        place = self._session.place
        if place == receiver_place(place.observer):
            return ground_distance_m(reported, place.observer) > _MOVED_M
        is_first_fix = self.position is None
        return is_first_fix or not same_site(reported, place.observer)

    def release(self) -> None:
        self._session.notices.withdraw_activity(NO_POSITION)

    def go_back(self) -> None:
        """Return to the receiver, and to the mask that it had unless an unsaved one is in force."""
        if not self.away:
            return
        session = self._session
        place = self._last_place
        mask = self._last_mask
        if self.position is not None and not same_site(self.position, place.observer):
            if place.mask is not None:  # The receiver has left that site and its obstacles.
                mask = self._open_sky
            place = receiver_place(self.position)

        if session.scenario.unsaved and session.scene.mask != mask.changes.applied_to(place.mask):
            session.move_to(replace(place, mask=None))
        else:
            session.return_to(place, mask.changes, mask.kept_mask)
        self._followed = None if place == self._given else session.place
        self.away = False
