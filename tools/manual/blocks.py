"""The fenced blocks of the manual. docs/development.md says how each is run."""

import dataclasses
import pathlib
import re


@dataclasses.dataclass(frozen=True)
class Block:
    language: str
    # What follows the language: "file=NAME", "checkout", "output" or nothing.
    role: str
    text: str


def pages(root: pathlib.Path) -> list[pathlib.Path]:
    return [root / "README.md", *sorted(root.glob("docs/**/*.md"))]


def read(page: pathlib.Path) -> list[Block]:
    return [Block(*parts) for parts in re.findall(
        r"^```(\w*) ?([^\n]*)\n(.*?)^```$", page.read_text(), re.S | re.M)]
