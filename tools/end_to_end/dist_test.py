#!/usr/bin/env python3
"""The archive runs outside the checkout, on its own libraries."""

import os
import subprocess
import unittest

import harness


class DistTest(harness.CommandTest):
    def test_the_unpacked_command_solves(self):
        subprocess.run(["tar", "xf", harness.STRATOPT + ".tar.gz"], check=True)
        output = subprocess.check_output(
            ["stratopt/stratopt", "solve", "--problem=san"], text=True, env={})
        self.assertEqual(
            output, self.run_command("solve", "--problem=san").stdout)
        self.assertTrue(os.path.exists("stratopt/README.md"))
        libraries = subprocess.check_output(["ldd", "stratopt/stratopt"])
        self.assertNotRegex(libraries, rb"=> /(usr/)?lib\S*lib(absl|hwy)")
        self.assertNotRegex(libraries, rb"libmpi|libnlopt")


if __name__ == "__main__":
    unittest.main()
