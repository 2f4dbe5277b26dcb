"""GRASPER's formal definitions as plain sets of tuples, for graph_model_test.py.

A symbol is a str in upper case, a string one in double quotes, and a list a tuple.
"""
from __future__ import annotations

import copy
from dataclasses import dataclass
from typing import Any

Data = Any
UNIVERSE = "UNIVERSE"
SWITCHES = ["S", "SV", "N", "NS", "NV", "OP", "OPS", "OPV", "IP", "IPS", "IPV"]


@dataclass(frozen=True)
class Virtual:
    spaces: tuple[Data, ...]


class Refused(Exception):
    """An error condition, with its cause."""


def show(x: Data) -> str:
    if isinstance(x, bool):
        return str(x).upper()
    if isinstance(x, Virtual):
        return f"VIRTUAL-SPACE {show(x.spaces)}"
    if isinstance(x, (tuple, list)):
        return f"[{','.join(map(show, x))}]"
    return str(x)


def rank(x: Data) -> tuple[int, Any]:
    """A key for the standard order."""
    if isinstance(x, int):
        return 0, x
    if isinstance(x, str):
        return (1 if x.startswith('"') else 2), x
    return (4, rank(x.spaces)) if isinstance(x, Virtual) else (3, [rank(item) for item in x])


def ordered(items: Data) -> list[Data]:
    return sorted(set(items), key=rank)


def trimmed(items: list[Data], keep: int) -> list[Data]:
    while len(items) > keep and not items[-1]:
        items.pop()
    return items


