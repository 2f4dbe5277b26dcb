"""A small lazy evaluator that shares nothing with lnf, and random programs for it.

An expression carries its source text and a function from an environment to its value. An
environment maps names to thunks. A list is NIL or a pair of thunks; a function takes a thunk.
"""
import functools
import math
import operator
import random
from collections import namedtuple
from fractions import Fraction

Expression = namedtuple("Expression", "text value")
NIL = ()
NUMBER, TRUTH, LIST, FUNCTION = "number", "truth", "list", "function"


class Stuck(Exception):
    pass


def delay(function, *arguments):
    return functools.cache(lambda: function(*arguments))


def pair(xs):
    if xs == NIL:
        raise Stuck
    return xs


def items(xs):
    while (cell := xs()) != NIL:
        yield cell[0]
        xs = cell[1]


def listed(thunks, rest=lambda: NIL):
    thunks = iter(thunks)
    first = next(thunks, None)
    return rest() if first is None else (first, delay(listed, thunks, rest))


def show(value):
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, tuple):
        return f"[{','.join(show(x()) for x in items(lambda: value))}]"
    return str(value).replace("/", "\\")


def strict(function):
    return lambda *thunks: function(*(thunk() for thunk in thunks))


def divide(a, b):
    if b == 0:
        raise Stuck
    return Fraction(a) / b


def equal(xs, ys):
    a, b = xs(), ys()
    if a == NIL or b == NIL:
        return a == b
    return a[0]() == b[0]() and equal(a[1], b[1])


def distinct(xs):
    seen = set()
    for x in items(xs):
        if x() not in seen:
            seen.add(x())
            yield x


def first(count, xs):
    return NIL if count == 0 or xs() == NIL else (xs()[0], delay(first, count - 1, xs()[1]))


def fold_right(f, end, xs):
    return end() if xs() == NIL else f()(xs()[0])(delay(fold_right, f, end, xs()[1]))


def fold_left(f, start, xs):
    return functools.reduce(lambda acc, x: delay(lambda: f()(acc)(x)), items(xs), start)()


def iterate(f, x):
    return (x, delay(iterate, f, delay(lambda: f()(x))))


def span(a, b):
    return listed((lambda n=a + i: n) for i in range(min(6, math.floor(b - a) + 1)))


def arrow(*types):
    return functools.reduce(lambda result, argument: (FUNCTION, argument, result), reversed(types))


UNARY, BINARY = arrow(NUMBER, NUMBER), arrow(NUMBER, NUMBER, NUMBER)
NUMBERS = [NUMBER, NUMBER]

