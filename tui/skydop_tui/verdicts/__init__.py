"""Results in plain words, for tables, views and pages alike."""
