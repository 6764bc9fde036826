#!/usr/bin/python3
"""Prints a test that runs the C++ snippets of the pages that are named."""

import pathlib
import re
import sys

import blocks

PRELUDE = """
#include <cmath>

#include "gtest/gtest.h"

// What the snippets leave to the reader.
double Simulate(const std::vector<double>& x, int) { return x[0]; }
double MeanSquaredError(double n, int seed) { return (1 + seed) / (n * n); }
"""


def main(names: list[str]) -> None:
    includes = []
    tests = []
    for number, name in enumerate(names):
        snippets = [block.text for block in blocks.read(pathlib.Path(name))
                    if block.language == "cpp" and not block.role]
        # Each is a scope within the last, so it can use or redefine its names.
        body = "{\n".join(snippets) + "}" * len(snippets)
        includes += re.findall(r"^#include.*\n", body, re.M)
        body = re.sub(r"^#include.*\n", "", body, flags=re.M)
        body = re.sub(r"^absl::StatusOr<.*?> (\w+) =.*?;$",
                      r"\g<0> ASSERT_TRUE(\1.ok()) << \1.status();", body,
                      flags=re.M | re.S)
        if snippets:
            tests.append(f"// {name}\nTEST(Manual, Page{number}) {{\n{body}\n")
    print(*includes, PRELUDE, *tests, sep="")


if __name__ == "__main__":
    main([name for name in sys.argv[1:] if name.endswith(".md")])
