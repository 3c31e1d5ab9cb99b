"""Where a receiver's bytes come from: ports, pipes and logs on disk, live or replayed."""
