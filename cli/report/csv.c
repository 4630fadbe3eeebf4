// `--format csv`: a row for each verdict, value and error, as RFC 4180 has it.
//
// A spreadsheet guesses what each field is. So a fraction is written as a decimal, and again as two
// integers, and text that could pass for a formula, a number or a date gets an apostrophe before
// it.
#include "cli/report/report.h"
#include "cli/report/wording.h"
#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { DIGITS = 15 };

typedef struct {
    Text text;
    StringVector axes;
    const Unit *unit;
} Sheet;

typedef struct {
    size_t line;
    const char *kind, *name, *observer, *verdict, *measure;
    const Figure *figure;
} Line;

static bool could_be_misread(const char *text) {
    static const char *const words[] = {"jan", "feb", "mar", "apr", "may", "jun",
                                        "jul", "aug", "sep", "oct", "nov", "dec"};
    size_t letters = 0;
    while (isalpha((unsigned char)text[letters])) letters++;
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (!strncasecmp(text, words[i], 3) && text[letters] &&
            !text[letters + strspn(text + letters, "0123456789 ,./-:")])
            return true;
    return !strcasecmp(text, "true") || !strcasecmp(text, "false") ||
           (*text && strchr("=+-@0123456789 ($%#'", *text)) ||
           (*text == '.' && isdigit((unsigned char)text[1]));
}

static void add_text(Sheet *sheet, const char *string) {
    string = string_printable(sheet->text.arena, string ? string : "");
    if (*string) text_add(&sheet->text, could_be_misread(string) ? "\"'" : "\"");
    for (const char *at = string; *at; at++)
        text_append(&sheet->text, *at == '"' ? "\"\"" : at, *at == '"' ? 2 : 1);
    text_add(&sheet->text, *string ? "\"," : ",");
}

static const char *number(Arena *arena, Rat value) {
    return rat_is_integer(value) && int_is_small(value.num) ? rat_string(arena, value)
                                                            : decimal_string(arena, value, DIGITS);
}

static void add_swept(Sheet *sheet, const char *axis) {
    for (size_t i = 0; i < sheet->unit->swept.count; i++) {
        const SweptValue *value = &sheet->unit->swept.items[i];
        if (strcmp(value->name, axis) != 0) continue;
        if (value->is_number)
            text_printf(&sheet->text, "%s,", number(sheet->text.arena, value->value));
        else
            add_text(sheet, value->text);
        return;
    }
    text_add(&sheet->text, ",");
}

static void add_line(Sheet *sheet, Line line) {
    Arena *arena = sheet->text.arena;
    const Figure *figure = line.figure;
    add_text(sheet, sheet->unit->path);
    for (size_t i = 0; i < sheet->axes.count; i++) add_swept(sheet, sheet->axes.items[i]);
    text_printf(&sheet->text, "%zu,%s,", line.line, line.kind);
    add_text(sheet, line.name);
    add_text(sheet, line.observer);
    text_printf(&sheet->text, "%s,", line.verdict ? line.verdict : "");
    add_text(sheet, line.measure);
    if (figure && figure->is_finite_number)
        text_printf(&sheet->text, "%s,", number(arena, figure->near));
    else
        add_text(sheet, figure ? figure->text : NULL);
    const bool is_rational = figure && figure->is_finite_number && figure->exact;
    text_printf(&sheet->text, "%s,%s,", is_rational ? int_string(arena, figure->near.num) : "",
                is_rational ? int_string(arena, figure->near.den) : "");
    add_text(sheet, figure ? figure->closed_form : NULL);
    sheet->text.length--;
    text_add(&sheet->text, "\r\n");
}

static void add_result(Sheet *sheet, const Result *result) {
    Arena *arena = sheet->text.arena;
    const Directive *directive = result->directive;
    Line line = {span_start(directive->span).line, directive_word(directive),
                 obligation_name(arena, directive), .figure = NULL};
    if (directive->kind < DIRECTIVE_SHOW) {
        Text observers = {.arena = arena};
        for (size_t i = 0; i < directive->observers.count; i++)
            text_join(&observers, "; ", directive->observers.items[i].name);
        add_line(sheet, (Line){line.line, line.kind, line.name, text_string(&observers),
                               verdict_name(result->verdict), NULL, NULL});
        return;
    }
    for (size_t i = 0; i < result->view_count; i++) {
        const View *view = &result->views[i];
        line.observer = view_observer(result, i)->name;
        line.verdict = view->verdict == VERDICT_HOLDS ? NULL : verdict_name(view->verdict);
        for (size_t m = 0; m < view->measures.count; m++)
            add_line(sheet, (Line){line.line, line.kind, line.name, line.observer, NULL,
                                   measure_name((MeasureKind)m), &view->measures.items[m]});
        line.figure = view->value.text ? &view->value : NULL;
        if (!view->measures.count) add_line(sheet, line);
    }
}

static void add_unit(Sheet *sheet, const Unit *unit) {
    sheet->unit = unit;
    for (size_t i = 0; i < unit->diagnostics.list.count; i++) {
        const Diagnostic *diagnostic = unit->diagnostics.list.items[i];
        if (diagnostic->severity == SEVERITY_WARNING) continue;
        const bool is_here = diagnostic->span.source && diagnostic->span.source == unit->source;
        add_line(sheet, (Line){is_here ? span_start(diagnostic->span).line : 0, "error",
                               diagnostic->message, NULL,
                               diagnostic->severity == SEVERITY_ERROR ? "error" : "undecided", NULL,
                               NULL});
    }
    for (size_t r = 0; r < unit->results.count; r++) add_result(sheet, &unit->results.items[r]);
}

void print_csv(const Report *report) {
    Sheet sheet = {.text.arena = arena_new()};
    StringSet named = {0};
    text_add(&sheet.text, "file,");
    for (size_t u = 0; u < report->units.count; u++)
        for (size_t i = 0; i < report->units.items[u]->swept.count; i++) {
            const char *name = report->units.items[u]->swept.items[i].name;
            if (string_set_add(sheet.text.arena, &named, name, strlen(name)) < sheet.axes.count)
                continue;
            PUSH(sheet.text.arena, sheet.axes, name);
            text_printf(&sheet.text, "%s,", name);
        }
    text_add(&sheet.text,
             "line,kind,name,observer,verdict,measure,value,numerator,denominator,closed_form\r\n");
    add_unit(&sheet, &report->general);
    for (size_t u = 0; u < report->units.count; u++) add_unit(&sheet, report->units.items[u]);
    // Without the mark, Excel reads other characters than ASCII in a local code page.
    const char *all = text_string(&sheet.text);
    printf("%s%s", string_width(all) < sheet.text.length ? "\xef\xbb\xbf" : "", all);
    arena_free(sheet.text.arena);
}
