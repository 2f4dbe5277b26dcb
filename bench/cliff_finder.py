"""Finds spellings of one computation that cost much more than others.

A file in spellings/ has a function `families() -> Iterable[Family]`. In a spelling, `$N` stands
for a power of two that sets the amount of work. The finder picks it for each family.
"""
from __future__ import annotations

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from dataclasses import dataclass

from harness import SCRATCH, WrongResult

CLIFF = 3.0  # times the cost of the best spelling
SLOWER = 1.1  # times the cost on the plain engine
ENOUGH_SECONDS = 0.025  # The best spelling takes at least this, so that start-up matters little.
PATIENCE_SECONDS = 2.0
FIRST_SIZE, LAST_SIZE = 1 << 10, 1 << 32


@dataclass
class Family:
    name: str
    spellings: dict[str, str]  # Programs that all print the same, by label.


@dataclass
class Cost:
    seconds: float  # of processor time
    output: str | None  # None if the run was given up


def cost(lnf: str, program: str, size: int, engine: str, patience: float) -> Cost:
    source = SCRATCH / "spelling.lnf"
    source.write_text(program.replace("$N", str(size)), encoding="utf-8")
    with subprocess.Popen(
        [lnf, "--engine", engine, source],
        cwd=SCRATCH,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    ) as child:
        timer = threading.Timer(patience, os.kill, [child.pid, signal.SIGALRM])
        timer.start()
        output = child.stdout.read() if child.stdout else ""
        timer.cancel()
        timer.join()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode not in (0, -signal.SIGALRM):
        raise WrongResult(f"status {child.returncode}, {output[:200]!r}, from\n{program[:400]}")
    return Cost(usage.ru_utime + usage.ru_stime, None if child.returncode else output)


def measure(lnf: str, family: Family) -> tuple[int, dict[str, float]]:
    """The size, and the cost of each spelling on the fused engine."""

    def fused(program: str) -> Cost:
        return cost(lnf, program, size, "fused", PATIENCE_SECONDS)

    size, best = FIRST_SIZE, next(iter(family.spellings.values()))
    while True:
        while size < LAST_SIZE and (seconds := fused(best).seconds) < ENOUGH_SECONDS:
            size *= 8 if seconds < ENOUGH_SECONDS / 4 else 2
        costs = {label: fused(program) for label, program in family.spellings.items()}
        label = min(costs, key=lambda each: costs[each].seconds)
        if costs[label].seconds > ENOUGH_SECONDS * 0.7 or size >= LAST_SIZE:
            break
        best = family.spellings[label]
    outputs = {label: each.output for label, each in costs.items() if each.output is not None}
    if len(set(outputs.values())) != 1:
        raise WrongResult(f"the spellings differ at size {size}: {outputs}")
    return size, {label: each.seconds for label, each in costs.items()}


def cliffs_of(lnf: str, family: Family, repeats: int) -> list[str]:
    """Rows of the report. A suspect is run again, so that noise does not put it on the list."""
    size, costs = measure(lnf, family)
    best = min(costs, key=costs.__getitem__)
    rows = []
    for label, seconds in costs.items():
        program = family.spellings[label]
        # The plain engine is stopped once it has plainly lost.
        plain = cost(lnf, program, size, "plain", 1.5 * seconds)
        bound = SLOWER * plain.seconds if plain.output else PATIENCE_SECONDS
        bound = min(bound, CLIFF * costs[best])
        for _ in range(repeats - 1):
            if bound < seconds < 2 * bound:
                seconds = min(seconds, cost(lnf, program, size, "fused", PATIENCE_SECONDS).seconds)
        if seconds > bound:
            beside_plain = f"{seconds / plain.seconds:.2f}" if plain.output else ""
            rows.append(
                f"| {family.name} | {size} | {label} | {seconds:.3f} | {best} | "
                f"{seconds / costs[best]:.1f} | {beside_plain} |"
            )
    return rows


def report(area: str, families: Sequence[Family], lnf: str, repeats: int) -> bool:
    """Prints the cliffs as a Markdown table. False if a result is wrong."""
    print(f"\n| {area} | size | spelling | s | best spelling | over the best | over plain |")
    print("|---|--:|---|--:|---|--:|--:|")
    found, right = 0, True
    for family in families:
        try:
            for row in cliffs_of(lnf, family, repeats):
                found += 1
                print(row, flush=True)
        except WrongResult as wrong:
            print(f"WRONG {area}/{family.name}: {wrong}", file=sys.stderr)
            right = False
    tried = sum(len(family.spellings) for family in families)
    print(f"\n{found} cliffs among {tried} spellings of {len(families)} computations")
    return right
