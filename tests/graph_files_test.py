#!/usr/bin/python3
"""Graph files: other programs read ours, we read theirs, and a failure loses nothing."""
import csv
import random
import resource
import shutil
import signal
import sqlite3
import subprocess
import sys
import time
import unittest
from pathlib import Path
from xml.etree import ElementTree

import networkx

from graph_folder import LNF, Folder

SAMPLE = Path("tests/data/version-1.lnfg").resolve()
PUBLIC = Path(__file__).resolve().parents[2] / "shared" / "data" / "graphs"
FORMATS = ["lnfg", "csv", "tsv", "graphml", "dot"]
HOSTILE = [
    *['say "hi"', "a,b", "a;b", "a\tb", "two\nlines", "cr\r\nlf", " padded ", "#hash", "Köln ✓"],
    *["<b>&amp;</b>", "]]>", "back\\slash\\", "\\N", "x -> y", '"];', "{a|b}", "'", "'tis", "007"],
    *["=1+1", "+1", "-x", "@SUM(A1)", "'=quoted", "source", "target", "long " * 4000],
]
COUNTS = "[length (sun g), sum [length (son ?n g) | ?n ε sun g]]"


def literal(text):
    for plain, escape in zip('\\"\n\r\t', '\\"nrt'):
        text = text.replace(plain, "\\" + escape)
    return f'"{text}"'


def ring(count):
    return f"(graph-of [[?n,e,mod (* 7 ?n) {count},?n] | ?n ε [1,..,{count}]])"


class OtherPrograms(Folder):
    def setUp(self):
        super().setUp()
        self.edges = list(zip(HOSTILE, HOSTILE[2:] + HOSTILE[:2], HOSTILE[1:] + HOSTILE[:1]))
        items = ",".join(f"[{','.join(map(literal, [*e, e[1]]))}]" for e in self.edges)
        self.define = f"g = graph-of [{items}]"
        self.results(self.define, *(f'output-graph "g.{kind}" g' for kind in FORMATS))

    def test_any_text_reads_back(self):
        checks = [f'= g (input-graph "g.{kind}")' for kind in FORMATS[:-1]]
        self.assertEqual(self.results(self.define, *checks), ["TRUE"] * 4)

    def test_networkx_reads_graphml(self):
        graph = networkx.read_graphml(self.folder / "g.graphml")
        found = [(a, data["label"], b) for a, b, data in graph.edges(data=True)]
        self.assertCountEqual(found, self.edges)

    def test_no_cell_is_a_formula(self):
        for kind, delimiter in [("csv", ","), ("tsv", "\t")]:
            with open(self.folder / f"g.{kind}", newline="", encoding="utf-8") as file:
                rows = list(csv.reader(file, delimiter=delimiter))[1:]
            self.assertEqual([c for row in rows for c in row if c[0] in "=+-@"], [])
            plain = {row[0] for row in rows} | {row[0][1:] for row in rows if row[0][0] == "'"}
            self.assertEqual(set(HOSTILE) - plain, set())

    def test_the_picture_in_the_docs_shows_the_example(self):
        def texts(path):
            return sorted(text.text for text in ElementTree.parse(path).findall(".//{*}text"))

        source = Path("examples/rail.lnf").read_text(encoding="utf-8")
        self.results(source, 'output-graph "rail.svg" network')
        self.assertEqual(texts(self.folder / "rail.svg"), texts("docs/rail.svg"))
        self.assertEqual(texts("docs/rail.svg").count("EXPRESS = 31"), 1)

    def test_networkx_reads_csv(self):
        self.results('output-graph "w.csv" (graph-of [[1,edge,-2,0.5],[-2,edge,3,7]])')
        rows = (self.folder / "w.csv").read_text().splitlines()[1:]
        graph = networkx.parse_edgelist(
            rows, delimiter=",", create_using=networkx.DiGraph, nodetype=int, data=[("w", float)]
        )
        self.assertEqual(list(graph.edges(data="w")), [(-2, 3, 7), (1, -2, 0.5)])

    def test_we_read_networkx(self):
        graph = networkx.Graph()
        graph.add_node("p", open=True, rank=3, size=0.5, note="a & b")
        graph.add_edge("p", 2, weight=1.5, label="road")
        networkx.write_graphml(graph, self.folder / "n.graphml")
        networkx.write_edgelist(graph, self.folder / "n.txt")
        found = self.results(
            'g = input-graph "n.graphml"',
            '[vun "p" g, vap 2 "road" "p" g, sun (input-graph "n.txt")]',
            'output-graph "again.graphml" g',
        )
        value = '[["note"•"a & b"],["open"•TRUE],["rank"•3],["size"•0.5]]'
        self.assertEqual(found, [f'[{value},1.5,[2,"p"]]'])
        again = networkx.read_graphml(self.folder / "again.graphml")
        self.assertEqual(again.nodes["p"], graph.nodes["p"])

    def test_graphviz_shows_names_as_text(self):
        subprocess.run(["nop", "-p", self.folder / "g.dot"], check=True)
        short = 'dun "' + HOSTILE[-1] + '" (dogg "source" ' + literal(HOSTILE[-1]) + " g)"
        self.results(self.define, f'output-graph "g.svg" ({short})')
        nodes = ElementTree.parse(self.folder / "g.svg").findall(".//*[@class='node']")
        shown = ["\n".join(t.text for t in node.findall("{*}text")) for node in nodes]
        pictured = [name.replace("\t", "␉").replace("\r", "␍") for name in HOSTILE[:-1]]
        self.assertCountEqual([text.replace("\xa0", " ") for text in shown], pictured)

    def test_svg_without_graphviz_says_what_to_install(self):
        done = self.run_lnf('output-graph "g.svg" empty-graph', env={"PATH": str(self.folder)})
        self.assert_refused(done, "install the package graphviz")

    def test_the_same_graph_writes_the_same_bytes(self):
        edges = random.Random(1).sample(self.edges, len(self.edges))
        steps = ["h := cun spare empty-graph"]
        for a, e, b in (map(literal, edge) for edge in edges):
            steps.append(f"h := (bop {a} {e} {b} {e} ∘ cop {a} {e} {b} ∘ cun {a} ∘ cun {b}) h")
        self.results(*steps, *(f'output-graph "h.{kind}" (dun spare h)' for kind in FORMATS))
        for kind in FORMATS:
            first, second = ((self.folder / f"{name}.{kind}").read_bytes() for name in "gh")
            self.assertEqual(first, second, kind)


