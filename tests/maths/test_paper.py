"""The paper's results on matrices, by its own numbering. `test_constructions` has those on pendants."""

from itertools import product

import numpy as np
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sympy import Matrix, diag, eye, zeros

import graphdb
from graphdb import BlockMatrix, IncompatibleBlocksError, analyse_matrix
from tests.helpers import assert_proofs_hold, signable_by_trying_all, signs_to

pytestmark = pytest.mark.slow

sizes = st.integers(1, 3)


def plus(symmetric):
    """SymPy's pseudo-inverse, by its quick domain matrices: B (BᵀMB)⁻¹ Bᵀ, with B a basis of the column space."""
    m = Matrix(symmetric).to_DM(sympy.QQ).to_dense()
    basis = m.columnspace()
    return (
        (basis * (basis.transpose() * m * basis).inv() * basis.transpose()).to_Matrix() if m.rank() else m.to_Matrix()
    )


def sympy_pinv(symmetric):
    return plus(symmetric).tolist()


@st.composite
def matrices(draw, rows, columns, entries=(-1, 0, 0, 1, 1, 2)):
    return Matrix(rows, columns, lambda *_: draw(st.sampled_from(entries)))


@st.composite
def symmetric(draw, order, **options):
    upper = draw(matrices(order, order, **options))
    return Matrix(order, order, lambda i, j: upper[min(i, j), max(i, j)])


@st.composite
def any_blocks(draw):
    n, m = draw(sizes), draw(sizes)
    return draw(symmetric(n)), draw(matrices(n, m)), draw(symmetric(m))


@st.composite
def compatible_blocks(draw):
    """K = S·X·B, for any S and B, often singular; then A is chosen to make S the Schur complement."""
    s, x, b = draw(any_blocks())
    if draw(st.booleans()):
        s, b = s[:, 0] * s[0, :], b[:, 0] * b[0, :]
    k = s * x * b
    return s + k * plus(b) * k.T, k, b


@st.composite
def signable_inverse(draw, order, sign):
    d = diag(*draw(matrices(order, 1, (1, -1))))
    return sign * d * draw(symmetric(order, entries=(0, 1, 2))) * d, d


def joined(a, k, b):
    return Matrix(sympy.BlockMatrix([[a, k], [k.T, b]]))


def off_diagonal(k):
    return joined(zeros(k.rows), k, zeros(k.cols))


@given(st.integers(1, 5).flatmap(symmetric))
def test_the_pseudo_inverse_and_its_extreme_eigenvalues(m):
    result = analyse_matrix(m)
    assert (result.pinv, result.determinant) == (sympy_pinv(m), m.det())
    assert Matrix(graphdb.pseudo_inverse(result.pinv)) == m
    assert_proofs_hold(result)
    inverse = np.linalg.eigvalsh(np.array(result.pinv, float))
    for value, extreme in ((result.spectrum.lambda_plus, inverse[-1]), (result.spectrum.lambda_minus, inverse[0])):
        assert value is None or value * extreme == pytest.approx(1)


@settings(max_examples=150)
@given(any_blocks() | compatible_blocks())
def test_the_banachiewicz_schur_form_is_right_or_refused(parts):
    a, k, b = parts
    blocks = BlockMatrix(a, k, b)
    for side, own, bridge, other in (("A", a, k, b), ("B", b, k.T, a)):
        schur = own - bridge * plus(other) * bridge.T
        assert Matrix(blocks.schur_complement(side)) == schur
        residues = bridge - bridge * plus(other) * other, bridge - schur * plus(schur) * bridge
        failed = blocks.failed_conditions(side)
        assert [f"S_{side}" in condition for condition in failed] == [
            is_second for is_second, residue in zip((False, True), residues) if not residue.is_zero_matrix
        ]
        if failed:
            with pytest.raises(IncompatibleBlocksError, match="compatible: it fails"):
                blocks.pseudo_inverse(side)
        else:
            assert blocks.pseudo_inverse(side) == sympy_pinv(joined(a, k, b))


