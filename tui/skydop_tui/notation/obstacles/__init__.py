"""Obstacles as people measure and type them, and horizon files in words."""
