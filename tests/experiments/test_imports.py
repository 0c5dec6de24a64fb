"""The experiments are a user of bnp like any other."""

import ast
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import bnp

FOLDER = Path(__file__).parents[2] / "experiments"
PUBLIC = ("bnp", "bnp.instances", "bnp.instances.catalogue", "bnp.master", "bnp.pricing")
TREES = {
    ".".join(["bnp.experiments", *file.relative_to(FOLDER).with_suffix("").parts]).removesuffix(".__init__"): list(
        ast.walk(ast.parse(file.read_text(encoding="utf-8")))
    )
    for file in FOLDER.rglob("*.py")
}


def names_from_bnp(nodes):
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "bnp":
            yield from ((node.module, alias.name) for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from ((alias.name, "") for alias in node.names if alias.name.startswith("bnp."))
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", None) == bnp.__name__:
            yield "bnp", node.attr


def test_only_public_names_are_used():
    used = {pair for nodes in TREES.values() for pair in names_from_bnp(nodes) if pair[0] not in TREES}
    assert ("bnp", "solve") in used
    assert not {(home, name) for home, name in used if home not in PUBLIC or name not in import_module(home).__all__}


def test_no_imports_form_a_cycle():
    graph = {
        module: {f"{home}.{name}" if f"{home}.{name}" in TREES else home for home, name in names_from_bnp(nodes)}
        for module, nodes in TREES.items()
    }
    assert set(TopologicalSorter(graph).static_order()) >= TREES.keys()
