"""Constants, tables and sweeps from plain Python."""

from __future__ import annotations

import itertools
import math
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import spc
from support import Case, printed, report_of

CHANNEL = "import std.noise; const C = 0; hid x: 0..0; print bayes({ IdealChannel(C, x) });"


class Constants(Case):
    def test_numbers(self) -> None:
        for value, wanted in [
            (-3, Fraction(-3)),
            (0.1, Fraction(1, 10)),
            (-1e-9, Fraction(-1, 10**9)),
            (1e22, Fraction(10**22)),
            (0.1 + 0.2, Fraction("0.30000000000000004")),
            (1e23, Fraction(10**23)),
            (-0.0, Fraction(0)),
            (2**-40, Fraction(1, 2**40)),
            (2**-40 - 1, Fraction(1, 2**40) - 1),
            (2.0**64, Fraction(2**64)),
            (Fraction(-1, 3), Fraction(-1, 3)),
            (Decimal("1.5E+3"), Fraction(1500)),
            (True, True),
            ("green", "green"),
            (spc.Expression("2**7 - 1"), Fraction(127)),
        ]:
            with self.subTest(value):
                self.assert_same(printed("N", N=value), wanted)

    def test_a_power_of_two_is_not_rounded_into_a_pass(self) -> None:
        self.assertTrue(spc.check("const E = 0; check 2**-40 > E;", constants={"E": 2**-40}).fails)

    def test_tables(self) -> None:
        self.assertEqual(printed("T[2]", T=range(5, 9)), 7)
        self.assertEqual(printed("T[1][0]", T=[(1, 2), [0.25, 4]]), Fraction(1, 4))

    def test_rows_are_not_rescaled(self) -> None:
        self.assertEqual(spc.check(CHANNEL, constants={"C": [[Fraction(1, 3)] * 3]})[0].value, 1)
        with self.assertRaisesRegex(spc.Error, "add up"):
            spc.check(CHANNEL, constants={"C": [[1 / 3] * 3]})

    def test_large_tables(self) -> None:
        # The first row and column look like labels, and the cells like grouped thousands.
        cells: list[Any] = [1.234, -1e-7, 1e22, Fraction(1, 3), True, Decimal("1E+3"), 234]
        table = [list(range(8))] + [[i, *cells] for i in range(1, 5000)]
        total = 28 + sum(range(5000)) + 4999 * sum(Fraction(str(c * 1)) for c in cells)
        self.assertEqual(printed("sum(sum(T[i]) for i in 0..len(T)-1)", T=table), total)
        self.assertEqual(printed("T[1][4999][0] + len(T)", T=[table, table]), 5001)
        self.assertEqual(printed("T[0][39999]", T=[range(40000)]), 39999)
        self.assertEqual(printed("T[29999][0]", T=[[1.234]] * 30000), Fraction(1234, 1000))

    def test_bad_values_are_named(self) -> None:
        endless: list[Any] = []
        endless.append(endless)
        for value, message in [
            (math.nan, "T is nan, which is not a finite"),
            ([[1, 2], [3, -math.inf]], r"T\[1\]\[1\] is -inf"),
            (Decimal("NaN"), "not a finite"),
            ([[1, 2], [3]], r"ragged: T\[1\] has the shape \(1,\), but T\[0\] has \(2,\)"),
            ([1, [2]], "ragged"),
            ([[]], r"T\[0\] is empty"),
            ([1, "2"], r"T\[1\] is not a number: it is the str '2'"),
            (None, "not a number"),
            (1j, "not a number"),
            ({1, 2}, "not a number"),
            ({0: 1}, "not a number"),
            (b"12", "not a number"),
            (endless, "dimensions"),
            ("1 + 1", "not the name of a symbol"),
            ('table("t.csv")', "not the name of a symbol"),
            ("red\n", "not the name of a symbol"),
            (range(40000), "the one row of a matrix"),
            (spc.Expression("1+" * 70000), "128 KiB"),
        ]:
            with self.subTest(message), self.assertRaisesRegex((TypeError, ValueError), message):
                printed("1", T=value)

    def test_names(self) -> None:
        self.assertEqual(printed("ε₁' + 1", **{"ε₁'": 2}), 3)
        for name in ("N=1", "--help", "", "a b"):
            with self.assertRaisesRegex(ValueError, "is not a name"):
                spc.check("print 1;", constants={name: 1})
        with self.assertRaisesRegex(spc.Error, "names no constant"):
            spc.check("print 1;", constants={"N": 1})
        pairs: Any = [("N", 1)]
        self.assertRaisesRegex(TypeError, "takes a dict", spc.check, "print 1;", constants=pairs)

    def test_no_file_holds_with_a_misspelt_constant(self) -> None:
        # The first is so large that it is checked before the second is read.
        Path("a.sp").write_text("const N = 1; hid a[400000]: bool; check N = 1;")
        Path("b.sp").write_text("const N = 1; check N = 1;")
        report = report_of(Path(), constants={"n": 2})
        self.assertTrue(report.results)
        self.assertFalse(report or any(report.files))


