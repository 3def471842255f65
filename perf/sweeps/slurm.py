"""Submits the runs of a sweep that are neither finished nor queued as a Slurm job array."""

import math
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from .execution import perform
from .files import COMMAND, UsageError
from .result import is_done
from .slurm_queue import LOGS_PREFIX, RECORD, SCRIPT, clusters_asked_for, queued_keys, record_array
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
    outcome, submitted = "Submitted nothing.", len(pending)
    if pending and (job := _submit_array(sweep, pending, sbatch_options)):
        outcome = f"Submitted job {job}."
    elif pending:
        # sbatch was quiet, or submitted nothing, as with --test-only.
        queued = queued_keys(sweep.folder)
        submitted = sum(run.key in queued or is_done(sweep, run) for run in pending)
        outcome = "Submitted a job." if submitted else "sbatch left nothing in the queue."
    return f"{outcome} Runs: {submitted} submitted, {len(unfinished) - len(pending)} still in the queue."


def _submit_array(sweep: Sweep, pending: list[Run], sbatch_options: list[str]) -> str:
    """Returns the job's number, if sbatch tells it."""
    cluster = clusters_asked_for(sbatch_options)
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
    (logs / SCRIPT).write_bytes(os.fsencode(script))
    keys = [[run.key for run in share] for share in shares]
    # Before sbatch starts, since the job outlives an interruption of this command.
    record_array(logs, "", cluster, keys)
    # Slurm would read a % in the working folder's name as a pattern too, and fail to open the log.
    pattern = f"{str(logs).replace('%', '%%')}/%a.log"
    command = ["sbatch", "--parsable", "--job-name=bdpo2-par", f"--array=0-{len(shares) - 1}",
               f"--cpus-per-task={max(sweep.threads)}", f"--time={minutes}", f"--output={pattern}",
               *sbatch_options, str(logs / SCRIPT)]
    done = subprocess.run(command, cwd=logs, stdout=subprocess.PIPE, text=True, errors="replace")
    if told := re.search(r"^(\d+)(?:;(\S+))?$", done.stdout, re.MULTILINE):
        record_array(logs, told[1], told[2] or cluster, keys)
    else:
        print(done.stdout, end="")
    if done.returncode != 0:
        # A cluster that sbatch does not know would make squeue fail from now on.
        if cluster and not told:
            (logs / RECORD).unlink()
        raise UsageError(f"sbatch ended with exit code {done.returncode}; its files are in {logs}")
    return told[1] if told else ""


def run_element(folder: Path, keys: list[str]) -> None:
    sweep = load_sweep(folder)
    runs = {run.key: run for run in sweep.runs()}
    for key in keys:
        if key not in runs:
            print(f"Skipping {key}: the sweep was defined again without it", file=sys.stderr)
        elif not is_done(sweep, runs[key]):
            perform(sweep, runs[key])
