#!/usr/bin/env python3
"""Runs the manual's commands and Python. .ci/wheel runs this, with the wheel
installed, from outside the checkout."""

import os
import pathlib
import re
import shutil
import subprocess
import sys
import tempfile
import unittest

import blocks
import outputs

ROOT = pathlib.Path(__file__).resolve().parents[2]
END = "--- end of a block ---\n"


def script(page, folder):
    """Saves the page's files, and gives its code, to run in one process."""
    lines = ["import subprocess"]
    for block in blocks.read(page):
        text = block.text.replace("/tmp/", f"{folder}/")
        if block.role.startswith("file="):
            (folder / block.role.removeprefix("file=")).write_text(text)
        elif block.language == "python":
            lines.append(text)
        elif block.language == "sh" and not block.role:
            text = text.replace("tools/bazelw run //tools:stratopt --",
                                "stratopt")
            lines.append(
                f"subprocess.run(['bash', '-ec', {text!r}], check=True)")
        lines.append(f"print({END!r}, end='')")
    return "\n".join(lines)


class ManualTest(unittest.TestCase):
    maxDiff = None

    def check_page(self, page, folder):
        shutil.copytree(ROOT / "examples", folder / "examples",
                        ignore=shutil.ignore_patterns("consumer"))
        (folder / "bazel-bin").symlink_to(ROOT / "bazel-bin")
        (folder / "page.py").write_text(script(page, folder))
        done = subprocess.run([sys.executable, "-u", "page.py"], cwd=folder,
                              capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        printed = done.stdout.split(END)
        for place, block in enumerate(blocks.read(page)):
            if block.role == "output":
                self.assertEqual(list(outputs.differences(
                    block.text, printed[place - 1])), [], printed[place - 1])

    def test_another_path_passes_and_another_answer_does_not(self):
        shown = "x: a=1\nestimate: 10 (standard error 0.1)\ncalls: 9\n"
        for old, new, faults in (("a=1", "a=2", 0), ("10 ", "10.4 ", 0),
                                 ("10 ", "12 ", 1), ("calls", "runs", 1)):
            self.assertEqual(len(list(outputs.differences(
                shown, shown.replace(old, new)))), faults, new)

    def test_every_page_runs_and_prints_what_it_shows(self):
        for page in blocks.pages(ROOT):
            with self.subTest(page.name), tempfile.TemporaryDirectory() as path:
                self.check_page(page, pathlib.Path(path))

    def test_every_link_and_every_target_exists(self):
        labels = set()
        for page in blocks.pages(ROOT):
            text = page.read_text()
            labels.update(re.findall(r"[ `-](//[\w/]+:[\w.]*[a-z])\b", text))
            # A link has no space, unlike the parameters of a C++ lambda.
            for path, anchor in re.findall(r"\]\(([^):# ]*)#?([^): ]*)\)",
                                           text):
                target = page.parent / path if path else page
                self.assertTrue(target.exists(), f"{page.name}: {path}")
                if anchor:
                    headings = re.findall("^#+ (.*)", target.read_text(), re.M)
                    self.assertIn(anchor, [
                        re.sub(r"[^\w -]", "", words).lower().replace(" ", "-")
                        for words in headings], page.name)
        subprocess.run(["tools/bazelw", "query", " + ".join(sorted(labels))],
                       cwd=ROOT, check=True, stdout=subprocess.DEVNULL)


if __name__ == "__main__":
    os.environ.update(MPLBACKEND="Agg", OMPI_ALLOW_RUN_AS_ROOT="1",
                      OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    unittest.main()
