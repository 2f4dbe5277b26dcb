"""The λ-calculus: normal forms beside Haskell, and programs beside their usual interpreters.

The interpreters `uni`, `clamb` and `lazyk` are used where they are on the PATH. LNF_LAMBDA_PROGRAMS
may name a folder of further programs, each NAME.blc, .blc8, .ulamb or .lazy. A program is run on
each input NAME.in or NAME.CASE.in, and has to print the file of that name with .out; a .blc program
there is run as `bytes`.
"""
from __future__ import annotations

import hashlib
import os
import random
import shlex
import shutil
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

from harness import LNF, PROGRAMS, ROOT, SCRATCH, Row, Run


INTERPRETERS = {".blc": "uni", ".blc8": "uni", ".ulamb": "clamb", ".lazy": "lazyk"}
DIGEST = " | sha256sum | cut -c 1-64"


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def packed(program: bytes) -> bytes:
    """The usual interpreters read only packed bits."""
    bits = b"".join(program.split())
    if bits.strip(b"01"):
        return program
    bits += b"0" * (-len(bits) % 8)
    return int(bits, 2).to_bytes(len(bits) // 8, "big")


def piped(command: str, output: bytes, prepare: Callable[[], object], *words: str) -> Run:
    return Run(["sh", "-c", command + DIGEST, *words], digest(output), prepare)


def program_row(name: str, program: Path, given: Path, output: bytes,
                prepare: Callable[[], object]) -> Row:
    flags = "--io bytes" if program.suffix == ".blc" else ""
    source, stdin = shlex.quote(str(program)), shlex.quote(str(given))
    ours = piped(f'"$0" {flags} {source} < {stdin}', output, prepare, LNF)
    peer = INTERPRETERS[program.suffix]
    if not shutil.which(peer):
        return Row(name, ours)
    if peer == "lazyk":
        return Row(name, ours, {peer: piped(f"{peer} {source} < {stdin}", output, prepare)})

    def join() -> None:
        prepare()
        (SCRATCH / "joined").write_bytes(packed(program.read_bytes()) + given.read_bytes())

    return Row(name, ours, {peer: piped(f"{peer} < joined", output, join)})


def own_row(name: str, extension: str, given: bytes, output: bytes) -> Row:
    program, stdin = SCRATCH / f"{name}{extension}", SCRATCH / f"{name}.in"

    def prepare() -> None:
        stdin.write_bytes(given)
        source = str(PROGRAMS / f"lambda-{name}.lam")
        convert = [str(ROOT / "bazel-bin" / "lnf"), "--emit", "blc8", source]
        program.write_bytes(subprocess.run(convert, capture_output=True, check=True).stdout)

    return program_row(name, program, stdin, output, prepare)


def named_rows(folder: Path) -> Iterator[Row]:
    for program in sorted(path for path in folder.iterdir() if path.suffix in INTERPRETERS):
        inputs = [*folder.glob(f"{program.stem}.in"), *folder.glob(f"{program.stem}.*.in")]
        for given in sorted(inputs):
            name = program.name + given.stem.removeprefix(program.stem).replace(".", " ")
            output = given.with_suffix(".out").read_bytes()
            yield program_row(name, program, given, output, lambda: None)


def normal_form_row(name: str, text: str) -> Row:
    source, binary = PROGRAMS / "normalise.hs", SCRATCH / "normalise"

    def build() -> None:
        if not binary.exists() or binary.stat().st_mtime < source.stat().st_mtime:
            options = ["-v0", "-O2", "-outputdir", f"{binary}.objects", "-o", str(binary)]
            subprocess.run(["ghc", *options, source], check=True)

    ours = Run([LNF, "--ascii", PROGRAMS / f"normalise-{name}.lam"], text)
    return Row(name, ours, {"ghc -O2": Run([binary, name], text, build, ["ghc"])})


def rows() -> Iterator[Row]:
    count = 5_000_000
    yield normal_form_row("numeral", "\\a b." + "a (" * (count - 1) + "a b" + ")" * (count - 1))
    tree = "b a a"
    for _ in range(19):
        tree = f"b ({tree}) ({tree})"
    yield normal_form_row("tree", "\\a b." + tree)
    data = random.Random(1).randbytes(50_000)
    yield own_row("sort", ".blc8", data, bytes(sorted(data)))
    yield own_row("queens", ".ulamb", b"." * 10, b"!" * 724)
    if folder := os.environ.get("LNF_LAMBDA_PROGRAMS"):
        yield from named_rows(Path(folder).resolve())
