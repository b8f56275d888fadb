"""Plots, drawn from plain data. matplotlib is imported only when one is drawn."""

from .choice import plot_cuts
from .saving import check_plot_path, save_plot

__all__ = ["check_plot_path", "plot_cuts", "save_plot"]
