"""The released import path of ``bnp.output.plots``."""

from bnp.output.plots import check_plot_path, plot

__all__ = ["check_plot_path", "plot"]
