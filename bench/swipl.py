"""SWI-Prolog as a peer."""
from __future__ import annotations

from pathlib import Path

from harness import Run

SWIPL = "swipl -O"


def prolog(source: str | Path, expect: str) -> Run:
    command = ["swipl", "-O", "-q", "-g", "main", "-t", "halt", source]
    return Run(command, expect, packages=["swi-prolog-nox"])
