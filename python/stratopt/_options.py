"""The keywords that the core declares, which are also the command's flags."""

import ast
import codecs
import dataclasses
import functools
import inspect
import numbers
import os
import textwrap
from collections.abc import Collection, Iterable, Mapping
from typing import Any, Callable, TypeVar

from stratopt import _core
from stratopt._arguments import switch

Settings = list[tuple[str, str]]
_Function = TypeVar("_Function", bound=Callable[..., Any])


@dataclasses.dataclass(frozen=True)
class Option:
    name: str
    default_text: str
    help: str
    is_switch: bool

    @property
    def default(self) -> Any:
        if self.is_switch:
            return self.default_text == "true"
        if self.default_text in ("", "auto"):
            return None
        try:
            return ast.literal_eval(self.default_text)
        except ValueError:
            return self.default_text

    def text(self, value: Any) -> str:
        if self.is_switch:
            return str(switch(self.name, value)).lower()
        return (encoding_name if self.name == "encoding" else as_text)(value)


def encoding_name(encoding: Any) -> str:
    """Python's own name for it, which the core knows, unlike "latin-1"."""
    return codecs.lookup(encoding).name.removesuffix("-sig")


def as_text(value: Any) -> str:
    """As the value would be written after a flag."""
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return ",".join(f"{key}:{as_text(item)}" for key, item in value.items())
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, Iterable) and getattr(value, "ndim", 1) != 0:
        return ",".join(map(as_text, value))
    return repr(float(value)) if hasattr(value, "__float__") else str(value)


@functools.cache
def declared(kind: str) -> dict[str, Option]:
    """Of a kind of run, such as "solve", or of the "problem"."""
    return {each[0]: Option(*each) for each in _core.options(kind)}


def settings(kind: str, values: Mapping[str, Any]) -> Settings:
    """Those of `values` that are options of this kind, as the core takes them.

    None, or an empty list, leaves an option at its default.
    """
    texts = [(name, option.text(values[name]))
             for name, option in declared(kind).items()
             if values.get(name) is not None]
    return [(name, text) for name, text in texts if text]


def split(kind: str, keywords: Mapping[str, Any]
          ) -> tuple[dict[str, Any], dict[str, Any]]:
    """The options of a run of this kind, and the other keywords."""
    ours = declared(kind)
    return ({name: value for name, value in keywords.items() if name in ours},
            {name: value for name, value in keywords.items()
             if name not in ours})


def documented(text: str | None, options: Iterable[Option]) -> str:
    """A docstring, with an entry for each option in place of "{options}"."""
    entries = "\n".join(
        textwrap.fill(f"{option.name}: {option.help[0].upper()}"
                      f"{option.help[1:]}.", 76, initial_indent=" " * 4,
                      subsequent_indent=" " * 8) for option in options)
    return inspect.cleandoc(text or "").replace("    {options}", entries)


def takes(kind: str, but: Collection[str] = ()
          ) -> Callable[[_Function], _Function]:
    """Shows in a function's signature and help which options its `**` takes."""
    def show(function: _Function) -> _Function:
        signature = inspect.signature(function)
        *own, rest = signature.parameters.values()
        options = [option for name, option in declared(kind).items()
                   if name not in signature.parameters and name not in but]
        added = [inspect.Parameter(option.name, inspect.Parameter.KEYWORD_ONLY,
                                   default=option.default)
                 for option in options]
        setattr(function, "__signature__",
                signature.replace(parameters=[*own, *added, rest]))
        function.__doc__ = documented(function.__doc__, options)
        return function

    return show
