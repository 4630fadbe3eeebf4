"""Shows a report: as plain text, and as the command's HTML page in a frame."""

from __future__ import annotations

import html
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ._values import State, Value

if TYPE_CHECKING:
    from ._report import Report, Result, View

MOST_BELIEFS = 10
MOST_STATES = 10

# The page may run no script. It keeps the notebook's origin only so that this can measure it.
FIT_TO_PAGE = (
    "const page = this.contentDocument?.documentElement;"
    "if (page) new ResizeObserver(() => { if (!page.offsetHeight) return;"
    " page.style.overflowY = 'hidden'; this.style.height = page.offsetHeight + 2 + 'px'"
    "}).observe(page)"
)


def printable(text: str) -> str:
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def value_text(value: Value) -> str:
    if isinstance(value, float):
        return "infinity" if value > 0 else "-infinity"
    return str(value).lower() if isinstance(value, bool) else str(value)


def state_text(state: State) -> str:
    return ", ".join(f"{name} = {value_text(value)}" for name, value in state.items())


def hyper_lines(view: View) -> Iterator[str]:
    for posterior in view.hyper[:MOST_BELIEFS]:
        yield f"with probability {posterior.probability}, after {posterior.observation}"
        for state, probability in list(posterior.hidden.items())[:MOST_STATES]:
            yield f"  {probability}  {state_text(state)}"
        if len(posterior.hidden) > MOST_STATES:
            yield f"  and {len(posterior.hidden) - MOST_STATES} more states"
    if len(view.hyper) > MOST_BELIEFS:
        yield f"and {len(view.hyper) - MOST_BELIEFS} more beliefs"


def output_lines(view: View) -> Iterator[str]:
    if view.value is not None:
        yield value_text(view.value)
    yield from hyper_lines(view)
    for measure in view.measures:
        yield f"{measure.name} = {value_text(measure.value)}"
    for epsilon, delta in view.profile.items():
        yield f"delta at epsilon {epsilon} = {value_text(delta)}"
    if view.run:
        yield f"starts with {state_text(view.run.initial) or 'nothing'}"
        if view.run.final:
            yield f"ends with {state_text(view.run.final)}"


def result_text(result: Result) -> str:
    word = result.kind if result.verdict is None else result.verdict.value
    remarks = [state_text(result.sweep), result.scope, result.basis, result.inferred]
    remark = f"  ({'; '.join(filter(None, remarks))})" if any(remarks) else ""
    lines = [f"{word:<6} {result.place.path}:{result.place.line}: {result.name}{remark}"]
    if result.explanation:
        lines.append(result.explanation.rstrip("\n"))
    for view in result.views if result.kind not in ("assert", "check") else ():
        output = list(output_lines(view))
        if output:
            gap = "\n    " if len(output) > 1 else " "
            lines.append(gap.join([f"  {view.observer or 'the run'}:", *output]))
    return printable("\n".join(lines))


def summary(report: Report) -> str:
    counts = Counter(str(result.verdict) for result in report.results)
    text = f"{counts['holds']} hold, {counts['fails']} fail, {counts['undecided']} undecided"
    if report.holds or report.status == 1:
        return text
    if report.status != 0:
        return f"{text}; " + ("there is an error" if report.status == 2 else "not all was settled")
    if counts["holds"] or counts["partial"]:
        return f"{text}; this is only one part of a split"
    return f"{text}; nothing was asserted or checked"


def report_text(report: Report) -> str:
    diagnostics = dict.fromkeys(printable(str(diagnostic)) for diagnostic in report.diagnostics)
    return "\n".join([*diagnostics, *map(result_text, report.results), summary(report)])


def framed(page: str, text: str) -> str:
    """The text is there too, for viewers that drop frames."""
    # Without a base, a link to a line would load the notebook into the frame.
    page = page.replace("<head>", '<head><base href="about:srcdoc">', 1)
    return (
        f'<iframe title="The report of spc" sandbox="allow-same-origin" onload="{FIT_TO_PAGE}" '
        f'style="width:100%;height:30em;border:0" srcdoc="{html.escape(page)}"></iframe>'
        '<details><summary style="display:list-item;cursor:pointer">As text</summary>'
        f"<pre>{html.escape(text)}</pre></details>"
    )
