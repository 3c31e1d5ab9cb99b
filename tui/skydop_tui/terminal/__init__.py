"""The terminal itself: what it can show, and the bytes that are sent to it."""
