"""One random graph of a million weighted edges, loaded from each format beside NetworkX."""
from __future__ import annotations

import gzip
import random
from collections.abc import Callable, Iterator
from functools import cache, partial

from harness import LNF, PROGRAMS, SCRATCH, Row, Run

NODES, EDGES = range(1, 100_001), 1_000_000
Lines = Iterator[str]


@cache
def edges() -> list[tuple[int, int, int]]:
    """No two have the same ends, in either order."""
    draw = random.Random(1)
    pairs: dict[tuple[int, int], tuple[int, int, int]] = {}
    while len(pairs) < EDGES:
        a, b = draw.sample(NODES, 2)
        pairs[min(a, b), max(a, b)] = (a, b, draw.randint(1, 99))
    return list(pairs.values())


def graphml() -> Lines:
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    yield '<key id="w" for="edge" attr.name="weight" attr.type="double"/>'
    yield '<graph edgedefault="directed">'
    yield from (f'  <node id="n{n}"/>' for n in NODES)
    for a, b, weight in edges():
        yield f'  <edge source="n{a}" target="n{b}">'
        yield f'    <data key="w">{weight}.5</data>\n  </edge>'
    yield "</graph></graphml>"


def gexf() -> Lines:
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">'
    yield '<graph defaultedgetype="directed"><nodes>'
    yield from (f'  <node id="{n}" label="n{n}"/>' for n in NODES)
    yield "</nodes><edges>"
    for number, (a, b, weight) in enumerate(edges()):
        yield f'  <edge id="{number}" source="{a}" target="{b}" weight="{weight}.5"/>'
    yield "</edges></graph></gexf>"


def gml() -> Lines:
    yield "graph [\n  directed 1"
    yield from (f'  node [\n    id {n}\n    label "n{n}"\n  ]' for n in NODES)
    for a, b, weight in edges():
        yield f"  edge [\n    source {a}\n    target {b}\n    weight {weight}.5\n  ]"
    yield "]"


def triples() -> Lines:
    return (f"{a} {b} {weight}.5" for a, b, weight in edges())


def pajek() -> Lines:
    yield f"*Vertices {len(NODES)}"
    yield from (f'{n} "n{n}"' for n in NODES)
    yield "*Arcs"
    yield from triples()


def matrix_market() -> Lines:
    yield f"%%MatrixMarket matrix coordinate real general\n{len(NODES)} {len(NODES)} {EDGES}"
    yield from triples()


def metis() -> Lines:
    neighbours: dict[int, list[str]] = {n: [] for n in NODES}
    for a, b, weight in edges():
        neighbours[a].append(f"{b} {weight}")
        neighbours[b].append(f"{a} {weight}")
    yield f"{len(NODES)} {EDGES} 1"
    yield from map(" ".join, neighbours.values())


def sif() -> Lines:
    return (f"n{a}\tr{weight % 5}\tn{b}" for a, b, weight in edges())


def edge_list() -> Lines:
    yield "# source target weight"
    yield from triples()


FORMATS: list[tuple[str, str, Callable[[], Lines]]] = [
    ("GraphML", "graphml", graphml),
    ("GEXF", "gexf", gexf),
    ("GML", "gml", gml),
    ("Pajek", "net", pajek),
    ("Matrix Market", "mtx", matrix_market),
    ("METIS", "graph", metis),
    ("SIF", "sif", sif),
    ("edge list with gzip", "gz", edge_list),
]


def write(name: str, lines: Callable[[], Lines]) -> None:
    path = SCRATCH / name
    if path.exists():
        return
    text = ("\n".join(lines()) + "\n").encode()
    draft = path.with_suffix(".draft")
    draft.write_bytes(gzip.compress(text, 6) if name.endswith(".gz") else text)
    draft.rename(path)


def rows() -> Iterator[Row]:
    for title, extension, lines in FORMATS:
        name, count = f"million.{extension}", str(len(NODES))
        prepare = partial(write, name, lines)
        packages = ["python3-networkx", *["python3-scipy"] * (extension == "mtx")]
        script = PROGRAMS / "graph_input.py"
        peer = Run(["/usr/bin/python3", script, name], count, prepare, packages)
        ours = Run([LNF, PROGRAMS / "graph-input.lnf", "--", name], count, prepare)
        yield Row(f"load {title}", ours, {"networkx": peer})
