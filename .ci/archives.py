"""Checks that the source archive and the wheel in a folder hold each file of the packages once, and no link."""

import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

PACKAGES = ("bnp", "instances", "pricing", "master", "experiments")

tracked = subprocess.check_output(["git", "ls-files", *PACKAGES], text=True).splitlines()
files = {name for name in tracked if not Path(name).is_symlink()}
(source,), (wheel,) = (Path(sys.argv[1]).glob(pattern) for pattern in ("*.tar.gz", "*.whl"))

with tarfile.open(source) as archive:
    assert not [member.name for member in archive if member.issym() or member.islnk()]
    packed = {member.name.partition("/")[2] for member in archive if member.isfile()}
assert not (odd := files ^ {name for name in packed if name.partition("/")[0] in PACKAGES}), odd

installed = {name if name.startswith("bnp/") else f"bnp/{name}" for name in files}
names = [name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name and not name.endswith("/")]
assert len(names) == len(set(names)), "the wheel holds a file twice"
assert not (odd := installed ^ {name for name in names if not name.endswith((".so", ".pyd"))}), odd
print(f"{source.name} and {wheel.name} hold the {len(files)} files of the packages")