@unittest.skipUnless(PUBLIC.is_dir(), f"skipped: there is no {PUBLIC}")
class PublicData(Folder):
    @staticmethod
    def read(path):
        if path.suffix == ".graphml":
            return networkx.DiGraph(networkx.read_graphml(path))
        if path.suffix == ".txt":
            return networkx.read_edgelist(path, create_using=networkx.DiGraph)
        lines = path.read_text(encoding="utf-8").splitlines()
        header, *rows = csv.reader(lines, delimiter="\t" if "\t" in lines[0] else ",")
        first = 0 if header[0] else 1
        return networkx.DiGraph((row[first], row[first + 1]) for row in rows)

    def test_counts_agree_with_networkx(self):
        paths = [path for path in PUBLIC.iterdir() if path.is_file()]
        self.assertTrue(paths)
        for path in paths:
            graph = self.read(path)
            expected = [
                f"[{graph.number_of_nodes()},{graph.number_of_edges()}]",
                str(networkx.number_strongly_connected_components(graph)),
                str(networkx.number_weakly_connected_components(graph)),
            ]
            lengths = ["length (strong-components g)", "length (components g)"]
            found = self.results(f'g = input-graph "{path}"', COUNTS, *lengths)
            self.assertEqual(found, expected, path.name)


class Saving(Folder):
    def test_a_killed_save_leaves_a_whole_file(self):
        self.results(f'output-graph "new.lnfg" {ring(20000)}')
        for kind in ["lnfg", "csv"]:
            save = f'output-graph "g.{kind}" (input-graph "new.lnfg")'
            path = self.folder / f"g.{kind}"
            start = time.monotonic()
            self.results(save)
            seconds, new, drafts = time.monotonic() - start, path.read_bytes(), 0
            for moment in range(10):
                path.write_bytes(b"old")
                command = [LNF, "-e", ":use graphs", "-e", save]
                with subprocess.Popen(command, cwd=self.folder) as saver:
                    while saver.poll() is None and not list(self.folder.glob(".*draft*")):
                        pass
                    time.sleep(seconds * moment / 9)
                    saver.kill()
                self.assertIn(path.read_bytes(), [b"old", new])
                for draft in self.folder.glob(".*draft*"):
                    draft.unlink()
                    drafts += 1
            self.assertGreater(drafts, 0, "no save was killed halfway")

    def test_a_full_disk_leaves_the_old_file(self):
        def fill_at(size):
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

        for kind in FORMATS:
            for size in [0, 5000, 30000]:
                path = self.folder / f"g.{kind}"
                path.write_bytes(b"old")
                save = f'output-graph "{path.name}" {ring(3000)}'
                done = self.run_lnf(save, "+ 1 1", preexec_fn=lambda: fill_at(size))
                self.assert_refused(done, "cannot write")
                self.assertEqual((done.stdout, path.read_bytes()), ("2\n", b"old"))
        self.assertEqual(list(self.folder.glob(".*")), [])

    def test_a_limit_leaves_the_old_file(self):
        (self.folder / "g.lnfg").write_bytes(b"old")
        save = 'output-graph "g.lnfg" (bun 1 [1,..] (cun 1 empty-graph))'
        self.assert_refused(self.run_lnf(save, flags=["--max-steps", "10000"]), "--max-steps", 3)
        self.assertEqual([p.read_bytes() for p in self.folder.iterdir()], [b"old"])

    def test_the_memory_limit_counts_graphs(self):
        (self.folder / "e.txt").write_text("".join(f"{n} {3 * n}\n" for n in range(100000)))
        load = '(input-graph-with [skip,?n] "e.txt")'
        graphs = f"[{load} | ?n ε [0,..,19]]"
        count = "length ∘ filter (xun 50)"
        flags = ["--max-memory", "40M"]
        self.assertEqual(self.run_lnf(f"({count}) {graphs}", flags=flags).stdout, "20\n")
        kept = self.run_lnf(f"all := {graphs}", flags=flags)
        self.assert_refused(kept, "--max-memory", 3)

    def test_no_files_means_no_files(self):
        (self.folder / "e.csv").write_text("from,to\n1,2\n")
        reads = ['input-graph "e.csv"', 'input-graph-with [skip,1] "e.csv"']
        writes = [f'output-graph "g.{kind}" empty-graph' for kind in [*FORMATS, "svg"]]
        done = self.run_lnf(*reads, *writes, flags=["--no-files"])
        self.assertEqual(done.stderr.count("file access is"), len(reads + writes))
        self.assertEqual([path.name for path in self.folder.iterdir()], ["e.csv"])


