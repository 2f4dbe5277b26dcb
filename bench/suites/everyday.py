"""Scripts over the libraries collections, text and data.

The targets: no slower than Python, in at most its memory plus 30 MB; ten times the time of a tenth
of the size; and within twice the time of `ghc -O2`, with mutable arrays or Data.Map.
"""
from __future__ import annotations

import itertools
import json
import random
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from harness import LNF, PROGRAMS, SCRATCH, Row, Run

FOLDER = PROGRAMS / "everyday"
HASKELL = SCRATCH / "everyday-peers"
BOXED = "ghc -O2, boxed"  # An array that can hold any value, as ours can, instead of bits.


def vocabulary(draw: random.Random, count: int) -> list[str]:
    letters = "eeeettaaooiinnsshrdlcumwfgypbvkjxqz" * 3 + "é"
    return ["".join(draw.choices(letters, k=draw.randint(2, 9))) for _ in range(count)]


def prose(lines: int) -> Iterator[str]:
    """Words by Zipf's law, twelve to a line."""
    draw = random.Random(1)
    words = vocabulary(draw, 200_000)
    weights = list(itertools.accumulate(1 / rank for rank in range(1, len(words) + 1)))
    for _ in range(lines):
        yield " ".join(draw.choices(words, cum_weights=weights, k=12)).capitalize() + "\n"


def sales(count: int) -> Iterator[str]:
    draw = random.Random(2)
    cities, goods = vocabulary(draw, 1000), vocabulary(draw, 5000)
    yield "id,city,product,units,price\n"
    for number in range(count):
        product = f'"{draw.choice(goods)}, large"' if number % 10 == 0 else draw.choice(goods)
        units, price = draw.randint(1, 99), draw.randint(1, 99999) / 100
        yield f"{number},{draw.choice(cities)},{product},{units},{price:.2f}\n"


def users(count: int) -> Iterator[str]:
    draw = random.Random(3)
    words = vocabulary(draw, 20_000)
    for number in range(count):
        user = {
            "id": number,
            "name": " ".join(draw.choices(words, k=2)),
            "active": draw.random() < 0.5,
            "score": round(draw.random() * 100, 3),
            "tags": draw.choices(words, k=draw.randint(0, 5)),
            "address": {"city": draw.choice(words), "zip": draw.randint(1000, 99999), "note": None},
        }
        yield ("[" if number == 0 else ",\n") + json.dumps(user)
    yield "]\n"


def build_haskell() -> None:
    source = FOLDER / "peers.hs"
    if not HASKELL.exists() or HASKELL.stat().st_mtime < source.stat().st_mtime:
        options = ["-v0", "-O2", "-outputdir", f"{HASKELL}.objects", "-o", str(HASKELL)]
        subprocess.run(["ghc", *options, source], check=True)


@dataclass
class Task:
    program: str
    size: int
    expect: str
    text: Callable[[int], Iterator[str]] | None = None  # of the file to read, if there is one

    @property
    def argument(self) -> str:
        return f"{self.program}-{self.size}.txt" if self.text else str(self.size)

    def write(self) -> None:
        path = SCRATCH / self.argument
        if self.text and not path.exists():
            draft = path.with_suffix(".draft")
            with draft.open("w", encoding="utf-8") as file:
                file.writelines(self.text(self.size))
            draft.rename(path)

    def run(self, system: str) -> Run:
        arguments = [self.program, self.argument]
        if system == "Python":
            command = ["/usr/bin/python3", str(FOLDER / "peers.py"), *arguments]
            return Run(command, self.expect, self.write)
        if system.startswith("ghc"):
            arguments[0] = f"boxed-{self.program}" if system == BOXED else self.program
            return Run([HASKELL, *arguments], self.expect, build_haskell, ["ghc"])
        source = FOLDER / f"{self.program}.lnf"
        return Run([LNF, source, "--", self.argument], self.expect, self.write)


PYTHON, BOTH = ["Python"], ["Python", "ghc -O2"]
# Each task, its peers, and the size and result of a tenth of the work.
TASKS = [
    (Task("word-counts", 650_000, "[159611,610247]", prose), PYTHON, 65_000, "[88903,61201]"),
    (Task("subsequence", 2000, "1304"), BOTH, 632, "403"),
    (Task("sieve", 10**7, "664579"), [*BOTH, BOXED], 10**6, "78498"),
    (Task("union-find", 10**6, "161538"), BOTH, 10**5, "16228"),
    (Task("dijkstra", 1000, "5766"), PYTHON, 316, "1713"),
    (Task("grouping", 10**6, "[987,150861]", sales), PYTHON, 10**5, "[987,15050]"),
    (Task("json", 300_000, "[300000,7572534364]", users), PYTHON, 30_000, "[30000,763951119]"),
    (Task("dictionary", 10**6, "[632799,998365]"), ["ghc -O2"], 10**5, "[62956,100598]"),
]


def rows() -> Iterator[Row]:
    for task, systems, small_size, small_result in TASKS:
        peers = {system: task.run(system) for system in systems}
        peers["a tenth"] = Task(task.program, small_size, small_result, task.text).run(LNF)
        yield Row(task.program, task.run(LNF), peers)
