import numpy as np
import pytest

from bayesdolphin import demography as d


def share_and_growth(juvenile, adult, pregnancy, maturity):
    """His version I matrix, by its eigenvector."""
    matrix = np.diag([juvenile] * maturity, -1)
    matrix[0, -1], matrix[-1, -1] = pregnancy / 2, adult
    values, vectors = np.linalg.eig(matrix)
    stable = vectors[:, values.real.argmax()].real
    return stable[-1] / stable.sum(), values.real.max()


def test_two_roots_are_both_given():
    roots = d.ReproductiveStructure(0.432, 0.446, 5).solutions(0.7)
    assert len(roots) == 2
    assert roots[0].juvenile < roots[1].juvenile
    for root in roots:
        assert share_and_growth(root.juvenile, 0.7, 0.446, 5) == pytest.approx((0.432, root.growth))


def test_no_root_is_an_answer():
    assert d.ReproductiveStructure(0.432, 0.339, 5).solutions(0.9) == ()


def test_stationary_solutions_are_stationary():
    (root,) = d.ReproductiveStructure(0.561, 0.376, 8).stationary_solutions()
    assert share_and_growth(root.juvenile, root.adult, 0.376, 8) == pytest.approx((0.561, 1))


def test_an_unknown_version_lists_the_choices():
    with pytest.raises(ValueError, match="III"):
        d.ReproductiveStructure(0.5, 0.3, 8, "V")
