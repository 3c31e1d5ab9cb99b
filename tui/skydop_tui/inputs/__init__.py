"""Resolving what was typed into a scene, a plan or a log, for commands and dashboard alike."""
