"""Takes a run to the core, and its result back to the user."""

from collections.abc import Mapping, Sequence
from typing import Any, Callable

from stratopt._console import Progress, interruptible
from stratopt._history import History, merged
from stratopt._naming import Naming
from stratopt._notices import Notices
from stratopt._objective import RETURNED_NONE
from stratopt._problem import Problem, Spec
from stratopt._request import with_threads
from stratopt._result import Result
from stratopt._so_far import carry, without_result
from stratopt._variables import Variables
from stratopt._workers import spread


class Run:
    """One run, with its workers and its progress bar.

    Attributes:
        spec: That of the latest attempt, once the core has been given one.
        cut_short: Whether Ctrl-C or an exception ended that.
    """

    def __init__(self, run: Mapping[str, Any], workers: Any,
                 timeout: float | None, progress: bool | None = False) -> None:
        self.notices = Notices()
        self.naming = Naming()
        self.variables = Variables()
        self.spec: Spec = {}
        self.cut_short = False
        self._run = run
        self._workers = workers, timeout
        self._progress = progress
        self._outcome: Spec | None = None

    def call(self, spec: Spec, core: Callable[..., Spec]) -> Spec:
        """`core` takes the spec, a session and what shows the progress."""
        self.variables, self._outcome = spec["variables"], None
        bar = Progress(self._progress, "calls")
        with (interruptible(bar) as session,
              spread([spec], *self._workers, self._run, session,
                     self.notices.notes, lambda: self.naming.found) as count):
            self.naming.attach(spec)
            self.spec = spec
            try:
                self._outcome = core(with_threads(spec, count), session,
                                     bar.show)
            except RuntimeError as error:
                if str(error).endswith(RETURNED_NONE):
                    raise TypeError(RETURNED_NONE) from None
                raise
            finally:
                self.cut_short = session.cancelled()
                session.raise_any_exception()
        return self._outcome

    def result(self, problem: Problem, attempt: Callable[[Problem], Spec],
               describe: Callable[[Spec], Result],
               objectives: str | Sequence[str] = (), advice: str = ""
               ) -> Result:
        """`attempt` must use `call`, whose outcome `describe` is given."""
        try:
            self.naming.run(problem, self._run, attempt, objectives)
            return self._described(describe)
        except BaseException as error:
            if self.spec and (self.cut_short or self._finished()):
                self.cut_short = True
                carry(error, lambda: self._described(describe), advice)
            raise

    def _finished(self) -> History:
        return History(self.variables, self.spec["log"].history())

    def _described(self, describe: Callable[[Spec], Result]) -> Result:
        outcome = self._outcome
        if outcome is None:
            return without_result(self._finished())
        if self.cut_short and "history" in outcome:
            outcome = outcome | {"history": merged(
                outcome["history"], self.spec["log"].history())}
        result = describe(outcome)
        if self.cut_short and "history" not in outcome:
            result.history = self._finished()
        return result
