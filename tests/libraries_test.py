#!/usr/bin/python3
"""Seeded properties of the qlisp and brand-x libraries, and their pages in the docs.

usage: libraries_test.py LNF [TRIALS]
"""
import itertools
import random
import re
import string
import subprocess
import sys
import unittest
from pathlib import Path

LNF = sys.argv[1]
TRIALS = int(sys.argv[2]) if len(sys.argv) > 2 else 150


def run(library, statements):
    source = "\n".join([f":use {library}" if library else "", *statements, ""])
    done = subprocess.run([LNF], input=source, capture_output=True, encoding="utf-8")
    if done.returncode != 0:
        line = re.match(r"[^\s:]+:(\d+)", done.stderr)
        culprit = statements[int(line[1]) - 2] if line else ""
        raise AssertionError(f"status {done.returncode}: {done.stderr[:1000]}\n{culprit}")
    return done.stdout.splitlines()


class PropertyTest(unittest.TestCase):
    def assert_all_true(self, library, statements):
        printed = run(library, statements)
        self.assertEqual(len(printed), len(statements))
        for statement, result in zip(statements, printed):
            self.assertEqual(result, "TRUE", statement)


# A term is an atom, or (kind, items). In a pattern an atom may be a variable, which starts with ?;
# one that names a kind is a segment, and one that holds _ is written as the wildcard.
KINDS = ["bag", "class", "tuple"]


def collection(kind, items):
    if kind == "tuple":
        return kind, tuple(items)
    return kind, tuple(sorted(set(items) if kind == "class" else items, key=repr))


def segment_kind(variable):
    return next((kind for kind in KINDS if kind in variable), None)


def spell(term):
    if isinstance(term, tuple):
        return f"({term[0]} [{','.join(map(spell, term[1]))}])"
    name = "?" if "_" in term else term
    return f"strip {name}" if segment_kind(term) else name


def parts(term):
    yield term
    for item in term[1] if isinstance(term, tuple) else ():
        yield from parts(item)


def variables(pattern):
    return sorted({part for part in parts(pattern) if part[0] == "?"})


def instance(pattern, values):
    if isinstance(pattern, str):
        return values.get(pattern, pattern)
    items = []
    for item in pattern[1]:
        is_segment = isinstance(item, str) and segment_kind(item)
        items += values[item][1] if is_segment else [instance(item, values)]
    return collection(pattern[0], items)


def candidates(variable, value):
    kind = segment_kind(variable)
    if not kind:
        return set(parts(value))
    return {collection(kind, chosen) for part in parts(value) if part[0] == kind
            for size in range(len(part[1]) + 1) for chosen in itertools.combinations(part[1], size)}


def brute_force(pattern, value):
    """The values of the named variables, for each assignment that makes the two the same."""
    names = variables(pattern)
    trials = itertools.product(*(candidates(name, value) for name in names))
    return {tuple(item for name, item in zip(names, trial) if "_" not in name)
            for trial in trials if instance(pattern, dict(zip(names, trial))) == value}


def random_value(rng, depth=2):
    def item():
        nested = depth > 1 and rng.random() < 0.2
        return random_value(rng, depth - 1) if nested else rng.choice("123")
    return collection(rng.choice(KINDS), [item() for _ in range(rng.randint(0, 2 + depth))])


def random_pattern(rng, value):
    """Something like the value, so that it often matches."""
    def blur(term):
        if isinstance(term, str):
            return term
        kind, items = term[0], []
        for item in term[1]:
            wild = f"_{rng.randrange(10**6)}"
            items += rng.choice([[blur(item)], [blur(item)], [], ["?x"], ["?y"], [f"?{wild}"],
                                 [f"?{kind}1"], [f"?{kind}2"], [f"?{kind}{wild}"]])
        return kind, tuple(items)
    while len(variables(pattern := blur(value))) > 3:
        pass
    return pattern


