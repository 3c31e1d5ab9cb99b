"""The views and their dialogs. Dialogs are imported on first use, to start sooner."""
