"""Measures commands beside their peers.

A suite is a file in suites/ with a function `rows() -> Iterable[Row]`. Listing the rows does no
work: what a run needs is made by its `prepare`, which is called only if the row is selected.
"""
from __future__ import annotations

import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROGRAMS = ROOT / "bench" / "programs"
SCRATCH = ROOT / "bench" / "scratch"  # Every command runs here. Git ignores it.
LNF = "lnf"  # As a word of a command, the lnf under test.
LONG_SECONDS = 3  # A run that takes longer is not repeated.


@dataclass
class Run:
    command: Sequence[str | Path]
    expect: str  # All of standard output, less the space around it.
    prepare: Callable[[], object] = lambda: None
    packages: Sequence[str] = ()  # Debian packages that it needs.


@dataclass
class Row:
    name: str
    run: Run
    # What it is compared with, by label: another system, or itself at a tenth of the size.
    peers: dict[str, Run] = field(default_factory=dict)


@dataclass
class Measurement:
    seconds: float
    megabytes: float


class WrongResult(Exception):
    pass


def scratch_file(name: str, text: Callable[[], str]) -> Callable[[], object]:
    """A `prepare` that writes a file into SCRATCH."""
    return lambda: (SCRATCH / name).write_text(text(), encoding="utf-8")


def timed(command: list[str], expect: str) -> float:
    start = time.perf_counter()
    done = subprocess.run(
        command, cwd=SCRATCH, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8"
    )
    seconds = time.perf_counter() - start
    if done.returncode != 0 or done.stdout.strip() != expect:
        raise WrongResult(
            f"{' '.join(command)}: expected {expect[:80]!r}, got {done.stdout[:80]!r}, "
            f"status {done.returncode}, {done.stderr[:200]!r}"
        )
    return seconds


def measure(run: Run, lnf: str, repeats: int) -> Measurement:
    """The best time of the whole process, and its peak resident size."""
    subprocess.run([ROOT / "tools" / "require", *run.packages], check=True)
    run.prepare()
    command = [lnf if word == LNF else str(word) for word in run.command]
    # A child of Python would start out with Python's own peak.
    with tempfile.NamedTemporaryFile("r") as peak:
        seconds = timed(["/usr/bin/time", "-f", "%M", "-o", peak.name, *command], run.expect)
        megabytes = int(peak.read()) / 1024
    for _ in range(repeats - 1 if seconds < LONG_SECONDS else 0):
        seconds = min(seconds, timed(command, run.expect))
    return Measurement(seconds, megabytes)


def report(suite: str, rows: Sequence[Row], lnf: str, repeats: int) -> bool:
    """Prints a Markdown table whose ratios are ours over the peer's. False if a result is wrong."""
    print(f"\n| {suite} | s | MB | peer | s | MB | time ratio | memory ratio |")
    print("|---|--:|--:|---|--:|--:|--:|--:|")
    ratios: dict[str, list[float]] = {}
    right = True
    for row in rows:
        try:
            ours = measure(row.run, lnf, repeats)
            left = f"| {row.name} | {ours.seconds:.3f} | {ours.megabytes:.0f} |"
            if not row.peers:
                print(left, "| | | | |", flush=True)
            for label, run in row.peers.items():
                peer = measure(run, lnf, repeats)
                ratio = ours.seconds / peer.seconds
                ratios.setdefault(label, []).append(ratio)
                print(
                    f"{left} {label} | {peer.seconds:.3f} | {peer.megabytes:.0f} | {ratio:.2f} | "
                    f"{ours.megabytes / peer.megabytes:.2f} |",
                    flush=True,
                )
        except WrongResult as wrong:
            print(f"WRONG {suite}/{row.name}: {wrong}", file=sys.stderr)
            right = False
    for label, values in ratios.items():
        if len(values) > 1:
            mean = math.prod(values) ** (1 / len(values))
            print(f"| geometric mean | | | {label} | | | {mean:.2f} | |")
            print(f"| worst | | | {label} | | | {max(values):.2f} | |")
    return right