# The result's type, the spelling, the arguments' types, and the meaning as a function of thunks.
OPERATIONS = [
    (NUMBER, "(+ {} {})", NUMBERS, strict(operator.add)),
    (NUMBER, "(- {} {})", NUMBERS, strict(operator.sub)),
    (NUMBER, "(* {} {})", NUMBERS, strict(operator.mul)),
    (NUMBER, "(div {} {})", NUMBERS, strict(divide)),
    (NUMBER, "(idiv {} {})", NUMBERS, strict(lambda a, b: math.trunc(divide(a, b)))),
    (NUMBER, "(rem {} {})", NUMBERS, strict(lambda a, b: a - b * math.trunc(divide(a, b)))),
    (NUMBER, "(mod {} {})", NUMBERS, strict(lambda a, b: a - b * math.floor(divide(a, b)))),
    (NUMBER, "(max {} {})", NUMBERS, strict(max)),
    (NUMBER, "(abs {})", [NUMBER], strict(abs)),
    (NUMBER, "(round {})", [NUMBER], strict(round)),
    (NUMBER, "(hd {})", [LIST], lambda xs: pair(xs())[0]()),
    (NUMBER, "(sum {})", [LIST], lambda xs: sum(x() for x in items(xs))),
    (NUMBER, "(length {})", [LIST], lambda xs: len(list(items(xs)))),
    (NUMBER, "(rreduce {} {} {})", [BINARY, NUMBER, LIST], fold_right),
    (NUMBER, "(lreduce {} {} {})", [BINARY, NUMBER, LIST], fold_left),
    (TRUTH, "(< {} {})", NUMBERS, strict(operator.lt)),
    (TRUTH, "(= {} {})", NUMBERS, strict(operator.eq)),
    (TRUTH, "(= {} {})", [LIST, LIST], equal),
    (TRUTH, "(not {})", [TRUTH], strict(operator.not_)),
    (TRUTH, "(and {} {})", [TRUTH, TRUTH], lambda a, b: a() and b()),
    (TRUTH, "(or {} {})", [TRUTH, TRUTH], lambda a, b: a() or b()),
    (TRUTH, "(nullp {})", [LIST], lambda xs: xs() == NIL),
    (TRUTH, "(member {} {})", [NUMBER, LIST], lambda x, ys: any(x() == y() for y in items(ys))),
    (LIST, "[{}•{}]", [NUMBER, LIST], lambda x, xs: (x, xs)),
    (LIST, "[{},{},{}]", [NUMBER] * 3, lambda *xs: listed(xs)),
    (LIST, "(first 6 [{},..,{}])", NUMBERS, strict(span)),
    (LIST, "(first 3 (iterate {} {}))", [UNARY, NUMBER], lambda *a: first(3, delay(iterate, *a))),
    (LIST, "(tl {})", [LIST], lambda xs: pair(xs())[1]()),
    (LIST, "(append {} {})", [LIST, LIST], lambda xs, ys: listed(items(xs), ys)),
    (LIST, "(reverse {})", [LIST], lambda xs: listed(reversed(list(items(xs))))),
    (LIST, "(mkset {})", [LIST], lambda xs: listed(distinct(xs))),
    (LIST, "(map {} {})", [UNARY, LIST],
     lambda f, xs: listed(delay(lambda x=x: f()(x)) for x in items(xs))),
    (LIST, "(filter {} {})", [arrow(NUMBER, TRUTH), LIST],
     lambda p, xs: listed(x for x in items(xs) if p()(x))),
    (UNARY, "({} ∘ {})", [UNARY, UNARY], lambda f, g: lambda x: f()(delay(lambda: g()(x)))),
    (UNARY, "(- {})", [NUMBER], lambda a: lambda b: a() - b()),
]
LITERALS = [0, 1, 2, 3, 5, -1, -7, Fraction(1, 2), Fraction(-5, 3), 2**62 - 1, -(2**62), 3**50]
VALUE_TYPES = [NUMBER, NUMBER, LIST, TRUTH, UNARY]


