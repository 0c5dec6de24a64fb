from importlib import metadata

import pytest

from bnp.versions import version


@pytest.mark.parametrize("package", ["bnp", "pyscipopt", "pyvrp", "numpy", "scipy", "python-calamine"])
def test_versions_are_those_of_the_packages_metadata(package):
    assert version(package) == metadata.version(package)
