"""``python -m bnp``."""

from bnp.cli import run

if __name__ == "__main__":
    run()
