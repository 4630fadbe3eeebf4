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

// The rows of one unit. The columns of the swept constants go in at the end, when all are known.
typedef struct {
    const char *path;
    VECTOR(SweptValue) swept;
    StringVector rows; // from `line` on
} Rows;

typedef struct {
    VECTOR(Rows) units;
    StringSet axes;
} CsvDraft;

typedef struct {
    Text text;    // of the row at hand
    Arena *arena; // for those that are done
    Rows rows;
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

static void add_text(Text *text, const char *string) {
    string = string_printable(text->arena, string ? string : "");
    if (*string) text_add(text, could_be_misread(string) ? "\"'" : "\"");
    for (const char *at = string; *at; at++)
        text_append(text, *at == '"' ? "\"\"" : at, *at == '"' ? 2 : 1);
    text_add(text, *string ? "\"," : ",");
}

static const char *number(Arena *arena, Rat value) {
    return rat_is_integer(value) && int_is_small(value.num) ? rat_string(arena, value)
                                                            : decimal_string(arena, value, DIGITS);
}

static void add_swept(Text *text, const Rows *rows, const char *axis) {
    for (size_t i = 0; i < rows->swept.count; i++) {
        const SweptValue *value = &rows->swept.items[i];
        if (strcmp(value->name, axis) != 0) continue;
        if (value->is_number)
            text_printf(text, "%s,", number(text->arena, value->value));
        else
            add_text(text, value->text);
        return;
    }
    text_add(text, ",");
}

static void add_line(Sheet *sheet, Line line) {
    Arena *arena = sheet->text.arena;
    const Figure *figure = line.figure;
    sheet->text.length = 0;
    text_printf(&sheet->text, "%zu,%s,", line.line, line.kind);
    add_text(&sheet->text, line.name);
    add_text(&sheet->text, line.observer);
    text_printf(&sheet->text, "%s,", line.verdict ? line.verdict : "");
    add_text(&sheet->text, line.measure);
    if (figure && figure->is_finite_number)
        text_printf(&sheet->text, "%s,", number(arena, figure->near));
    else
        add_text(&sheet->text, figure ? figure->text : NULL);
    const bool is_rational = figure && figure->is_finite_number && figure->exact;
    text_printf(&sheet->text, "%s,%s,", is_rational ? int_string(arena, figure->near.num) : "",
                is_rational ? int_string(arena, figure->near.den) : "");
    add_text(&sheet->text, !figure         ? NULL
                           : figure->lower ? enclosure_words(arena, *figure)
                                           : figure->closed_form);
    sheet->text.length--;
    text_add(&sheet->text, "\r\n");
    PUSH(sheet->arena, sheet->rows.rows, string_copy(sheet->arena, text_string(&sheet->text)));
}

// A run has a row for each variable at its end.
static void add_end(Sheet *sheet, Line line, const Module *module, State end) {
    for (size_t i = 0; i < end.count; i++) {
        const Domain *domain = end.items[i].cell->domain;
        const Figure figure = {setting_value(sheet->text.arena, module, end.items[i]), NULL, true,
                               domain->sort == SORT_NUMBER && !domain->lexicon, end.items[i].value};
        line.measure = end.items[i].cell->name;
        line.figure = &figure;
        add_line(sheet, line);
    }
}

static void add_result(Sheet *sheet, const Module *module, const Result *result) {
    Arena *arena = sheet->text.arena;
    const Directive *directive = result->directive;
    Line line = {span_start(directive->span).line, directive_word(directive),
                 obligation_name(arena, directive), .figure = NULL};
    if (!directive_is_output(directive)) {
        Text observers = {.arena = arena};
        for (size_t i = 0; i < directive->observers.count; i++)
            text_join(&observers, "; ", directive->observers.items[i].name);
        const bool is_partial = directive->split.count && result->verdict == VERDICT_HOLDS;
        add_line(sheet, (Line){line.line, line.kind, line.name, text_string(&observers),
                               is_partial ? "partial" : verdict_name(result->verdict), NULL, NULL});
        return;
    }
    for (size_t i = 0; i < result->observer_count; i++) {
        const Judgement *judgement = &result->judgements[i];
        line.observer = directive->observers.count ? result_observer(result, i)->name : NULL;
        line.verdict =
            judgement->verdict == VERDICT_HOLDS ? NULL : verdict_name(judgement->verdict);
        for (size_t m = 0; m < judgement->measures.count; m++)
            add_line(sheet, (Line){line.line, line.kind, line.name, line.observer, NULL,
                                   measure_name(shown_measure(m)), &judgement->measures.items[m]});
        for (size_t p = 0; judgement->profile && p < judgement->profile->count; p++) {
            const ProfilePoint *point = &judgement->profile->items[p];
            add_line(sheet, (Line){line.line, line.kind, line.name, line.observer, NULL,
                                   string_format(arena, "delta at epsilon %s",
                                                 number(arena, point->epsilon)),
                                   &point->delta});
        }
        line.figure = judgement->value.text ? &judgement->value : NULL;
        if (judgement->journal && judgement->journal->end.count)
            add_end(sheet, line, module, judgement->journal->end);
        else if (!judgement->measures.count && !judgement->profile)
            add_line(sheet, line);
    }
}

static void add_lines(Sheet *sheet, const Unit *unit) {
    for (size_t i = 0; i < unit->diagnostics.list.count; i++) {
        const Diagnostic *diagnostic = unit->diagnostics.list.items[i];
        if (diagnostic->severity == SEVERITY_WARNING) continue;
        const bool is_here = diagnostic->span.source && diagnostic->span.source == unit->source;
        add_line(sheet, (Line){is_here ? span_start(diagnostic->span).line : 0, "error",
                               diagnostic->message, NULL,
                               diagnostic->severity == SEVERITY_ERROR ? "error" : "undecided", NULL,
                               NULL});
    }
    for (size_t r = 0; r < unit->results.count; r++)
        add_result(sheet, unit->module, &unit->results.items[r]);
}

static Rows rows_of(Report *report, const Unit *unit) {
    Arena *arena = report->arena;
    Sheet sheet = {{.arena = arena_new()}, arena, {string_copy(arena, unit->path), .rows = {0}}};
    for (size_t i = 0; i < unit->swept.count; i++) {
        PUSH(arena, sheet.rows.swept, unit->swept.items[i]);
        string_set_keep(arena, &DRAFT(report, CsvDraft)->axes, unit->swept.items[i].name);
    }
    add_lines(&sheet, unit);
    arena_free(sheet.text.arena);
    return sheet.rows;
}

static void add_unit(Report *report, const Unit *unit) {
    CsvDraft *draft = DRAFT(report, CsvDraft);
    PUSH(report->arena, draft->units, rows_of(report, unit));
}

static void add_rows(Text *text, const CsvDraft *draft, const Rows *rows) {
    Text front = {.arena = text->arena};
    add_text(&front, rows->path);
    for (size_t i = 0; i < draft->axes.slices.count; i++)
        add_swept(&front, rows, draft->axes.slices.items[i].bytes);
    for (size_t i = 0; i < rows->rows.count; i++)
        text_printf(text, "%s%s", text_string(&front), rows->rows.items[i]);
}

static void finish_csv(Report *report) {
    const CsvDraft *draft = DRAFT(report, CsvDraft);
    Text text = {.arena = arena_new()};
    text_add(&text, "file,");
    for (size_t i = 0; i < draft->axes.slices.count; i++)
        text_printf(&text, "%s,", draft->axes.slices.items[i].bytes);
    text_add(&text,
             "line,kind,name,observer,verdict,measure,value,numerator,denominator,closed_form\r\n");
    const Rows general = rows_of(report, &report->general);
    add_rows(&text, draft, &general);
    for (size_t u = 0; u < draft->units.count; u++) add_rows(&text, draft, &draft->units.items[u]);
    // Without the mark, Excel reads other characters than ASCII in a local code page.
    const char *all = text_string(&text);
    printf("%s%s", string_width(all) < text.length ? "\xef\xbb\xbf" : "", all);
    arena_free(text.arena);
}

const ReportFormat csv_format = {add_unit, finish_csv};
