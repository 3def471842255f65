"""Makes the plans of PDDL tasks cheaper, on every core.

    result = bdpo2.optimise("domain.pddl", "problem.pddl", "sas_plan", time_limit=10)
    print(result.cost, result.plan)

`improvements` yields each better plan as it is found, `validate` checks a plan and `deorder` gives its
partial order. With `repair=True` or `closest=True`, `optimise` mends a broken plan. `bdpo2.engine` is the
engine for unified-planning.
"""

from . import _core
from ._analysis import (Change, Failure, PartialOrder, State, Validation, changes_between, deorder,
                        state_after, validate)
from ._errors import Error, InputError, InvalidPlanError, NoPlanError, UnsupportedError
from ._inputs import Plan, Task
from ._results import Result, Solution
from ._run import Interrupted, Run, improvements, optimise

__version__: str = _core.version
__all__ = [
    "Change", "Error", "Failure", "InputError", "Interrupted", "InvalidPlanError", "NoPlanError",
    "PartialOrder", "Plan", "Result", "Run", "Solution", "State", "Task", "UnsupportedError", "Validation",
    "changes_between", "deorder", "improvements", "optimise", "state_after", "validate",
]

# Tracebacks and pickles then use the public names.
for _name in set(__all__) - {"Interrupted"}:
    globals()[_name].__module__ = __name__
