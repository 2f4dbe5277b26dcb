"""More logic programs: beside SWI-Prolog, GNU Prolog's native code and gringo, and as they grow."""
from __future__ import annotations

import random
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import replace

from harness import LNF, PROGRAMS, SCRATCH, Row, Run, scratch_file
from swipl import SWIPL, prolog

FOLDER = PROGRAMS / "logic"
UNTABLED = {
    "coprime": "73878",
    "function-call": "1",
    "grammar": "270660",
    "leftover-choice": "2000000",
    "occurs-check": "1",
    "offices": "200",
    "slopes": "9621060",
    "takeuchi": "315",
}
GPROLOG_STACKS = ["GLOBALSZ=1000000", "LOCALSZ=500000", "TRAILSZ=200000"]  # in kilobytes

Fact = tuple[object, ...]
Facts = Callable[[random.Random], Iterator[Fact]]


def parents(rng: random.Random) -> Iterator[Fact]:
    """Fourteen layers of 200, each with two parents in the layer before."""
    for child in range(200, 2800):
        for _ in range(2):
            yield "up", child, (child // 200 - 1) * 200 + rng.randrange(200)


def roads(rng: random.Random) -> Iterator[Fact]:
    for town in range(2000):
        for _ in range(4):
            yield "road", town, rng.randrange(2000), rng.randint(1, 9)


def assignments(rng: random.Random) -> Iterator[Fact]:
    """Between the variables of 150 functions; a few moves pass from one to another."""
    for kind, count in {"addr": 4000, "move": 12000, "fetch": 2000, "stash": 2000}.items():
        for _ in range(count):
            left = rng.randrange(15000)
            is_far = kind == "move" and rng.randrange(200) == 0
            right = rng.randrange(15000) if is_far else left // 100 * 100 + rng.randrange(100)
            yield kind, f"v{left}", f"v{right}"


def with_facts(file: str, facts: Facts) -> Callable[[], object]:
    """A `prepare` that writes the program into the scratch folder, after the same facts always."""

    def spell(name: object, *arguments: object) -> str:
        if file.endswith(".lnf"):
            return f"({name} {' '.join(map(str, arguments))}) <-\n"
        return f"{name}({','.join(map(str, arguments))}).\n"

    def source() -> str:
        distinct = dict.fromkeys(facts(random.Random(1)))
        return "".join(spell(*fact) for fact in distinct) + (FOLDER / file).read_text("utf-8")

    return scratch_file(file, source)


def gprolog(name: str, expect: str) -> Run:
    def compile_it() -> None:
        parts = [(FOLDER / f"{each}.pl").read_text("utf-8") for each in ("gprolog-prelude", name)]
        (SCRATCH / f"{name}-gprolog.pl").write_text("".join(parts), "utf-8")
        command = ["gplc", "--no-top-level", f"{name}-gprolog.pl"]
        subprocess.run(command, cwd=SCRATCH, check=True, stdout=subprocess.DEVNULL)

    return Run(["env", *GPROLOG_STACKS, f"./{name}-gprolog"], expect, compile_it, ["gprolog"])


def tabled(name: str, facts: Facts, expect: str) -> Row:
    peer = replace(prolog(f"{name}.pl", expect), prepare=with_facts(f"{name}.pl", facts))
    ours = Run([LNF, f"{name}.lnf"], expect, with_facts(f"{name}.lnf", facts))
    return Row(name, ours, {SWIPL: peer})


def points_to(expect: str) -> Row:
    ours = Run([LNF, "pointsto.lnf"], expect, with_facts("pointsto.lnf", assignments))
    command = ["sh", "-c", "gringo --text pointsto.lp | grep '^answer'"]
    peer = Run(command, f"answer({expect}).", with_facts("pointsto.lp", assignments), ["gringo"])
    return Row("pointsto", ours, {"gringo": peer})


def growing(name: str, expect: str, expect_of_a_tenth: str) -> Row:
    command = [LNF, str(FOLDER / f"{name}.lnf"), "--"]
    tenth = Run([*command, "10000"], expect_of_a_tenth)
    return Row(f"{name} (100000)", Run([*command, "100000"], expect), {"a tenth": tenth})


def rows() -> Iterator[Row]:
    for name, result in UNTABLED.items():
        peers = {SWIPL: prolog(FOLDER / f"{name}.pl", result), "gplc": gprolog(name, result)}
        yield Row(name, Run([LNF, FOLDER / f"{name}.lnf"], result), peers)
    yield tabled("cousins", parents, "408586")
    yield tabled("routes", roads, "1253226")
    yield points_to("100187")
    yield growing("game", "TRUE", "TRUE")
    yield growing("coins", "8336", "836")
