#!/usr/bin/env python3
"""The check of co_await. tools/lint/run runs this."""

import sys
import unittest

sys.dont_write_bytecode = True
import awaits  # noqa: E402


class AwaitsTest(unittest.TestCase):
    def test_braces_and_conditionals_are_refused(self):
        for code in ("co_await Ask({x});", "y = a ? co_await Ask(x) : b;",
                     "if (co_await Ask(\n  {x, y})) {\n}",
                     "Start start = {\n  co_await Ask(x)};"):
            self.assertEqual(len(list(awaits.faults(code))), 1, code)

    def test_a_short_circuit_is_refused(self):
        for code in ("while (a && co_await Ask(x)) {\n}",
                     "co_return a ||\n  !co_await Ask(x);"):
            self.assertEqual(len(list(awaits.faults(code))), 1, code)

    def test_a_condition_needs_a_variable_in_the_outermost_block(self):
        code = ("Task<> F() {\n  if (!co_await Ask(x)) {\n"
                "    int y = 0;\n  }\n}\n")
        self.assertEqual(len(list(awaits.faults(code))), 1)

    def test_blocks_and_other_statements_pass(self):
        code = ("Task<> F() {\n  int x = {a ? b : c};  // co_await {\n"
                "  if (co_await Ask(x)) {\n    co_await Ask(x);\n  }\n"
                "  if (co_await Ask(x)) co_return {x};\n}\n")
        self.assertEqual(list(awaits.faults(code)), [])


if __name__ == "__main__":
    unittest.main()
