#!/usr/bin/python3
"""Refuses the uses of co_await that GCC 12 compiles wrongly.

    tools/lint/awaits.py FILE...

It destroys a value twice if the same expression has co_await and either a
braced aggregate or a conditional operator. It also lays a coroutine's frame out
wrongly if a condition has co_await and the body's outermost block declares no
variable (its bug 106188). And it may run a co_await that && or || should have
skipped.
"""

import pathlib
import re
import sys
from collections.abc import Iterator

# A brace that opens a block ends its line, and one that closes it begins one.
_BLOCK = re.compile(r"(?:\)|else|const|override|>|do) \{$|^\s*\}(?!\s*[,)])",
                    re.M)
# After `if (...)`, a statement of its own may follow on the line.
_RETURN = re.compile(r"(?<=\))\s+(?=co_return)")
# A function or a lambda, with its indentation and its body.
_COROUTINE = re.compile(
    r"^( *)(?:Task<[^;{}]*|[^\n]*-> Task<[^;{}]*)\{\n(.*?)^\1\}", re.M | re.S)
_CONDITION = re.compile(
    r"\b(?:(?:if|while|switch) \([^;{]*|for \([^;{]*;[^;{]*)co_await[^;{]*\)")
_DECLARATION = r"(?!co_|else|return)[\w:]+(?:<.*>)?[&*]?(?: [\w:<>&*]+)+[ (;]"


def faults(text: str) -> Iterator[str]:
    code = re.sub(r'//.*|"(?:\\.|[^"\\\n])*"', "", text)
    for statement in _RETURN.sub(";", _BLOCK.sub(";", code)).split(";"):
        if "co_await" in statement and re.search(r"[{?]", statement):
            yield "name the parts of this first: " + " ".join(statement.split())
        if re.search(r"(&&|\|\|).*co_await", statement, re.S):
            yield "give this an `if` of its own: " + " ".join(statement.split())
    for indent, body in _COROUTINE.findall(code):
        condition = _CONDITION.search(body)
        declares = re.search(f"^{indent}  {_DECLARATION}", body, re.M)
        if condition and not declares:
            yield "this needs a variable beside it: " + condition[0]


def main(paths: list[str]) -> int:
    found = [f"{path}: {fault}"
             for path in paths
             for fault in faults(pathlib.Path(path).read_text())]
    for fault in found:
        print(fault, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
