"""How much may be sent now.

SSH buffers megabytes, so a write never blocks until minutes of frames are queued. Instead the
terminal is asked for its cursor position now and then. Each answer shows that all before the
question has arrived, and only a small window of bytes is left unanswered.
"""

import math
from collections import deque
from typing import NamedTuple

QUERY = "\x1b[6n"
_FIRST_WINDOW, _LEAST_WINDOW, _MOST_WINDOW = 1000, 500, 60_000
_CLEAR_S, _CLOGGED_S = 0.15, 0.8  # Of waiting in queues, beyond the link's own delay.
_LEAST_SEND = 150
_PAYLOAD_SHARE = 0.75  # The rest goes on packets and encryption.
_BURST_S = 0.5
_LOST_AFTER_S, _SLOWEST_B_S = 10.0, 100.0


class _Question(NamedTuple):
    sent: int
    at_s: float


class Pacer:
    def __init__(self, bandwidth_bit_s: float | None, patience_s: float) -> None:
        """A terminal that has not answered in `patience_s` is taken never to."""
        self._rate_b_s = None if bandwidth_bit_s is None else bandwidth_bit_s / 8 * _PAYLOAD_SHARE
        self._patience_s = patience_s
        self._questions: deque[_Question] = deque()
        self._sent = self._arrived = self._asked = 0
        self._window = float(_FIRST_WINDOW)
        self._delay_s = math.inf
        self._pressed = False
        self._free_at_s = -math.inf
        self._listening_since_s: float | None = None
        self.answers = False

    @property
    def awaited(self) -> bool:
        return bool(self._questions)

    def listen(self, now_s: float) -> None:
        """From now on, answers are read."""
        self._listening_since_s = now_s

    def _deadline_s(self) -> float:
        """When to stop waiting for the oldest question."""
        if self._listening_since_s is None or not self._questions:
            return math.inf
        if not self.answers:
            return self._listening_since_s + self._patience_s
        oldest = self._questions[0]
        return oldest.at_s + _LOST_AFTER_S + (oldest.sent - self._arrived) / _SLOWEST_B_S

    def room(self, now_s: float) -> float:
        room = self._window - (self._sent - self._arrived)
        if self._listening_since_s is None:
            room = math.inf
        elif now_s >= self._deadline_s():
            room = math.inf
            if self.answers:  # The answer was lost.
                self._questions.clear()
                self._arrived, room = self._sent, self._window
        if self._rate_b_s is not None:
            burst = max(_BURST_S * self._rate_b_s, _LEAST_SEND)
            room = min(room, burst - max(self._free_at_s - now_s, 0) * self._rate_b_s)
        return room if room >= _LEAST_SEND - 1 else 0.0

    def retry_s(self, now_s: float) -> float:
        """How long until there may be room, if no answer comes first."""
        if self._rate_b_s is not None and self._free_at_s > now_s:
            return _LEAST_SEND / self._rate_b_s
        return min(max(self._deadline_s() - now_s, 0.01), _LOST_AFTER_S)

    def spend(self, count: int, now_s: float, held_back: bool) -> str:
        """Note bytes sent, and return the question to send after them, if one is due."""
        self._sent += count
        self._pressed |= held_back
        if self._rate_b_s is not None:
            self._free_at_s = max(self._free_at_s, now_s) + count / self._rate_b_s
        unasked = self._sent - self._asked
        due = unasked > self._window / 3 or (held_back and unasked > 0 and not self._questions)
        # A terminal that has not answered gets two questions: before and after the first frame.
        return self.ask(now_s) if due and (self.answers or len(self._questions) < 2) else ""

    def ask(self, now_s: float) -> str:
        self._asked = self._sent
        self._questions.append(_Question(self._sent, now_s))
        return QUERY

    def answered(self, now_s: float) -> None:
        if not self._questions:
            return
        question, self.answers = self._questions.popleft(), True
        delay_s, count = now_s - question.at_s, question.sent - self._arrived
        self._arrived, self._delay_s = question.sent, min(self._delay_s, delay_s)
        if delay_s - self._delay_s > _CLOGGED_S:
            self._window = max(0.75 * self._window, _LEAST_WINDOW)
        elif delay_s - self._delay_s < _CLEAR_S and self._pressed:
            self._window = min(self._window + count, _MOST_WINDOW)
        self._pressed = False
