"""Remembers what each submitted array holds, and asks Slurm which of it is still to come."""

import os
from pathlib import Path

from .files import UsageError, read_json, write_json
from .process import output_of

LOGS_PREFIX = "slurm-"
RECORD = "array.json"


def record_array(logs: Path, job: str, keys_by_element: list[list[str]]) -> None:
    """`job` is as sbatch prints it: ID, or ID;CLUSTER."""
    number, _, cluster = job.partition(";")
    elements = {f"{number}_{index}": keys for index, keys in enumerate(keys_by_element)}
    write_json(logs / RECORD, {"cluster": cluster, "elements": elements})


def queued_keys(folder: Path) -> set[str]:
    """The runs of every element that waits, works or is still being ended."""
    queues: dict[str, list[str]] = {}
    keys: set[str] = set()
    for path in folder.glob(f"{LOGS_PREFIX}*/{RECORD}"):
        match read_json(path):
            case {"cluster": str(cluster), "elements": dict(elements)}:
                if cluster not in queues:
                    queues[cluster] = _queue(cluster)
                keys.update(key for element in queues[cluster] for key in elements.get(element, []))
            case _:
                raise UsageError(f"{path}: not the record of a job array")
    return keys


def _queue(cluster: str) -> list[str]:
    # No --jobs, as squeue fails on a job that Slurm has forgotten. A user's SQUEUE_ settings could hide jobs.
    command = ["squeue", "--noheader", "--all", "--array", "--format=%i"]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("SQUEUE_")}
    return output_of([*command, f"--clusters={cluster}"] if cluster else command, environment).split()
