"""The public functions that stand for whole commands.

Each checks its arguments, runs the command's job to its end, and returns a frozen result.
"""
