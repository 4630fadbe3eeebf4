// What the playground links into spc. The page needs the HTML report to show and the JSON one to
// mark lines, and should not check twice. So this takes the place of the HTML format: if
// SPC_JSON_FIRST is set, the output is the JSON report, a NUL, and then the page.
//
// That JSON has no more of a table or a run than the page draws.
#include <stdio.h>
#include <stdlib.h>

#include "cli/lsp/lsp.h"
#include "cli/report/report.h"

_Static_assert(sizeof(long) == 8, "spc gives wrong answers unless long has 64 bits");

// The language server needs processes, so rules.mk leaves it out.
ExitStatus serve_editor(const Options *options, const ReportOptions *report_options) {
    (void)options;
    (void)report_options;
    fputs("spc: error: --lsp is not in the WebAssembly build\n", stderr);
    return STATUS_ERROR;
}

// That of cli/report/html.c, which rules.mk renames.
extern const ReportFormat plain_html_format;

// A report has room for the draft of one format.
typedef struct {
    void *json, *html;
} Drafts;

// With no unit, it finishes the report.
static void advance(Report *report, const ReportFormat *format, void **draft, const Unit *unit) {
    void *drafts = report->draft;
    report->draft = *draft;
    if (unit)
        format->add(report, unit);
    else
        format->finish(report);
    *draft = report->draft;
    report->draft = drafts;
}

// JSON is printed as it comes and HTML only at the end, so the two never mix.
static void advance_both(Report *report, const Unit *unit) {
    Drafts *drafts = DRAFT(report, Drafts);
    if (getenv("SPC_JSON_FIRST")) {
        advance(report, &json_format, &drafts->json, unit);
        if (!unit) putchar('\0');
    }
    advance(report, &plain_html_format, &drafts->html, unit);
}

static void finish_both(Report *report) {
    advance_both(report, NULL);
}

const ReportFormat html_format = {advance_both, finish_both};
