#!/usr/bin/python3
"""Opens replay pages in headless Chromium."""
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import browser

LNF = os.path.abspath(sys.argv.pop(1))


@unittest.skipUnless(browser.PROGRAM, "Chromium is not installed")
class ReplayTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.page = browser.Browser()
        cls.addClassCleanup(cls.page.close)

    def replay(self, program, *flags):
        path = Path(self.enterContext(tempfile.TemporaryDirectory())) / "page.html"
        subprocess.run([LNF, "--replay", path, *flags, "-e", program], capture_output=True)
        self.page.open(path.as_uri())

    def tearDown(self):
        self.assertNotIn("Runtime.exceptionThrown", self.page.events)

    def count(self, selector):
        return self.page.evaluate(f"document.querySelectorAll('{selector}').length")

    def test_the_keyboard_steps_through_text_rule_and_graph(self):
        self.replay("[s k k (+ 1 2)]")
        self.page.press("ArrowLeft")
        self.assertEqual(self.page.text("#counter"), "Step 0 of 3")
        self.assertEqual(self.page.text("mark"), "S K K (+ 1 2)")
        self.assertIn("f x (g x)", self.page.text("#rule"))
        self.assertEqual(self.count("#graph .tip[d^=M]"), 0)
        self.page.press("ArrowRight")
        self.assertEqual(self.page.text("#text"), "[K (+ 1 2) (K (+ 1 2))]")
        self.assertEqual(self.page.text("#graph rect.redex + text"), "K")
        self.assertEqual(self.count("#graph .tip[d^=M]"), 1, "the shared sum has an arrow")
        self.page.press("End", "ArrowRight")
        self.assertEqual(self.page.text("#text"), "[3]")
        self.assertEqual(self.count("mark"), 0)
        self.page.press("ArrowLeft")
        self.assertEqual(self.page.text("mark"), "+ 1 2")
        self.page.press("Home")
        self.assertEqual(self.page.text("#counter"), "Step 0 of 3")

    def test_buttons_can_be_reached_and_play_runs_to_the_end(self):
        self.replay("s k k 1")
        self.page.press("Tab", "Tab", "Tab", "Tab", "Enter")
        self.assertEqual(self.page.text("#counter"), "Step 1 of 2")
        self.page.evaluate("document.activeElement.blur()")
        self.page.press(" ")
        self.page.evaluate("""new Promise(done => setInterval(
            () => document.getElementById("play").textContent === "Play" && done(), 20))""")
        self.assertEqual(self.page.text("#counter"), "Step 2 of 2")

    def test_text_stays_text(self):
        text = '"</template><b>&amp;{{frames}}"'
        self.replay(f";;; </pre><b>\n<b> ?x = [{text}, ?x]\n<b> {text}")
        self.assertEqual(self.page.text("h1"), f"<b> {text}")
        self.assertIn("</pre><b>", self.page.text("#rule"))
        self.page.press("End")
        self.assertEqual(self.page.text("#text"), f"[{text},{text}]")
        self.assertIn("</template><b>&amp;", self.page.text("#graph"))
        self.assertEqual(self.count("b"), 0)

    def test_a_long_reduction_is_cut_at_the_stated_limit(self):
        self.replay("length [1,..]", "--max-steps", "5000")
        self.assertEqual(self.count("template"), 1001)
        self.page.press("End")
        self.assertIn("first 1,000", self.page.text("#rule"))
        self.assertIn("--max-steps", self.page.text("#rule"))

    def test_a_phone_need_not_scroll_sideways(self):
        self.page.resize(380, 700)
        self.addCleanup(self.page.resize, 1200, 700)
        self.replay("map add1 [1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20]")
        self.assertLessEqual(self.page.evaluate("document.documentElement.scrollWidth"), 380)


unittest.main()
