"""The labeling algorithm in plain Python. It takes any extension function, and is the kernel's oracle in tests."""

from bnp.pricing.plain.label import Label, pareto_labels
from bnp.pricing.plain.model import Arc, Extension, Model, Resources
from bnp.pricing.plain.pricer import PlainLabeling, model_of
from bnp.pricing.plain.search import Search

__all__ = ["Arc", "Extension", "Label", "Model", "PlainLabeling", "Resources", "Search", "model_of", "pareto_labels"]
