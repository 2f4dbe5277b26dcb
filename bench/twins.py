"""The programs that have a Haskell twin, and their results."""
from __future__ import annotations

import subprocess
from collections.abc import Iterable

from harness import LNF, PROGRAMS, SCRATCH, Row, Run

CLASSIC = {
    "nfib": "29860703",
    "tak": "18",
    "queens": "2680",
    "sieve": "37813",
    "tree": "13550",
    "church": "1",
    "peano": "6561",
    "partitions": "46240102378152881298913555099661657",
}
FURTHER = {
    "mandelbrot": "37165412",
    "orbits": "80343",
    "words": "7218300",
    "mergesort": "836752",
    "interpreter": "514229",
    "parser": "98967903",
    "edits": "1238",
}
CLIFFS = {
    "cliffs/chareq": "3052995000",
    "cliffs/cold": "17842720500",
    "cliffs/dataeq": "35983",
    "cliffs/deep": "1099615000",
    "cliffs/drop": "220010000",
    "cliffs/partial": "212695312500",
    "cliffs/selleak": "5000010",
    "cliffs/sine": "4596977",
    "cliffs/wherepat": "0",
}
LARGER = {
    "larger/cnf": "748053",
    "larger/edigits": "968238754",
    "larger/infer": "335760",
    "larger/integrate": "347542139",
    "larger/minimax": "131364074",
    "larger/paraffins": "110427342",
    "larger/regex": "28096",
}
ASSORTED = {
    "assorted/derivative": "12095000",
    "assorted/heaps": "28831",
    "assorted/layout": "113577",
    "assorted/look": "2584304",
    "assorted/rays": "76113",
    "assorted/satisfy": "53",
    "assorted/series": "106950",
    "assorted/sudoku": "21502",
    "assorted/trie": "820315",
    "assorted/turing": "4098",
}
RESULTS = CLASSIC | FURTHER | CLIFFS | LARGER | ASSORTED


def ours(name: str, engine: str) -> Run:
    return Run([LNF, "--engine", engine, PROGRAMS / f"{name}.lnf"], RESULTS[name])


def interpreted(name: str) -> Run:
    return Run(["runghc", PROGRAMS / f"{name}.hs"], RESULTS[name], packages=["ghc"])


def compiled(name: str) -> Run:
    source, binary = PROGRAMS / f"{name}.hs", SCRATCH / name.replace("/", "-")

    def build() -> None:
        if not binary.exists() or binary.stat().st_mtime < source.stat().st_mtime:
            options = ["-v0", "-O2", "-outputdir", f"{binary}.objects", "-o", str(binary)]
            subprocess.run(["ghc", *options, source], check=True)

    return Run([binary], RESULTS[name], build, packages=["ghc"])


def beside_compiled(names: Iterable[str]) -> list[Row]:
    return [
        Row(name.split("/")[-1], ours(name, "fused"), {"ghc -O2": compiled(name)}) for name in names
    ]
