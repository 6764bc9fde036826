"""Lets pip build the package: a PEP 517 backend that runs Bazel."""

import os
import pathlib
import shlex
import shutil
import subprocess
import sys
import tarfile
import tomllib
from typing import Any


def _environment() -> dict[str, str]:
    environment = {
        **os.environ, "STRATOPT_PIP": "1",
        # Not the environment's own Python, which is new each time.
        "STRATOPT_PYTHON": os.path.realpath(sys.executable)}
    if sys.version_info >= (3, 12):
        # The one that pyproject.toml asks for comes before the system's.
        found = subprocess.run(
            [sys.executable, "-m", "pybind11", "--pkgconfigdir"],
            stdout=subprocess.PIPE, text=True)
        if found.returncode != 0:
            sys.exit("This Python needs a newer pybind11 than the system's: "
                     "pip install pybind11")
        environment["PKG_CONFIG_PATH"] = os.pathsep.join(filter(None, [
            *shlex.split(found.stdout), os.getenv("PKG_CONFIG_PATH")]))
    return environment


def _bazel(command: str, *arguments: str) -> str:
    done = subprocess.run(
        # The server would otherwise outlive pip's temporary checkout by hours.
        ["tools/bazelw", "--max_idle_secs=60", command, *arguments],
        env=_environment(), stdout=subprocess.PIPE, text=True)
    # It has said why, and a traceback would bury that.
    if done.returncode != 0:
        sys.exit(done.returncode)
    return done.stdout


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
