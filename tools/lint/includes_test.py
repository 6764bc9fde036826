#!/usr/bin/env python3
"""The include check, on a small workspace. tools/lint/run runs this."""

import pathlib
import sys
import tempfile
import unittest

sys.dont_write_bytecode = True
import includes  # noqa: E402


def rule(name, deps=(), public=False):
    def labels(attribute, values):
        items = "".join(f'<label value="{value}"/>' for value in values)
        return f'<list name="{attribute}">{items}</list>'

    return (f'<rule class="cc_library" name="//p:{name}">'
            + labels("srcs", [f"//p:{name}.cc"])
            + labels("hdrs", [f"//p:{name}.h"]) + labels("deps", deps)
            + labels("visibility", ["//visibility:public"] * public)
            + "</rule>")


def faults(file, header, deps=(), public=False, code=""):
    """Those of a file of //p:top, over //p:middle, which needs //p:low."""
    query = "".join(["<query>", rule("top", ["//p:middle", *deps], public),
                     rule("middle", ["//p:low", "@eigen//:eigen"]),
                     rule("low", public=True), "</query>"])
    with tempfile.TemporaryDirectory() as folder:
        root = pathlib.Path(folder)
        (root / "p").mkdir()
        (root / "p" / file).write_text(f"#include {header}\n{code}")
        (root / "p/middle.h").write_text("struct Secret {};")
        (root / "p/low.h").write_text("struct Known {};")
        return "\n".join(includes.faults(includes.read_targets(query), root))


class IncludesTest(unittest.TestCase):
    def test_own_direct_and_standard_headers_pass(self):
        for header in '"stratopt/p/top.h"', '"stratopt/p/middle.h"', "<span>":
            self.assertEqual(faults("top.cc", header), "")
        self.assertEqual(faults("top.cc", '"Eigen/LU"', ["@eigen//:eigen"]), "")

    def test_an_indirect_dependency_is_not_enough(self):
        self.assertIn("needs //p:low", faults("top.cc", '"stratopt/p/low.h"'))
        for header in '"Eigen/LU"', "<Eigen/LU>":
            self.assertIn("needs @eigen//:eigen", faults("top.h", header))

    def test_joined_sources_count_as_their_librarys(self):
        query = ('<query><rule class="translation_unit" name="//p:top.cc">'
                 '<list name="srcs"><label value="//p:a.cc"/>'
                 '<label value="//p:b.cc"/></list></rule>'
                 f'{rule("top")}</query>')
        (target,) = includes.read_targets(query)
        self.assertEqual(target.sources, ["p/a.cc", "p/b.cc"])

    def test_a_system_library_that_no_target_has_is_refused(self):
        self.assertIn("no known target", faults("top.cc", "<absl/log/log.h>"))

    def test_a_public_header_may_not_show_a_private_type(self):
        def check(code, public=True):
            return faults("top.h", '"stratopt/p/middle.h"', ["//p:low"], public,
                          '#include "stratopt/p/low.h"\n' + code)

        self.assertIn("Secret of p/middle.h", check("Secret Make();"))
        self.assertEqual(check("Secret Make();", public=False), "")
        self.assertEqual(check("Known Make();  // No Secret."), "")
        hidden = "class Top {\n private:\n  Secret secret_;\n};\n"
        self.assertEqual(check(hidden), "")
        self.assertIn("Secret", check(hidden + "void Take(Secret);"))


if __name__ == "__main__":
    unittest.main()
