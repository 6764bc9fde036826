#!/usr/bin/python3
"""tools/bazelw and pip's backend, on a mock system that has no packages."""

import os
import pathlib
import shutil
import subprocess
import sys
import tempfile
import unittest

DEBIAN_12 = 'ID=debian\nVERSION_ID="12"'
OTHERS = ['ID=ubuntu\nID_LIKE=debian\nVERSION_ID="22.04"',
          'ID=debian\nVERSION_ID="13"']
BAZELW = ["tools/bazelw", "build", "//x"]
PIP = [sys.executable, "-B", "-c",
       "import sys; sys.path.insert(0, 'python/packaging'); import backend; "
       "backend.build_wheel('.')"]


def run(command, release, user=1000, own_bazel=False):
    """Its outcome, and the mock programs that it ran."""
    with tempfile.TemporaryDirectory() as folder:
        log = pathlib.Path(folder, "log")
        log.touch()
        mocks = {"cat": f"echo '{release}'", "id": f"echo {user}",
                 "dpkg-query": "exit 1"}
        for name in ["sudo", "apt-get"] + ["bazel"] * own_bazel:
            mocks[name] = f'echo {name} "$@" >>{log}; exit 7'
        for name, script in mocks.items():
            pathlib.Path(folder, name).write_text(f"#!/bin/sh\n{script}\n")
            os.chmod(f"{folder}/{name}", 0o755)
        for name in "bash", "dirname", "env", "grep", "readlink":
            os.symlink(shutil.which(name), f"{folder}/{name}")
        done = subprocess.run(command, env={"PATH": folder}, text=True,
                              capture_output=True)
        return done, log.read_text()


class BazelwTest(unittest.TestCase):
    def test_pip_names_what_a_user_lacks_in_one_line_and_runs_no_sudo(self):
        done, ran = run(PIP, DEBIAN_12)
        self.assertEqual((done.returncode, ran), (1, ""))
        self.assertRegex(done.stderr, r"\A.*apt-get install g\+\+ .*"
                         r"bazel-bootstrap .*libeigen3-dev.*\n\Z")
        self.assertNotRegex(done.stderr, "mpi|gtest|pandas")

    def test_pip_installs_them_as_root(self):
        self.assertRegex(run(PIP, DEBIAN_12, user=0)[1],
                         r"(?m)^apt-get install .*libeigen3-dev")

    def test_bazelw_itself_asks_sudo(self):
        self.assertRegex(run(BAZELW, DEBIAN_12)[1],
                         "sudo .*apt-get install .*libgtest-dev")

    def test_nothing_is_installed_on_another_system(self):
        for release in OTHERS:
            done, ran = run(BAZELW, release, user=0)
            self.assertEqual((done.returncode, ran), (1, ""))
            self.assertIn("Debian 12 only", done.stderr)
            self.assertEqual(run(BAZELW, release, user=0, own_bazel=True)[1],
                             "bazel build //x\n")


if __name__ == "__main__":
    unittest.main()
