"""The reader of RINEX navigation files. Start at `navigation.read_rinex`.

A day's file has tens of thousands of lines, so they are handled together, as a table of characters.
"""
