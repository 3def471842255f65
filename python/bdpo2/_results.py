"""What a run finds."""

from dataclasses import dataclass
from decimal import Decimal
from html import escape
from typing import Any

from ._inputs import Plan, Task, count_steps

Cost = int | Decimal
_STEPS_IN_NOTEBOOK = 200
_STYLE = """
.bdpo2 .chart { width: 100%; max-width: 60em }
.bdpo2 .chart text { fill: currentColor; font-size: 12px }
.bdpo2 .chart .grid { stroke: currentColor; stroke-opacity: .15 }
.bdpo2 .chart .curve { fill: none; stroke: #3b82f6; stroke-width: 2 }
.bdpo2 .chart circle { fill: #3b82f6 }
"""


def read_cost(number: str | int | Decimal) -> Cost:
    exact = Decimal(number)
    return int(exact) if exact == int(exact) else exact


def metric_at(task: Task, cost: object) -> Cost | None:
    metric = task._core.metric_at(str(cost))
    return None if metric is None else read_cost(metric)


@dataclass(frozen=True, repr=False)
class Solution:
    """A plan that has passed validation."""

    plan: Plan
    cost: Cost
    """An int if it is whole, and otherwise a Decimal, of 17 digits if decimals cannot say it."""
    text: str
    """The plan as the command line writes it, with its cost in a last line."""
    seconds: float
    """When it was found, from the start of the run."""
    subplanner: str
    """What found it, and with `strategy` where. Both are empty for the plan that was given."""
    strategy: str
    changes: int | None
    """If a plan was given: how many of its steps are dropped, and how many added."""

    @property
    def metric(self) -> Cost | None:
        """The value of the task's own metric, if it states one."""
        return metric_at(self.plan.task, self.cost)

    @property
    def json(self) -> str:
        """The plan as `--plan-format json` writes it: each step's action, arguments and cost."""
        return self.plan._core.json()

    def __repr__(self) -> str:
        return (f"<Solution: cost {self.cost}, {count_steps(self.plan)}, "
                f"from {self.subplanner or 'the input'} at {self.seconds:.2f} s>")


@dataclass(frozen=True, repr=False)
class Result(Solution):
    """The best solution of a run, and how the run went. A notebook shows its cost over time and schedules."""

    ending: str
    """One of "optimal", "target_cost", "stall_limit", "time_limit", "work_limit", "memory_limit", "stopped",
    "exhausted" and "closest"."""
    lower_bound: Cost
    """No plan is cheaper."""
    history: list[tuple[float, Cost]]
    """The seconds and the cost of the first plan, and then of each better one."""
    statistics: dict[str, Any]
    """What `--stats` writes."""
    warnings: tuple[str, ...]
    """Remarks on the task, the plan and the run."""
    _chart: str

    @property
    def optimal(self) -> bool:
        """Whether it is proved that no plan is cheaper."""
        return self.ending == "optimal"

    @property
    def fewest_changes(self) -> bool:
        """Whether it is proved, with `closest`, that no plan has fewer changes."""
        return bool(self.statistics["fewest_changes"])

    def _summary(self) -> str:
        return (f"cost {self.history[0][1]} -> {self.cost}, {count_steps(self.plan)}, "
                f"{self.ending.replace('_', ' ')} after {self.statistics['wall_seconds']:.2f} s")

    def __repr__(self) -> str:
        return f"<Result: {self._summary()}>"

    def _repr_html_(self) -> str:
        steps = "\n".join(str(self.plan).splitlines()[:_STEPS_IN_NOTEBOOK])
        if len(self.plan) > _STEPS_IN_NOTEBOOK:
            steps += f"\n... and {len(self.plan) - _STEPS_IN_NOTEBOOK} more"
        return (f'<div class="bdpo2"><style>{_STYLE}</style>'
                f"<p><b>{escape(self.plan.task.problem_name)}</b>: {escape(self._summary())}</p>{self._chart}"
                f"<details><summary>The plan</summary><pre>{escape(steps)}</pre></details></div>")
