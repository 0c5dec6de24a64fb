"""Pictures of results. Matplotlib is loaded with the first one, and pyplot never."""

from bnp.output.plots.figure import check_plot_path, plot

__all__ = ["check_plot_path", "plot"]
