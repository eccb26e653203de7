"""The command line."""

from lnctm.cli_run import main

__all__ = ["main"]
