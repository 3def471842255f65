"""The command line of bdpo2-bench."""

import argparse
import math
import os
import re
import shlex
import shutil
from pathlib import Path
from typing import Callable, TypeVar

from .generators import SMALLEST_SIZE
from .sweep import Configuration

DEFAULT_RIVAL = "pngs_60s"
AS_THREADS = "threads"
SECONDS_PER_UNIT = {"s": 1, "m": 60, "h": 3600}

Item = TypeVar("Item")


def _list_of(convert: Callable[[str], Item]) -> Callable[[str], list[Item]]:
    return lambda text: list(dict.fromkeys(convert(item) for item in text.split(",")))


def _at_least(least: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"'{text}' is not a whole number of at least {least}")
        return int(text)
    return convert


def _duration(text: str) -> float:
    match = re.fullmatch(r"(\d*\.?\d+)([smh]?)", text)
    if not match or not 0 < float(match[1]) < math.inf:
        raise argparse.ArgumentTypeError(f"'{text}' is not a time such as 0.5, 30s, 5m or 1h")
    return float(match[1]) * SECONDS_PER_UNIT[match[2] or "s"]


def _quality(text: str) -> float:
    if not re.fullmatch(r"\d*\.?\d+", text) or not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"'{text}' is not a quality such as 0.9")
    return float(text)


def _cores(text: str) -> int | str:
    return text if text == AS_THREADS else _at_least(1)(text)


def _program(text: str) -> str:
    path = shutil.which(text)
    if not path:
        raise argparse.ArgumentTypeError(f"'{text}' is not a program that can be run")
    return os.path.abspath(path)


def _words(text: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"'{text}': {error}") from error


def _configuration(text: str) -> Configuration:
    name, _, words = text.partition("=")
    if not re.fullmatch(r"[^\W_][\w.+-]*", name):
        raise argparse.ArgumentTypeError(f"'{name}' is not a name: use letters and digits, then also _ . + -")
    return Configuration(name, _words(words))


def _peer(text: str) -> Configuration:
    given = _configuration(text)
    if not given.words:
        raise argparse.ArgumentTypeError(f"'{text}' is not NAME=COMMAND")
    return Configuration(given.name, [_program(given.words[0]), *given.words[1:]], is_peer=True)


def _add_binary(parser: argparse.ArgumentParser, default: Path) -> None:
    parser.add_argument("--binary", type=_program, default=str(default), help="default: %(default)s")


def _add_sweep(parser: argparse.ArgumentParser, binary: Path) -> None:
    add = parser.add_argument
    add("tasks", type=Path, help="a folder in the IPC layout")
    add("folder", type=Path, help="for the results; the runs that it already holds are not repeated")
    add("--suite", help="only the rows of tasks.csv that have this word under 'suites'")
    add("--only", type=_list_of(str), default=[], metavar="LIST", help="only tasks named with one of these")
    add("--first-plans", nargs=2, metavar=("SWEEP", "NAME"),
        help="start from the first plans of this configuration in an earlier sweep; skip tasks with none")
    add("-j", "--threads", type=_list_of(_at_least(1)), metavar="LIST", help="default: the cores of a run")
    add("-t", "--time-limits", type=_list_of(_duration), default="10", metavar="LIST", help="default: 10s")
    add("--equal-cpu", action="store_true",
        help="-t is the time of the most threads; half as many get twice as long")
    add("--seeds", type=_list_of(_at_least(0)), default="0", metavar="LIST", help="default: 0")
    add("--config", type=_configuration, action="append", default=[], metavar="NAME[=OPTIONS]",
        help="bdpo2-par with these options; may be repeated (default: one without any)")
    add("--peer", type=_peer, action="append", default=[], metavar="NAME=COMMAND",
        help="another program; {domain} {problem} {plan} {output} {threads} {seconds} {seed} are filled in")
    _add_binary(parser, binary)


def _add_report(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--at", type=_list_of(_duration), default=[], metavar="LIST", help="also give quality at these times")
    add("--quality", type=_list_of(_quality), default=[], metavar="LIST",
        help="give the time to reach these mean qualities (default: the highest that bdpo2-par always does)")
    add("--baseline", metavar="NAME",
        help="the configuration or setting to compare the others with (default: the first configuration)")
    add("--rival", default=DEFAULT_RIVAL, metavar="COLUMN",
        help="costs in tasks.csv to compare with, if it has them (default: %(default)s)")
    add("--no-plots", action="store_true", help="write only the CSV and the tables")


def parse_arguments(programs: Path) -> argparse.Namespace:
    binary = programs / "bdpo2-par"
    parser = argparse.ArgumentParser(description="Benchmarks bdpo2-par. See docs/benchmarking.md.")
    commands = parser.add_subparsers(dest="command", required=True)

    run = commands.add_parser("run", help="run or resume a sweep on this machine, and report")
    _add_sweep(run, binary)
    run.add_argument("--cores", type=_cores, metavar=f"N|{AS_THREADS}",
                     help="pin each run to N cores, or to one for each of its threads, "
                          "and make as many runs at once as fit (default: all)")
    _add_report(run)

    submit = commands.add_parser("submit", help="submit a sweep's unfinished runs as a Slurm job array")
    _add_sweep(submit, binary)
    submit.add_argument("--sbatch", type=_words, default=[], metavar="OPTIONS",
                        help="such as --sbatch='--partition=long --mem=8G'")

    job = commands.add_parser("job", help="what an element of the job array runs")
    job.add_argument("folder", type=Path)
    job.add_argument("keys", nargs="+")

    report = commands.add_parser("report", help="collect a sweep's results into CSV, tables and plots")
    report.add_argument("folder", type=Path)
    _add_report(report)

    generate = commands.add_parser("generate", help="write tasks with wasteful plans")
    generate.add_argument("folder", type=Path)
    generate.add_argument("--sizes", type=_list_of(_at_least(SMALLEST_SIZE)), default="6,10,14",
                          metavar="LIST", help="default: %(default)s")
    generate.add_argument("--seed", type=_at_least(0), default=0)

    draw = commands.add_parser("draw", help="draw tasks evenly over the domains of a table of bounds")
    draw.add_argument("bounds", type=Path, help="a CSV file with the columns domain, problem and upper")
    draw.add_argument("benchmarks", type=Path, help="a checkout of downward-benchmarks")
    draw.add_argument("output", type=Path, help="the tasks.csv to write; its paths are from the checkout")
    draw.add_argument("-n", "--count", type=_at_least(1), required=True, help="how many tasks to draw")
    draw.add_argument("--seed", type=_at_least(0), default=0)
    draw.add_argument("--exclude", type=Path, action="append", default=[], metavar="TABLE",
                      help="leave out the tasks of this tasks.csv, under any name; may be repeated")

    growth = commands.add_parser("growth", help="measure how costs grow with the plan and with the task")
    growth.add_argument("--brief", action="store_true", help="count attempts for 0.1 s, and not for 5 s")
    growth.add_argument("--size", type=_at_least(SMALLEST_SIZE), default=20, help="default: %(default)s")
    _add_binary(growth, programs / "bdpo2-perf")

    signature = commands.add_parser("signature", help="print figures that change only if behaviour does")
    signature.add_argument("--expansions", type=_at_least(1), default=50_000, help="default: %(default)s")
    signature.add_argument("--options", type=_words, default=[], help="such as --options='--preset paper'")
    _add_binary(signature, binary)
    return parser.parse_args()
