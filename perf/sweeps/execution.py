"""Performs one run and validates its plans."""

import platform
import re
import shutil
import subprocess
import tempfile
from dataclasses import replace
from datetime import datetime, timezone
from pathlib import Path

from .files import UsageError, read_json
from .finished import record_origin
from .plan_files import OUTPUT, InvalidPlan, plan_files, validated_cost
from .process import run_limited
from .provenance import commit_of, describe_machine
from .result import Result
from .sweep import Run, Sweep
from .tasks import Task

STATISTICS = "stats.json"
# bdpo2-par keeps to its own limit. One that is this late has hung.
OVERRUN_SECONDS = 10
USAGE_EXIT = 2
NO_PLAN_EXIT = 4
MISSING_FILE = "no-such-task-file"


def check_options(sweep: Sweep) -> None:
    """bdpo2-par checks its options before it reads a file, so it can be asked without a task."""
    runs = {(run.configuration.name, bool(run.task.plan)): run for run in sweep.runs()
            if run.configuration.words and not run.configuration.is_peer}
    for run in runs.values():
        task = replace(run.task, domain=MISSING_FILE, problem=MISSING_FILE,
                       plan=run.task.plan and MISSING_FILE)
        with tempfile.TemporaryDirectory() as folder:
            done = subprocess.run(_own_command(sweep.binary, replace(run, task=task)), cwd=folder,
                                  stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
        if done.returncode == USAGE_EXIT and MISSING_FILE not in done.stderr:
            raise UsageError(f"--config {run.configuration.name}: {done.stderr.strip()}")


def perform(sweep: Sweep, run: Run, runs_at_once: int | None = None) -> Result:
    sweep.check_binary()
    input_cost = _input_cost(sweep.binary, run.task)
    folder = sweep.folder_of(run)
    if folder.exists():
        shutil.rmtree(folder)  # bdpo2-par would go on from a plan that an interrupted attempt left.
    folder.mkdir(parents=True)

    is_peer = run.configuration.is_peer
    command = _peer_command(run, folder) if is_peer else _own_command(sweep.binary, run)
    # File times come from the file system's clock, which on a cluster is not this machine's.
    start = folder.stat().st_mtime
    usage = run_limited(command, folder, run.own_seconds + (0 if is_peer else OVERRUN_SECONDS))
    result = Result("ok", "", input_cost, [], usage.wall_seconds, usage.cpu_seconds, usage.peak_memory_bytes,
                    platform.node(), describe_machine(), commit_of(sweep.binary),
                    datetime.fromtimestamp(start, timezone.utc).isoformat(timespec="seconds"),
                    input_seconds=run.task.plan_seconds, runs_at_once=runs_at_once)
    # To find or read no plan in time is a result, as it is for a peer. The input, if any, is then the best.
    out_of_time = not is_peer and usage.exit_code == NO_PLAN_EXIT and usage.wall_seconds >= run.own_seconds
    if usage.timed_out and not is_peer:
        result.status, result.reason = "failed", "overran its time limit"
    elif usage.exit_code != 0 and not usage.timed_out and not out_of_time:
        result.status, result.reason = "failed", f"exit code {usage.exit_code}; see {folder / 'log'}"
    _add_plans(result, sweep.binary, run, folder, start)
    if not is_peer and not out_of_time and result.status == "ok":
        _add_statistics(result, folder / STATISTICS)
    result.improvements = [(run.task.plan_seconds + seconds, cost) for seconds, cost in result.improvements]
    record_origin(sweep, run)
    result.save(folder)
    return result


def _input_cost(binary: str, task: Task) -> float | None:
    try:
        return validated_cost(binary, task, task.plan) if task.plan else None
    except InvalidPlan as error:
        raise UsageError(f"{task.plan}: the input plan is not valid: {error}") from error


def _own_command(binary: str, run: Run) -> list[str]:
    files = [path for path in (run.task.domain, run.task.problem, run.task.plan) if path]
    return [binary, *files, "-j", str(run.threads), "-t", f"{run.own_seconds:f}",
            "--seed", str(run.seed), *run.configuration.words, "-o", OUTPUT, "--stats", STATISTICS]


def _peer_command(run: Run, folder: Path) -> list[str]:
    values = {"domain": run.task.domain, "problem": run.task.problem, "plan": run.task.plan,
              "output": folder / OUTPUT, "threads": run.threads, "seconds": f"{run.own_seconds:.10g}",
              "seed": run.seed}
    placeholder = re.compile(r"\{(" + "|".join(values) + r")\}")
    return [placeholder.sub(lambda match: str(values[match[1]]), word) for word in run.configuration.words]


def _add_plans(result: Result, binary: str, run: Run, folder: Path, start: float) -> None:
    for plan in plan_files(folder):
        try:
            cost = validated_cost(binary, run.task, str(plan), as_printed=not run.configuration.is_peer)
        except InvalidPlan as error:
            result.status, result.reason = "invalid", f"{plan.name}: {error}"
        else:
            result.improvements.append((max(plan.stat().st_mtime - start, 0), cost))
    result.improvements.sort()


def _add_statistics(result: Result, path: Path) -> None:
    if not path.exists():
        result.status, result.reason = "failed", "wrote no statistics"
        return
    statistics = read_json(path)
    cost = min((cost for _, cost in result.improvements), default=None)
    if cost != statistics["final_cost"]:
        result.status = "invalid"
        result.reason = f"claims the cost {statistics['final_cost']}, but its plan has {cost}"
        return
    first = (statistics["first_plan_seconds"], statistics["initial_cost"])
    result.improvements = [first, *((step["seconds"], step["cost"]) for step in statistics["improvements"])]
    # bdpo2-par answers a signal with exit code 0, but it has not had its time.
    if statistics["ending"] == "stopped":
        result.status, result.reason = "failed", "was stopped by a signal before its time limit"
    result.optimal = statistics["optimal"]
    result.expansions = statistics["expansions"]
    result.setup_seconds = statistics["setup_seconds"]
    result.peak_memory_bytes = statistics["peak_memory_bytes"]
    work = sum(statistics["busy_seconds"])
    result.serial_share = statistics["serial_seconds"] / work if work else None
