"""The programs of this folder in Python. usage: peers.py PROGRAM ARGUMENT"""
from __future__ import annotations

import csv
import heapq
import json
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import islice


def draws(x: int) -> Iterator[int]:
    while True:
        yield x
        x = x * 16807 % 2147483647


def word_counts(path: str) -> list[int]:
    with open(path, encoding="utf-8") as file:
        tally = Counter(word for line in file for word in line.lower().split())
    return [len(tally), max(tally.values())]


def subsequence(size: str) -> int:
    n = int(size)
    xs, ys = ([x // 256 % 4 for x in islice(draws(seed), n)] for seed in (12345, 54321))
    table = [[0] * (n + 1) for _ in range(n + 1)]
    for i, x in enumerate(xs, 1):
        above, row = table[i - 1], table[i]
        for j, y in enumerate(ys, 1):
            row[j] = above[j - 1] + 1 if x == y else max(above[j], row[j - 1])
    return table[n][n]


def sieve(size: str) -> int:
    n, found = int(size), 0
    marks = [True] * (n + 1)
    for p in range(2, n + 1):
        if marks[p]:
            found += 1
            for i in range(p * p, n + 1, p):
                marks[i] = False
    return found


def union_find(size: str) -> int:
    n = int(size)
    links = [-1] * n

    def find(i: int) -> int:
        while (up := links[i]) >= 0:
            if (above := links[up]) < 0:
                return up
            links[i] = i = above
        return i

    numbers = draws(1)
    for _ in range(n):
        a, b = find(next(numbers) % n), find(next(numbers) % n)
        if a != b:
            if links[a] >= links[b]:
                a, b = b, a
            links[a] += links[b]
            links[b] = a
    return sum(link < 0 for link in links)


def dijkstra(size: str) -> int:
    side = int(size)
    last = side * side
    best = [10**9] * (last + 1)
    best[1] = 0
    queue = [(0, 1)]
    while True:
        far, cell = heapq.heappop(queue)
        if cell == last:
            return far
        for inside, other in (
            (cell > side, cell - side),
            (cell + side <= last, cell + side),
            ((cell - 1) % side > 0, cell - 1),
            (cell % side > 0, cell + 1),
        ):
            total = far + other * other * 7919 % 1000003 // 7 % 9 + 1
            if inside and total < best[other]:
                best[other] = total
                heapq.heappush(queue, (total, other))


def grouping(path: str) -> list[int]:
    groups = defaultdict(list)
    with open(path, encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            groups[row["city"]].append(row)
    return [len(groups), max(sum(int(row["units"]) for row in rows) for rows in groups.values())]


def json_sum(path: str) -> list[int]:
    with open(path, encoding="utf-8") as file:
        users = json.load(file)
    return [len(users), sum(user["address"]["zip"] for user in users if user["active"])]


PROGRAMS: dict[str, Callable[[str], object]] = {
    "word-counts": word_counts,
    "subsequence": subsequence,
    "sieve": sieve,
    "union-find": union_find,
    "dijkstra": dijkstra,
    "grouping": grouping,
    "json": json_sum,
}

if __name__ == "__main__":
    print(str(PROGRAMS[sys.argv[1]](sys.argv[2])).replace(" ", ""))
