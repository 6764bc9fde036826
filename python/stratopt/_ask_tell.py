"""`minimize` turned inside out."""

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from stratopt import _core, _result
from stratopt._arguments import Array
from stratopt._history import History, merged
from stratopt._notices import Notices
from stratopt._options import split, takes
from stratopt._problem import as_problem
from stratopt._request import solve_spec, with_limits
from stratopt._so_far import GO_ON, carry, without_result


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
    the answers. The methods may be called from any thread. In a `with`
    statement, an exception stops the run and carries its `result` so far.
    """

    @takes("solve", but=("threads",))
    def __init__(self, x0: Any = None, *, solver: str = "auto",
                 options: Mapping[str, Any] | None = None,
                 **problem: Any) -> None:
        run, fields = split("solve", problem)
        described = as_problem(None, x0, (), {"label": "AskTell"} | fields)
        run = with_limits([described], run)
        # The solver has a thread of its own, where a warning would be lost.
        self._notices = Notices(deferred=True)
        with solve_spec(described, solver, options, run, self._notices) as spec:
            self._dialogue = _core.Dialogue(spec)
        self._variables = spec["variables"]
        self._outputs = spec["outputs"]
        self._log = spec["log"]
        # The point and the seed of each request that has no answer yet.
        self._asked: dict[int, tuple[Array, int]] = {}
        # Bad options end the run at once, and are best reported here.
        if self.done():
            self._dialogue.outcome()

    def ask(self) -> list[Request]:
        """The requests not yet handed out.

        It is empty while the solver waits for answers, and once it is done.
        """
        self.done()
        requests = self._dialogue.ask()
        self._asked.update({number: (x, seed)
                            for number, x, seed, _ in requests})
        return [Request(number, self._variables.point(x), seed, inputs)
                for number, x, seed, inputs in requests]

    def tell(self, request: Request | int, answer: Any) -> None:
        """Answers a request, or its `id`, as `fun` would. NaN fails it."""
        number = request.id if isinstance(request, Request) else request
        outputs = self._outputs.read(answer)
        if asked := self._asked.get(number):
            self._outputs.check(answer, asked[0][None])
        self._dialogue.tell(
            number, math.nan if np.isnan(outputs).all() else outputs)
        self._log.add(*self._asked.pop(number), outputs)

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
        outcome = self._dialogue.outcome()
        # The batch that a stop cut short has answers too.
        if self._asked:
            outcome["history"] = merged(outcome["history"], self._log.history())
        return _result.from_search(outcome, self._notices.notes,
                                   self._variables)

    def __enter__(self) -> "AskTell":
        return self

    def __exit__(self, kind: Any, error: BaseException | None,
                 traceback: Any) -> None:
        self.stop()
        if error is not None:
            carry(error, self._so_far, GO_ON)

    def _so_far(self) -> _result.Result:
        try:
            return self.result()
        except (KeyboardInterrupt, RuntimeError):
            return without_result(History(self._variables, self._log.history()))
