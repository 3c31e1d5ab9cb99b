"""Flow control for terminal output, so that frames do not queue up on a slow link.

SSH buffers megabytes, so a write does not block until minutes of frames are queued. Instead the
terminal is asked for its cursor position now and then. Each reply shows that every byte before the
query has arrived, and only a small window of bytes is left unacknowledged.

The shortest delay of any reply is taken as the link's latency, and any more as time in a queue.
The window grows while the queue is short, and is otherwise fitted to the link's measured rate.
"""

import math
import time
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

QUERY = "\x1b[6n"

_FIRST_WINDOW_BYTES = 1000
_MIN_WINDOW_BYTES, _MAX_WINDOW_BYTES = 500, 60_000
_MIN_SEND_BYTES = 150
_CHUNKS_PER_WINDOW = 4  # A query follows each chunk.
_CHUNK_GAP_S = 0.1
_SHORTEST_RETRY_S = 0.01

_CONGESTED_QUEUE_S = 0.15  # A link is congested if a query is queued for longer than this.
_TARGET_QUEUE_S = 0.45  # On a congested link, the window is fitted to a queue of this length.
_SMOOTHING_REPLIES = 3  # A change of the window is spread over about this many replies.

_PAYLOAD_SHARE = 0.75  # Of a link's bandwidth. The rest goes on packets and encryption.
_BURST_S = 0.5  # At a set rate, this much time's worth of bytes may go at once.
# The rate that is assumed until the first reply comes, or is given up on.
_UNANSWERED_BYTES_S = 9600 / 8 * _PAYLOAD_SHARE
# A reply is lost if it is this much later than it would be on the slowest link.
_LOST_AFTER_S = 10.0
_SLOWEST_BYTES_S = 100.0


class _CursorQuery(NamedTuple):
    """An unanswered cursor-position query: how many bytes preceded it, and when it was sent."""

    sent_bytes: int
    at_s: float
    in_flight_bytes: int
    timed: bool
    """Whether the reply is read as soon as it comes, so that its delay measures the link."""


