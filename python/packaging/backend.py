"""Lets pip build the package: a PEP 517 backend that runs Bazel."""

import os
import pathlib
import shutil
import subprocess
import sys
import tarfile
import tomllib
from typing import Any


def _bazel(command: str, *arguments: str) -> str:
    return subprocess.run(
        # The server would otherwise outlive pip's temporary checkout by hours.
        ["tools/bazelw", "--max_idle_secs=60", command, *arguments],
        # Not the environment's own Python, which is new each time.
        env={**os.environ, "STRATOPT_PYTHON": os.path.realpath(sys.executable)},
        check=True, stdout=subprocess.PIPE, text=True).stdout


def build_wheel(wheel_directory: str, config_settings: Any = None,
                metadata_directory: Any = None) -> str:
    _bazel("build", "//python:wheel")
    tag = f"cp{sys.version_info.major}{sys.version_info.minor}"
    built = pathlib.Path(_bazel("info", "bazel-bin").strip(), "python")
    wheel = max(built.glob(f"*-{tag}-*.whl"), key=os.path.getmtime)
    shutil.copyfile(wheel, pathlib.Path(wheel_directory, wheel.name))
    return wheel.name


def build_sdist(sdist_directory: str, config_settings: Any = None) -> str:
    project = tomllib.loads(
        pathlib.Path("pyproject.toml").read_text())["project"]
    stem = f"{project['name']}-{project['version']}"
    files = subprocess.run(["git", "ls-files", "-z"], check=True,
                           capture_output=True, text=True).stdout
    summary = pathlib.Path(sdist_directory, "PKG-INFO")
    summary.write_text(f"Metadata-Version: 2.1\nName: {project['name']}\n"
                       f"Version: {project['version']}\n")
    with tarfile.open(f"{sdist_directory}/{stem}.tar.gz", "w:gz") as archive:
        archive.add(summary, f"{stem}/PKG-INFO")
        for name in filter(None, files.split("\0")):
            archive.add(name, f"{stem}/{name}")
    summary.unlink()
    return f"{stem}.tar.gz"