class Graph:
    def __init__(self) -> None:
        self.sv: dict[Data, Data] = {UNIVERSE: ()}  # space: value
        self.nsv: dict[Data, Data] = {}  # (node, space): value
        self.ngnsv: dict[Data, Data] = {}  # ((from, edge, to), space): value
        self.off: set[str] = set()

    def copy(self) -> Graph:
        other = copy.copy(self)
        other.sv, other.nsv, other.ngnsv = dict(self.sv), dict(self.nsv), dict(self.ngnsv)
        other.off = set(self.off)
        return other

    @property
    def virtual(self) -> bool:
        return UNIVERSE not in self.sv

    def under(self, space: Data) -> set[Data]:
        """The real spaces that a space is a view of."""
        if space == UNIVERSE:
            return set(self.sv)
        if isinstance(space, Virtual):
            flat = [self.under(s) for s in space.spaces if not isinstance(s, Virtual)]
            nested = [self.under(s) for s in space.spaces if isinstance(s, Virtual)]
            return set().union(*flat, *nested)
        if space not in self.sv:
            raise Refused(f"{show(space)} is not a space")
        return {space}

    def require_real(self, space: Data) -> None:
        self.under(space)
        if isinstance(space, Virtual):
            cause = "a virtual one has no values and cannot be changed"
            raise Refused(f"{show(space)} is not a space: {cause}")
        if space not in self.sv:
            raise Refused("cannot reference UNIVERSE while it is virtual")

    def nodes(self, space: Data = UNIVERSE) -> list[Data]:
        real = self.under(space)
        return ordered(n for n, s in self.nsv if s in real)

    def edges(self, space: Data = UNIVERSE) -> list[Data]:
        real = self.under(space)
        return ordered(e for e, s in self.ngnsv if s in real)

    @staticmethod
    def refuse(cause: str, space: Data) -> None:
        raise Refused(cause + ("" if space == UNIVERSE else f" in space {show(space)}"))

    def require_node(self, node: Data, space: Data) -> None:
        if node not in self.nodes(space):
            self.refuse(f"{show(node)} is not a node", space)

    def create(self, table: dict[Data, Data], thing: Data, space: Data) -> None:
        for s in {space, UNIVERSE} & set(self.sv):
            table.setdefault((thing, s), ())

    def destroy(self, nodes: Data, edges: Data, space: Data) -> None:
        gone = self.under(space)
        self.nsv = {k: v for k, v in self.nsv.items() if not (k[0] in nodes and k[1] in gone)}
        self.ngnsv = {
            (e, s): v
            for (e, s), v in self.ngnsv.items()
            if not (s in gone and (e in edges or e[0] in nodes or e[2] in nodes))
        }

    def on_edges(self, name: str, n: Data, g: Data, m: Data, v: Data, s: Data) -> Data:
        """An operator with a direction. `g` and `m` are None if it does not take them."""
        verb, way, thing = name[:3]
        if verb not in "SX":
            self.require_real(s)
        for node in (n, m):
            if node is not None:
                self.require_node(node, s)
        outward = [(e, e[2]) for e in self.edges(s) if e[0] == n and way != "I"]
        inward = [(e, e[0]) for e in self.edges(s) if e[2] == n and way != "O"]
        found = [(e, far) for e, far in outward + inward if g in (None, e[1]) and m in (None, far)]
        if verb == "S":
            return ordered({"P": (e[1], far), "G": e[1], "N": far}[thing] for e, far in found)
        if verb == "X":
            return bool(found)
        if verb == "C":
            for edge in [(n, g, m)] * (way != "I") + [(m, g, n)] * (way != "O"):
                self.create(self.ngnsv, edge, s)
        elif verb == "D":
            self.destroy([far for _, far in found if thing == "N"], [e for e, _ in found], s)
        elif not found:
            a, b = map(show, (m, n) if way == "I" else (n, m))
            ends = f"between node {a} and" if way == "A" else f"pointing from node {a} to"
            self.refuse(f"there is no edge {show(g)} {ends} node {b}", s)
        elif verb == "B":
            self.ngnsv.update({(e, s): v for e, _ in found})
        else:
            values = {self.ngnsv[e, s] for e, _ in found}
            if len(values) > 1:
                edges = f"edges {show(g)} between node {show(n)} and node {show(m)}"
                self.refuse(f"the outpointing and inpointing {edges} do not have equal values", s)
            return values.pop()
        return self

    def on_node(self, verb: str, n: Data, v: Data, s: Data) -> Data:
        if verb in "SX":
            return self.nodes(s) if verb == "S" else n in self.nodes(s)
        self.require_real(s)
        if verb == "C":
            self.create(self.nsv, n, s)
        elif verb == "D":
            self.destroy([n], [], s)
        else:
            self.require_node(n, s)
            if verb == "V":
                return self.nsv[n, s]
            self.nsv[n, s] = v
        return self

    def on_space(self, verb: str, s: Data, v: Data) -> Data:
        if verb == "X":
            return s in self.sv
        if verb == "C":
            if isinstance(s, Virtual) or (s == UNIVERSE and self.virtual):
                cause = "the name is that of a virtual space"
                raise Refused(f"a space named {show(s)} cannot be made: {cause}")
            self.sv.setdefault(s, ())
        elif verb == "D" and not isinstance(s, Virtual):
            if s == UNIVERSE or s in self.sv:
                self.destroy(self.nodes(s), [], s)
            if s != UNIVERSE:
                self.sv.pop(s, None)
            elif not self.virtual:
                self.sv[s] = ()
        else:
            self.require_real(s)
            if verb == "V":
                return self.sv[s]
            self.sv[s] = v
        return self

    def spaces(self, n: Data = None) -> list[Data]:
        if n is not None:
            self.require_node(n, UNIVERSE)
        return ordered(s for s in self.sv if s != UNIVERSE and (n is None or (n, s) in self.nsv))

    def virtualize(self) -> Graph:
        self.sv.pop(UNIVERSE, None)
        self.nsv = {k: v for k, v in self.nsv.items() if k[1] != UNIVERSE}
        self.ngnsv = {k: v for k, v in self.ngnsv.items() if k[1] != UNIVERSE}
        return self

    def realize(self) -> Graph:
        self.sv.setdefault(UNIVERSE, ())
        for table in (self.nsv, self.ngnsv):
            for thing, _ in list(table):
                table.setdefault((thing, UNIVERSE), ())
        return self

    def subgraph(self, s: Data) -> Graph:
        def value(table: dict[Data, Data], thing: Data) -> Data:
            own = table.get((thing, s), ())
            return table.get((thing, UNIVERSE), ()) if own == () else own

        part = Graph()
        part.nsv = {(n, UNIVERSE): value(self.nsv, n) for n in self.nodes(s)}
        part.ngnsv = {(e, UNIVERSE): value(self.ngnsv, e) for e in self.edges(s)}
        part.sv, part.off = {UNIVERSE: self.sv.get(s, ())}, self.off
        return part

    def marks(self, values: dict[Data, Data], switch: str) -> list[Data]:
        items: list[Data] = []
        for s in ordered(values):
            if values[s] != () and switch not in self.off:
                items += [s, "=", values[s]]
            elif s != UNIVERSE:
                items.append(s)
        return items

    def describe_node(self, n: Data, spaces: Data = None) -> list[Data]:
        view = UNIVERSE if spaces is None else spaces[0] if len(spaces) == 1 else Virtual(spaces)
        self.require_node(n, view)

        def marks(table: dict[Data, Data], thing: Data, switch: str) -> list[Data]:
            holding = [
                s
                for s in (self.sv if spaces is None else spaces)
                if switch + "S" not in self.off and any((thing, r) in table for r in self.under(s))
            ]
            return self.marks({s: table.get((thing, s), ()) for s in holding}, switch + "V")

        def pairs(near: int, far: int, switch: str) -> list[Data]:
            mine = [e for e in self.edges(view) if e[near] == n and switch not in self.off]
            mine.sort(key=lambda e: rank((e[1], e[far])))
            return [trimmed([e[1], e[far], marks(self.ngnsv, e, switch)], 2) for e in mine]

        return trimmed([n, marks(self.nsv, n, "N"), pairs(0, 2, "OP"), pairs(2, 0, "IP")], 1)

    def describe(self, space: Data = None) -> list[Data]:
        nodes = self.nodes(UNIVERSE if space is None else space)
        if space is None:
            spaces = self.marks(self.sv, "SV")
        else:
            spaces = self.marks({space: self.sv.get(space, ())}, "SV") or [space]
        views = None if space is None else (space,)
        described = [self.describe_node(n, views) for n in nodes if "N" not in self.off]
        return [[] if "S" in self.off else spaces, *described]

    def put(self, name: str, thing: Data, marks: Data, switch: str) -> None:
        """Creates a node or an edge of a descriptor. Each mark is (space, value or None)."""
        marks = [] if switch + "S" in self.off else marks
        for s, v in [(UNIVERSE, None)] * (not marks or not self.virtual) + marks:
            for verb in "C" if v is None or switch + "V" in self.off else "CB":
                if name == "UN":
                    self.on_node(verb, thing, v, s)
                else:
                    self.on_edges(verb + name, thing[0], thing[1], thing[2], v, s)

    def create_graph(self, spaces: Data, nodes: Data) -> Graph:
        for s, v in [] if "S" in self.off else spaces:
            self.on_space("C", s, None)
            if v is not None and "SV" not in self.off:
                self.sv[s] = v
        nodes = [] if "N" in self.off else nodes
        for n, marks, _, _ in nodes:
            self.put("UN", n, marks, "N")
        for n, _, outward, inward in nodes:
            for g, m, marks in [] if "OP" in self.off else outward:
                self.put("OP", (n, g, m), marks, "OP")
            for g, m, marks in [] if "IP" in self.off else inward:
                self.put("OP", (m, g, n), marks, "IP")
        return self

    def spelling(self) -> str:
        whole = self.copy()
        whole.off = set()
        text = f"CREATE-GRAPH {show(whole.describe())} EMPTY-GRAPH"
        calls = [f"SET-SWITCH SWITCH-{s} FALSE" for s in SWITCHES if s in self.off]
        for call in reversed(calls + ["VIRTUALIZE-UNIVERSE"] * self.virtual):
            text = f"{call} ({text})"
        return text

    def costs(self, start: Data, weighted: bool = False) -> dict[Data, int]:
        """By relaxing every edge as often as there are nodes."""
        self.require_node(start, UNIVERSE)
        costs, edges = {start: 0}, self.edges()
        for _ in range(len(self.nodes()) + 1):
            before = dict(costs)
            for e in edges:
                value = self.ngnsv.get((e, UNIVERSE))
                weight = value if weighted and isinstance(value, int) else 1
                if e[0] in costs and costs[e[0]] + weight < costs.get(e[2], 10**9):
                    costs[e[2]] = costs[e[0]] + weight
            if costs == before:
                return costs
        raise Refused(f"a cycle of negative weight can be reached from {show(start)}")

    def components(self, strong: bool) -> list[Data]:
        graph = self.copy()
        if not strong:
            graph.ngnsv.update({(e[::-1], s): () for e, s in self.ngnsv})
        reach = {n: graph.costs(n) for n in self.nodes()}
        return ordered(tuple(ordered(m for m in reach[n] if n in reach[m])) for n in reach)

    def topological_order(self) -> list[Data] | None:
        left, order, edges = self.nodes(), [], self.edges()
        while left:
            ready = [n for n in left if not any(e[2] == n and e[0] in left for e in edges)]
            if not ready:
                return None
            order.append(ready[0])
            left.remove(ready[0])
        return order
