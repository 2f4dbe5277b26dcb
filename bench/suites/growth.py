"""Start-up, and large sources beside a tenth of their size: linear growth is a ratio of 10."""
from __future__ import annotations

import random
from collections.abc import Callable, Iterator

from harness import LNF, Row, Run, scratch_file


def definitions(count: int) -> str:
    chain = "".join(f"f{i} ?x = f{i - 1} (add1 ?x)\n" for i in range(1, count + 1))
    return f"f0 ?x = ?x\n{chain}f{count} 0\n"


def literal(count: int) -> str:
    items = ",".join("?x" if i % 2 else str(i) for i in range(count))
    return f"length ((λ ?x [{items}]) 1)\n"


def arguments(count: int) -> str:
    """A thousand such functions, so that start-up does not hide their cost."""
    names = [f"?x{i}" for i in range(count)]
    shuffled = random.Random(1).sample(names, count)
    equation = f"{' '.join(names)} = sum [{','.join(shuffled)}]"
    calls = ",".join(f"f{i}{' 1' * count}" for i in range(1000))
    return "".join(f"f{i} {equation}\n" for i in range(1000)) + f"maximum [{calls}]\n"


def equations(count: int) -> str:
    """Fifty such functions, for the same reason."""
    rows = (f"f{f} {i} ?x = + ?x {i}\n" for f in range(50) for i in range(count))
    return "".join(rows) + f"maximum [{','.join(f'f{f} {count - 1} 1' for f in range(50))}]\n"


def nesting(count: int) -> str:
    return f"{'(add1 ' * count}0{')' * count}\n"


def sized(source: Callable[[int], str], count: int) -> Run:
    file = f"{source.__name__}-{count}.lnf"
    return Run([LNF, file], str(count), scratch_file(file, lambda: source(count)))


def rows() -> Iterator[Row]:
    yield Row("start-up", Run([LNF, "-e", "1"], "1"))
    sizes = [(definitions, 100_000), (literal, 100_000), (arguments, 200), (equations, 2000),
             (nesting, 20_000)]
    for source, count in sizes:
        tenth = sized(source, count // 10)
        yield Row(f"{source.__name__} ({count})", sized(source, count), {"a tenth": tenth})
