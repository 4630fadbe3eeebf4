// What the playground links into spc. One check must give the page a report to show, and problems
// and marks for the editor. So this takes the place of the HTML format. If SPC_PLAYGROUND is set,
// the output has three parts, with a NUL between them: the JSON report, a row "LINE WORD" for each
// mark, and the HTML.
#include <stdio.h>
#include <stdlib.h>

#include "cli/lsp/lsp.h"
#include "cli/report/report.h"
#include "cli/report/wording.h"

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
    Text marks;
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

// The same as in the listing of the HTML report, which may be cut.
static void add_marks(Text *marks, const Unit *unit, const Result *result) {
    text_printf(marks, "%zu %s\n", span_start(result->directive->span).line, result_word(result));
    const Blames blames = blames_of(unit->arena, result);
    for (size_t i = 0; i < blames.count; i++) {
        const Span place = user_place(blames.items[i].span, blames.items[i].call);
        if (place.source == unit->source)
            text_printf(marks, "%zu %s\n", span_start(place).line, blame_word(blames.items[i]));
    }
}

// JSON is printed as it comes and the rest only at the end, so the parts never mix.
static void advance_all(Report *report, const Unit *unit) {
    Drafts *drafts = DRAFT(report, Drafts);
    if (getenv("SPC_PLAYGROUND")) {
        advance(report, &json_format, &drafts->json, unit);
        drafts->marks.arena = report->arena;
        for (size_t i = 0; unit && i < unit->results.count; i++)
            add_marks(&drafts->marks, unit, &unit->results.items[i]);
        if (!unit) printf("%c%s%c", '\0', text_string(&drafts->marks), '\0');
    }
    advance(report, &plain_html_format, &drafts->html, unit);
}

static void finish_all(Report *report) {
    advance_all(report, NULL);
}

const ReportFormat html_format = {advance_all, finish_all};
