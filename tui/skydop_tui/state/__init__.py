"""What flags and keys change, free of any widget."""
