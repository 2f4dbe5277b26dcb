"""Uses the playground in headless Chromium.

usage: page_test.py SITE [UNITTEST-ARGUMENT...]
"""
import functools
import gzip
import http.server
import json
import sys
import threading
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))
import browser  # noqa: E402

SITE = Path(sys.argv.pop(1))
ENDLESS = "length [1,..]"


class Host(http.server.SimpleHTTPRequestHandler):
    requests = []

    def log_request(self, code="-", size="-"):
        self.requests.append((self.path, int(code)))


class PlaygroundCase(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        handler = functools.partial(Host, directory=SITE.parent)
        server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        cls.addClassCleanup(server.server_close)
        cls.addClassCleanup(server.shutdown)
        # Not at the host's root, as few sites are.
        cls.address = f"http://127.0.0.1:{server.server_port}/{SITE.name}/"
        cls.page = browser.Browser()
        cls.addClassCleanup(cls.page.close)

    def setUp(self):
        self.page.resize(1280, 760)
        self.open(self.address)
        self.addCleanup(self.page.evaluate, "localStorage.clear()")

    def tearDown(self):
        self.assertNotIn("Runtime.exceptionThrown", self.page.events)

    def open(self, address):
        for each in ("about:blank", address):
            self.page.open(each)
        self.await_idle()

    def wait(self, condition):
        self.assertTrue(self.page.evaluate(f"""(async () => {{
            const $ = (selector) => document.querySelector(selector);
            for (let tries = 0; tries < 6000; ++tries) {{
              if ({condition}) return true;
              await new Promise((resolve) => setTimeout(resolve, 20));
            }}
        }})()"""), condition)

    def await_idle(self):
        self.wait("$('#stop').disabled && !$('#status').textContent.endsWith('…')")
        return self.page.text("#transcript")

    def at(self, selector, rest):
        return self.page.evaluate(f"document.querySelector({json.dumps(selector)}){rest}")

    def type(self, selector, text):
        self.at(selector, ".focus()")
        self.at(selector, ".select()")
        self.page.call("Input.insertText", text=text)

    def choose(self, selector, value):
        self.at(selector, f".value = {json.dumps(value)}")
        self.at(selector, ".dispatchEvent(new Event('change'))")
        return self.await_idle()

    def begin(self, entry):
        self.type("#entry", entry)
        self.page.press("Enter")

    def enter(self, entry):
        self.begin(entry)
        self.await_idle()
        return self.page.text("#transcript > :last-child").strip()

    def run_program(self, program):
        self.type("#program", program)
        self.page.call("Input.dispatchKeyEvent", type="keyDown", key="Enter", modifiers=2)
        return self.await_idle()


class PlaygroundTest(PlaygroundCase):
    def test_the_tour_runs_and_draws(self):
        self.assertIn("[0,1,1,2,3,5,8,13,21,34,55,89]", self.page.text("#transcript"))
        self.wait("$('#transcript img')?.naturalWidth > 100")

    def test_every_example_runs_with_its_entry(self):
        titles = self.page.evaluate(
            "[...document.querySelectorAll('#gallery optgroup option')].map((o) => o.value)")
        self.assertGreater(len(titles), 10)
        for title in titles:
            with self.subTest(title):
                self.choose("#gallery", title)
                self.assertTrue(self.page.text("#transcript .result"))
                self.at("#reduce", ".click()")
                self.await_idle()
                self.assertIsNone(self.page.text("#transcript :is(.error, .warning)"))

    def test_a_name_is_defined_and_used(self):
        self.run_program("cube ?n = * ?n (* ?n ?n)")
        self.enter("big = cube (cube 1000)")
        self.assertEqual(self.enter("+ big 1"), "1" + "0" * 26 + "1")
        self.page.press("ArrowUp", "ArrowUp")
        self.assertEqual(self.at("#entry", ".value"), "big = cube (cube 1000)")

    def test_an_unfinished_entry_goes_on(self):
        self.enter("+ 1 (")
        self.page.call("Input.insertText", text="* 2 3)")
        self.page.press("Enter")
        self.assertTrue(self.await_idle().endswith("7\n"))

    def test_stop_keeps_the_definitions(self):
        self.enter("kept = 42")
        self.begin(ENDLESS)
        self.wait(f"$('#transcript').textContent.includes('{ENDLESS}')")
        self.page.press("Escape")
        self.assertIn("interrupted", self.await_idle())
        self.assertEqual(self.enter("kept"), "42")

    def test_what_cannot_be_interrupted_is_restarted(self):
        self.choose("#memory", "512")
        self.begin("zerop (exp 7 100000000)")
        self.wait("$('#transcript').textContent.includes('zerop')")
        self.page.evaluate("new Promise((resolve) => setTimeout(resolve, 1000))")
        self.at("#stop", ".click()")
        self.assertIn("restarted", self.await_idle())
        self.assertEqual(self.enter("+ 1 2"), "3")

    def test_memory_and_output_are_limited(self):
        self.choose("#memory", "64")
        self.assertIn("sets this limit", self.enter("length (reverse [1,..])"))
        self.assertIn("memory limit", self.page.text("#transcript .error"))
        self.assertIn("at most 200,000 characters", self.run_program("[1,..]"))
        self.assertEqual(self.enter("+ 1 2"), "3")

    def test_a_replay_is_stepped(self):
        self.type("#entry", "s k k (+ 1 2)")
        self.page.press("Tab", "Tab", "Enter")
        self.wait("$('#viewer').open && document.activeElement === $('#viewer iframe')")
        self.page.press("ArrowRight")
        frame = next(target for target in self.page.call("Target.getTargets")["targetInfos"]
                     if target["type"] == "iframe")
        outer = self.page.session
        self.page.session = self.page.call(
            "Target.attachToTarget", flatten=True, targetId=frame["targetId"])
        try:
            self.wait("$('#counter').textContent === 'Step 1 of 3'")
            self.assertTrue(self.page.text("#text mark").startswith("K (+ 1 2)"))
            self.assertTrue(self.page.text("#graph svg"))
        finally:
            self.page.session = outer
        self.page.press("Escape")
        self.wait("!$('#viewer').open")

    def test_beta_steps(self):
        self.choose("#syntax", "lambda")
        self.type("#entry", r"(\x.x x) ((\y.y) z)")
        self.at("#beta", ".click()")
        self.assertIn("z z\n", self.await_idle())
        self.assertEqual(self.page.text("#transcript figure:last-child button"), "Open the replay")

    def test_standard_input(self):
        self.assertEqual(self.choose("#gallery", "Binary λ: flip the bits").strip(), "11010001")
        self.type("#input", "110")
        self.at("#run", ".click()")
        self.assertEqual(self.await_idle().strip(), "001")

    def test_the_standard_streams_have_names(self):
        self.at("#input-box", ".open = true")
        self.type("#input", "é1")
        program = '1\nwrite-text "/dev/stdout" (read-text "/dev/stdin")\n'
        program += 'write-text "/dev/stderr" "2"\n3'
        self.assertEqual(self.run_program(program), "1\né123\n")

    def test_a_link_holds_the_program(self):
        self.choose("#syntax", "letters")
        self.type("#program", "(λxy.yx)ab")
        self.at("#share", ".click()")
        self.wait("location.hash")
        link = self.page.evaluate("localStorage.clear(), location.href")
        self.open(link)
        self.assertEqual(self.at("#program", ".value"), "(λxy.yx)ab")
        self.assertEqual(self.page.text("#transcript").replace(" ", ""), "ba\n")
        self.open(link[:-9])
        self.wait("$('#transcript').textContent.includes('damaged')")

    def test_the_users_program_outlasts_an_example_and_the_page(self):
        self.type("#program", "* 6 7")
        self.choose("#gallery", "Primes")
        self.open(self.address)
        self.assertEqual(self.page.text("#transcript"), "42\n")

    def test_the_coloured_copy_follows_each_edit(self):
        for text in ["a\nb\nc", "a\nb\nb\nc", "a\nc", "?x\na\nc\n", "c", ""]:
            self.at("#program", f".value = {json.dumps(text)}")
            self.at("#program", ".dispatchEvent(new Event('input'))")
            rows = self.at("#painted", ".childNodes.values().map((e) => e.textContent).toArray()")
            self.assertEqual(rows, text.split("\n"))

    def test_text_stays_text(self):
        markup = "<img id=made src=x><script>alert(1)</script>"
        self.assertIn(markup, self.run_program(f'"{markup}"\n;; {markup}\n({markup}'))
        self.enter(f'"{markup}"')
        self.assertIsNone(self.page.text("#made"))

    def test_what_is_lacking_is_explained(self):
        self.assertIn("cannot see your files", self.enter(":load mine.lnf"))
        self.enter(":use graphs")
        self.assertIn("SQLite", self.enter('output-graph "g.lnfg" empty-graph'))
        self.assertIn("no graph files", self.enter('input-graph "g.csv"'))

    def test_it_fits_a_phone(self):
        self.page.resize(360, 700)
        self.enter("[1,..,300]")
        self.assertLessEqual(self.at("html", ".scrollWidth"), 360)

    def test_it_downloads_little_and_then_nothing(self):
        self.assertEqual({code for _, code in Host.requests} - {200, 304}, set())
        size = sum(len(gzip.compress(path.read_bytes())) for path in SITE.iterdir())
        self.assertLess(size, 2_000_000)
        Host.requests.clear()
        self.choose("#gallery", "A maze")
        self.enter(":replay + 1 2 sum.html")
        self.assertEqual(Host.requests, [])


if __name__ == "__main__":
    outcome = unittest.main(exit=False).result
    failed = {getattr(test, "test_case", test) for test, _ in outcome.failures + outcome.errors}
    print(f"{outcome.testsRun - len(failed)} passed, {len(failed)} failed")
    sys.exit(not outcome.wasSuccessful())
