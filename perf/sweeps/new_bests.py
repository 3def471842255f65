"""Collects the plans that beat the best known cost, so that others can check them."""

import os
import shutil
from dataclasses import dataclass
from pathlib import Path

from .csv_export import write_rows
from .files import warn
from .plan_files import plan_files, valid_plans
from .scores import Scored, by_setting, group_by
from .sweep import Run, Sweep

FOLDER = "new-bests"
INDEX = "plans.csv"


@dataclass(frozen=True)
class NewBest:
    run: Run
    best_known: float
    input_cost: float | None
    cost: float
    file: str  # Its name in the folder; empty if no file could be validated.


def collect_new_bests(sweep: Sweep, scores: list[Scored]) -> list[NewBest]:
    """The cheapest run of each task and setting. Files that are no longer among them are removed."""
    under = [scored for scored in scores if scored.beats_best_known]
    bests = [_collect(sweep, min(seeds, key=lambda scored: scored.cost))
             for _, runs in sorted(group_by(under, lambda run: run.task.name).items())
             for seeds in by_setting(runs).values()]
    folder = sweep.folder / FOLDER
    for path in {*folder.glob("*.plan"), *folder.glob(INDEX)} - {folder / best.file for best in bests}:
        path.unlink()
    if bests:
        write_rows(folder / INDEX, [_index_row(best) for best in bests])
    return bests


def _collect(sweep: Sweep, scored: Scored) -> NewBest:
    assert scored.best_known is not None
    copy = sweep.folder / FOLDER / f"{scored.folder.name}-cost-{scored.cost:.15g}.plan"
    copy.parent.mkdir(exist_ok=True)
    try:
        if not copy.exists():
            draft = copy.with_suffix(".tmp")
            shutil.copyfile(_validated_file(sweep, scored), draft)
            draft.replace(copy)
    except OSError as error:
        # The rest of the report needs neither the binary nor the tasks, which may be on another machine.
        warn(f"a plan for {scored.run.task.name} was not collected: {error}")
    return NewBest(scored.run, scored.best_known, scored.result.input_cost, scored.cost,
                   copy.name if copy.exists() else "")


def _validated_file(sweep: Sweep, scored: Scored) -> Path:
    task, folder = scored.run.task, scored.folder
    candidates = [*reversed(plan_files(folder)), *([Path(task.plan)] if task.plan else [])]
    for plan, cost in valid_plans(sweep.binary, task, candidates):
        if cost == scored.cost:
            return plan
    raise FileNotFoundError(f"{folder}: no valid plan of cost {scored.cost:.15g} for {task.problem}")


def _index_row(best: NewBest) -> dict[str, object]:
    task = best.run.task
    # As from the folder of tasks, since a reader has them elsewhere.
    shown, real = Path(task.name).parent, Path(task.problem).parent
    domain, problem = (os.path.normpath(shown / os.path.relpath(path, real))
                       for path in (task.domain, task.problem))
    return {"domain": domain, "problem": problem, "plan": best.file, "best_known": best.best_known,
            "cost": best.cost, "setting": best.run.setting, "seed": best.run.seed}
