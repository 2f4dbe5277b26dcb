#!/usr/bin/python3
"""Under a limit of the process's own, a statement that runs out of memory is all that ends."""
import os
import re
import resource
import subprocess
import sys
import unittest

LNF = os.path.abspath(sys.argv.pop(1))
PROGRAM = """deep ?n = + 1 (deep (+ ?n 1))
deep 0
+ 1 2
xs = [1,..]
length xs
first 3 xs
length (reverse [1,..])
named = deep 1
named
length (reverse [1,..,200000])
"""


class UlimitTest(unittest.TestCase):
    def check(self, limit, *flags, kilobytes=400_000):
        size = kilobytes << 10
        run = subprocess.run(
            [LNF, *flags], input=PROGRAM, capture_output=True, text=True, timeout=300,
            preexec_fn=lambda: resource.setrlimit(limit, (size, size)))
        self.assertEqual((run.returncode, run.stdout), (3, "3\n[1,2,3]\n200000\n"), run.stderr)
        self.assertEqual(re.findall(r"^<stdin>:(\d+): .*--max-memory", run.stderr, re.M),
                         ["2", "5", "7", "9"])

    def test_addresses(self):
        for engine in "plain", "fused":
            self.check(resource.RLIMIT_AS, "--engine", engine)

    def test_addresses_that_native_code_would_use_up(self):
        self.check(resource.RLIMIT_AS, kilobytes=210_000)

    def test_data(self):
        self.check(resource.RLIMIT_DATA)

    def test_a_memory_limit_above_the_process_s(self):
        self.check(resource.RLIMIT_AS, "--max-memory", "4G")


unittest.main()
