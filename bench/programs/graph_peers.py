"""The twins of graph-*.lnf. usage: graph_peers.py networkx|igraph TASK [FILE [START GOAL]]"""
from __future__ import annotations

import importlib
import math
import sys
from collections import deque
from typing import Any


def reached(graph: Any, start: int) -> int:
    seen, queue = {start}, deque([start])
    while queue:
        for node in graph.successors(queue.popleft()):
            if node not in seen:
                seen.add(node)
                queue.append(node)
    return len(seen)


def updated(nx: Any) -> object:
    graph = nx.DiGraph()
    for node in range(20000):
        graph.add_node(node)
    for n in range(1, 200001):
        graph.add_edge(n % 20000, n * n % 19997)
    return nx.number_weakly_connected_components(graph)


def with_networkx(nx: Any, task: str, path: str = "", start: str = "0", goal: str = "1") -> object:
    if task == "updates":
        return updated(nx)
    name, weight = (int, int) if start.isdigit() else (str, float)
    graph = nx.read_edgelist(
        path, create_using=nx.DiGraph, nodetype=name, data=[("weight", weight)]
    )
    if task == "load":
        return len(graph)
    if task == "search":
        return sum(reached(graph, node) for node in range(10))
    hops = nx.single_source_shortest_path_length(graph, name(start))
    cost, _ = nx.bidirectional_dijkstra(graph, name(start), name(goal))
    strong = nx.number_strongly_connected_components(graph)
    return [len(hops), sum(hops.values()), round(cost), strong]


def with_igraph(igraph: Any, _task: str, path: str, start: str, goal: str) -> object:
    graph = igraph.Graph.Read_Ncol(path, weights=True, directed=True)
    hops = [count for count in graph.distances(start)[0] if math.isfinite(count)]
    cost = graph.distances(start, goal, weights="weight")[0][0]
    return [len(hops), sum(hops), round(cost), len(graph.connected_components("strong"))]


if __name__ == "__main__":
    library, rest = importlib.import_module(sys.argv[1]), sys.argv[2:]
    is_igraph = sys.argv[1] == "igraph"
    result = with_igraph(library, *rest) if is_igraph else with_networkx(library, *rest)
    print(str(result).replace(" ", ""))