class Sweeps(Case):
    def test_each_run_has_its_verdict(self) -> None:
        report = spc.check("const N = 0; check N < 2;", sweep={"N": (n for n in (2, 1))})
        self.assertFalse(report)
        self.assertEqual([(f.sweep["N"], f.holds) for f in report.files], [(2, False), (1, True)])
        self.assertEqual([(r["N"], r["verdict"]) for r in report.rows()],
                         [(2, "fails"), (1, "holds")])

    def test_runs_come_in_the_order_given(self) -> None:
        source = "type Colour = {red, green}; const A = 0; const B = 0; const C = 0; print A;"
        numbers = [Fraction(1, 3), -1, Decimal("1E+3"), 0.25, 2**-40]
        sweep = {"A": numbers, "B": [True, False], "C": ["red", "green"]}
        runs = [tuple(file.sweep.values()) for file in spc.check(source, sweep=sweep).files]
        self.assertEqual(runs, list(itertools.product(numbers, [True, False], ["red", "green"])))
        report = spc.check(source, sweep={"B": spc.Expression("1..2"), "A": [0.2, 0.1]})
        self.assertEqual([row["value"] for row in report.rows()], [0.2, 0.1, 0.2, 0.1])

    def test_kinds_of_value(self) -> None:
        source = "type Colour = {red, green}; const V = 0; print V;"
        for values, wanted in [
            ([0.1, Fraction(1, 3)], [Fraction(1, 10), Fraction(1, 3)]),
            ([False, True], [False, True]),
            (["green"], ["green"]),
            (spc.Expression("0..1:1/2"), [0, Fraction(1, 2), 1]),
        ]:
            report = spc.check(source, sweep={"V": values})
            self.assertEqual([result.sweep["V"] for result in report], wanted)
            self.assertEqual([result.value for result in report], wanted)

    def test_bad_sweeps(self) -> None:
        for values in [[], "1..3", 3, [[1]], ["1..3"], [math.nan], range(10**12), [1, 1.0]]:
            with self.assertRaisesRegex((TypeError, ValueError), "sweep of N"):
                spc.check("const N = 0; print N;", sweep={"N": values})

    def test_rows(self) -> None:
        source = 'const line = 0; const P = 0; print "p": line * P; print ln(2);'
        exact, inexact = spc.check(source, sweep={"line": [1], "P": [Fraction(1, 3)]}).rows()
        self.assertEqual(exact, {
            "file": "<stdin>", "sweep.line": 1, "P": 1 / 3, "line": 1, "kind": "print", "name": "p",
            "observer": "outsider", "verdict": None, "measure": None, "value": 1 / 3,
            "exact": Fraction(1, 3), "lower": 1 / 3, "upper": math.nextafter(1 / 3, 1),
            "closed_form": None,
        })
        self.assertEqual((inexact["exact"], inexact["closed_form"]), (None, "ln(2)"))
        self.assertAlmostEqual(inexact["value"], math.log(2))

    def test_a_run_that_meets_a_limit_has_a_row(self) -> None:
        source = "const N = 0; hid a[N]: bool; check N > 0;"
        with self.assertWarnsRegex(spc.SpcWarning, "too large"):
            rows = spc.check(source, sweep={"N": [1, 10**7]}).rows()
        self.assertEqual([(row["N"], row["verdict"]) for row in rows],
                         [(1, "holds"), (10**7, "undecided")])
