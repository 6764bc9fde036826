#!/usr/bin/env python3
"""Plants each fault of faults.toml in a scratch copy, and sees what fails."""

import argparse
import dataclasses
import os
import pathlib
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib

FAULTS = "verification/mutation/faults.toml"
DOCUMENT = "docs/mutations.md"
RESULTS = "## Results\n"
SUITE = "//verification:all"
UNIT_TESTS = ["//sampling/...", "//models/...", "//solvers/..."]
# Bazel's exit statuses.
TESTS_FAILED = 3
NO_TESTS = 4


@dataclasses.dataclass(frozen=True)
class Fault:
    what: str
    file: str
    old: str
    new: str
    # The claim that it breaks, if it breaks one.
    claim: str = ""

    def planted_in(self, text: str) -> str:
        if text.count(self.old) != 1 or "\n" in self.old + self.new:
            sys.exit(f"{FAULTS}: {self.what!r} must change one line, but "
                     f"{self.file} has {self.old!r} {text.count(self.old)} "
                     "times")
        return text.replace(self.old, self.new)

    def stages(self) -> list[list[str]]:
        """Sets of tests, with the quickest and likeliest first."""
        package = os.path.dirname(self.file)
        units = [[f"//{package}:all"], ["//solvers:trajectory_test"],
                 UNIT_TESTS]
        if not self.claim:
            return units + [[SUITE]]
        return [[f"//verification:{self.claim}"], [SUITE]] + units


def copy_workspace(workspace: pathlib.Path, scratch: pathlib.Path) -> None:
    names = subprocess.run(
        ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"],
        cwd=workspace, check=True, capture_output=True, text=True).stdout
    for name in names.split("\0"):
        if (workspace / name).is_file():
            (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(workspace / name, scratch / name)


def first_failure(scratch: pathlib.Path, targets: list[str]) -> str:
    """The test that fails first, or nothing if all pass."""
    done = subprocess.run(
        ["tools/bazelw", "test", "--notest_keep_going", "--build_tests_only",
         "--test_output=summary", *targets],
        cwd=scratch, capture_output=True, text=True, errors="replace")
    if done.returncode in (0, NO_TESTS):
        return ""
    failure = re.search(r"^(//\S+) +FAILED in", done.stdout, re.M)
    # A timeout is no catch, since a busy machine would give one too.
    if done.returncode != TESTS_FAILED or not failure:
        sys.exit(f"{done.stdout}{done.stderr}\nThe scratch copy does not "
                 "build, or a test hangs.")
    return failure[1]


def catch(scratch: pathlib.Path, fault: Fault) -> str:
    path = scratch / fault.file
    text = path.read_text()
    path.write_text(fault.planted_in(text))
    try:
        failures = (first_failure(scratch, stage) for stage in fault.stages())
        return next(filter(None, failures), "")
    finally:
        path.write_text(text)


def row(fault: Fault, catcher: str) -> str:
    caught = f"`{catcher.removeprefix('//verification:')}`"
    return (f"| {fault.what} | `{os.path.basename(fault.file)}` | "
            f"{'yes' if fault.claim else 'no'} | "
            f"{caught if catcher else '**nothing**'} |\n")


def report(catchers: dict[Fault, str]) -> str:
    claimed = [catcher for fault, catcher in catchers.items() if fault.claim]
    verified = sum(name.startswith("//verification:") for name in claimed)
    return (f"{RESULTS}\nSome test caught {sum(map(bool, catchers.values()))} "
            f"of {len(catchers)} faults. The verification suite alone caught "
            f"{verified} of the {len(claimed)} that break a claim.\n\n"
            "| fault | in | breaks a claim | first caught by |\n"
            "| --- | --- | --- | --- |\n"
            + "".join(row(*pair) for pair in catchers.items()))


def try_faults(workspace: pathlib.Path, scratch: pathlib.Path,
               faults: list[Fault]) -> dict[Fault, str]:
    copy_workspace(workspace, scratch)
    if broken := first_failure(scratch, [SUITE, *UNIT_TESTS]):
        sys.exit(f"{broken} fails with no fault planted.")
    catchers = {}
    for fault in faults:
        catchers[fault] = catch(scratch, fault)
        print(row(fault, catchers[fault]), end="", file=sys.stderr, flush=True)
    return catchers


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", metavar="PATTERN",
                        help="only the faults whose file or words match; the "
                        "manual's table is then left alone")
    parser.add_argument("--check", action="store_true",
                        help="only check that every fault still fits its file")
    flags = parser.parse_args()
    workspace = pathlib.Path(os.environ.get("BUILD_WORKSPACE_DIRECTORY", "."))
    listed = tomllib.loads((workspace / FAULTS).read_text())["fault"]
    faults = [Fault(**entry) for entry in listed
              if re.search(flags.only, f"{entry['file']} {entry['what']}")]
    if not faults:
        sys.exit(f"no fault matches {flags.only!r}")
    claims = (workspace / "verification/BUILD").read_text()
    for fault in faults:
        fault.planted_in((workspace / fault.file).read_text())
        if fault.claim and f'"{fault.claim}"' not in claims:
            sys.exit(f"{FAULTS}: there is no claim {fault.claim!r}")
    if flags.check:
        return 0

    with tempfile.TemporaryDirectory(prefix="stratopt-faults-") as scratch:
        try:
            catchers = try_faults(workspace, pathlib.Path(scratch), faults)
        finally:
            subprocess.run(["tools/bazelw", "clean", "--expunge"], cwd=scratch,
                           capture_output=True)
    print(report(catchers))
    if not flags.only:
        page = workspace / DOCUMENT
        page.write_text(page.read_text().partition(RESULTS)[0]
                        + report(catchers))
    return 0 if all(catchers.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
