"""Values and evidence, as they are read from a report."""

from __future__ import annotations

import math
import operator
from decimal import Decimal
from fractions import Fraction
from typing import Any

import spc
from support import FAILS, Case, printed

MAC = """
const Q = 2**61 - 1;
agent Eve;
vis ok: bool;
proc Forge {
  hid key: 0..Q-1;
  vis{Eve} guess: 0..Q-1;
  trusted { ok := guess = key }
}
"""


class Values(Case):
    def test_each_kind_of_exact_value(self) -> None:
        self.assert_same(printed("-2/6"), Fraction(-1, 3))
        self.assert_same(printed("log2(8)"), Fraction(3))
        self.assert_same(printed("1 = 2"), False)
        self.assert_same(printed("green"), "green")
        self.assert_same(printed("epsilon({ reveal h })"), math.inf)

    def test_huge_numbers(self) -> None:
        value = printed("-(3**30000) / 2**40000")
        self.assertIsInstance(value, Fraction)
        self.assertTrue(value == Fraction(-(3**30000), 2**40000))
        self.assertEqual((len(str(value)), repr(value)[:10]), (26358, "Fraction(-"))
        self.assertTrue(printed("N + 1", N=7**20000) == 7**20000 + 1)
        report = spc.check("hid x: 0..2**20000; run { x := 2**20000 }; print 10**5000;")
        self.assertTrue(report.rows()[0]["exact"] == 2**20000)
        self.assertIn("1" + "0" * 5000, repr(report))
        self.assertIn("Fraction(3980", repr(report[0].view))

    def test_irrational_values_lie_within_their_bounds(self) -> None:
        for expression, truth in [
            ("ln(2)", Decimal(2).ln()),
            ("-1000000 * ln(3)", -1000000 * Decimal(3).ln()),
            ("ln(1 + 1/10**9)", Decimal("1.000000001").ln()),
        ]:
            value = printed(expression)
            self.assertEqual(value.kind, "irrational")
            self.assertTrue(value.lower < truth < value.upper)
            self.assertLess(value.upper - value.lower, abs(truth) / 10**12)
            self.assertNotEqual(value, value.estimate)
        self.assertEqual(printed("ln(2)").closed_form, "ln(2)")

    def test_an_enclosure_compares_only_where_it_is_sure(self) -> None:
        value = printed("exp(1)")
        self.assertEqual(value.kind, "enclosure")
        self.assertAlmostEqual(float(value), math.e)
        self.assertRaises(TypeError, Fraction, value)
        comparisons = [operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne]
        inside = (Fraction(value.lower) + Fraction(value.upper)) / 2
        for compare in comparisons:
            for number in list[Any]([2, 2.8, Fraction(27, 10)]):
                self.assertIs(compare(value, number), compare(math.e, number))
            self.assertRaises(ValueError, compare, value, inside)

    def test_the_same_bounds_do_not_make_numbers_equal(self) -> None:
        self.assertRaises(ValueError, operator.eq, printed("exp(1)"), printed("exp(1) + 1/10**40"))
        self.assertEqual(len({printed("ln(2)"), printed("ln(4) / 2")}), 1)
        self.assertNotEqual(printed("ln(2)"), printed("exp(1)"))

    def test_a_long_sum_of_logarithms_may_be_rational(self) -> None:
        zero = printed("sum(log2(i * (i + 1)) - log2(i) - log2(i + 1) for i in 1..3000)")
        self.assertRaises(ValueError, operator.ne, zero, 0)

    def test_a_bound_is_no_value(self) -> None:
        report = spc.check(MAC + "check prob(Forge, ok) <= 2**-40 for cheating(Eve);")
        value: Any = report[0].view.measure("prob(Forge, ok)")
        self.assertEqual((value.kind, value.upper), ("bound", Fraction(1, 2**61 - 1)))
        self.assertTrue(value <= value.upper)
        self.assertRaises(ValueError, float, value)
        self.assertRaises(ValueError, bool, value)
        self.assertRaises(ValueError, operator.eq, value, value.upper)
        row = report.rows()[1]
        self.assertTrue(math.isnan(row["value"]) and row["exact"] is None)
        self.assertGreaterEqual(row["upper"], value.upper)

    def test_distances(self) -> None:
        bounded = spc.check(MAC + "assert { ok := false } [= Forge within 1/9 for cheating(Eve);")
        bound = bounded[0].view.distance
        assert isinstance(bound, spc.Inexact)
        self.assertEqual((bound.lower, bound.upper), (0, Fraction(1, 2**61 - 1)))
        source = "hid h: bool; assert skip [= { reveal h (+ 3/4) not h } within 1/9;"
        exact = spc.check(source, engine="explicit")
        self.assert_same(exact[0].view.distance, Fraction(1, 4))

    def test_an_undecided_print_has_no_value(self) -> None:
        result = spc.check("hid h: bool; print bayes({ while h do skip od });")[0]
        self.assertRaisesRegex(ValueError, "no value: .*loop", lambda: result.value)

    def test_a_hyper(self) -> None:
        view = spc.check("hid h: {1/2, 1, 2}; show { reveal h = 2 };")[0].view
        beliefs = {
            posterior.probability: {state["h"]: p for state, p in posterior.hidden.items()}
            for posterior in view.hyper
        }
        half = Fraction(1, 2)
        self.assertEqual(beliefs, {Fraction(2, 3): {half: half, 1: half}, Fraction(1, 3): {2: 1}})
        self.assert_same(view.measure("bayes"), Fraction(2, 3))

    def test_a_counterexample(self) -> None:
        example = spc.check(FAILS)[0].counterexample
        assert example
        self.assert_same(example.specification, Fraction(1, 2))
        self.assert_same(example.implementation, Fraction(1))
        self.assertEqual([case.initial for case in example.cases], [{"h": False}, {"h": True}])
        self.assertEqual([o.place.column for o in example.observations if o.culprit], [31])

    def test_the_bounds_of_a_counterexample_face_apart(self) -> None:
        source = "hid h: 0..2**61-2; proc P { hid r: 0..2**61-2; reveal r, h * r mod (2**61-1) }"
        for claim, leakier, safer in [
            ("skip [= P", "implementation", "specification"),
            ("P = skip", "specification", "implementation"),
        ]:
            example = spc.check(f"{source} assert {claim};")[0].counterexample
            self.assertTrue(getattr(example, leakier) > Fraction(1, 2))
            self.assertTrue(getattr(example, safer) <= Fraction(1, 2))
            self.assertEqual(getattr(example, leakier).upper, math.inf)

    def test_an_exploit_that_may_not_be_the_best(self) -> None:
        source = "const Q = 2**61 - 1; agent Eve; vis x: 0..Q-1; proc P { vis{Eve} e: 0..Q-1 := 0;"
        source += "trusted { x := e } } assert { trusted { x := 0 } } [= P for cheating(Eve);"
        exploit = spc.check(source)[0].view.exploit
        assert exploit and isinstance(exploit.wins, spc.Inexact)
        self.assertEqual((exploit.wins.kind, exploit.wins.lower), ("bound", 1))
        self.assertTrue(any(deed.lie for deed in exploit.run))

    def test_a_profile_and_neighbours(self) -> None:
        report = spc.check("""
            hid h: bool;
            proc P { reveal h (+ 3/4) not h }
            show P, { h := not h };
            check epsilon(P) < 1;""")
        self.assert_same(report[0].view.profile[Decimal(0)], Fraction(1, 2))
        (neighbours,) = report[1].view.neighbours
        self.assertEqual(sorted(neighbours.likelihoods), [Fraction(1, 4), Fraction(3, 4)])
