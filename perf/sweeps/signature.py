"""Seeded one-thread runs whose figures change only if the optimiser's behaviour does."""

import hashlib
import tempfile
from pathlib import Path

from .files import read_json
from .generators import generate
from .markdown import table
from .process import output_of

SIZE = 7
SEED = 1
# Fixed, since the default follows the machine and a search that runs out of memory ends early.
MEMORY = "1G"


def signature(binary: str, expansions: int, options: list[str]) -> str:
    rows = []
    digest = hashlib.sha256()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "stats.json"
        for files in generate(Path(folder), [SIZE], SEED):
            plan = output_of([binary, *map(str, files), "-j", "1", "-t", "none", "-m", MEMORY, "--seed",
                              str(SEED), "--work-limit", str(expansions), "--stats", str(path), *options])
            statistics = read_json(path)
            keys = ("expansions", "attempts", "initial_cost", "final_cost")
            rows.append({"task": files[0].parent.name, **{key: str(statistics[key]) for key in keys}})
            digest.update(f"{rows[-1]}{plan}".encode())
    return f"{table(rows)}\nSignature: {digest.hexdigest()[:12]}\n"
