#!/usr/bin/python3
"""Packs the wheel: make_wheel.py WHEEL PYPROJECT ARCHIVE MODULE SOURCE...

The command's archive brings the manual, the libraries that MODULE needs, and
their notices.
"""

import os
import pathlib
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from typing import Any


def metadata(project: dict[str, Any]) -> str:
    lines = ["Metadata-Version: 2.4", f"Name: {project['name']}",
             f"Version: {project['version']}",
             f"Summary: {project['description']}",
             f"Requires-Python: {project['requires-python']}",
             "License-File: NOTICES.txt"]
    lines += [f"Requires-Dist: {need}" for need in project["dependencies"]]
    for extra, needs in project["optional-dependencies"].items():
        lines.append(f"Provides-Extra: {extra}")
        lines += [f'Requires-Dist: {need}; extra == "{extra}"'
                  for need in needs]
    return "\n".join(lines) + "\n"


def describe(root: pathlib.Path, project: dict[str, Any], tag: str) -> None:
    folder = root / f"{project['name']}-{project['version']}.dist-info"
    (folder / "licenses").mkdir(parents=True)
    shutil.copyfile(root / "stratopt/_command/lib/COPYRIGHT",
                    folder / "licenses/NOTICES.txt")
    (folder / "METADATA").write_text(metadata(project))
    (folder / "WHEEL").write_text(
        "Wheel-Version: 1.0\nGenerator: stratopt\nRoot-Is-Purelib: false\n"
        f"Tag: {tag}\n")
    (folder / "entry_points.txt").write_text("[console_scripts]\n" + "".join(
        f"{name} = {entry}\n" for name, entry in project["scripts"].items()))


def main(wheel: str, pyproject: str, archive: str, module: str,
         *sources: str) -> None:
    project = tomllib.loads(pathlib.Path(pyproject).read_text())["project"]
    _, version, tag = pathlib.Path(wheel).stem.split("-", 2)
    if version != project["version"]:
        sys.exit(f"python/BUILD has version {version}, but {pyproject} has "
                 f"{project['version']}")
    with tempfile.TemporaryDirectory() as staging:
        root = pathlib.Path(staging, "root")
        package = root / "stratopt"
        package.mkdir(parents=True)
        for source in sources:
            shutil.copyfile(source, root / source.rpartition("python/")[2])
        shutil.copyfile(module, package / "_core.so")
        with tarfile.open(archive) as command:
            command.extractall(staging)
        os.rename(pathlib.Path(staging, "stratopt"), package / "_command")
        describe(root, project, tag)
        subprocess.run(
            [sys.executable, "-m", "wheel", "pack", str(root), "--dest-dir",
             os.path.dirname(wheel)], check=True, stdout=subprocess.DEVNULL,
            env={**os.environ, "SOURCE_DATE_EPOCH": "315532800"})


if __name__ == "__main__":
    main(*sys.argv[1:])