class Generator:
    """Makes well-typed expressions, so each ends. A scope maps names to types."""

    def __init__(self, seed):
        self.random = random.Random(seed)

    def names(self, count):
        """From a small stock, so that names are often shadowed."""
        return self.random.sample(["?a", "?b", "?c", "?d", "?e"], count)

    def expression(self, kind, scope, depth):
        if depth <= 0 or self.random.random() < 0.1:
            return self.leaf(kind, scope)
        if self.random.random() < 0.6:
            if any(entry[0] == kind for entry in OPERATIONS):
                return self.operation(kind, scope, depth - 1)
        forms = [self.choice, self.application, self.local, self.case, self.recursion]
        forms += [self.comprehension] * 2 * (kind == LIST)
        forms += [self.abstraction] * 9 * (kind[0] == FUNCTION)
        return self.random.choice(forms)(kind, scope, depth - 1)

    def leaf(self, kind, scope):
        names = [name for name in scope if scope[name] == kind]
        if names and self.random.random() < 0.75:
            name = self.random.choice(names)
            return Expression(name, lambda env: env[name]())
        if kind[0] == FUNCTION:
            return self.abstraction(kind, scope, 1)
        if kind == LIST:
            numbers = self.random.choices(LITERALS, k=self.random.randrange(4))
            value = listed((lambda n=n: n) for n in numbers)
        else:
            value = self.random.choice(LITERALS if kind == NUMBER else [True, False])
        return Expression(show(value), lambda env: value)

    def operation(self, kind, scope, depth):
        _, form, types, meaning = self.random.choice([e for e in OPERATIONS if e[0] == kind])
        parts = [self.expression(each, scope, depth) for each in types]
        return Expression(
            form.format(*(part.text for part in parts)),
            lambda env: meaning(*(delay(part.value, env) for part in parts)),
        )

    def choice(self, kind, scope, depth):
        test, yes, no = (self.expression(each, scope, depth) for each in (TRUTH, kind, kind))
        return Expression(
            f"(if {test.text} {yes.text} {no.text})",
            lambda env: (yes if test.value(env) else no).value(env),
        )

    def abstraction(self, kind, scope, depth):
        [name] = self.names(1)
        body = self.expression(kind[2], scope | {name: kind[1]}, depth)
        return Expression(
            f"(λ {name} {body.text})", lambda env: lambda x: body.value(env | {name: x})
        )

    def application(self, kind, scope, depth):
        given = self.random.choice(VALUE_TYPES)
        f, x = (self.expression(each, scope, depth) for each in (arrow(given, kind), given))
        return Expression(f"({f.text} {x.text})", lambda env: f.value(env)(delay(x.value, env)))

    def local(self, kind, scope, depth):
        (a, b), types = self.names(2), self.random.choices(VALUE_TYPES, k=2)
        in_turn = self.random.random() < 0.5
        one = self.expression(types[0], scope, depth)
        two = self.expression(types[1], scope | {a: types[0]} if in_turn else scope, depth)
        body = self.expression(kind, scope | {a: types[0], b: types[1]}, depth)

        def value(env):
            inner = env | {a: delay(one.value, env)}
            return body.value(inner | {b: delay(two.value, inner if in_turn else env)})

        form = "where*" if in_turn else "where"
        return Expression(f"({body.text} {form} {a} = {one.text} & {b} = {two.text})", value)

    def case(self, kind, scope, depth):
        xs = self.expression(LIST, scope, depth)
        head, tail = self.names(2)
        empty = self.expression(kind, scope, depth)
        full = self.expression(kind, scope | {head: NUMBER, tail: LIST}, depth)

        def value(env):
            cell = xs.value(env)
            if cell == NIL:
                return empty.value(env)
            return full.value(env | {head: cell[0], tail: cell[1]})

        return Expression(
            f"(case {xs.text} [] → {empty.text} | [{head}•{tail}] → {full.text} endcase)", value
        )

    def fold(self, kind, scope, depth):
        """The two right sides of a recursion over a list, and its meaning in an environment."""
        head, below = self.names(2)
        empty = self.expression(kind, scope, depth)
        full = self.expression(kind, scope | {head: NUMBER, below: kind}, depth)

        def meaning(env, xs):
            if xs() == NIL:
                return empty.value(env)
            return full.value(env | {head: xs()[0], below: delay(meaning, env, xs()[1])})

        def step(name):
            return f"[{head}•?rest]", f"({full.text} where {below} = {name} ?rest)"

        return empty.text, step, meaning

    def recursion(self, kind, scope, depth):
        xs = self.expression(LIST, scope, depth)
        empty, step, meaning = self.fold(kind, scope, depth)
        branches = f"[] → {empty} | {' → '.join(step('?go'))}"
        return Expression(
            f"(?go {xs.text} whererec ?go ?list = (case ?list {branches} endcase))",
            lambda env: meaning(env, delay(xs.value, env)),
        )

    def comprehension(self, kind, scope, depth):
        a, b = self.names(2)
        outer, both = scope | {a: NUMBER}, scope | {a: NUMBER, b: NUMBER}
        xs, guard, ys, item = (
            self.expression(each, seen, depth)
            for each, seen in [(LIST, scope), (TRUTH, outer), (LIST, outer), (NUMBER, both)]
        )
        return Expression(
            f"[{item.text} | {a} ε {xs.text}; {guard.text}; {b} ε {ys.text}]",
            lambda env: listed(
                delay(item.value, env | {a: x, b: y})
                for x in items(delay(xs.value, env))
                if guard.value(env | {a: x})
                for y in items(delay(ys.value, env | {a: x}))
            ),
        )

    def definition(self, name, scope, env):
        """Adds a function on lists to the scope and the environment; gives its equations."""
        kind = self.random.choice([NUMBER, LIST])
        empty, step, meaning = self.fold(kind, scope, 2)
        scope[name] = arrow(LIST, kind)
        env[name] = lambda: functools.partial(meaning, env)
        return [f"{name} [] = {empty}", f"{name} {' = '.join(step(name))}"]
