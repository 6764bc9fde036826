"""Runs the stratopt command as a user would, in a scratch folder."""

import json
import os
import pathlib
import re
import subprocess
import tempfile
import textwrap
import time
import unittest
from typing import Any, Callable

ROOT = os.getcwd()
STRATOPT = os.path.join(ROOT, "tools/stratopt")

# For a simulator: starts a grandchild, records both, and hangs.
HANG = """
    child = subprocess.Popen(["sleep", "600"])
    with open("pids", "a") as pids:
        print(os.getpid(), child.pid, file=pids)
    child.wait()
"""


def is_running(pid: int) -> bool:
    """Whether the process exists and is not just waiting to be reaped."""
    try:
        status = pathlib.Path(f"/proc/{pid}/stat").read_text()
    except (FileNotFoundError, ProcessLookupError):
        return False
    return status.rpartition(")")[2].split()[0] != "Z"


class CommandTest(unittest.TestCase):
    """A test case that starts in an empty folder."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def write(self, name: str, text: str) -> str:
        path = pathlib.Path(name)
        path.write_text(textwrap.dedent(text).lstrip("\n"))
        path.chmod(0o755)
        return name

    def simulator(self, body: str, before: str = "") -> str:
        """The flag for a program that runs `body` for each request."""
        self.write("sim.py", "\n".join([
            "import os, random, subprocess, sys, time",
            textwrap.dedent(before),
            "for line in sys.stdin:",
            "    seed, *x = map(float, line.split())",
            "    random.seed(seed)",
            textwrap.indent(textwrap.dedent(body), "    "),
        ]))
        return "--simulator=python3 sim.py"

    def run_command(
        self, *arguments: str, status: int = 0
    ) -> "subprocess.CompletedProcess[str]":
        done = subprocess.run(
            [STRATOPT, *arguments], capture_output=True, text=True,
            errors="replace", timeout=120)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def start(self, *arguments: str) -> "subprocess.Popen[str]":
        process = subprocess.Popen(
            [STRATOPT, *arguments], text=True,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def json(self, *arguments: str) -> Any:
        return json.loads(self.run_command(*arguments, "--format=json").stdout)

    def error(self, *arguments: str, status: int = 2) -> str:
        done = self.run_command(*arguments, status=status)
        self.assertEqual(done.stdout, "")
        return done.stderr

    def assert_same_comparison(self, first: str, second: str) -> None:
        """Checks that two --out folders differ only in their timings."""
        for name in ("runs.csv", "curves.csv", "summary.json", "report.html"):
            timing = r",[^,]*$" if name == "runs.csv" else "$^"
            self.assertEqual(*(
                re.sub(timing, "", pathlib.Path(folder, name).read_text(),
                       flags=re.MULTILINE) for folder in (first, second)))

    def assert_no_children(self) -> None:
        """Waits for the processes that HANG recorded to end."""
        pids = [int(pid) for pid in pathlib.Path("pids").read_text().split()]
        self.assertTrue(pids)
        self.wait_until(lambda: not any(map(is_running, pids)))

    def wait_for_hang(self) -> None:
        self.wait_until(
            lambda: os.path.exists("pids") and os.path.getsize("pids") > 0)

    def wait_until(self, condition: Callable[[], bool]) -> None:
        deadline = time.monotonic() + 60
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)