def test_singular_blocks_can_be_compatible_from_both_sides():
    blocks = BlockMatrix([[2, 2], [2, 2]], [[1, -1], [1, -1]], [[1, -1], [-1, 1]])
    assert blocks.pseudo_inverse("A") == blocks.pseudo_inverse("B") == sympy_pinv(blocks.matrix)


@given(compatible_blocks())
def test_proposition_1_the_identities_between_schur_complements(parts):
    blocks, (a, k, b) = BlockMatrix(*parts), parts
    assert blocks.is_compatible("A")
    assume(blocks.is_compatible("B"))
    a, b, s_a, s_b = (Matrix(graphdb.pseudo_inverse(m)) for m in (a, b, *map(blocks.schur_complement, "AB")))
    assert s_a * k * b == a * k * s_b
    assert s_a == a + a * k * s_b * k.T * a
    assert s_b == b + b * k.T * s_a * k * b


def test_remark_1_the_two_conditions_are_independent():
    blocks = BlockMatrix([[1, 0], [0, 0]], [[0, 1], [0, 0]], [[0, 0], [0, 1]])
    assert blocks.schur_complement("A") == blocks.schur_complement("B") == [[0, 0], [0, 0]]
    assert blocks.failed_conditions("A") == ["(I − S_A S_A†)K = 0"]
    assert blocks.failed_conditions("B") == ["K(I − S_B† S_B) = 0"]


@given(any_blocks() | compatible_blocks())
def test_proposition_2_and_remark_2_on_invertibility(parts):
    blocks = BlockMatrix(*parts)
    whole, schur = analyse_matrix(blocks.matrix).determinant, analyse_matrix(blocks.schur_complement()).determinant
    if whole and "K(I − B†B) = 0" not in blocks.failed_conditions():
        assert schur
    if parts[2].det():
        assert whole == schur * parts[2].det()


def test_remark_2_the_converse_fails():
    blocks = BlockMatrix(eye(2), zeros(2), zeros(2))
    assert (Matrix(blocks.schur_complement()), analyse_matrix(blocks.matrix).determinant) == (eye(2), 0)


@given(sizes, st.sampled_from([1, -1]), st.data())
def test_proposition_3_the_bound_for_signable_matrices(order, sign, data):
    a = plus(data.draw(signable_inverse(order, sign))[0])
    result, x = analyse_matrix(a), data.draw(matrices(order, 1))
    assert (result.positive if sign > 0 else result.negative).signature
    pinv = Matrix(result.pinv)
    assert max(abs(pinv * a * x)) <= sum(abs(pinv)) * max(abs(a * x))


@given(st.tuples(sizes, sizes).flatmap(lambda shape: matrices(*shape)))
def test_theorem_1_i_and_iii_on_off_diagonal_matrices(k):
    result, found = analyse_matrix(off_diagonal(k)), graphdb.off_diagonal_signatures(k)
    pinv = Matrix(graphdb.pseudo_inverse(k))
    assert Matrix(result.pinv) == off_diagonal(pinv.T)
    every = product(product((1, -1), repeat=k.rows), product((1, -1), repeat=k.cols))
    working = [(d_a, d_b) for d_a, d_b in every if min(diag(*d_b) * pinv * diag(*d_a)) >= 0]
    assert result.signability == ("both" if working else "none")
    assert found in (working or [None])


def test_proposition_4_and_theorem_1_ii_on_graphs_signable_both_ways(catalog):
    for row in catalog.query("both-signable"):
        found = catalog.get(row["id"])
        pinv, plus, minus = np.array(found.pinv_numerators), found.positive.signature, found.negative.signature
        assert (pinv * np.outer(plus, plus) == -pinv * np.outer(minus, minus)).all()
        assert found.spectrum.eigenvalues == pytest.approx([-value for value in found.spectrum.eigenvalues[::-1]])
        assert all(plus[i] * minus[i] != plus[j] * minus[j] for i, j in found.graph.edges)


