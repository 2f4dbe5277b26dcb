"""A model of the λ-calculus for the tests: terms, their text, and normal forms by substitution.

A term is a de Bruijn index from 0, a free name, ("λ", body) or ("@", function, argument).
"""
import re


class TooLong(Exception):
    pass


def apply_all(term, *arguments):
    for argument in arguments:
        term = ("@", term, argument)
    return term


def lambdas(count, body):
    for _ in range(count):
        body = ("λ", body)
    return body


def random_term(rng, size, depth=0, free=""):
    """Redexes, pairs and runs of λs are common, since lifting treats each in its own way."""
    if size <= 1:
        if depth and (not free or rng.random() < 0.85):
            return rng.choice([rng.randrange(depth), rng.randrange(min(depth, 3))])
        return rng.choice(free) if free else ("λ", 0)
    kind, left = rng.random(), rng.randrange(1, size)
    if kind < 0.3:
        return ("λ", random_term(rng, size - 1, depth + 1, free))
    if kind < 0.5:
        return ("@", ("λ", random_term(rng, left, depth + 1, free)),
                random_term(rng, size - left, rng.choice([0, depth, depth]), free))
    parts = random_term(rng, left, depth, free), random_term(rng, size - left, depth, free)
    if kind < 0.6:
        return ("λ", apply_all(0, *(shift(part, 1) for part in parts)))
    return ("@", *parts)


def text(term, depth=0):
    if isinstance(term, int):
        return f"v{depth - 1 - term}"
    if isinstance(term, str):
        return term
    if term[0] == "λ":
        return f"(λv{depth}.{text(term[1], depth + 1)})"
    return f"({text(term[1], depth)} {text(term[2], depth)})"


def parse(line):
    tokens = re.findall(r"[λ\\.()\[\]]|[^\sλ\\.()\[\]]+", line)[::-1]

    def term(scope):
        parts = []
        while tokens and tokens[-1] not in ")]":
            token = tokens.pop()
            if token in "λ\\":
                names = list(iter(tokens.pop, "."))
                parts.append(lambdas(len(names), term(names[::-1] + scope)))
            elif token in "([":
                parts.append(term(scope))
                tokens.pop()
            else:
                parts.append(scope.index(token) if token in scope else token)
        return apply_all(*parts)

    return term([])


def map_variables(term, change, depth=0):
    if isinstance(term, int):
        return change(term, depth) if term >= depth else term
    if isinstance(term, str):
        return term
    if term[0] == "λ":
        return ("λ", map_variables(term[1], change, depth + 1))
    return ("@", map_variables(term[1], change, depth), map_variables(term[2], change, depth))


def shift(term, by):
    return map_variables(term, lambda index, _: index + by)


def size(term):
    return 1 + sum(map(size, term[1:])) if isinstance(term, tuple) else 1


def step(term):
    """The term after one step in normal order, or None."""
    if not isinstance(term, tuple):
        return None
    if term[0] == "@" and isinstance(term[1], tuple) and term[1][0] == "λ":
        return map_variables(
            term[1][1], lambda i, depth: shift(term[2], depth) if i == depth else i - 1)
    for i in range(1, len(term)):
        if (reduct := step(term[i])) is not None:
            return (*term[:i], reduct, *term[i + 1:])
    return None


def reductions(term, max_steps=60, max_size=1500):
    """The term and all its reducts, of which the last is the normal form."""
    terms = [term]
    while (term := step(term)) is not None:
        terms.append(term)
        if len(terms) > max_steps or size(term) > max_size:
            raise TooLong
    return terms


def uses(term, index):
    if not isinstance(term, tuple):
        return term == index
    return any(uses(part, index + (term[0] == "λ")) for part in term[1:])


def eta(term):
    if not isinstance(term, tuple):
        return term
    term = (term[0], *map(eta, term[1:]))
    body = term[1]
    if term[0] == "λ" and isinstance(body, tuple) and body[0] == "@":
        if body[2] == 0 and not uses(body[1], 0):
            return shift(body[1], -1)
    return term
