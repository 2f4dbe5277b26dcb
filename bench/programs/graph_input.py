"""Loads a graph file into NetworkX, and counts its nodes. usage: graph_input.py FILE

NetworkX has no reader of SIF or METIS, so those are read by the plain loops that its users write.
"""
from __future__ import annotations

import importlib
import sys
from typing import Any

nx = importlib.import_module("networkx")


def read_sif(path: str) -> Any:
    graph = nx.DiGraph()
    with open(path) as file:
        graph.add_edges_from((a, b, {"label": label}) for a, label, b in map(str.split, file))
    return graph


def read_metis(path: str) -> Any:
    graph = nx.Graph()
    with open(path) as file:
        graph.add_nodes_from(range(1, int(next(file).split()[0]) + 1))
        for a, line in enumerate(file, 1):
            numbers = list(map(int, line.split()))
            pairs = zip(numbers[::2], numbers[1::2])
            graph.add_weighted_edges_from((a, b, weight) for b, weight in pairs if a < b)
    return graph


def read_matrix_market(path: str) -> Any:
    matrix = importlib.import_module("scipy.io").mmread(path)
    return nx.from_scipy_sparse_array(matrix, create_using=nx.DiGraph)


def read_edge_list(path: str) -> Any:
    return nx.read_weighted_edgelist(path, create_using=nx.DiGraph, nodetype=int)


READERS = {
    "graphml": nx.read_graphml,
    "gexf": nx.read_gexf,
    "gml": nx.read_gml,
    "net": nx.read_pajek,
    "mtx": read_matrix_market,
    "graph": read_metis,
    "sif": read_sif,
    "gz": read_edge_list,
}

if __name__ == "__main__":
    print(len(READERS[sys.argv[1].rpartition(".")[2]](sys.argv[1])))
