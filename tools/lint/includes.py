#!/usr/bin/python3
"""Checks each C++ file's includes against its target's direct dependencies.

    bazel query --output=xml 'deps(//..., 1)' | tools/lint/includes.py

The compiler accepts any header of an indirect dependency, and any of the
system's, so a target can break when it is taken alone or with the registry's
libraries. It also checks that a public header names a private target's types
only in a `private:` section, so that users can name every type that they meet.
"""

import dataclasses
import pathlib
import re
import sys
from collections.abc import Iterator
from xml.etree import ElementTree

# The start of a header's path, and the targets of which it needs one. The first
# match counts.
LIBRARIES = {
    "absl/cleanup/": ["@abseil-cpp//absl/cleanup:cleanup"],
    "absl/functional/": ["@abseil-cpp//absl/functional:function_ref"],
    "absl/status/status.h": ["@abseil-cpp//absl/status:status"],
    "absl/status/statusor.h": ["@abseil-cpp//absl/status:statusor"],
    "absl/strings/str_format.h": ["@abseil-cpp//absl/strings:str_format"],
    "absl/strings/": ["@abseil-cpp//absl/strings:strings"],
    "benchmark/": ["@google_benchmark//:benchmark"],
    "boost/math/": ["@boost.math//:boost.math"],
    "boost/random/": ["@boost.random//:boost.random"],
    "Eigen/": ["@eigen//:eigen"],
    "gmock/": ["@googletest//:gtest", "@googletest//:gtest_main"],
    "gtest/": ["@googletest//:gtest", "@googletest//:gtest_main"],
    "hwy/": ["@highway//:hwy"],
    "mpi.h": ["@mpi//:mpi"],
    "nlohmann/": ["@nlohmann_json//:json"],
    "nlopt.": ["@nlopt//:nlopt"],
    "pybind11/": ["@pybind11//:pybind11"],
    "Python.h": ["@python_headers//:python_headers"],
    "rapidcheck": ["@rapidcheck//:rapidcheck"],
}


@dataclasses.dataclass
class Target:
    label: str
    sources: list[str]
    headers: list[str]
    deps: list[str]
    public: bool


def read_targets(query: str) -> list[Target]:
    def labels(rule: ElementTree.Element, name: str) -> list[str]:
        return [label.attrib["value"]
                for label in rule.findall(f"list[@name='{name}']/label")]

    def path_of(label: str) -> str:
        return label.partition("//")[2].replace(":", "/").lstrip("/")

    def paths(rule: ElementTree.Element, name: str) -> list[str]:
        return [path_of(label) for label in labels(rule, name)]

    rules = list(ElementTree.fromstring(query).iter("rule"))
    joined = {path_of(rule.attrib["name"]): paths(rule, "srcs")
              for rule in rules if rule.attrib["class"] == "translation_unit"}
    return [Target(rule.attrib["name"],
                   [source for path in paths(rule, "srcs")
                    for source in joined.get(path, [path])],
                   paths(rule, "hdrs"), labels(rule, "deps"),
                   "//visibility:public" in labels(rule, "visibility"))
            for rule in rules if rule.attrib["class"].startswith("cc_")]


def read(path: pathlib.Path) -> str:
    # A generated file is not there.
    return path.read_text() if path.exists() else ""


def includes(text: str) -> Iterator[str]:
    """Those in quotes, and those in brackets that name a known library."""
    for mark, name in re.findall(r'^\s*#\s*include\s*(["<])([^">]+)', text,
                                 re.M):
        if mark == '"' or name.startswith((*LIBRARIES, "absl/", "stratopt/")):
            yield name.removeprefix("stratopt/")


def missing_deps(target: Target, owners: dict[str, Target],
                 root: pathlib.Path) -> Iterator[str]:
    for path in target.sources + target.headers:
        for name in includes(read(root / path)):
            if name in target.sources + target.headers:
                continue
            needed = [owners[name].label] if name in owners else next(
                (labels for start, labels in LIBRARIES.items()
                 if name.startswith(start)), [])
            if not needed:
                yield f"{path} includes {name}, which no known target has"
            elif not set(needed) & set(target.deps):
                yield (f"{path} includes {name}, so {target.label} needs "
                       f"{needed[0]}")


def private_types(path: str, owners: dict[str, Target],
                  root: pathlib.Path) -> Iterator[str]:
    """Those that the header shows to its users."""
    shown = re.sub(r"//[^\n]*|^ private:.*?^};", "", read(root / path),
                   flags=re.M | re.S)
    reached = [path]
    for header in reached:
        text = read(root / header)
        reached += sorted(set(includes(text)) & set(owners) - set(reached))
        if owners[header].public:
            continue
        for name in re.findall(r"^(?:class|struct|using|enum class) (\w+)",
                               text, re.M):
            if re.search(rf"\b{name}\b", shown):
                yield f"{path} is public, but {name} of {header} is not"


def faults(targets: list[Target], root: pathlib.Path) -> Iterator[str]:
    owners = {path: target for target in targets for path in target.headers}
    for target in targets:
        if not target.label.startswith("//"):
            continue
        yield from missing_deps(target, owners, root)
        for path in target.headers if target.public else []:
            yield from private_types(path, owners, root)


def main() -> int:
    targets = read_targets(sys.stdin.read())
    found = list(faults(targets, pathlib.Path.cwd()))
    if not targets:
        found.append("the query has no C++ target")
    for fault in found:
        print(fault, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
