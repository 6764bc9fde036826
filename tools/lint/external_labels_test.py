#!/usr/bin/env python3
"""Every repository that a BUILD file names is declared for both kinds of Bazel.

It says so sooner and more plainly than Bazel would. tools/lint/run runs this.
"""

import pathlib
import re
import subprocess
import unittest


def names(pattern, *paths):
    return {name for path in paths
            for name in re.findall(pattern, pathlib.Path(path).read_text())}


class ExternalLabelsTest(unittest.TestCase):
    def test_each_is_in_both_workspace_and_module(self):
        files = subprocess.check_output(
            ["git", "ls-files", "--cached", "--others", "--exclude-standard",
             "*BUILD", "tools/*.bzl", ":!examples/consumer"], text=True).split()
        used = names(r'"@([\w.-]+)', *files)
        self.assertIn("eigen", used)
        self.assertEqual(used - names(r'name = "([\w.-]+)"', "MODULE.bazel"),
                         set())
        # What WORKSPACE declares, it declares through these.
        declared = (names(r'name = "([\w.-]+)"', "third_party/deps.bzl")
                    | names(r'"(\w+)": \{', "third_party/debian_bazel.bzl"))
        self.assertEqual(used - declared, set())


if __name__ == "__main__":
    unittest.main()
