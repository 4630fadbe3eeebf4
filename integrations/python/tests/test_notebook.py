"""`%%spc` in a real IPython, and the examples of docs/python.md."""

from __future__ import annotations

import doctest
import re
from html.parser import HTMLParser
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

from support import BROKEN, FAILS, HOLDS, ROOT, Case

SHELL = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))


def manual_blocks(language: str) -> list[str]:
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    blocks = re.findall(rf"^```{language}\n(.*?)^```$", page, re.MULTILINE | re.DOTALL)
    assert blocks
    return blocks


def tags_of(markup: str) -> dict[str, dict[str, Any]]:
    tags = {}

    class Reader(HTMLParser):
        def handle_starttag(self, tag: str, attributes: Any) -> None:
            tags[tag] = dict(attributes)

    Reader().feed(markup)
    return tags


class Notebook(Case):
    def setUp(self) -> None:
        super().setUp()
        SHELL.reset()
        self.run_cell("%load_ext spc")

    def run_cell(self, cell: str, succeeds: bool = True) -> Any:
        with capture_output() as captured:
            result = SHELL.run_cell(cell)
        self.assertEqual(result.success, succeeds, captured.stdout + captured.stderr)
        return captured

    def test_a_cell_shows_the_page_and_the_text(self) -> None:
        (output,) = self.run_cell(f"%%spc\n{FAILS}").outputs
        self.assertIn("fails  <stdin>:2: skip [=", output.data["text/plain"])
        frame = tags_of(output.data["text/html"])["iframe"]
        self.assertEqual(frame["sandbox"], "allow-same-origin")
        self.assertIn("0 hold, 1 fail", frame["srcdoc"])
        self.assertLessEqual({"svg", "base"}, set(tags_of(frame["srcdoc"])))

    def test_the_source_stays_text(self) -> None:
        label = '\\"></iframe></pre><script>alert(1)</script>'
        (output,) = self.run_cell(f'%%spc\nprint "{label}": 1;').outputs
        tags = tags_of(output.data["text/html"])
        self.assertEqual(set(tags), {"iframe", "details", "summary", "pre"})
        self.assertNotIn("script", tags_of(tags["iframe"]["srcdoc"]))

    def test_options_and_variables(self) -> None:
        self.run_cell("A, weights = 0.5, [1, 10]")
        self.run_cell(
            "%%spc -i A -i T=weights -DB=2**2 --sweep P={1,3} --only 'the sum' -j 2 -q -o A\n"
            "const A = 0; const T = 0; const B = 0; const P = 0;\n"
            'print "the sum": A + T[1] + B + P; check false;'
        )
        self.assertEqual([result.value for result in SHELL.user_ns["A"]], [15.5, 17.5])

    def test_a_part_of_a_split_does_not_pass(self) -> None:
        self.run_cell(f"%%spc --split 1/2 -o report\n{HOLDS} assert skip [= {{ reveal h }};")
        self.run_cell("assert report", succeeds=False)

    def test_an_error_stops_the_notebook_and_leaves_no_old_pass(self) -> None:
        self.run_cell("gap = [1, None]")
        for line, source, message in [
            ("", BROKEN, "<stdin>:2:38: error"),
            ("--strict=all", "print 1;", "only prints"),
            ("--timeout soon", HOLDS, "--timeout takes"),
            ("--format text", HOLDS, "unrecognized arguments"),
            ("-i absent", HOLDS, "no variable 'absent'"),
            ("-i gap", HOLDS, "gap[1] is not a number"),
            ("-i gap -D gap=1", HOLDS, "'gap' is set twice"),
            ("--only 'open", HOLDS, "No closing quotation"),
        ]:
            with self.subTest(line):
                self.run_cell(f"%%spc -o report\n{HOLDS}")
                self.assertTrue(SHELL.user_ns["report"])
                captured = self.run_cell(f"%%spc -o report {line}\n{source}", succeeds=False)
                self.assertIn(message, captured.stderr)
                self.assertFalse(SHELL.user_ns.get("report"))

    def test_a_report_from_check_has_a_page_if_asked(self) -> None:
        for html, kinds in [(False, {"text/plain"}), (True, {"text/plain", "text/html"})]:
            cell = f"import spc; display(spc.check({HOLDS!r}, html={html}))"
            self.assertEqual(set(self.run_cell(cell).outputs[0].data), kinds)

    def test_the_cells_in_the_manual(self) -> None:
        for cell in manual_blocks("ipython"):
            self.run_cell(cell)

    def test_the_sessions_in_the_manual(self) -> None:
        text = "\n".join(manual_blocks("pycon"))
        session = doctest.DocTestParser().get_doctest(text, {}, "docs/python.md", None, 0)
        self.assertEqual(doctest.DocTestRunner(verbose=False).run(session).failed, 0)
