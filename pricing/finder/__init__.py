"""Constrained shortest paths in a user's own graph, with its own names for vertices, arcs and tasks."""

from bnp.pricing.finder.digraph import Digraph
from bnp.pricing.finder.finder import Found, FoundPath, PathFinder

__all__ = ["Digraph", "Found", "FoundPath", "PathFinder"]
