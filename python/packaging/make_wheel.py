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

import backend


def main(wheel: str, pyproject: str, archive: str, module: str,
         *sources: str) -> None:
    project = backend.read_project(pyproject)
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
        folder = backend.write_dist_info(root, project,
                                         package / "_command/lib/COPYRIGHT")
        (folder / "WHEEL").write_text(
            "Wheel-Version: 1.0\nGenerator: stratopt\nRoot-Is-Purelib: false\n"
            f"Tag: {tag}\n")
        subprocess.run(
            [sys.executable, "-m", "wheel", "pack", str(root), "--dest-dir",
             os.path.dirname(wheel)], check=True, stdout=subprocess.DEVNULL,
            env={**os.environ, "SOURCE_DATE_EPOCH": "315532800"})


if __name__ == "__main__":
    main(*sys.argv[1:])