class MatchingTest(PropertyTest):
    def test_matching_agrees_with_brute_force(self):
        rng, statements, counts = random.Random(1), [], []
        for _ in range(3 * TRIALS):
            value = random_value(rng)
            pattern = random_pattern(rng, value)
            named = ",".join(name for name in variables(pattern) if "_" not in name)
            wanted = [f"[{','.join(map(spell, match))}]" for match in brute_force(pattern, value)]
            step = f"(qprog match {spell(pattern)} {spell(value)}; return [{named}])"
            statements.append(f"= (sort (results {step} empty-world)) (sort [{','.join(wanted)}])")
            counts.append(min(len(wanted), 2))
        self.assertGreater(min(map(counts.count, [0, 1, 2])), len(counts) // 20)
        self.assert_all_true("qlisp", statements)

    def test_the_index_hides_no_match(self):
        rng, statements = random.Random(2), []
        for _ in range(TRIALS // 3):
            facts = list(dict.fromkeys(random_value(rng) for _ in range(12)))
            pattern = random_pattern(rng, rng.choice(facts))
            wanted = ",".join(spell(fact) for fact in facts if brute_force(pattern, fact))
            stored = f"all-of (map assert [{','.join(map(spell, facts))}])"
            step = f"(qprog {stored}; instances {spell(pattern)})"
            statements.append(f"= (run {step} empty-world) (class [{wanted}])")
        self.assert_all_true("qlisp", statements)

    def test_retrieval_gives_what_is_left_in_order_of_arrival(self):
        rng, statements = random.Random(5), []
        for _ in range(TRIALS // 5):
            steps, net = [], {}
            for _ in range(60):
                fact = f"at {rng.randrange(2)} {rng.randrange(6)}"
                if rng.random() < 0.55:
                    steps.append(f"assert ({fact})")
                    net.setdefault(fact)
                else:
                    steps.append(f"delete ({fact})")
                    net.pop(fact, None)
            wanted = ",".join(fact for fact in net if fact.startswith("at 1"))
            step = f"(qprog {'; '.join(steps)}; is (at 1 ?))"
            statements.append(f"= (results {step} empty-world) [{wanted}]")
        self.assert_all_true("qlisp", statements)


def random_step(rng, depth, in_top_context=True):
    """Its text, and a function that, given what follows it, lists the lasting changes it makes."""
    choice = rng.randrange(8) if depth > 0 else 0
    if choice < 2:
        fact = f"(p {rng.randrange(4)})"
        verb = rng.choice(["assert", "deny", "qput", "delete"])
        lasting = ["universal", "eternal"] if in_top_context else ["universal"]
        context = rng.choice(["local", "global"] + ([] if verb == "delete" else lasting))
        change = f"{verb} {fact}" + ("" if verb == "delete" else f" [age {rng.randrange(9)}]")
        return f"{change} [wrt {context}]", lambda rest: [change] * (context in lasting) + rest()
    if choice == 2:
        return "fail", lambda rest: []
    if choice == 3:
        text, effects = random_step(rng, depth - 1, in_top_context=False)
        return f"do ({text}) [wrt (context push local)]", effects
    (first, before), (second, after) = (random_step(rng, depth - 1, in_top_context) for _ in "12")
    if choice == 4:
        return f"any-of [{first},{second}]", lambda rest: before(rest) + after(rest)
    if choice == 5:
        team = f"[k (qprog {first}; fail), k (qprog {second}; fail)]"
        return (f"assert (q 1) [apply {team}]", lambda rest: before(list) + after(list) + rest())
    return f"(qprog {first}; {second})", lambda rest: before(lambda: after(rest))


class FailureTest(PropertyTest):
    def test_failure_leaves_only_what_is_eternal_or_universal(self):
        rng, statements, counts = random.Random(3), [], []
        start = "(world-after (qprog assert (p 0) [age 1]; deny (p 1)) empty-world)"
        for _ in range(TRIALS):
            text, effects = random_step(rng, 4)
            lasting = effects(list)
            failed = f"(world-after (attempt (qprog {text}; fail)) {start})"
            statements.append(f"= {failed} (world-after (all-of [{','.join(lasting)}]) {start})")
            counts.append(min(len(lasting), 2))
        self.assertGreater(min(map(counts.count, [0, 1, 2])), len(counts) // 10)
        self.assert_all_true("qlisp", statements)


ATOMS = ["red", "ball", "run", "map", "a*b", "x/y", "ü", "[]", "1", "-2.5", "1\\3", '"a \\"/\\n]"']
LABELS = ["one", "two", "three"]


def random_object(rng, depth=2):
    """It may hold ?one, ?two or ?three, which are those labels' dummies."""
    choice = rng.randrange(10) if depth > 0 else rng.randrange(5)
    if choice < 5:
        return rng.choice(ATOMS) if choice < 4 else f"?{rng.choice(LABELS)}"
    shape = rng.choice(["[{}]", "[{},{}]", "[{}:{}]", "(triple {} {} {})", "(box {} {})"])
    return shape.format(*(random_object(rng, depth - 1) for _ in range(3)))


def random_world(rng):
    """Few objects, so that properties and labels lead back to where they start."""
    objects = [random_object(rng) for _ in range(4)]
    steps = [f"?{label} <- get-label {label}" for label in LABELS]
    for _ in range(rng.randint(1, 8)):
        x, value, other = (rng.choice(objects) for _ in range(3))
        steps.append(rng.choice([
            f"intern [{x},{value}]", f"addp {x} {value} links", f"addp {x} [{value},{x}] links",
            f"putp {x} {value} [{other}]", f"putp {x} [{value},{other}] size", f"remp {x} links",
            f"reassign-label {rng.choice(['four', 'five'])} {x}"]))
    for label in rng.sample(LABELS, rng.randint(0, 3)):
        steps.append(f"assign-label {label} {rng.choice(objects)}")
    return f"world-after (qprog {'; '.join(steps)}) empty-world"


class NotationTest(PropertyTest):
    def test_a_printed_world_is_absorbed_as_an_equal_one(self):
        rng, statements = random.Random(4), []
        flags = ["print-labels false", "print-all-anaphora false", "delimit-triple-indicator true",
                 "properties-of-interest all"]
        for _ in range(TRIALS):
            chosen = ",".join(flag for flag in flags if rng.random() < 0.25)
            copy = f"(world-after (absorb (run (world-notation [{chosen}]) ?w)) empty-world)"
            statements.append(f"(= ?w {copy}) where ?w = {random_world(rng)}")
        self.assert_all_true("brand-x", statements)

    def test_labels_mean_the_same_in_one_text_or_in_many(self):
        """An object may hold the labels after its own, and a property may hold any."""
        rng, statements = random.Random(5), [
            "read ?texts = world-after (all-of (map absorb ?texts)) empty-world",
            "facts ?w = [run (all-of [ugl : map car-1 [p,q]]) ?w : map (about ?w) [l0,l1,l2,l3]]",
            "about ?w ?l = run (qprog ?x <- label-1 ?l; ?vs <- getp ?x to; ?us <- getp ?x from;"
            " return [?x : map (sort ∘ mkset) [?vs,?us]]) ?w"]
        definitions = len(statements)
        for _ in range(TRIALS):
            def parts(first):
                choices = ["P", "Q", *(f"!L{n}" for n in range(first, 5))]
                return " ".join(rng.choices(choices, k=rng.randint(1, 2)))

            lines = [f"[L{n} = {parts(n + 1)} &TO &FROM [{parts(0)}] !L{rng.randrange(5)}]"
                     for n in rng.sample(range(4), 4)]
            texts = ",".join(f'"{line}"' for line in lines)
            statements.append(f'= (facts (read [{texts}])) (facts (read [join " " [{texts}]]))')
        printed = run("brand-x", statements)
        self.assertEqual(len(printed), TRIALS)
        for statement, result in zip(statements[definitions:], printed):
            self.assertEqual(result, "TRUE", statement)


class SampleRunTest(unittest.TestCase):
    def test_the_trace_has_the_order_of_the_manual(self):
        """A call that fails is shown going in, and never giving a value."""
        command = [LNF, "--trace", "check-age,check-hobbies,by-wealth", "examples/matchmaking.lnf"]
        trace = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stderr
        events = re.findall(r"(?:CHECK|BY)-(\w+) \(.*?(\w+)[\])]+( GIVES)?", trace)
        self.assertEqual([f"{call} {who}{gives}" for call, who, gives in events[:11]], [
            "AGE NORA", "AGE NORA GIVES", "HOBBIES NORA", "AGE OLGA",
            "AGE INES", "AGE INES GIVES", "HOBBIES INES", "HOBBIES INES GIVES",
            "AGE VERA", "WEALTH VERA", "WEALTH VERA GIVES"])


class DocumentationTest(unittest.TestCase):
    def test_a_page_knows_each_name(self):
        def names(library):
            rows = run(library, [f":apropos {letter}" for letter in string.ascii_lowercase])
            return {row.split()[0] for row in rows}

        for library in ["steps", "vector", "qlisp", "brand-x"]:
            own = names(library) - names("" if library == "steps" else "steps")
            self.assertGreater(len(own), 10)
            page = Path("docs", library + ".md").read_text(encoding="utf-8").upper()
            words = {word for span in re.findall(r"`([^`\n]+)`", page) for word in span.split()}
            self.assertEqual(own - words, set(), library)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
