"""What a journal knows an objective by."""

import os
import pathlib
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from stratopt import _former_fingerprint
from stratopt._fingerprint import Fingerprint, FingerprintWithGlobals
from stratopt._notices import warn
from stratopt._problem import (Problem, constraints_of, label_of, outputs_of,
                               variables_of)
from stratopt._stored_run import StoredRun, peek


def _stored_runs(path: Any) -> list[StoredRun]:
    """A comparison has a folder of journals."""
    paths = (pathlib.Path(os.fsdecode(path)).glob("*.journal")
             if path and os.path.isdir(path) else [path])
    return [run for run in map(peek, paths) if run]


def _is_of(run: StoredRun, name: str) -> bool:
    """A comparison's journal has the names of all its problems."""
    return bool(re.search(re.escape(name.encode()) + b"(, |$)", run.objective))


def _names(problem: Problem, has_candidates: bool) -> tuple[str, str]:
    """Its name, and that in a journal from before choices were covered."""
    label = label_of(problem)
    outputs = outputs_of(problem)
    objective = outputs.order[0] if outputs.order and not outputs.shape else 0
    choices = variables_of(problem).choices
    # A journal has the text of the others.
    objects = {name: found for name, listed in choices.items()
               if (found := [each for each in listed if not np.isscalar(each)])}
    formulas = [(each["fun"], each.get("args")) if isinstance(each, Mapping)
                else getattr(each, "fun", None)
                for each in constraints_of(problem)]
    args = problem.args if isinstance(problem.args, tuple) else (problem.args,)
    given = (args, [each for each in formulas if each], objective)
    fingerprint = Fingerprint(problem.fun, given)
    plain = (label if problem.fun is None and not objective
             else f"{label} #{fingerprint.digest}")
    if fingerprint.unseen:
        warn("a journal cannot tell whether these arguments have changed: "
             f"{', '.join(sorted(fingerprint.unseen))}. Start a new one if "
             "they do")
    if not (objects or (problem.fun and (choices or has_candidates))):
        return plain, plain
    digest = FingerprintWithGlobals(problem.fun, (given, objects)).digest
    return f"{label} #{digest}", plain


def journal_names(problem: Problem, run: Mapping[str, Any],
                  has_candidates: bool) -> tuple[str, str]:
    """Its name now, and in an older journal or warm start.

    A label that ends in a fingerprint already vouches for the function.
    """
    label = label_of(problem)
    journals = _stored_runs(run.get("journal"))
    name = plain = label
    if not (isinstance(problem.fun, str)
            or re.search(r" #[0-9a-f]{16}$", label)):
        name, plain = _names(problem, has_candidates)
    if any(_is_of(each, plain) for each in journals):
        name = plain
    if all(each.version >= 3
           for each in journals + _stored_runs(run.get("warm_start"))):
        return name, plain
    if callable(problem.fun) and "#" not in label:
        label += " #" + _former_fingerprint.fingerprint(
            (problem.fun, problem.args))
    return name, label
