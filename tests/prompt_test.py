#!/usr/bin/python3
"""Drives the prompt through a pseudo-terminal."""
import os
import signal
import sys
import tempfile
import unittest
from pathlib import Path

from terminal import Terminal

LNF = os.path.abspath(sys.argv.pop(1))
UP, LEFT, HOME, DELETE = "\x1b[A", "\x1b[D", "\x01", "\x1b[3~"
BACKSPACE, CTRL_C, CTRL_D, CTRL_R = "\x7f", "\x03", "\x04", "\x12"


class PromptTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.start()

    def start(self, *flags, **variables):
        self.terminal = Terminal([LNF, *flags], self.folder, **variables)
        self.addCleanup(self.terminal.close)
        self.terminal.prompt()

    def check(self, keys, *lines):
        self.assertEqual(self.terminal.enter(keys), list(lines))

    def reply(self, keys):
        return "\n".join(self.terminal.enter(keys))

    def complete(self, keys, completion):
        self.terminal.type(keys + "\t")
        self.terminal.expect(completion)

    def test_keys_without_a_meaning_type_nothing(self):
        page_up, f5, shift_up, linux_f1, alt_up = "[5~", "[15~", "[1;2A", "[[A", "\x1b[A"
        others = ["OP", "O2Q", "[3;5~", "[3$", "[5^", "[97;5u", "[<0;3;4M", "[I", "]11;rgb:0/0/0\a"]
        for key in [page_up, f5, shift_up, linux_f1, alt_up, *others]:
            self.check(f"+ 1\x1b{key}0 2", "12")

    def test_a_key_can_be_given_a_meaning(self):
        (self.folder / ".editrc").write_text('bind "\\e[5~" ed-move-to-beg\n')
        self.start()
        self.check("2\x1b[5~add1 ", "3")

    def test_tabs_in_a_paste_that_is_not_bracketed(self):
        self.check('sq\t?x =\t* ?x\t?x')
        self.check('[sq\t3,\t"a\t\tb"]', '[9,"a\\t\\tb"]')
        self.terminal.type("g\t?x = max\t?x ?y\r\twhere ?y =\t* 7 111\rg\t5\r")
        self.assertNotIn("free", self.terminal.expect("777"))

    def test_modules_are_completed_and_reloaded(self):
        module = self.folder / "m.lnf"
        module.write_text("factor = 2\nscaled ?x = * factor ?x\ngone = 1\n")
        self.check(':import "m.lnf" as m')
        self.check("kept := m.scaled")
        self.complete("m.sc", "aled ")
        self.check("4", "8")
        module.write_text("factor = 3\nscaled ?x = * factor ?x\n")
        self.check(":reload")
        self.check("[m.scaled 4, kept 4]", "[12,12]")
        self.assertIn("m.lnf does not define GONE", self.reply("m.gone"))
        module.write_text("(")
        self.assertIn("never closed", self.reply(":reload"))
        self.check("m.scaled 1", "3")

    def test_a_file_that_is_run_on_a_terminal_is_checked(self):
        (self.folder / "f.lnf").write_text("unused ?x = revers ?x\n")
        self.assertIn("f.lnf:1:13: warning: REVERS", self.reply(":load f.lnf"))

    def test_editing_text_that_is_not_ascii(self):
        self.check(f'"größλe{LEFT}{BACKSPACE}{LEFT}日\x05"', '"grö日ße"')
        self.check(f"ü[1•2]{HOME}{DELETE}", "[1•2]")

    def test_completion(self):
        self.check("größer ?x = add1 ?x")
        self.complete("grö", "sser ")
        self.check("1", "2")
        self.complete("QUICKS", "ORT ")
        self.check("[2,1]", "[1,2]")
        self.complete(":eng", "ine ")
        self.complete("pl", "ain ")
        self.check("")
        self.check(":engine", "plain")
        self.complete(":use pic", "ture ")
        self.check("")
        (self.folder / "my library").mkdir()
        (self.folder / "my library" / "only.lnf").write_text("77")
        self.complete(":load my", "library/")
        self.complete("", "only.lnf")
        self.check("", "77")
        self.complete('read-text "my', "library/")
        self.complete("o", 'nly.lnf"')
        self.check("", '"77"')
        self.terminal.type("take-\x08\x08\x08\x08\x08zip\t")
        self.terminal.expect("zip-with")

    def test_history_outlives_the_session_and_can_be_searched(self):
        self.check('"first ü"', '"first ü"')
        self.check("+ 1 2", "3")
        self.start()
        self.check(UP, "3")
        self.check(CTRL_R + "firs", '"first ü"')
        self.assertTrue((self.folder / ".local/state/lnf/history").exists())
        self.start(XDG_STATE_HOME=str(self.folder / "state"))
        self.check("1", "1")
        self.assertTrue((self.folder / "state/lnf/history").exists())

    def test_a_statement_goes_on(self):
        for line in ("area ?w ?h =", "* ?w (+ ?h", "0)", "(f 0 = a) &", "(f ? = b)"):
            self.check(line)
        self.check("[area 2 3, f 0,")
        self.check("f 1]", "[6,A,B]")
        self.check(UP, "[6,A,B]")

    def test_a_comment_documents_the_next_definition(self):
        self.check(";;; Twice as much.")
        self.check("double ?x = + ?x ?x")
        self.check(":doc double", "DOUBLE is a function of 1 argument.", "  Twice as much.")

    def test_paste(self):
        block = "f ?x = + ?x ?y\r\r\twhere ?y = 10\rf 1\rf 2\r"
        self.check(f"\x1b[200~{block}\x1b[201~", "11", "12")

    def test_paste_of_a_block_that_is_indented_as_a_whole(self):
        self.check("\x1b[200~    f ?x =\r      add1 ?x\r    f 1\x1b[201~", "2")

    def test_paste_on_a_terminal_that_does_not_bracket_it(self):
        self.terminal.type("g ?x = + ?x ?y\r;; why\r  where ?y = 700\rg 77\r")
        self.assertNotIn("free", self.terminal.expect("777"))

    def test_ctrl_c_cancels_what_is_being_typed(self):
        self.check("[1,")
        self.terminal.type("unfinished")
        self.terminal.expect("unfinished")
        self.terminal.type(CTRL_C)
        self.assertIn("nf>", self.terminal.prompt()[1])
        self.check("7", "7")

    def test_ctrl_c_five_times_on_a_shared_value(self):
        # The value cannot be finished before the pipe has its lines, however fast the machine is.
        os.mkfifo(self.folder / "pipe")
        with open(os.open(self.folder / "pipe", os.O_RDWR), "w") as pipe:
            self.check("work ?n = rreduce + 0 [1,..,?n]")
            self.check('total = sum (map (work ∘ parse-number) (read-lines "pipe"))')
            for _ in range(5):
                print(300000, file=pipe, flush=True)
                self.terminal.type("[+ 600 54, total]\r")
                self.terminal.expect("[654,")
                self.terminal.type(CTRL_C)
                self.assertIn("interrupted", self.terminal.prompt()[0])
        self.check("total", str(5 * sum(range(300001))))

    def test_ctrl_c_stops_native_code(self):
        self.check("nfib ?n = if (< ?n 2) 1 (+ 1 (+ (nfib (- ?n 1)) (nfib (- ?n 2))))")
        self.check("spin ?n = spin ?n")
        for endless in ("nfib 99", "spin 0"):
            self.terminal.type(f"[+ 600 54, {endless}]\r")
            self.terminal.expect("[654,")
            self.terminal.type(CTRL_C)
            self.assertIn("interrupted", self.terminal.prompt()[0])
            self.assertRegex(self.reply(":stats"), r"engine +plain|native calls +[1-9]")
        self.check("nfib 20", "21891")

    def test_ctrl_c_stops_work_on_a_huge_number(self):
        for number in ("exp 9 (exp 9 9)", "exp 2 1000000000"):
            self.terminal.type(f"[+ 600 54, {number}]\r")
            self.terminal.expect("[654,")
            self.terminal.type(CTRL_C)
            self.assertRegex(self.terminal.prompt()[0], r"^\D*interrupted")

    def test_ctrl_c_stops_the_printing_of_one_long_string(self):
        self.terminal.type('nth-power (λ ?s (join "" [?s,?s])) 24 "é"\r')
        self.terminal.expect("ééé")
        self.terminal.type(CTRL_C)
        self.assertLess(len(self.terminal.expect("interrupted")), 1 << 20)

    def test_it_gives_way_when_it_fills_the_memory(self):
        self.start("--max-memory", "16M")
        self.reply("[1,..]")
        self.assertIn("--max-memory", self.reply("length it"))
        self.check("length (reverse [1,..,100000])", "100000")

    def test_ctrl_c_stops_printing(self):
        self.check(":limit off")
        self.check("ones = [1:ones]")
        self.terminal.type("ones\r")
        self.terminal.expect("1,1,1,")
        self.terminal.type(CTRL_C)
        self.assertIn("interrupted", self.terminal.prompt()[0])
        self.check("hd ones", "1")

    def test_a_long_reduction_shows_its_progress(self):
        self.terminal.type("length [1,..]\r")
        self.assertIn("steps", self.terminal.expect("steps/s, heap"))
        self.terminal.type(CTRL_C)
        self.assertIn("interrupted", self.terminal.prompt()[0])

    def test_no_failure_loses_a_definition(self):
        self.start("--max-steps", "100000")
        self.check("kept = 1")
        for line, message in [("length [1,..]", "--max-steps"), ("hd []", "stuck"),
                              ("kept = )", "^"), (":load absent", "cannot read"),
                              ("kept := hd []", "stuck")]:
            self.assertIn(message, self.reply(line))
        self.check("kept", "1")

    def test_it_and_the_limit(self):
        self.check(":limit 3")
        self.check("[1,..]", "[1,2,3,…]")
        self.check("nth 10 it", "10")
        self.check("* it it", "100")
        self.check("y box", "BOX (BOX (BOX (BOX …)))")
        self.check(":defs")
        self.check("it = 77")
        self.check("1", "1")
        self.check("it", "77")

    def test_hints(self):
        self.check("lenght [1]", "LENGHT [1]",
                   "hint: LENGHT has no definition; did you mean LENGTH?")
        self.check("lenght [1]", "LENGHT [1]")
        self.assertIn(":use picture", self.reply("quartet 1"))
        self.assertIn("as in + 1 2", self.reply("1 + 2"))
        self.assertIn("written ?x", self.reply("f x = + x 1"))
        self.assertIn("try FIRST", self.reply("take 1 [1]"))
        self.assertIn(":quit", self.reply("exit"))

    def test_a_name_that_is_matched_somewhere_gets_no_hint(self):
        self.check("value (add ?a ?b) = + ?a ?b")
        self.check("(child ann) <-")
        self.check("add ann 1", "ADD ANN 1")
        self.assertIn("CHILD is a predicate", self.reply("child ?who"))

    def test_the_prompt_shows_the_mode(self):
        self.terminal.type(":mode lambda\r")
        self.assertEqual(self.terminal.prompt()[1], "lambda>")

    def test_colour(self):
        self.reply("hd []")
        self.assertRegex(self.terminal.raw, rb"\x1b\[31m")
        self.start(NO_COLOR="1")
        self.reply("hd []")
        self.assertNotRegex(self.terminal.raw, rb"\x1b\[[0-9;]*m")

    def test_saving_and_loading(self):
        for line in ("fac 0 = 1", "fac ?n =", "* ?n (fac (sub1 ?n))", "big := fac 5"):
            self.check(line)
        self.check(":save f.lnf")
        self.terminal.type(":quit\r")
        self.assertEqual(self.terminal.process.wait(), 0)
        self.start("-i", "f.lnf")
        self.check("[fac 3, big]", "[6,120]")
        self.check(":save again.lnf")
        self.assertEqual((self.folder / "again.lnf").read_text(),
                         (self.folder / "f.lnf").read_text())

    def test_reload_follows_the_file_unless_it_is_broken(self):
        path = self.folder / "f.lnf"
        path.write_text("one = 1\ntwo = 2\n")
        self.check(":load f.lnf")
        self.check("mine = 3")
        path.write_text("one = (\n")
        self.assertIn("f.lnf:1", self.reply(":reload"))
        self.check("[one,two,mine]", "[1,2,3]")
        path.write_text("one = 11\n")
        self.check(":rel")
        self.check("[one,two,mine]", "[11,TWO,3]")

    def test_edit_opens_a_definition_at_its_line(self):
        (self.folder / "a b.lnf").write_text("\nplace = 0\n")
        (self.folder / "editor").write_text('echo "place = \\"$*\\"" > "$2"')
        self.start("-i", "a b.lnf", EDITOR="sh editor")
        self.check(":edit place")
        self.check("place", '"+2 ./a b.lnf"')

    def test_the_monitor_pauses(self):
        self.check(":monitor 1")
        self.terminal.type("s k k 1\r")
        self.assertIn("S K K 1", self.terminal.expect("q: stop"))
        self.terminal.type(" ")
        self.assertIn("K 1 (K 1)", self.terminal.expect("q: stop"))
        self.terminal.type("c")
        self.assertEqual(self.terminal.prompt()[0].split()[-1], "1")
        self.terminal.type("length [1,..]\r")
        self.terminal.expect("q: stop")
        self.terminal.type("q")
        self.assertEqual(self.terminal.prompt()[0].split()[-1:], ["interrupted"])
        self.assertNotIn(b"Step: 3", self.terminal.raw)

    def test_the_line_is_shown_again_after_a_suspension(self):
        self.terminal.type("+ 600 54")
        self.terminal.expect("54")
        self.terminal.process.send_signal(signal.SIGCONT)
        self.terminal.expect("+ 600 54")
        self.check("", "654")

    def test_recording(self):
        self.check(":record log")
        self.check("+ 1 2", "3")
        self.assertEqual((self.folder / "log").read_text(), "nf> + 1 2\n3\n")

    def test_ctrl_d_leaves(self):
        self.terminal.type(CTRL_D)
        self.assertEqual(self.terminal.process.wait(), 0)


unittest.main()
