"""Random graphs of a million edges beside NetworkX and igraph, and one ten times that size."""
from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from harness import LNF, PROGRAMS, SCRATCH, Row, Run


@dataclass
class EdgeList:
    """Ten edges for each node. The weight depends on the ends, so that repeats agree."""

    count: int
    prefix: str  # of each name. With one, weights are floats.
    paths: str  # Nodes reached, the sum of their hops, the cost of a path, the strong components.

    @property
    def arguments(self) -> list[str]:
        return [f"{self.prefix}edges-{self.count}.txt", f"{self.prefix}0", f"{self.prefix}1"]

    def write(self) -> None:
        path = SCRATCH / self.arguments[0]
        if path.exists():
            return
        draw, nodes, prefix = random.Random(1).random, self.count // 10, self.prefix
        ends = ((int(draw() * nodes), int(draw() * nodes)) for _ in range(self.count))
        line = f"{prefix}%d {prefix}%d %d{'.25' if prefix else ''}\n"
        draft = path.with_suffix(".draft")
        with draft.open("w") as file:
            file.writelines(line % (a, b, (a * 7 + b) % 99 + 1) for a, b in ends)
        draft.rename(path)

    def ours(self, program: str, expect: str) -> Run:
        command: list[str | Path] = [LNF, PROGRAMS / f"graph-{program}.lnf", "--", *self.arguments]
        return Run(command, expect, self.write)

    def peers(self, task: str, expect: str, *names: str) -> dict[str, Run]:
        script: list[str | Path] = ["/usr/bin/python3", PROGRAMS / "graph_peers.py"]
        return {
            name: Run(
                [*script, name, task, *self.arguments], expect, self.write, [f"python3-{name}"]
            )
            for name in names
        }


NUMBERED = EdgeList(10**6, "", "[99999,520379,106,6]")
NAMED = EdgeList(10**6, "user_", "[99999,520379,109,6]")
LARGE = EdgeList(10**7, "", "[999961,6421214,156,84]")


def rows() -> Iterator[Row]:
    for name, edges in [("numbers", NUMBERED), ("names", NAMED)]:
        peers = edges.peers("paths", edges.paths, "networkx", "igraph")
        yield Row(f"load and paths, {name}", edges.ours("paths", edges.paths), peers)
    for name, program, task, expect in [
        ("load alone", "load", "load", "100000"),
        ("load and 10 searches, by queue", "queue", "search", "999990"),
        ("load and 10 searches, by levels", "levels", "search", "999990"),
        ("200,000 updates", "updates", "updates", "1"),
    ]:
        yield Row(name, NUMBERED.ours(program, expect), NUMBERED.peers(task, expect, "networkx"))
    tenth = {"a tenth": NUMBERED.ours("paths", NUMBERED.paths)}
    yield Row("ten million: load and paths", LARGE.ours("paths", LARGE.paths), tenth)
    yield Row("ten million: save", LARGE.ours("save", ""))
    # It reads what the row above wrote.
    query = [LNF, "-e", ":use graphs", "-e", 'sum (son 12345 (input-graph "saved.lnfg"))']
    yield Row("ten million: one node's neighbours from that file", Run(query, "4476461"))
