"""The command line and dashboard of skydop. Nothing here is a public Python interface."""

__version__ = "0.2.0"
