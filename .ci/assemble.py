"""Installs the Python package around a library that is already built. `install` checks the real ways to install it."""

import shutil
import subprocess
import sys
import sysconfig
import tomllib
from pathlib import Path

source, library = map(Path, sys.argv[1:])
project = tomllib.loads((source / "pyproject.toml").read_text())["project"]
version = tomllib.loads((source.parent / "Cargo.toml").read_text())["workspace"]["package"]["version"]
needed = project["dependencies"] + project["optional-dependencies"]["test"]
subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", *needed], check=True)

site = Path(sysconfig.get_path("platlib"))
shutil.copytree(source / "python", site, dirs_exist_ok=True)
shutil.copy(library, site / "ust" / "_native.abi3.so")

# NetworkX finds its backends by these entry points.
record = site / f"ust_python-{version}.dist-info"
record.mkdir()
(record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {project['name']}\nVersion: {version}\n")
with (record / "entry_points.txt").open("w") as file:
    for group, points in project["entry-points"].items():
        print(f"[{group}]", *(f"{name} = {target}" for name, target in points.items()), sep="\n", file=file)
