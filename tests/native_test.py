#!/usr/bin/python3
"""Native code as the system sees it."""
import ctypes
import json
import os
import subprocess
import sys
import unittest
from pathlib import Path
from subprocess import PIPE

LNF = os.path.abspath(sys.argv.pop(1))
PR_SET_MDWE, PR_GET_MDWE, REFUSE_EXEC_GAIN = 65, 66, 1
PRCTL = ctypes.CDLL(None).prctl
FIB = "fib ?n = if (< ?n 2) ?n (+ (fib (- ?n 1)) (fib (- ?n 2)))"


def run(*words, **options):
    return subprocess.run([LNF, *words], capture_output=True, encoding="utf-8", check=True,
                          timeout=100, **options)


def refuse_executable_memory():
    assert PRCTL(PR_SET_MDWE, REFUSE_EXEC_GAIN, 0, 0, 0) == 0


def mappings(process):
    """The permissions and size of each mapping that is no file's."""
    for line in Path(f"/proc/{process.pid}/maps").read_text().splitlines():
        span, permissions, _, _, _, *name = line.split()
        start, end = (int(address, 16) for address in span.split("-"))
        if not name:
            yield permissions, end - start


@unittest.skipUnless(os.uname().machine == "x86_64", "native code is for x86-64")
class NativeTest(unittest.TestCase):
    def prompt(self):
        process = self.enterContext(
            subprocess.Popen([LNF, "-i"], stdin=PIPE, stdout=PIPE, encoding="utf-8"))
        self.addCleanup(process.kill)

        def ask(text):
            process.stdin.write(text + "\n\n")
            process.stdin.flush()
            return process.stdout.readline().strip()

        return process, ask

    def test_statistics_count_what_ran(self):
        fused, plain = (
            json.loads(run("--engine", engine, "--stats=json", "-e", FIB, "-e", "fib 25").stderr)
            for engine in ["fused", "plain"])
        self.assertEqual(plain["native_calls"], 0)
        self.assertGreater(fused["native_calls"], 10000)
        self.assertLess(fused["reductions"] * 20, plain["reductions"])
        self.assertIsNone(fused["reduction_rate"])

    def test_code_is_never_writable_and_is_freed(self):
        process, ask = self.prompt()
        for offset in range(100):
            self.assertEqual(ask(f"{FIB}\nf ?n = + {offset} (fib ?n)\nf 15"), str(610 + offset))
            code = [(mode, size) for mode, size in mappings(process) if "x" in mode]
            self.assertEqual({mode for mode, _ in code}, {"r-xp"})
            self.assertLess(sum(size for _, size in code), 40 * 4096)

    @unittest.skipIf(PRCTL(PR_GET_MDWE, 0, 0, 0, 0) < 0, "the kernel cannot refuse")
    def test_without_executable_memory_it_runs_on_plain(self):
        options = {"preexec_fn": refuse_executable_memory}
        self.assertIn("fused", run("--version").stdout)
        self.assertNotEqual(run("--version", **options).stdout, run("--version").stdout)
        done = run("--stats=json", "-e", FIB, "-e", "fib 20", **options)
        report = json.loads(done.stderr)
        self.assertEqual((done.stdout, report["engine"], report["native_calls"]),
                         ("6765\n", "plain", 0))


if __name__ == "__main__":
    unittest.main()
