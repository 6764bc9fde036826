#!/usr/bin/python3
"""The stratifiers, maps and Cor-CFD, on NumPy arrays."""

import unittest

import installed  # noqa: F401
import numpy as np
import scipy.stats
from stratopt import sampling

# A normal error passes this about once in 100,000.
SIGMAS = 4.4


class SamplingTest(unittest.TestCase):
    def test_stratifiers_grow_and_beat_iid_points(self):
        errors = {}
        for kind in ("iid", "stratified", "lhs", "sobol"):
            stratifier = sampling.Stratifier(kind, 2, seed=1)
            points = stratifier.points(stratifier.size_at_least(1024))
            np.testing.assert_array_equal(
                points[512:], stratifier.points(512, first=512))
            mean, errors[kind], freedom = stratifier.summarize(points.sum(1))
            self.assertAlmostEqual(mean, 1, delta=errors[kind]
                                   * scipy.stats.t(freedom).isf(5e-6))
        self.assertLess(5 * max(errors[kind] for kind in errors
                                if kind != "iid"), errors["iid"])

    def test_maps_have_their_laws_and_invert(self):
        uniforms = sampling.Stratifier("iid", 2).points(4000)
        tie = [[1, 0.6], [0.6, 1]]
        for tied, correlation in (
                (sampling.independent([scipy.stats.norm(), "normal(0,1)"]), 0),
                (sampling.copula(tie, "normal(0,1)*2"), 0.6),
                (sampling.multivariate_normal([0, 0], tie), 0.6)):
            inputs = tied.apply(uniforms)
            self.assertAlmostEqual(
                np.mean(inputs[:, 0] * inputs[:, 1]), correlation,
                delta=SIGMAS * np.sqrt((1 + correlation ** 2) / 4000))
            np.testing.assert_allclose(tied.invert(inputs), uniforms, atol=1e-9)

    def test_the_pca_map_orders_rows(self):
        rows = sampling.pca_map([[3, 30], [1, 10], [2, 20]])
        self.assertEqual((rows.uniform_count, rows.input_count), (1, 2))
        self.assertEqual(rows.apply([[0.5]]).tolist(), [[2, 20]])

    def test_cor_cfd_finds_a_gradient_within_its_bounds(self):
        rng = np.random.default_rng(0)

        def noisy(x):
            self.assertGreaterEqual(x[1], 0)
            return x[0] ** 2 + 3 * x[1] + rng.normal(0, 0.1)

        slope = sampling.cor_cfd(noisy, [1, 0], pairs=1000,
                                 bounds=[(None, None), (0, None)])
        # The fit's own error is up to as large again.
        np.testing.assert_array_less(abs(slope.value - [2, 3]),
                                     2 * SIGMAS * slope.standard_error)

    def test_bad_arguments_name_their_cause(self):
        normal = sampling.independent("normal(0,1)")
        for call, cause in [
                (lambda: sampling.Stratifier("halton", 1), "halton"),
                (lambda: sampling.Stratifier("iid", 0), "dimension"),
                (lambda: normal.apply([[0.1, 0.2]]), "shape"),
                (lambda: normal.apply([[2]]), "from 0 to 1"),
                (lambda: sampling.copula([[2]], "normal(0,1)"), "correlation"),
                (lambda: sampling.pca_map([[1, np.nan]]), "column 2"),
                (lambda: sampling.cor_cfd(sum, [1], scale=0), "step")]:
            with self.subTest(cause), self.assertRaisesRegex(ValueError, cause):
                call()


if __name__ == "__main__":
    unittest.main()
