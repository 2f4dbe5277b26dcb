"""Horn clauses beside SWI-Prolog, and many processes. Linear growth is a ratio of 10 to a tenth."""
from __future__ import annotations

from collections.abc import Iterator

from harness import LNF, PROGRAMS, Row, Run, scratch_file
from swipl import SWIPL, prolog

RESULTS = {"nrev": "239800", "placings": "2680", "closure": "2250000"}


def rows_of_facts(count: int) -> Iterator[tuple[int, int]]:
    """The second column is a permutation of the first."""
    return ((i, i * 7919 % count) for i in range(count))


def facts(count: int) -> Run:
    def source() -> str:
        clauses = "".join(f"(row {a} {b}) <-\n" for a, b in rows_of_facts(count))
        return f"{clauses}sum [?a | exists (?b) ?b <- [0,..,{count - 1}] & (row ?a ?b)]\n"

    file = f"facts-{count}.lnf"
    return Run([LNF, file], str(count * (count - 1) // 2), scratch_file(file, source))


def prolog_facts(count: int) -> Run:
    def source() -> str:
        clauses = "".join(f"row({a}, {b}).\n" for a, b in rows_of_facts(count))
        total = f"aggregate_all(sum(A), (between(0, {count - 1}, B), row(A, B)), Sum)"
        return f"{clauses}main :- {total}, print(Sum), nl.\n"

    file = f"facts-{count}.pl"
    run = prolog(file, str(count * (count - 1) // 2))
    run.prepare = scratch_file(file, source)
    return run


def processes(count: int) -> Run:
    return Run([LNF, PROGRAMS / "processes.lnf", "--", str(count)], str(count * (count + 1) // 2))


def rows() -> Iterator[Row]:
    for name, result in RESULTS.items():
        ours = Run([LNF, PROGRAMS / f"{name}.lnf"], result)
        yield Row(name, ours, {SWIPL: prolog(PROGRAMS / f"{name}.pl", result)})
    peers = {SWIPL: prolog_facts(1_000_000), "a tenth": facts(100_000)}
    yield Row("facts (1000000)", facts(1_000_000), peers)
    yield Row("processes (100000)", processes(100_000), {"a tenth": processes(10_000)})