def test_remark_3_a_symmetric_spectrum_is_not_enough():
    k = Matrix([[1, 1, 0], [0, 1, 1]])
    result = analyse_matrix(off_diagonal(k))
    assert result.spectrum.eigenvalues == pytest.approx([3**0.5, 1, 0, -1, -(3**0.5)])
    assert (result.signability, graphdb.off_diagonal_signatures(k)) == ("none", None)


@settings(max_examples=120)
@given(sizes, sizes, st.sampled_from(["positive", "negative"]), st.sampled_from([1, -1]), st.data())
def test_theorem_2_gives_a_signature_when_its_condition_holds(n, m, word, sign_of_k, data):
    sign = 1 if word == "positive" else -1
    (s_pinv, d_a), (b_pinv, d_b) = data.draw(signable_inverse(n, sign)), data.draw(signable_inverse(m, sign))
    s, b = plus(s_pinv), plus(b_pinv)
    # Multiplying by the pseudo-inverses keeps K's sign pattern, and makes it compatible.
    k = sign_of_k * s_pinv * d_a * data.draw(matrices(n, m, (0, 1))) * d_b * b_pinv
    blocks = BlockMatrix(s + k * b_pinv * k.T, k, b)
    assert signs_to(sympy_pinv(blocks.matrix), blocks.sufficient_signature(word), sign)


@given(any_blocks())
def test_theorem_2_never_gives_a_false_signature(parts):
    for word, sign in (("positive", 1), ("negative", -1)):
        signature = BlockMatrix(*parts).sufficient_signature(word)
        assert signature is None or signs_to(sympy_pinv(joined(*parts)), signature, sign)


@settings(max_examples=25)
@given(any_blocks() | compatible_blocks())
def test_the_semidefinite_program_gives_lambda_plus_and_minus(parts):
    blocks = BlockMatrix(*parts)
    spectrum = analyse_matrix(blocks.matrix).spectrum
    assume(blocks.is_compatible() and spectrum.homo_lumo_gap)
    _, k, b = parts
    ratio, (constant, slope) = k * plus(b), blocks.gap_inequalities()
    assert Matrix(constant) == joined(eye(k.rows), ratio, eye(k.cols) + ratio.T * ratio)
    assert Matrix(slope) == diag(plus(Matrix(blocks.schur_complement())), plus(b))
    assert graphdb.solve_gap(blocks) == pytest.approx((spectrum.lambda_plus, spectrum.lambda_minus), rel=1e-4)


def test_the_program_refuses_what_it_cannot_answer():
    with pytest.raises(IncompatibleBlocksError):
        graphdb.solve_gap(BlockMatrix([[0]], [[1]], [[0]]))
    with pytest.raises(graphdb.GraphdbError, match="no gap"):
        graphdb.solve_gap(BlockMatrix([[2]], [[1]], [[2]]))


def test_theorem_3_both_means_bipartite_and_signable(catalog):
    assert list(catalog.query("both-signable")) == list(catalog.query("bipartite", "signable"))


def test_the_inverse_of_the_inverse_is_the_graph_and_it_is_connected(catalog):
    for row in catalog.query("signable", vertices="2..6"):
        found = catalog.get(row["id"])
        weights = abs(Matrix(found.pinv))
        assert abs(Matrix(analyse_matrix(weights).pinv)) == Matrix(found.graph.adjacency)
        assert len(weights.connected_components()) == 1
        assert (found.pinv_denominator == 1 and not found["nullity"]) == (abs(found.determinant) == 1)


