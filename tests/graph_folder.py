"""A test that runs lnf, with the graph library open, in an empty folder."""
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

LNF = os.path.abspath(sys.argv[1])


class Folder(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def run_lnf(self, *statements, flags=(), **options):
        source = "\n".join([":use graphs", *statements])
        return subprocess.run(
            [LNF, *flags], input=source, cwd=self.folder, capture_output=True, text=True, **options
        )

    def results(self, *statements):
        done = self.run_lnf(*statements)
        self.assertEqual(done.returncode, 0, done.stderr[:500])
        return done.stdout.splitlines()

    def assert_refused(self, done, cause, status=1):
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertIn(cause, done.stderr)
