"""Random formulas, each with a plain evaluation that shares no code with graphdb's.

A formula is its text and a function from a `Plain` graph to an integer, a float, a truth value or None for undefined.
"""

import math
import operator
from functools import cache, cached_property

import networkx as nx
import numpy as np
import sympy

CLOSE = 1e-9
PATTERNS = {
    "C4": nx.cycle_graph(4),
    "claw": nx.star_graph(3),
    "P4": nx.path_graph(4),
    "0-1 2-3": nx.Graph([(0, 1), (2, 3)]),
}
DIVISORS = ["x", "x + 1", "x^2 - 2", "x^2 + x - 1", "x^2 - 1"]


class Plain:
    def __init__(self, graph):
        self.graph = graph

    @cached_property
    def spectra(self):
        a = nx.to_numpy_array(self.graph)
        d = np.diag(a.sum(axis=0))
        matrices = {"": a, "laplacian_": d - a, "signless_": d + a}
        return {name: np.linalg.eigvalsh(matrix)[::-1].tolist() for name, matrix in matrices.items()}

    @cached_property
    def complement(self):
        return Plain(nx.complement(self.graph))

    @cached_property
    def columns(self):
        graph, spectrum = self.graph, self.spectra[""]
        degrees = [degree for _, degree in graph.degree]
        return {
            "n": len(graph),
            "m": len(graph.edges),
            "max_degree": max(degrees),
            "leaves": degrees.count(1),
            "triangles": sum(nx.triangles(graph).values()) // 3,
            "clique_number": max(map(len, nx.find_cliques(graph))),
            "determinant": round(math.prod(spectrum)),
            "girth": nx.girth(graph),
            "diameter": nx.diameter(graph) if nx.is_connected(graph) else math.inf,
            "energy": sum(map(abs, spectrum)),
            "lambda_max": spectrum[0],
            "lambda_plus": min((value for value in spectrum if value > CLOSE), default=None),
            "is_planar": nx.is_planar(graph),
            "bipartite": nx.is_bipartite(graph),
            "trees": nx.is_tree(graph),
            "regular": len(set(degrees)) == 1,
        }

    def multiplicity(self, divisor):
        return min(sum(abs(value - root) < 1e-7 for value in self.spectra[""]) for root in _roots(divisor))

    @cache  # noqa: B019
    def contains(self, name, induced):
        matcher = nx.isomorphism.GraphMatcher(self.graph, PATTERNS[name])
        return matcher.subgraph_is_isomorphic() if induced else matcher.subgraph_is_monomorphic()


@cache
def _roots(divisor):
    return [float(root) for root in sympy.real_roots(sympy.sympify(divisor))]


def _strict(function, *parts):
    """Undefined if any part is, or if the arithmetic fails."""

    def value(graph):
        values = [part(graph) for part in parts]
        try:
            result = None if None in values else function(*values)
        except (ZeroDivisionError, ValueError):
            return None
        return None if result != result else result

    return value


def _zeroed(value):
    return 0 if abs(value) <= CLOSE else value


def _compared(sign, a, b):
    same = a == b or abs(a - b) <= CLOSE
    return {"=": same, "!=": not same, "<": a < b and not same, "<=": a < b or same, ">": a > b and not same}[sign]


def _connected(settling, *parts):
    def value(graph):
        values = [part(graph) for part in parts]
        return settling if settling in values else None if None in values else not settling

    return value


UNARY = {
    "abs": abs,
    "-": operator.neg,
    "sqrt": lambda a: math.sqrt(_zeroed(a)),
    "floor": lambda a: a if isinstance(a, int) or math.isinf(a) else math.floor(a + CLOSE),
    "ceil": lambda a: a if isinstance(a, int) or math.isinf(a) else math.ceil(a - CLOSE),
    "log": lambda a: math.log(_zeroed(a)),
    "cos": math.cos,
}
BINARY = {
    "({} + {})": operator.add,
    "({} - {})": operator.sub,
    "({} * {})": operator.mul,
    "({} / {})": lambda a, b: a / _zeroed(b),
    "min({}, {})": min,
    "max({}, {})": max,
}
INTEGERS = ["n", "m", "max_degree", "leaves", "triangles", "clique_number", "determinant"]


