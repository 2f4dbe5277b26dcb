"""Start-up, and large sources beside a tenth of their size: linear growth is a ratio of 10."""
from __future__ import annotations

from collections.abc import Callable, Iterator

from harness import LNF, Row, Run, scratch_file


def definitions(count: int) -> str:
    chain = "".join(f"f{i} ?x = f{i - 1} (add1 ?x)\n" for i in range(1, count + 1))
    return f"f0 ?x = ?x\n{chain}f{count} 0\n"


def literal(count: int) -> str:
    items = ",".join("?x" if i % 2 else str(i) for i in range(count))
    return f"length ((λ ?x [{items}]) 1)\n"


def arguments(count: int) -> str:
    """The function is stated many times over, so that start-up does not hide its cost."""
    names = [f"?x{i}" for i in range(count)]
    equation = f"{' '.join(names)} = sum [{','.join(reversed(names))}]"
    calls = ",".join(f"f{i}{' 1' * count}" for i in range(100))
    return "".join(f"f{i} {equation}\n" for i in range(100)) + f"maximum [{calls}]\n"


def equations(count: int) -> str:
    return "".join(f"f {i} ?x = + ?x {i}\n" for i in range(count)) + f"f {count - 1} 1\n"


def sized(source: Callable[[int], str], count: int) -> Run:
    file = f"{source.__name__}-{count}.lnf"
    return Run([LNF, file], str(count), scratch_file(file, lambda: source(count)))


def rows() -> Iterator[Row]:
    yield Row("start-up", Run([LNF, "-e", "1"], "1"))
    sizes = [(definitions, 100_000), (literal, 100_000), (arguments, 200), (equations, 2000)]
    for source, count in sizes:
        tenth = sized(source, count // 10)
        yield Row(f"{source.__name__} ({count})", sized(source, count), {"a tenth": tenth})
