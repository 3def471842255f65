"""Submits the runs of a sweep that are neither finished nor queued as a Slurm job array."""

import math
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from .execution import perform
from .files import COMMAND, UsageError
from .result import is_done
from .slurm_queue import LOGS_PREFIX, queued_keys, record_array
from .sweep import Run, Sweep, load_sweep

# Slurm's default MaxArraySize is 1001. A larger sweep gives each element several runs.
MOST_ELEMENTS = 1000
# For each run: starting, overrunning and validating.
SPARE_SECONDS = 60


def submit(sweep: Sweep, sbatch_options: list[str]) -> str:
    """Returns what to tell the user."""
    if "\\" in str(sweep.folder):
        raise UsageError(f"{sweep.folder}: Slurm cannot write its logs to a path with a backslash")
    # The queue is read first, so that a run which ends in between is not taken for lost.
    queued = queued_keys(sweep.folder)
    unfinished = [run for run in sweep.runs() if not is_done(sweep, run)]
    if not unfinished:
        return "Every run is finished."
    pending = [run for run in unfinished if run.key not in queued]
    outcome = "Submitted nothing."
    if pending:
        outcome = f"Submitted job {_submit_array(sweep, pending, sbatch_options)}."
    return f"{outcome} Runs: {len(pending)} submitted, {len(unfinished) - len(pending)} still in the queue."


def _submit_array(sweep: Sweep, pending: list[Run], sbatch_options: list[str]) -> str:
    shares = [pending[first::MOST_ELEMENTS] for first in range(min(len(pending), MOST_ELEMENTS))]
    minutes = math.ceil(max(sum(run.seconds + SPARE_SECONDS for run in share) for share in shares) / 60)
    # Slurm keeps a copy of the script, so a later submission cannot change what these elements run.
    script = "\n".join([
        "#!/bin/sh",
        'case "$SLURM_ARRAY_TASK_ID" in',
        *(f"{index}) set -- {' '.join(run.key for run in share)} ;;" for index, share in enumerate(shares)),
        "esac",
        f'exec {shlex.join([sys.executable, str(COMMAND), "job", str(sweep.folder)])} "$@"',
        ""])
    logs = Path(tempfile.mkdtemp(prefix=LOGS_PREFIX, dir=sweep.folder))
    (logs / "array.sh").write_text(script)
    # Slurm would read a % in the working folder's name as a pattern too, and fail to open the log.
    pattern = f"{str(logs).replace('%', '%%')}/%a.log"
    command = ["sbatch", "--parsable", "--job-name=bdpo2-par", f"--array=0-{len(shares) - 1}",
               f"--cpus-per-task={max(sweep.threads)}", f"--time={minutes}", f"--output={pattern}",
               *sbatch_options, "array.sh"]
    done = subprocess.run(command, cwd=logs, stdout=subprocess.PIPE, text=True)
    if done.returncode != 0:
        raise UsageError(f"sbatch ended with exit code {done.returncode}; its files are in {logs}")
    job = done.stdout.strip()
    record_array(logs, job, [[run.key for run in share] for share in shares])
    return job


def run_element(folder: Path, keys: list[str]) -> None:
    sweep = load_sweep(folder)
    runs = {run.key: run for run in sweep.runs()}
    for key in keys:
        if key not in runs:
            print(f"Skipping {key}: the sweep was defined again without it", file=sys.stderr)
        elif not is_done(sweep, runs[key]):
            perform(sweep, runs[key])
