#!/usr/bin/python3
"""Files as streams: gzip, pipes, redirected output, replacing a file, and the memory limit."""
import gzip
import os
import random
import signal
import subprocess
import sys
import time
import unittest

import networkx

from graph_folder import LNF, Folder

WRITES = [
    'write-text "{}.txt" "x"',
    'output-graph "{}.csv" (graph-of [[1,edge,2]])',
    'draw "{}.svg" []',
]


def command(*statements, flags=()):
    return [LNF, *flags, *(word for each in [":use graphs", *statements] for word in ("-e", each))]


class LongFiles(Folder):
    """Each file is longer than the piece that is read at a time."""

    def test_what_networkx_writes_reads_the_same_plain_or_compressed(self):
        draw = random.Random(1)
        graph = networkx.DiGraph()
        for _ in range(9000):
            ends = [f"Köln-{draw.randrange(3000)}-Hauptbahnhof" for _ in range(2)]
            graph.add_edge(*ends, weight=draw.randrange(999) / 8)
        writers = {
            "graphml": networkx.write_graphml,
            "gexf": networkx.write_gexf,
            "gml": networkx.write_gml,
            "net": networkx.write_pajek,
            "txt": networkx.write_edgelist,
        }
        edges = '[show [?a,?b,vop ?a ?e ?b g] | ?a ε sun g; [?e,?b] ε sop ?a g]'
        expected = [f'["{a}","{b}",{w}]' for a, b, w in graph.edges(data="weight")]
        for kind, write in writers.items():
            write(graph, self.folder / f"g.{kind}")
            text = (self.folder / f"g.{kind}").read_bytes()
            # A gzip file may have several members.
            (self.folder / "g.gz").write_bytes(gzip.compress(text[:99]) + gzip.compress(text[99:]))
            same, *found = self.results(
                f'g = input-graph "g.{kind}"', '= g (input-graph "g.gz")', f"print-lines {edges}"
            )
            self.assertEqual((same, sorted(found)), ("TRUE", sorted(expected)), kind)

    def test_a_truncated_or_damaged_gzip_file_is_refused(self):
        packed = gzip.compress("".join(f"{n} {n * n}\n" for n in range(60000)).encode())
        flipped = packed[:-6] + bytes([packed[-6] ^ 1]) + packed[-5:]
        for cause, data in [("truncated", packed[:-9000]), ("damaged", flipped)]:
            (self.folder / "g.gz").write_bytes(data)
            self.assert_refused(self.run_lnf('input-graph "g.gz"'), f"compressed file is {cause}")

    def load(self, start, piece, end):
        text = start + piece * (24_000_000 // len(piece)) + end
        (self.folder / "g.gz").write_bytes(gzip.compress(text.encode(), 1))
        return self.run_lnf('sun (input-graph "g.gz")', flags=["--max-memory", "16M"])

    def test_memory_does_not_grow_with_the_text(self):
        for parts in [
            ("<graphml><graph>", f"<!--{'x' * 999}-->", '<node id="1"/></graph></graphml>'),
            ("graph [", f" comment \"{'x' * 999}\"", " node [ id 1 ] ]"),
            ("*Vertices 1\n", f"%{'x' * 999}\n", ""),
            ("1 1\n" * 9, f"#{'x' * 999}\n", ""),
        ]:
            self.assertEqual(self.load(*parts).stdout, "[1]\n", parts[0])

    def test_all_that_grows_counts_against_the_limit(self):
        for parts in [
            ("<graphml><graph>", "<a>", ""),
            ('<graphml><graph><node id="', "x", ""),
            ('<graphml><key id="k"/><graph><node id="1"><data key="k">', "x", ""),
            ("graph [ node [ id 1 ", "a 1 ", ""),
            ("*Vertices 1\n*Arcs\n", "1 1\n", ""),
            ("*Vertices 9999999999\n", "\n", ""),
            ("1,2", ",", ""),
        ]:
            self.assert_refused(self.load(*parts), "--max-memory", 3)


class Pipes(Folder):
    def start(self, *statements, flags=()):
        pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        lnf = subprocess.Popen(command(*statements, flags=flags), cwd=self.folder, **pipes)
        self.addCleanup(lnf.__exit__, None, None, None)
        self.addCleanup(lnf.kill)
        return lnf

    def waits(self):
        for name in ["in", "out.txt", "out.csv", "out.svg", "full.txt"]:
            os.mkfifo(self.folder / name)
        self.addCleanup(os.close, os.open(self.folder / "full.txt", os.O_RDONLY | os.O_NONBLOCK))
        reads = ['input-graph "-"', 'input-graph "in"', 'read-text "in"', ":load in"]
        long = 'write-text "full.txt" (show [1,..,50000])'
        return [*reads, *(write.format("out") for write in WRITES), long]

    def test_the_time_limit_ends_any_wait(self):
        for wait in self.waits():
            lnf = self.start(wait, flags=["--timeout", "0.2"])
            self.assertEqual(lnf.wait(60), 3, wait)
            self.assertIn(b"time limit", lnf.stderr.read())

    def test_an_interrupt_ends_any_wait(self):
        for wait in self.waits():
            lnf = self.start("1", wait)
            self.assertEqual(lnf.stdout.readline(), b"1\n")
            time.sleep(0.1)
            lnf.send_signal(signal.SIGINT)
            self.assertIn(lnf.wait(60), [130, -signal.SIGINT], wait)
            self.assertIn(b"interrupted", lnf.stderr.read())

    def test_a_fifo_waits_for_its_other_end(self):
        os.mkfifo(self.folder / "in")
        os.mkfifo(self.folder / "out.csv")
        lnf = self.start('output-graph "out.csv" (input-graph "in")')
        time.sleep(0.1)
        (self.folder / "in").write_text("1 2\n")
        time.sleep(0.1)
        self.assertEqual((self.folder / "out.csv").read_text(), "source,target\n1,2\n")
        self.assertEqual(lnf.wait(60), 0)

    def test_half_of_the_input_is_never_taken_for_the_graph(self):
        lnf = self.start('g = input-graph "-"', "sun g", "sun g", flags=["--timeout", "1"])
        lnf.stdin.write(b"1 2\n")
        lnf.stdin.flush()
        self.assertIn(b"time limit", lnf.stderr.readline())
        self.assertIn(b"an earlier reading did not finish", lnf.stderr.readline())


class Writing(Folder):
    def test_our_own_streams_keep_their_place_when_redirected(self):
        for number, device in enumerate(["/dev/stdout", "/dev/stderr", "/proc/self/fd/1"]):
            (self.folder / f"{number}.csv").symlink_to(device)
            link = WRITES[1].format(number)
            statements = command("1", f'write-text "{device}" "two\\n"', "3", link, "4")
            with open(self.folder / "log", "w") as log:
                subprocess.run(statements, cwd=self.folder, stdout=log, stderr=log, check=True)
            log = (self.folder / "log").read_text()
            self.assertEqual(log, "1\ntwo\n3\nsource,target\n1,2\n4\n")

    @unittest.skipUnless(os.geteuid() == 0, "only root can give a file away")
    def test_a_replaced_file_keeps_its_owner_and_mode(self):
        path = self.folder / "g.csv"
        path.write_text("old")
        os.chown(path, 1234, 5678)
        path.chmod(0o640)
        self.results(WRITES[1].format("g"))
        now = path.stat()
        self.assertEqual((now.st_uid, now.st_gid, now.st_mode & 0o777), (1234, 5678, 0o640))
        self.assertEqual(path.read_text(), "source,target\n1,2\n")

    def test_the_next_save_clears_a_killed_draft_and_spares_a_live_one(self):
        endless = 'output-graph "g.lnfg" (bun 1 (last [1,..]) (cun 1 empty-graph))'
        with subprocess.Popen(command(endless, flags=["--timeout", "60"]), cwd=self.folder) as lnf:
            while not list(self.folder.iterdir()):
                time.sleep(0.01)
            time.sleep(0.1)
            self.results(WRITES[0].format("a"))
            drafts = list(self.folder.glob(".*"))
            lnf.kill()
        self.assertEqual(len(drafts), 1)
        self.results(WRITES[0].format("a"))
        self.assertEqual([path.name for path in self.folder.iterdir()], ["a.txt"])

    def test_dot_is_heard_though_sigchld_is_ignored(self):
        def ignore():
            signal.signal(signal.SIGCHLD, signal.SIG_IGN)

        save, picture = 'output-graph "g.svg" (cun 1 empty-graph)', self.folder / "g.svg"
        self.assertEqual(self.run_lnf(save, preexec_fn=ignore).returncode, 0)
        old = picture.read_text()
        self.assertIn("</svg>", old)
        (self.folder / "dot").write_text("#!/bin/sh\necho '<svg'; echo broken >&2; exit 1\n")
        (self.folder / "dot").chmod(0o755)
        done = self.run_lnf(save, preexec_fn=ignore, env={"PATH": str(self.folder)})
        self.assert_refused(done, "dot failed: broken")
        self.assertEqual(picture.read_text(), old)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1] + sys.argv[2:])
