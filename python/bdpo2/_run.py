"""Running the optimiser. Its workers never touch Python: the caller's thread fetches what they find."""

import inspect
import json
import os
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, ParamSpec, TypeVar

from . import _core
from ._analysis import validate
from ._errors import Error, InvalidPlanError, decode, reporting_errors_in
from ._inputs import Input, Plan, Task, as_plan, split_inputs
from ._options import checked_options
from ._results import Result, Solution, read_cost

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")


if TYPE_CHECKING:
    class Interrupted(KeyboardInterrupt):
        """Ctrl-C has stopped a run. `result` holds its best plan, or is None if it had none yet."""

        result: Result | None
else:
    # Python ends as SIGINT does only for this very class, and a shell's loop stops only then.
    Interrupted = KeyboardInterrupt


@contextmanager
def _interrupts_carry(result: Callable[[], Result | None]) -> Iterator[None]:
    try:
        yield
    except Interrupted as interrupt:
        interrupt.result = None  # In case of a second one.
        interrupt.result = result()
        raise


def _stop(core: _core.Run, process: int) -> None:
    # A forked child has the run's memory, but not its threads.
    if os.getpid() != process:
        return
    core.request_stop()
    while not core.finished():
        core.wait()


class Run:
    """A run that `improvements` has started: an iterator of its first plan, and then each better one.

    The workers stop when a loop over it or its `with` block is left, and when it is closed or dropped.
    """

    def __init__(self, task: Task, plan: Plan | None, also: list[Plan], options: dict[str, object],
                 on_plan: Callable[[Solution], object] | None,
                 on_progress: Callable[[dict[str, Any]], object] | None) -> None:
        self._task = task
        self._given = also if plan is None else [plan, *also]
        self._on_plan = on_plan
        self._on_progress = on_progress
        self._process = os.getpid()
        options = {**options, "also": [each._core for each in also]}
        inputs = [name for name, _ in task._sources] + ([] if plan is None else [plan._file])
        with reporting_errors_in():
            self._core = _core.Run(task._core, None if plan is None else plan._core, options,
                                   [name.encode(errors="surrogateescape") for name in inputs],
                                   [each._file.encode(errors="surrogateescape") for each in also])
        weakref.finalize(self, _stop, self._core, self._process)

    def __next__(self) -> Solution:
        with self._stopping_on_error():
            solution = self._wait_for_solution()
        if solution is None:
            raise StopIteration
        return solution

    def __iter__(self) -> Iterator[Solution]:
        # A generator of its own, which ends with the loop even if a variable keeps the run.
        try:
            yield from iter(self.__next__, None)
        finally:
            self.close()

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Stops the workers and waits for them. Any thread may call it."""
        _stop(self._core, self._process)

    def result(self) -> Result:
        """Stops the run if it is still going, and gives its result or raises its error."""
        self.close()
        self._raise_error()
        best = self._core.best()
        if best is None:
            raise Error("a run belongs to the process that started it")
        statistics = self._core.statistics()
        exact = json.loads(statistics, parse_float=Decimal)
        history = [(exact["first_plan_seconds"], exact["initial_cost"]),
                   *((each["seconds"], each["cost"]) for each in exact["improvements"])]
        warnings = (*self._task.warnings, *(text for plan in self._given for text in plan.warnings),
                    *map(decode, self._core.warnings()),
                    *("survived an internal fault: " + fault for fault in exact["faults"]))
        return Result(**vars(self._solution(best)), ending=exact["ending"],
                      lower_bound=read_cost(exact["lower_bound"]),
                      history=[(float(seconds), read_cost(cost)) for seconds, cost in history],
                      statistics=json.loads(statistics), warnings=warnings,
                      _chart=self._core.chart() + self._core.schedules())

    def __repr__(self) -> str:
        best = self._core.best()
        return (f"<Run on {self._task.problem_name!r}: {'ended' if self._core.finished() else 'started'}, "
                f"{'no plan seen' if best is None else 'cost ' + best.cost()}>")

    def _solution(self, found: _core.Solution) -> Solution:
        return Solution(Plan(self._task, found.plan()), read_cost(found.cost()), found.text(), found.seconds,
                        found.subplanner, found.strategy, found.changes)

    def _raise_error(self) -> None:
        with reporting_errors_in(*(plan._file for plan in self._given)):
            self._core.raise_error()

    def _wait_for_solution(self) -> Solution | None:
        while (found := self._core.next_plan()) is None:
            if self._core.finished():
                self._raise_error()
                return None
            if self._core.wait() and self._on_progress and not self._core.finished():
                statistics = json.loads(self._core.statistics())
                self._on_progress({**statistics, "ending": None})
        solution = self._solution(found)
        if self._on_plan:
            self._on_plan(solution)
        return solution

    @contextmanager
    def _stopping_on_error(self) -> Iterator[None]:
        with _interrupts_carry(lambda: None if self._core.best() is None else self.result()):
            try:
                yield
            except BaseException:
                self.close()
                raise


def _further_plans(task: Task, also: Iterable[Input]) -> list[Plan]:
    if isinstance(also, (str, os.PathLike, Plan)):
        raise TypeError("also takes a list of plans")
    plans = []
    for index, given in enumerate(also):
        # Every plan that is no file is called "plan", which would not say which of them is at fault.
        try:
            plans.append(as_plan(task, given))
            if not (verdict := validate(plans[-1].spaced_out() or plans[-1])):
                raise InvalidPlanError(str(verdict.reason), plans[-1]._file)
        except Error as error:
            if error.file != "plan":
                raise
            name = f"also[{index}]"
            raise type(error)(name + str(error).removeprefix("plan"), name) from None
    return plans


def improvements(
    *inputs: Input,
    time_limit: float | None = 60,
    target_cost: float | Decimal | Fraction | str | None = None,
    stall_limit: float | None = None,
    threads: int | None = None,
    memory_limit: int | None = None,
    also: Iterable[Input] = (),
    repair: bool = False,
    closest: bool = False,
    keep: int = 0,
    on_plan: Callable[[Solution], object] | None = None,
    on_progress: Callable[[dict[str, Any]], object] | None = None,
    seed: int = 0,
    work_limit: int | None = None,
    preset: Literal["default", "paper"] = "default",
    moves: Sequence[str] = (),
    deordering: Literal["none", "step", "block"] | None = None,
    restart: Literal["delayed", "immediate"] | None = None,
    subplanners: Sequence[str] = (),
    windowing: Sequence[str] = (),
    ranking: Sequence[str] = (),
    bandit: str | None = None,
) -> Run:
    """Starts to optimise in the background, with the arguments of `optimise`.

        for solution in bdpo2.improvements(task, plan):
            if is_good_enough(solution.plan):
                break
    """
    options = checked_options(
        time_limit=time_limit, threads=threads, memory_limit=memory_limit, seed=seed, work_limit=work_limit,
        preset=preset, moves=moves, deordering=deordering, restart=restart, subplanners=subplanners,
        windowing=windowing, ranking=ranking, bandit=bandit, target_cost=target_cost, stall_limit=stall_limit,
        repair=repair, closest=closest, keep=keep)
    with _interrupts_carry(lambda: None):
        task, plan = split_inputs(inputs)
        given = None if plan is None else as_plan(task, plan, allow_unknown=repair or closest)
        return Run(task, given, _further_plans(task, also), options, on_plan, on_progress)


def _with_arguments_of(
    model: Callable[_Arguments, object],
) -> Callable[[Callable[..., _Returned]], Callable[_Arguments, _Returned]]:
    def decorate(function: Callable[..., _Returned]) -> Callable[_Arguments, _Returned]:
        parameters = list(inspect.signature(model).parameters.values())
        setattr(function, "__signature__", inspect.signature(function).replace(parameters=parameters))
        return function
    return decorate


@_with_arguments_of(improvements)
def optimise(*inputs: Input, **options: Any) -> Result:
    """Improves a plan until a limit is reached or the plan is proved optimal.

        optimise("domain.pddl", "problem.pddl", plan)
        optimise(task, plan)
        optimise(Plan.from_text(task, text))

    A plan is a `Plan`, a path or a list of steps. Without one, it finds a first plan itself.

    time_limit: seconds from when the input has been read, or None.
    target_cost: ends the run at a plan that costs at most this. A float means its shortest decimal.
    stall_limit: ends the run after so many seconds of search without a better plan.
    threads: by default, the cores that the process may use.
    memory_limit: bytes for the whole process; by default, three quarters of what is available.
    also: further plans. The run starts from the cheapest of all, and draws on the others.
    repair: the plan may be invalid, and guides the search for the cheapest valid one.
    closest: the same, but the fewest changes come first, and the cost second.
    keep: the first so many steps have been carried out, and stay.
    on_plan: gets the first `Solution`, then each better one.
    on_progress: gets the statistics so far, a few times a second, once there is a plan.
    seed, work_limit: with time_limit=None and a limit in expansions, a run repeats exactly.

    The others are the command line's research options. Callbacks run on the caller's thread while the workers
    carry on, and an exception from one ends the run. After Ctrl-C, the exception's `result` is the best.
    """
    run = improvements(*inputs, **options)
    with run._stopping_on_error():
        while run._wait_for_solution() is not None:
            pass
        return run.result()
