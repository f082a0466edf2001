"""Copied text, read back by each language or by SymPy's reader of it."""

import re
import subprocess
from fractions import Fraction

import numpy as np
import pytest
import sympy
from sympy.parsing.mathematica import parse_mathematica

from graphdb import analyse
from graphdb.export import pieces, script
from tests.helpers import needed, signs_to

x = sympy.Symbol("x")
WIDE = Fraction(-(3**50), 7)
MATRICES = [analyse(name).graph.adjacency for name in ("K1", "C6", "P5", "K1,3", "K3")]
MATRICES += [[[Fraction(1, 2), 3], [3, Fraction(-2, 3)]], [[WIDE, 1], [1, 0]]]


def exported(language, rows):
    matrix = sympy.Matrix(rows)

    def exact(values):
        return [Fraction(int(value.p), int(value.q)) for value in values]

    pinv, signature = matrix.pinv(method="RD"), [(-1) ** at for at in range(len(rows))]
    charpoly = matrix.charpoly(x)
    found = pieces(language, rows, list(map(exact, pinv.tolist())), None, signature, exact(charpoly.all_coeffs()))
    return script(language, found), (matrix, pinv, sympy.diag(*signature), charpoly.as_expr())


@pytest.mark.parametrize("rows", MATRICES)
def test_numpy_runs_and_keeps_the_exact_integers(rows):
    text, (matrix, pinv, signature, charpoly) = exported("numpy", rows)
    exec(text, names := {})

    def exact(name):
        return sympy.Matrix(names.get(f"{name}_numerators", names[name]).tolist()) / names.get(f"{name}_denominator", 1)

    assert (exact("A"), exact("A_pinv"), exact("D_negative")) == (matrix, pinv, signature)
    assert sympy.Poly(list(exact("p")), x).as_expr() == charpoly
    assert np.allclose(names["A_pinv"].astype(float), np.array(pinv, float))


@pytest.mark.parametrize("rows", MATRICES)
def test_sage_is_exact_with_sympy_standing_in(rows):
    class Rationals:
        def __getitem__(self, _):
            return sympy.sympify

    text, right = exported("sage", rows)
    names = {"QQ": Rationals(), "matrix": lambda _, rows: sympy.Matrix(rows)}
    exec(text, names := names | {"diagonal_matrix": lambda _, entries: sympy.diag(*entries)})
    assert tuple(names[name] for name in ("A", "A_pinv", "D_negative", "p")) == right


@pytest.mark.parametrize("rows", MATRICES)
def test_mathematica_is_exact(rows):
    text, (matrix, pinv, signature, charpoly) = exported("mathematica", rows)
    values = dict(re.findall(r"(\w+) = ([^;]*);", text.replace("\n", "")))
    for name, right in (("a", matrix), ("aPinv", pinv)):
        listed, _, denominator = values[name].partition(" / ")
        assert sympy.Matrix(parse_mathematica(listed)) / int(denominator or 1) == right
    assert sympy.diag(*parse_mathematica(values["dNegative"]).args[0]) == signature
    assert parse_mathematica(values["p"]) == charpoly


def test_matlab_has_exact_integers_or_goes_symbolic():
    text, (_, pinv, *_) = exported("matlab", MATRICES[1])
    numerators = np.array([row.split() for row in re.search(r"A_pinv_numerators = \[([^]]*)", text)[1].split(";")], int)
    assert sympy.Matrix(numerators) / int(re.search(r"A_pinv_denominator = (\d+);", text)[1]) == pinv
    assert "p = [1 0 -6 0 9 0 -4];" in text
    assert f"A = str2sym('[{-(3**50)}, 7; 7, 0] / 7');" in exported("matlab", MATRICES[-1])[0]


def test_only_signatures_that_exist_are_given():
    fulvene = analyse("fulvene")
    found = pieces("numpy", fulvene.graph.adjacency, fulvene.pinv, None, fulvene.negative.signature)
    exec(script("numpy", found), names := {})
    assert list(found) == ["A", "A†", "Negative signature"]
    assert signs_to(names["A_pinv"], np.diag(names["D_negative"]), -1)


@pytest.mark.slow
def test_latex_compiles_beyond_ten_columns(tmp_path):
    body = "".join(exported("latex", rows)[0] for rows in [*MATRICES, analyse("P12").graph.adjacency])
    assert r"A^{\dagger} = \frac{1}{2} \left(" in body
    assert "p(x) = x^{6} - 6x^{4} + 9x^{2} - 4" in body
    (tmp_path / "paper.tex").write_text(
        f"\\documentclass{{article}}\\usepackage{{amsmath}}\\begin{{document}}\n{body}\\end{{document}}"
    )
    command = [needed("pdflatex"), "-halt-on-error", "paper.tex"]
    compiled = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, cwd=tmp_path)
    assert compiled.returncode == 0, compiled.stdout
