"""Lets pip build the package: a PEP 517 backend that runs Bazel."""

import fnmatch
import io
import os
import pathlib
import shlex
import shutil
import subprocess
import sys
import tarfile
import tomllib
from collections.abc import Iterator
from typing import Any

_NOT_SOURCES = ("*/.git", "*/.mypy_cache", "*/__pycache__", "*/bazel-*",
                "*/MODULE.bazel.lock", "/user.bazelrc", "/dist",
                "/stratopt-*.tar.gz")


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


def read_project(pyproject: str = "pyproject.toml") -> dict[str, Any]:
    text = pathlib.Path(pyproject).read_text(encoding="utf-8")
    return dict(tomllib.loads(text)["project"])


def _stem(project: dict[str, Any]) -> str:
    return f"{project['name']}-{project['version']}"


def _metadata(project: dict[str, Any]) -> str:
    """A wheel must have the same as its sdist."""
    lines = ["Metadata-Version: 2.4", f"Name: {project['name']}",
             f"Version: {project['version']}",
             f"Summary: {project['description']}",
             f"Requires-Python: {project['requires-python']}"]
    lines += [f"License-File: {path}" for path in project["license-files"]]
    lines += [f"Requires-Dist: {need}" for need in project["dependencies"]]
    for extra, needs in project["optional-dependencies"].items():
        lines.append(f"Provides-Extra: {extra}")
        lines += [f'Requires-Dist: {need}; extra == "{extra}"'
                  for need in needs]
    return "\n".join(lines) + "\n"


def write_dist_info(root: pathlib.Path, project: dict[str, Any],
                    notices: str | pathlib.Path) -> pathlib.Path:
    """All but the files that depend on the build: WHEEL and RECORD."""
    folder = root / f"{_stem(project)}.dist-info"
    licence = folder.joinpath("licenses", *project["license-files"])
    licence.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(notices, licence)
    (folder / "METADATA").write_text(_metadata(project), encoding="utf-8")
    (folder / "entry_points.txt").write_text("[console_scripts]\n" + "".join(
        f"{name} = {entry}\n" for name, entry in project["scripts"].items()))
    return folder


def prepare_metadata_for_build_wheel(metadata_directory: str,
                                     config_settings: Any = None) -> str:
    """It lets pip resolve the dependencies without a build."""
    project = read_project()
    return write_dist_info(pathlib.Path(metadata_directory), project,
                           *project["license-files"]).name


def _tracked() -> list[str]:
    """The files that git tracks, or none unless it tracks this project."""
    if shutil.which("git") is None:
        return []
    names = os.fsdecode(subprocess.run(
        ["git", "ls-files", "-z"], capture_output=True).stdout).split("\0")
    return names if "pyproject.toml" in names else []


def _present(folder: pathlib.Path, output: pathlib.Path) -> Iterator[str]:
    """Without what tools leave beside the sources."""
    for path in sorted(folder.iterdir()):
        if any(fnmatch.fnmatch(f"/{path}", each) for each in _NOT_SOURCES):
            continue
        if not path.is_dir():
            yield str(path)
        elif not (path.is_symlink() or path.samefile(output)
                  or (path / "pyvenv.cfg").exists()):
            yield from _present(path, output)


def build_sdist(sdist_directory: str, config_settings: Any = None) -> str:
    project = read_project()
    stem = _stem(project)
    output = pathlib.Path(sdist_directory)
    output.mkdir(parents=True, exist_ok=True)
    names = _tracked() or list(_present(pathlib.Path(), output))
    metadata = _metadata(project).encode()
    summary = tarfile.TarInfo(f"{stem}/PKG-INFO")
    summary.size = len(metadata)
    summary.mtime = int(os.path.getmtime("pyproject.toml"))
    with tarfile.open(output / f"{stem}.tar.gz", "w:gz") as archive:
        archive.addfile(summary, io.BytesIO(metadata))
        for name in names:
            if name != "PKG-INFO" and os.path.isfile(name):
                archive.add(name, f"{stem}/{name}")
    return f"{stem}.tar.gz"