def _column(name):
    return name, lambda graph: graph.columns[name]


def _in_complement(text, value):
    return f"complement({text})", lambda graph: value(graph.complement)


def integer(random, depth):
    """Exact, however large."""
    if not depth or random.random() < 0.2:
        value = random.choice([0, 1, 3, 127, 40_000, 2**31, 2**53 + 1, 10**19])
        return _column(random.choice(INTEGERS)) if random.random() < 0.7 else (str(value), lambda graph: value)
    (a, first), (b, second) = integer(random, depth - 1), integer(random, depth - 1)
    if random.random() < 0.2:
        exponent = random.choice([0, 2, 3, 9])
        return f"({a})^{exponent}", _strict(lambda base: base**exponent, first)
    form, function = random.choice(
        [*(each for each in BINARY.items() if "/" not in each[0]), ("({} % {})", operator.mod)]
    )
    return form.format(a, b), _strict(function, first, second)


def number(random, depth):
    kind = random.choice("cccckem" if not depth else "ccuuubbbbpx")
    if kind == "c":
        return _column(random.choice([*INTEGERS, "girth", "diameter", "energy", "lambda_max", "lambda_plus", "trees"]))
    if kind == "k":
        value = random.choice([0, 1, 2, 5, 0.5, 2.25])
        return str(value), lambda graph: value
    if kind == "e":
        matrix = random.choice(["", "laplacian_", "signless_"])
        text, rank = random.choice(
            [("2", lambda n: 2), ("n", lambda n: n), ("n/2", lambda n: n / 2), ("5", lambda n: 5)]
        )
        return f"{matrix}eigenvalue({text})", lambda g: dict(enumerate(g.spectra[matrix], 1)).get(rank(len(g.graph)))
    if kind == "m":
        divisor = random.choice(DIVISORS)
        return f"multiplicity({divisor})", lambda graph: graph.multiplicity(divisor)
    a, first = number(random, depth - 1)
    if kind == "x":
        return _in_complement(a, first)
    if kind == "p":
        exponent = random.choice([2, -1, 0])
        return f"({a})^{exponent}", _strict(lambda base: _zeroed(base) ** exponent, first)
    if kind == "u":
        name = random.choice(list(UNARY))
        return f"({name}({a}))", _strict(UNARY[name], first)
    b, second = number(random, depth - 1)
    form = random.choice(list(BINARY))
    return form.format(a, b), _strict(BINARY[form], first, second)


def condition(random, depth):
    kind = random.choice("cccinsh" if not depth else "aaoo!xc3")
    if kind == "n":
        return _column(random.choice(["is_planar", "bipartite", "trees", "regular"]))
    if kind == "s":
        name, induced = random.choice(list(PATTERNS)), random.random() < 0.5
        return f'contains{"_induced" * induced}("{name}")', lambda graph: graph.contains(name, induced)
    if kind == "h":
        text, value = random.choice([("-1", -1), ("sqrt(2)", 2**0.5), ("0.618034", (5**0.5 - 1) / 2)])
        return f"has_eigenvalue({text})", lambda graph: any(abs(each - value) < CLOSE for each in graph.spectra[""])
    if kind in "ci3":
        sides = [
            integer(random, 2) if kind == "i" else number(random, random.randrange(3)) for _ in range(2 + (kind == "3"))
        ]
        text, links = sides[0][0], []
        for (_, left), (word, right) in zip(sides, sides[1:]):  # noqa: RUF007
            sign = random.choice(["=", "!=", "<", "<=", ">"])
            text += f" {sign} {word}"
            links.append(_strict(lambda a, b, sign=sign: _compared(sign, a, b), left, right))
        return f"({text})", _connected(False, *links)
    a, first = condition(random, depth - 1)
    if kind == "x":
        return _in_complement(a, first)
    if kind == "!":
        return f"(not {a})", _strict(operator.not_, first)
    b, second = condition(random, depth - 1)
    return f"({a} {'and' if kind == 'a' else 'or'} {b})", _connected(kind == "o", first, second)
