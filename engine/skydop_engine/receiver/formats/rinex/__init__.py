"""RINEX observation files 2, 3 and 4, plain or in Hatanaka's compact form."""
