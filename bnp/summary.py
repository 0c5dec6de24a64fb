"""The released import path of ``bnp.output.summary``."""

from bnp.output.summary import headline, summary_html

__all__ = ["headline", "summary_html"]
