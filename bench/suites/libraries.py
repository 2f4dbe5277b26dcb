"""The qlisp and brand-x libraries, each row beside itself at a tenth of the size."""
from __future__ import annotations

from collections.abc import Callable, Iterator

from harness import LNF, Row, Run


def program(library: str, statements: list[str], expect: object) -> Run:
    words = [word for statement in statements for word in ("-e", statement)]
    return Run([LNF, "-e", f":use {library}", *words], str(expect))


def facts(count: int) -> Run:
    """Each fact is found by its second argument. Linear growth is a ratio of 10."""
    return program("qlisp", [
        "state ?n = assert (next ?n (add1 ?n))",
        f"net := world-after (all-of (map state [1,..,{count}])) empty-world",
        "before ?n = run (qprog is (next ?m ?n); return ?m) net",
        f"sum (map before [2,..,{count + 1}])",
    ], count * (count + 1) // 2)


def first_match(count: int) -> Run:
    """The first of 2^count matches, 200 times over so that start-up does not hide its cost."""
    return program("qlisp", [
        f"items := bag [1,..,{count}]",
        "both ?bag = run (qprog match (bag [strip ?l, strip ?r]) ?bag; return [?l,?r]) empty-world",
        "sum [length (items-of ?part) | ?n <- [1,..,200]; ?part <- both (k items ?n)]",
    ], 200 * count)


def equality(count: int) -> Run:
    """Two million comparisons of lists that differ in their last item: the ratio should be 1."""
    return program("brand-x", [
        f"ending ?last = clist (append [1,..,{count}] [?last])",
        "lists := map ending [0,1,0]",
        "length [?a | ? <- [1,..,222222]; ?a <- lists; ?b <- lists; = ?a ?b]",
    ], 222222 * 5)


def notation(count: int) -> Run:
    """A ring of labelled objects is absorbed, printed, absorbed again and compared."""
    return program("brand-x", [
        'line ?n = join "" ["[L", show ?n, " = NODE ", show ?n, " &NEXT &LAST !L", '
        f'show (mod (add1 ?n) {count}), "]"]',
        "read ?text = world-after (absorb ?text) empty-world",
        f'ring := read (join "\\n" (map line [0,..,{count - 1}]))',
        "= ring (read (run world-notation ring))",
    ], "TRUE")


def rows() -> Iterator[Row]:
    sizes: list[tuple[Callable[[int], Run], int]] = [
        (facts, 100_000), (first_match, 1000), (equality, 10_000), (notation, 20_000)]
    for work, count in sizes:
        yield Row(f"{work.__name__} ({count})", work(count), {"a tenth": work(count // 10)})
    closed = {"none open": Run([LNF, "-e", "1"], "1")}
    for library in ["vector", "qlisp", "brand-x"]:
        yield Row(f"opening {library}", program(library, ["1"], 1), closed)
