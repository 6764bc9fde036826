"""The names in an expression, as problems/parser.cc reads them."""

import re

# Anything past ASCII is a letter, but for the parser's operators.
_PART = "(?:[A-Za-z0-9_.]|[^\x00-\x7f\u2264\u2265\u2212\u2013\u00d7\u00b7\xa0])"
# A word that is not a function's name, or anything between backticks.
_WORD = re.compile(rf"`([^`]*)`|(?<!{_PART})({_PART}++)(?!\s*\()")
# With the start of one such as 1e-3.
_NUMBER = re.compile(r"[0-9.]+(?:[eE][0-9]*)?")
# What no expression has, as in "a,b", "2020" and "mean wait".
_ONLY_IN_A_NAME = re.compile(rf"^[^(]*,|^[0-9]+$|{_PART} +{_PART}")


def is_word(label: object) -> bool:
    """Whether it can name a variable."""
    return isinstance(label, str) and bool(
        re.fullmatch(rf"(?![0-9.]){_PART}+", label))


def names_in(text: str) -> list[str]:
    return [quoted or word for quoted, word in _WORD.findall(text)
            if not _NUMBER.fullmatch(word)]


def is_only_a_name(text: str) -> bool:
    """Whether an objective is an output's name, since it is no expression."""
    return "`" not in text and bool(_ONLY_IN_A_NAME.search(text))


def as_expression(text: str) -> str:
    return f"`{text}`" if is_only_a_name(text) else text
