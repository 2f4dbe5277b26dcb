"""The programs that have a Haskell twin, and their results."""
from __future__ import annotations

import subprocess

from harness import LNF, PROGRAMS, SCRATCH, Run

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
RESULTS = CLASSIC | FURTHER


def ours(name: str, engine: str) -> Run:
    return Run([LNF, "--engine", engine, PROGRAMS / f"{name}.lnf"], RESULTS[name])


def interpreted(name: str) -> Run:
    return Run(["runghc", PROGRAMS / f"{name}.hs"], RESULTS[name], packages=["ghc"])


def compiled(name: str) -> Run:
    source, binary = PROGRAMS / f"{name}.hs", SCRATCH / name

    def build() -> None:
        if not binary.exists() or binary.stat().st_mtime < source.stat().st_mtime:
            options = ["-v0", "-O2", "-outputdir", f"{binary}.objects", "-o", str(binary)]
            subprocess.run(["ghc", *options, source], check=True)

    return Run([binary], RESULTS[name], build, packages=["ghc"])
