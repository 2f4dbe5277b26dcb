#!/usr/bin/python3
"""The command as a process: pipes, signals, files and JSON."""
import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from subprocess import PIPE
from xml.etree import ElementTree

LNF = os.path.abspath(sys.argv.pop(1))


class CommandTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def run_lnf(self, *words, **options):
        options = {"stdout": PIPE, "stderr": PIPE, "input": "", "timeout": 100, **options}
        return subprocess.run([LNF, *words], cwd=self.folder, encoding="utf-8", **options)

    def start(self, *words):
        process = subprocess.Popen([LNF, *words], stdin=PIPE, stdout=PIPE, stderr=PIPE)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def test_standard_input_is_the_program(self):
        self.assertEqual(self.run_lnf("--", "-e", "ü", input="arguments").stdout, '["-e","ü"]\n')

    def test_the_prompt_works_on_a_pipe(self):
        run = self.run_lnf("-i", "-e", "x = 2",
                           input="f ?n = * ?n ?m\n  where ?m = x\n)\nf 4\nit\n")
        self.assertEqual((run.stdout, run.returncode), ("8\n8\n", 0))

    def test_a_flag_at_the_end_lacks_its_value(self):
        run = self.run_lnf("--mode")
        self.assertEqual((run.stdout, run.returncode), ("", 2))

    def test_every_flag_and_command_is_documented(self):
        manual = "".join(Path("docs", page).read_text() for page in ("command.md", "prompt.md"))
        lines = (self.run_lnf("--help").stdout + self.run_lnf("-e", ":help").stdout).splitlines()
        names = [line.split()[0].split("[")[0] for line in lines if line.startswith(("  -", "  :"))]
        self.assertGreater(len(names), 40)
        self.assertEqual([name for name in names if f"`{name}" not in manual], [])

    def test_version_names_the_engines(self):
        self.assertRegex(self.run_lnf("--version").stdout, r"^lnf \d+\.\d+\.\d+\nengines: .*plain")

    def test_a_path_in_load_is_relative_to_its_file(self):
        (self.folder / "sub").mkdir()
        (self.folder / "sub/main.lnf").write_text(':load lib.lnf\nread-text "lib.lnf"')
        (self.folder / "sub/lib.lnf").write_text("inner")
        (self.folder / "lib.lnf").write_text("outer")
        self.assertEqual(self.run_lnf("sub/main.lnf").stdout, 'INNER\n"outer"\n')

    def test_infinite_results_stream_in_constant_memory_until_the_pipe_closes(self):
        # To keep what has been printed would take several times the limit.
        for program in ("[1,..]", "iterate i 0", "print-lines [1,..]", "f ?n = box (f ?n)\nf 0"):
            with self.subTest(program):
                process = self.start("--max-memory", "12M", "-e", program)
                size = 10 << 20
                self.assertEqual(len(process.stdout.read(size)), size)
                process.stdout.close()
                self.assertEqual((process.stderr.read(), process.wait()), (b"", 0))

    def test_self_application_in_a_branch_is_not_unfolded_for_ever(self):
        run = self.run_lnf("--timeout", "60", "-e", "s i i (λ ?x (if ?a 1 (?x ?x)))")
        self.assertEqual((run.stdout[:18], run.returncode), ("IF ?A 1 (IF ?A 1 (", 0))

    def test_a_result_appears_as_it_is_found_and_an_interrupt_ends_the_run(self):
        process = self.start("-e", "[1, length [1,..]]", "-e", "never")
        self.assertEqual(process.stdout.read(3), b"[1,")
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.communicate(), (b"\n", b"-e:1: interrupted\n"))
        self.assertEqual(process.returncode, 130)

    def test_a_filter_answers_each_line_before_it_reads_the_next(self):
        process = self.start("-e", 'print-lines (map (add1 @ parse-number) (read-lines "-"))')
        for number in range(3):
            os.write(process.stdin.fileno(), b"%d\n" % number)
            self.assertEqual(process.stdout.readline(), b"%d\n" % (number + 1))

    def test_output_that_cannot_be_written_is_an_error(self):
        with open("/dev/full", "w") as full:
            run = self.run_lnf("-e", "1", stdout=full)
        self.assertEqual(run.returncode, 1)
        self.assertIn("No space left", run.stderr)

    def test_a_file_is_written_whole_or_not_at_all(self):
        (self.folder / "kept").write_text("old")
        run = self.run_lnf("-e", 'write-text "kept" (show [1,..,9999])',
                           preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999)))
        self.assertEqual(run.returncode, 1)
        self.assertEqual({p.name: p.read_text() for p in self.folder.iterdir()}, {"kept": "old"})

    def test_writing_keeps_a_link_and_the_permissions(self):
        real = self.folder / "real"
        real.touch(0o640)
        (self.folder / "link").symlink_to("real")
        self.run_lnf("-e", 'write-text "link" "new"')
        self.assertEqual((real.read_text(), real.stat().st_mode & 0o777), ("new", 0o640))

    def test_json(self):
        program = 'print-lines ["a\\"\\t","é"]\nhd []\n[1, length [1,..]]\n:load absent'
        run = self.run_lnf("--json", "--max-steps", "999", "-e", program)
        lines = [json.loads(line) for line in run.stdout.splitlines()]
        self.assertEqual([(line["result"], line["status"]) for line in lines[:4]],
                         [('a"\t\né', "ok"), ("HD []", "stuck"), ("[1,", "limit"), (None, "error")])
        self.assertGreater(lines[2]["statistics"]["allocated_bytes"], 0)
        self.assertEqual(run.returncode, 1)
        self.assertIn("-e:1:1", json.loads(self.run_lnf("--json", "-e", "(").stdout)["message"])

    def test_native_code_reports_no_reduction_rate(self):
        program = "down ?n = if (zerop ?n) 0 (down (sub1 ?n))\ndown 100000"
        for engine in ("plain", "fused"):
            run = self.run_lnf("--stats=json", "--engine", engine, "-e", program)
            figures = json.loads(run.stderr)
            self.assertEqual(figures["native_calls"] > 0, figures["engine"] == "fused")
            self.assertEqual(figures["reduction_rate"] is None, figures["engine"] == "fused")

    def test_names_stay_text_in_drawings(self):
        label = r'"<a>&lt;\\N\""'
        self.run_lnf("-e", f":graph box {label} g.svg", "-e", f":graph box {label} g.dot")
        drawings = [(self.folder / "g.svg").read_bytes()]
        if shutil.which("dot"):
            drawings.append(subprocess.check_output(["dot", "-Tsvg", self.folder / "g.dot"]))
        for drawing in drawings:
            texts = ElementTree.fromstring(drawing).findall(".//{*}text")
            self.assertEqual([text.text for text in texts], ["BOX", label])


unittest.main()