class Pacer:
    """Limits the bytes in flight, unless the first query has no reply in `first_reply_timeout_s`.

    If the user has set a bandwidth, it also keeps to that. Times are by `time.monotonic`.
    """

    def __init__(self, bandwidth_bit_s: float | None, first_reply_timeout_s: float) -> None:
        self._rate_bytes_s: float | None = None
        if bandwidth_bit_s is not None:
            self._rate_bytes_s = bandwidth_bit_s / 8 * _PAYLOAD_SHARE
        self._free_at_s = -math.inf  # When the set rate will have carried all that was sent.

        self._sent_bytes = 0
        self._queried_bytes = 0  # Those sent before the latest query.
        self._arrived_bytes = 0  # Those sent before the latest query to be answered.
        self._queries: deque[_CursorQuery] = deque()

        self._window_bytes = float(_FIRST_WINDOW_BYTES)
        self._latency_s = math.inf
        self._congested = True  # Until the link shows otherwise.
        self._was_held_back = False

        self._first_reply_timeout_s = first_reply_timeout_s
        self._has_replied = False
        # When any replies that were waiting will have been read. It is None until `listen`.
        self._read_by_s: float | None = None
        self.answers = False
        """Whether the terminal has replied, or seems to have."""
        self.hand_over: Callable[[], object] | None = None
        """Called by `listen`, to end whatever has been watching for replies until then."""

    @property
    def has_set_rate(self) -> bool:
        """Whether the user has set a bandwidth."""
        return self._rate_bytes_s is not None

    @property
    def awaited(self) -> bool:
        """Whether any query still waits for its reply."""
        return bool(self._queries)

    @property
    def _in_flight_bytes(self) -> int:
        return self._sent_bytes - self._arrived_bytes

    def listen(self, now_s: float) -> None:
        """Note that the terminal's replies are read from now on."""
        # A machine that was slow to get here will also be slow to get to the replies that wait.
        start_up_s = now_s - self._queries[0].at_s if self._queries else 0
        self._read_by_s = now_s + 2 * start_up_s

        if self.hand_over is not None:
            self.hand_over()
            self._read_by_s += time.monotonic() - now_s

    def _deadline_s(self) -> float:
        """When to stop waiting for the reply to the oldest query."""
        if self._read_by_s is None or not self._queries:
            return math.inf
        oldest = self._queries[0]
        if not self._has_replied:
            return max(oldest.at_s + self._first_reply_timeout_s, self._read_by_s)
        transfer_s = (oldest.sent_bytes - self._arrived_bytes) / _SLOWEST_BYTES_S
        return oldest.at_s + _LOST_AFTER_S + transfer_s

    def room(self, now_s: float) -> float:
        """How many bytes may be sent now. It is 0 if they would be too few to be worth sending."""
        overdue = now_s >= self._deadline_s()
        if overdue:
            self._give_up_waiting()
        room_bytes = self._window_room_bytes(now_s, overdue=overdue)

        if self._congested and room_bytes < math.inf:
            # Sent at once, a window would leave the link idle until its reply.
            chunk_bytes = max(self._window_bytes / _CHUNKS_PER_WINDOW, _MIN_SEND_BYTES)
            room_bytes = min(room_bytes, chunk_bytes)

        if self._rate_bytes_s is not None:
            burst_bytes = max(_BURST_S * self._rate_bytes_s, _MIN_SEND_BYTES)
            backlog_bytes = max(self._free_at_s - now_s, 0) * self._rate_bytes_s
            room_bytes = min(room_bytes, burst_bytes - backlog_bytes)

        # A byte is allowed for rounding, so that the wait that `retry_s` gives is long enough.
        return room_bytes if room_bytes >= _MIN_SEND_BYTES - 1 else 0.0

    def _give_up_waiting(self) -> None:
        """Take an overdue reply as lost or, if there has never been one, the terminal as mute."""
        if self._has_replied:
            self._queries.clear()
            self._arrived_bytes = self._sent_bytes
        else:
            self.answers = False

    def _window_room_bytes(self, now_s: float, *, overdue: bool) -> float:
        """The room that the window leaves. It is infinite where replies cannot pace the link."""
        room_bytes = self._window_bytes - self._in_flight_bytes
        if self._has_replied:
            return room_bytes

        listening = self._read_by_s is not None
        if overdue or self.has_set_rate or not listening:
            return math.inf
        if self._queries and not self.answers:
            waited_s = now_s - self._queries[0].at_s
            room_bytes += waited_s * _UNANSWERED_BYTES_S
        return room_bytes

    def retry_s(self, now_s: float) -> float:
        """How long until there may be room, if no reply comes first."""
        if self._rate_bytes_s is not None and self._free_at_s > now_s:
            return _MIN_SEND_BYTES / self._rate_bytes_s

        window_is_full = self._window_bytes - self._in_flight_bytes < _MIN_SEND_BYTES
        needs_reply = self.answers and window_is_full
        longest_s = _LOST_AFTER_S if needs_reply else _CHUNK_GAP_S
        until_deadline_s = max(self._deadline_s() - now_s, _SHORTEST_RETRY_S)
        return min(until_deadline_s, longest_s)

    def spend(self, size_bytes: int, now_s: float, held_back: bool) -> str:
        """Note bytes sent, and return the query to send after them, if one is due.

        `held_back` says that more would have been sent if there had been room.
        """
        self._sent_bytes += size_bytes
        if held_back:
            self._was_held_back = True
        if self._rate_bytes_s is not None:
            self._free_at_s = max(self._free_at_s, now_s) + size_bytes / self._rate_bytes_s

        is_mute = not self._has_replied and now_s >= self._deadline_s()
        if is_mute:
            return ""
        unqueried_bytes = self._sent_bytes - self._queried_bytes
        chunk_is_full = unqueried_bytes >= self._window_bytes / _CHUNKS_PER_WINDOW
        # With no query under way, no reply would ever make room for what was held back.
        stalled = held_back and unqueried_bytes > 0 and not self._queries
        if chunk_is_full or stalled:
            return self.ask(now_s)
        return ""

    def ask(self, now_s: float) -> str:
        """Note that a query is sent now, and return it."""
        self._queried_bytes = self._sent_bytes
        listening = self._read_by_s is not None
        query = _CursorQuery(self._sent_bytes, now_s, self._in_flight_bytes, timed=listening)
        self._queries.append(query)
        return QUERY

    def glimpsed(self, delay_s: float) -> None:
        """Note that a reply seems to have come after `delay_s`, though it has not been read."""
        self.answers = True
        self._latency_s = min(self._latency_s, delay_s)

    def answered(self, now_s: float) -> None:
        """Note a reply, and fit the window to how long its query was queued."""
        if not self._queries:
            return
        query = self._queries.popleft()
        self.answers = True
        self._has_replied = True

        delay_s = now_s - query.at_s
        self._latency_s = min(self._latency_s, delay_s)
        acknowledged_bytes = query.sent_bytes - self._arrived_bytes
        self._arrived_bytes = query.sent_bytes

        if query.timed:
            self._fit_window(query, delay_s, acknowledged_bytes)
        elif acknowledged_bytes > self._window_bytes:
            # The first frame went whole, which it does only on a fast link.
            self._window_bytes = min(acknowledged_bytes, _MAX_WINDOW_BYTES)
            self._congested = False

    def _fit_window(self, query: _CursorQuery, delay_s: float, acknowledged_bytes: int) -> None:
        queued_s = delay_s - self._latency_s
        self._congested = queued_s > _CONGESTED_QUEUE_S

        window_bytes = self._window_bytes
        if self._congested:
            link_bytes_s = query.in_flight_bytes / delay_s
            fitting_bytes = link_bytes_s * (self._latency_s + _TARGET_QUEUE_S)
            # The window may always grow, but it shrinks only if the queue is too long.
            if queued_s > _TARGET_QUEUE_S or fitting_bytes > window_bytes:
                window_bytes += (fitting_bytes - window_bytes) / _SMOOTHING_REPLIES
        elif self._was_held_back:
            window_bytes += acknowledged_bytes  # It doubles each round trip, as in TCP.

        self._window_bytes = min(max(window_bytes, _MIN_WINDOW_BYTES), _MAX_WINDOW_BYTES)
        self._was_held_back = False
