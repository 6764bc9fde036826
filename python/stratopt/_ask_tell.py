"""`minimize` turned inside out."""

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from stratopt import _core, _result
from stratopt._arguments import Array
from stratopt._notices import Notices
from stratopt._options import split, takes
from stratopt._problem import as_problem, outputs_of
from stratopt._request import solve_spec


@dataclasses.dataclass(frozen=True, eq=False)
class Request:
    """One call to make: at `x`, on the scenario of `seed` and `inputs`."""

    id: int
    x: Any
    seed: int
    inputs: Array

    def rng(self) -> np.random.Generator:
        """A new generator, the one that `minimize` would give this call."""
        return np.random.default_rng(self.seed)


class AskTell:
    """A run whose calls you schedule yourself.

        run = stratopt.AskTell([1, 2], budget=300)
        while not run.done():
            for request in run.ask():
                run.tell(request, cost(request.x, request.rng()))
        print(run.result())

    The arguments and the result are those of `minimize`, whatever the order of
    the answers. The methods may be called from any thread.
    """

    @takes("solve", but=("threads",))
    def __init__(self, x0: Any = None, *, solver: str = "auto",
                 options: Mapping[str, Any] | None = None,
                 **problem: Any) -> None:
        run, fields = split("solve", problem)
        described = as_problem(None, x0, (), {"label": "AskTell"} | fields)
        self._outputs = outputs_of(described)
        # The solver has a thread of its own, where a warning would be lost.
        self._notices = Notices(deferred=True)
        with solve_spec(described, solver, options, run, self._notices) as spec:
            self._dialogue = _core.Dialogue(spec)
        self._variables = spec["variables"]
        # Bad options end the run at once, and are best reported here.
        if self.done():
            self._dialogue.outcome()

    def ask(self) -> list[Request]:
        """The requests not yet handed out.

        It is empty while the solver waits for answers, and once it is done.
        """
        self.done()
        return [Request(number, self._variables.point(x), seed, inputs)
                for number, x, seed, inputs in self._dialogue.ask()]

    def tell(self, request: Request | int, answer: Any) -> None:
        """Answers a request, or its `id`, as `fun` would. NaN fails it."""
        outputs = self._outputs.read(answer)
        self._dialogue.tell(
            request.id if isinstance(request, Request) else request,
            math.nan if np.isnan(outputs).all() else outputs)

    def done(self) -> bool:
        """Whether the run has ended."""
        done = self._dialogue.done()
        self._notices.flush()
        return done

    def stop(self) -> None:
        """Ends the run with the best point so far."""
        self._dialogue.stop()

    def result(self) -> _result.Result:
        """Raises RuntimeError until the run is done."""
        return _result.from_search(self._dialogue.outcome(),
                                   self._notices.notes, self._variables)
