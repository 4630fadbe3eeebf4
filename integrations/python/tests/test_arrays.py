"""Constants from numpy and pandas, and rows for pandas."""

from fractions import Fraction

import numpy
import pandas

import spc
from support import Case, printed


class Arrays(Case):
    def test_scalars(self) -> None:
        for value, wanted in [
            (numpy.uint64(2**64 - 1), Fraction(2**64 - 1)),
            (numpy.float64(0.1), Fraction(1, 10)),
            (numpy.float32(0.1), Fraction(1, 10)),
            (numpy.float32(2**31), Fraction(2**31)),
            (numpy.float32(2**-20), Fraction(1, 2**20)),
            (numpy.float16(2), Fraction(2)),
            (numpy.bool_(True), True),
            (numpy.array(0.5), Fraction(1, 2)),
            (numpy.str_("red"), "red"),
        ]:
            with self.subTest(repr(value)):
                self.assert_same(printed("N", N=value), wanted)

    def test_tables(self) -> None:
        rows = [[0.5, 0.1], [0.3, 0.7]]
        for table in [
            numpy.array(rows),
            numpy.array(rows, dtype="float32"),
            numpy.array(rows, dtype=object),
            numpy.array(rows).view(numpy.matrix),
            pandas.DataFrame(rows, index=["b", "a"], columns=["x", "x"], dtype="float32"),
        ]:
            with self.subTest(repr(table)):
                self.assertEqual(printed("T[0][1]", T=table), Fraction(1, 10))
        self.assertEqual(printed("T[0]", T=pandas.Series([5, 6], index=[1, 0])), 5)
        self.assertEqual(printed("sum(T[299])", T=numpy.eye(300, dtype=bool)), 1)

    def test_columns_keep_their_own_types(self) -> None:
        frame = pandas.DataFrame({"n": [2**62 + 1], "p": [0.5], "b": [True]})
        self.assertEqual(printed("sum(T[0])", T=frame), 2**62 + Fraction(5, 2))

    def test_gaps_and_other_things_are_refused(self) -> None:
        for table in [
            numpy.array([1, numpy.nan], dtype="float32"),
            numpy.ma.array([1, 2], mask=[False, True]),
            numpy.array([1, numpy.timedelta64(1, "ns")], dtype=object),
            pandas.Series([1, None], dtype="Int64"),
            pandas.DataFrame({"town": [1, "York"]}),
        ]:
            with self.subTest(repr(table)):
                self.assertRaisesRegex((TypeError, ValueError), r"T\[1\]", printed, "1", T=table)

    def test_a_sweep_makes_a_frame(self) -> None:
        sweep = {"N": numpy.arange(1, 3), "P": pandas.Series([0.1, 0.2], dtype="float32")}
        report = spc.check("const N = 0; const P = 0; print N * P; check N < 2;", sweep=sweep)
        frame = pandas.DataFrame(report.rows())
        self.assertEqual([frame[key].dtype.kind for key in ("N", "P", "value")], ["i", "f", "f"])
        table = frame[frame.kind == "print"].pivot(index="N", columns="P", values="value")
        self.assertEqual(table.to_dict(), {0.1: {1: 0.1, 2: 0.2}, 0.2: {1: 0.2, 2: 0.4}})
        self.assertEqual(list(frame[frame.verdict == "fails"].N), [2, 2])

    def test_an_inexact_value_compares_with_numpy(self) -> None:
        value = printed("ln(2)")
        self.assertTrue(value < numpy.int64(1) and value > numpy.float32(0.5))