@pytest.mark.parametrize(
    ("graph6", "upper_half"),
    [("DQo", [1.7321, 1]), ("E?qo", [1.9021, 1.1756, 0]), ("G?bBf?", [2.5231, 1.4413, 0.5669, 0.4851])],
)
def test_remark_4_bipartite_graphs_that_are_unsignable(graph6, upper_half):
    found = graphdb.analyse(graph6)
    assert (found["is_bipartite"], found.signability) == (1, "none")
    assert not signable_by_trying_all(found.pinv, 1)
    assert found.spectrum.eigenvalues[: len(upper_half)] == pytest.approx(upper_half, abs=5e-5)


def test_remark_4_they_are_the_smallest(catalog):
    assert [row["graph6"] for row in catalog.query("bipartite-unsignable", vertices="..5")] == ["DQo"]
    unimodular = catalog.query("bipartite-unsignable", "integrally-invertible")
    assert [row["graph6"] for row in unimodular] == ["G?bBf?", "G?qvF_"]


@pytest.mark.parametrize("leaves", [1, 2, 5, 30])
def test_example_1_stars(leaves):
    star = graphdb.analyse(f"K1,{leaves}")
    assert (star.signability, Matrix(star.pinv)) == ("both", Matrix(star.graph.adjacency) / leaves)
    assert star.spectrum.eigenvalues == pytest.approx([leaves**0.5, *[0] * (leaves - 1), -(leaves**0.5)])


def test_remarks_5_and_6_on_bipartite_graphs(catalog):
    for row in catalog.query(vertices="..6"):
        found = catalog.get(row["id"])
        eigenvalues = np.array(found.spectrum.eigenvalues)
        assert row["is_bipartite"] == np.allclose(eigenvalues, -eigenvalues[::-1])
        assert row["is_bipartite"] == signable_by_trying_all(found.graph.adjacency, -1)


@given(sizes.flatmap(symmetric).filter(Matrix.det), sizes)
def test_proposition_5_on_any_nonsingular_matrix(b, k):
    bridge = Matrix.vstack(*[eye(b.rows)] * k)
    blocks = BlockMatrix(zeros(bridge.rows), bridge, b)
    assert Matrix(blocks.pseudo_inverse()) * k**2 == joined(-bridge * b * bridge.T, k * bridge, zeros(b.rows))
    roots = [(mu + s * (mu**2 + 4 * k) ** 0.5) / 2 for mu in analyse_matrix(b).spectrum.eigenvalues for s in (1, -1)]
    spectrum = sorted([*roots, *[0] * (b.rows * (k - 1))], reverse=True)
    assert analyse_matrix(blocks.matrix).spectrum.eigenvalues == pytest.approx(spectrum)


def test_proposition_5_needs_a_condition_for_its_negative_signature():
    """The paper claims one for any nonsingular B. A negative diagonal entry of B rules it out."""
    assert analyse_matrix([[0, 1], [1, -1]]).signability == "positive"


def test_fulvene():
    fulvene = graphdb.analyse("ECpo")
    assert (fulvene.determinant, fulvene.negative.signature) == (-1, (1, -1, 1, -1, 1, -1))
    assert (fulvene["lambda_plus"], fulvene["lambda_minus"]) == pytest.approx((0.6180, -0.2541), abs=5e-5)


def test_the_matrix_command(cli):
    found = cli.json("matrix", "-", "--split", 1, stdin=",x,y\nx,0,0.1\ny,1/10,1/3")
    assert found["pinv"] == found["blocks"]["A"]["pinv"] == {"numerators": [[-100, 30], [30, 0]], "denominator": 3}
    assert (found["determinant"], found["signability"], found["vertex_names"]) == ("-1/100", "negative", ["x", "y"])
    assert (found["blocks"]["B"]["pinv"], found["blocks"]["B"]["failed_conditions"]) == (None, ["(I − AA†)K = 0"])
    assert "not compatible: (I − AA†)K = 0 fails" in cli("matrix", "[0 1; 1 2]", "--split", 1).out
    assert "not symmetric" in cli.error("matrix", "[0 1; 2 0]")
    assert "both blocks need a row" in cli.error("matrix", "[0 1; 1 0]", "--split", 2)
