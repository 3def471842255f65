"""Remembers what each submitted array holds, and asks Slurm which of it is still to come."""

import argparse
import functools
import os
import re
from dataclasses import asdict, dataclass
from pathlib import Path

from .files import UsageError, write_json
from .process import output_of
from .records import read_record

LOGS_PREFIX = "slurm-"
RECORD = "array.json"
SCRIPT = "array.sh"


@dataclass(frozen=True)
class Array:
    cluster: str
    elements: dict[str, list[str]]  # The keys of the runs, by JOB_INDEX. JOB is empty until sbatch tells it.


def record_array(logs: Path, job: str, cluster: str, keys_by_element: list[list[str]]) -> None:
    elements = {f"{job}_{index}": keys for index, keys in enumerate(keys_by_element)}
    write_json(logs / RECORD, asdict(Array(cluster, elements)))


def clusters_asked_for(sbatch_options: list[str]) -> str:
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    parser.add_argument("-M", "--clusters", "--cluster",
                        default=os.environ.get("SLURM_CLUSTERS") or os.environ.get("SBATCH_CLUSTERS", ""))
    # Flags of sbatch may share a word with -M.
    words = [re.sub(r"^-[HOQsvW]+M", "-M", word) for word in sbatch_options]
    try:
        return str(parser.parse_known_args(words)[0].clusters)
    except argparse.ArgumentError as error:
        raise UsageError(f"--sbatch: {error}") from error


def queued_keys(folder: Path) -> set[str]:
    """The runs of every element that waits, works or is still being ended."""
    queue_of = functools.cache(_queue)
    keys: set[str] = set()
    for path in folder.glob(f"{LOGS_PREFIX}*/{RECORD}"):
        array = read_record(Array, path, "delete it when its job has left the queue")
        queue = queue_of(array.cluster)
        # sbatch tells no number with --quiet, and none until the end with --wait, but the path is unique.
        by_script = re.findall(rf"{re.escape(f'/{path.parent.name}/{SCRIPT}')} +\d+(_\d+)", queue)
        for element in [*queue.split(), *by_script]:
            keys.update(array.elements.get(element, []))
    return keys


def _queue(cluster: str) -> str:
    # No --jobs, as squeue fails on a job that Slurm has forgotten. A user's SQUEUE_ settings could hide jobs.
    command = ["squeue", "--noheader", "--all", "--array", "--format=%o %i"]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("SQUEUE_")}
    return output_of([*command, f"--clusters={cluster}"] if cluster else command, environment)