class OwnFormat(Folder):
    def test_the_sample_of_version_1_opens(self):
        source = SAMPLE.with_suffix(".lnf").read_text(encoding="utf-8")
        sample = f'(input-graph "{SAMPLE}")'
        found = self.results(source, f"= sample {sample}", "sample", sample)
        self.assertEqual(found[:2], ["TRUE", found[2]])

    def test_a_newer_version_and_another_database_are_refused(self):
        causes = {"user_version": "needs a newer lnf", "application_id": "not a graph file"}
        for pragma, cause in causes.items():
            shutil.copyfile(SAMPLE, self.folder / "g.lnfg")
            with sqlite3.connect(self.folder / "g.lnfg") as database:
                database.execute(f"PRAGMA {pragma} = 2")
            self.assert_refused(self.run_lnf('input-graph "g.lnfg"'), cause)

    def test_truncation_is_reported(self):
        self.results(f'output-graph "g.lnfg" {ring(9000)}')
        whole = (self.folder / "g.lnfg").read_bytes()
        for size in [5, 16, 99, 4096, len(whole) // 2, len(whole) - 1]:
            (self.folder / "g.lnfg").write_bytes(whole[:size])
            done = self.run_lnf('xun 1 (input-graph "g.lnfg")')
            self.assert_refused(done, "g.lnfg: the file is truncated")

    def test_damage_is_reported_or_harmless(self):
        whole, generator = SAMPLE.read_bytes(), random.Random(1)
        used = [at for at, byte in enumerate(whole) if byte != 0]
        statements = ["look ?g = show [?g, [sun ?s ?g | ?s ε sus ?g]]"]
        for number in range(600):
            damaged = bytearray(whole)
            damaged[generator.choice(used)] ^= (1 << generator.randrange(8)) * (number > 0)
            (self.folder / f"{number}.lnfg").write_bytes(damaged)
            statements.append(f'look (input-graph "{number}.lnfg")')
        done = self.run_lnf(*statements)
        sound, *others = done.stdout.splitlines()
        self.assertEqual((done.returncode, len(others)), (1, 599))
        refused = done.stderr.count(".lnfg: ")
        self.assertGreater(refused, 100)
        for number, line in enumerate(others, 1):
            self.assertTrue(line == sound or f"{number}.lnfg: " in done.stderr, number)

    def test_the_size_memory_bounds_what_is_held(self):
        edges = f'[[?n,e,?n,"{"x" * 5000}"] | ?n ε [1,..,2000]]'
        self.results(f'output-graph "g.lnfg" (graph-of {edges})')
        for memory, printed in [(100, "2000\n"), ("unlimited", "2000\n"), (2000, "")]:
            count = f'length (sun (set-size [page,50,memory,{memory}] (input-graph "g.lnfg")))'
            done = self.run_lnf(count, flags=["--max-memory", "16M"])
            self.assertEqual((done.stdout, done.returncode), (printed, 0 if printed else 3))

    def test_an_open_graph_outlasts_its_file(self):
        found = self.results(
            f'output-graph "g.lnfg" (set-size [memory,10] {ring(9000)})',
            'g := input-graph "g.lnfg"',
            'output-graph "g.lnfg" (dun 7 g)',
            f'[son 1 g, = g {ring(9000)}, son 1 (input-graph "g.lnfg")]',
        )
        self.assertEqual(found, ["[[7],TRUE,[]]"])

    def test_a_file_overwritten_in_place_is_reported(self):
        self.results(f'output-graph "g.lnfg" {ring(9000)}', f'output-graph "h.lnfg" {ring(9001)}')
        statements = [":use graphs", 'g := input-graph "g.lnfg"', "xun 1 g"]
        statements += ['sum (map (K 0) (read-lines "-"))', "son 5000 g"]
        command = [LNF, *(word for statement in statements for word in ("-e", statement))]
        pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        with subprocess.Popen(command, cwd=self.folder, text=True, **pipes) as lnf:
            self.assertEqual(lnf.stdout.readline(), "TRUE\n")
            shutil.copyfile(self.folder / "h.lnfg", self.folder / "g.lnfg")
            self.assertIn("overwritten while its graph was open", lnf.communicate("")[1])


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1] + sys.argv[2:])
