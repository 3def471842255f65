"""Scalable domains, with valid plans that waste effort in ways that planners do."""

import random
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

Cell = tuple[int, int]


@dataclass(frozen=True)
class Instance:
    domain: str  # The name of a file in domains/.
    objects: list[str]
    initial: list[str]
    goal: list[str]
    plan: list[str]
    has_costs: bool = False

    def write(self, folder: Path, name: str) -> list[Path]:
        """Returns the paths of the domain, the problem and the plan."""
        def lines(atoms: list[str], indent: str = "    ") -> str:
            return "".join(f"{indent}({atom})\n" for atom in atoms)

        metric = "\n  (:metric minimize (total-cost))" if self.has_costs else ""
        texts = {
            "domain.pddl": (Path(__file__).parent / "domains" / f"{self.domain}.pddl").read_text(),
            f"{name}.pddl": f"(define (problem {name}) (:domain {self.domain})\n"
                            f"  (:objects {' '.join(self.objects)})\n  (:init\n{lines(self.initial)}  )\n"
                            f"  (:goal (and\n{lines(self.goal)}  )){metric})\n",
            f"{name}.plan": lines(self.plan, indent="")}
        (folder / self.domain).mkdir(parents=True, exist_ok=True)
        for file_name, text in texts.items():
            (folder / self.domain / file_name).write_text(text)
        return [folder / self.domain / file_name for file_name in texts]


def _name(cell: Cell) -> str:
    return f"c{cell[0]}-{cell[1]}"


def _grid(side: int) -> tuple[list[Cell], list[tuple[Cell, Cell]]]:
    cells = [(x, y) for x in range(side) for y in range(side)]
    edges = [((x, y), (x + dx, y + dy)) for x, y in cells for dx, dy in ((0, 1), (0, -1), (1, 0), (-1, 0))
             if 0 <= x + dx < side and 0 <= y + dy < side]
    return cells, edges


def _moves(action: str, start: Cell, end: Cell) -> list[str]:
    steps = []
    while start != end:
        x, y = start
        after = (x + (1 if end[0] > x else -1), y) if x != end[0] else (x, y + (1 if end[1] > y else -1))
        steps.append(f"{action} {_name(start)} {_name(after)}")
        start = after
    return steps


def survey(side: int, seed: int) -> Instance:
    """Visit every cell of a grid. The plan heads for the unvisited ones in random order."""
    cells, edges = _grid(side)
    here = cells[0]
    visited = {_name(here)}
    plan: list[str] = []
    for target in random.Random(seed).sample(cells, len(cells)):
        if _name(target) not in visited:
            steps = _moves("walk", here, target)
            visited.update(step.split()[-1] for step in steps)
            plan += steps
            here = target
    initial = [f"at {_name(cells[0])}", f"seen {_name(cells[0])}",
               *(f"next {_name(start)} {_name(end)}" for start, end in edges)]
    names = [_name(cell) for cell in cells]
    return Instance("survey", names, initial, [f"seen {name}" for name in names], plan)


def haulage(side: int, seed: int, detours: int = 0, outskirts: int = 0) -> Instance:
    """Deliver crates over roads with tolls. The plan has one truck carry them one at a time.

    `detours` add steps on the same task. `outskirts` widen the map by places that the plan does not visit.
    """
    chance = random.Random(seed)
    cells, _ = _grid(side)
    places, edges = _grid(side + outskirts)
    crates = {f"crate{index}": chance.sample(cells, 2) for index in range(2 * side)}
    fleet = [f"truck{index}" for index in range(2)]
    initial = ["= (total-cost) 0", *(f"parked {truck} {_name(cells[0])}" for truck in fleet)]
    for start, end in edges:
        road = f"{_name(start)} {_name(end)}"
        initial += [f"road {road}", f"= (toll {road}) {chance.randint(1, 9)}"]
    here = cells[0]
    plan: list[str] = []
    for crate, (origin, destination) in crates.items():
        initial.append(f"waiting {crate} {_name(origin)}")
        for action, place in (("load", origin), ("unload", destination)):
            for stop in [*chance.choices(cells, k=detours), place]:
                plan += _moves("drive truck0", here, stop)
                here = stop
            plan.append(f"{action} {crate} truck0 {_name(here)}")
    objects = [*map(_name, places), "- place", *fleet, "- truck", *crates, "- crate"]
    goal = [f"waiting {crate} {_name(destination)}" for crate, (_, destination) in crates.items()]
    return Instance("haulage", objects, initial, goal, plan, has_costs=True)


def towers(count: int, seed: int) -> Instance:
    """Rearrange `count` towers of `count` blocks. The plan puts every block on the floor first."""
    chance = random.Random(seed)
    blocks = [f"b{index}" for index in range(count * count)]
    shuffled = list(blocks)
    for _ in range(count):
        first, second = chance.sample(range(len(blocks)), 2)
        shuffled[first], shuffled[second] = shuffled[second], shuffled[first]

    def stacked(order: list[str]) -> list[str]:
        return [f"{order[index]} {order[index - 1]}" for index in range(len(order)) if index % count]

    initial = [*(f"on {pair}" for pair in stacked(blocks)), *(f"down {block}" for block in blocks[::count]),
               *(f"clear {block}" for block in blocks[count - 1::count])]
    plan = [*(f"unstack {pair}" for pair in reversed(stacked(blocks))),
            *(f"stack {pair}" for pair in stacked(shuffled))]
    return Instance("towers", blocks, initial, [f"on {pair}" for pair in stacked(shuffled)], plan)


GENERATORS: list[Callable[[int, int], Instance]] = [haulage, survey, towers]
SMALLEST_SIZE = 2


def generate(folder: Path, sizes: list[int], seed: int) -> list[list[Path]]:
    return [generator(size, seed).write(folder, f"size{size:02}-seed{seed}")
            for generator in GENERATORS for size in sizes]
