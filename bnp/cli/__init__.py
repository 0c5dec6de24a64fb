"""The command line. Each command imports what it needs only when it runs, so that ``--help`` answers at once."""

from bnp.cli.app import main, run

__all__ = ["main", "run"]
