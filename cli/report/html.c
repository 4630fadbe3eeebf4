// `--format html`: one page, with no script and nothing loaded from outside. Each file has its
// plots, then a card for each result that has more to say than its verdict, then its source.
#include "base/budget.h"
#include "cli/report/pictures.h"
#include <string.h>

enum {
    MOST_FILES = 200,
    MOST_CARDS = 60,
    MOST_LINES = 1500,
    MOST_DIAGNOSTICS = 30,
    MOST_PLOTS = 24,
    OBSERVERS_DRAWN = 3,
    WIDEST_LINE = 400,
    WIDEST_NAME = 160
};

// How often each word stands at one line.
typedef struct {
    size_t verdicts[VERDICT_KINDS], outputs; // the last are finished shows and prints
    const char *output_word;
} Marks;

// Pieces of the page, of which those that need attention come first, so that they are never cut.
typedef struct {
    StringVector kept[2]; // those that need attention, and the others
    size_t count;
} Pieces;

// What the runs of one file have come to so far. It lives in its own arena.
typedef struct {
    Arena *arena;
    const char *path;
    const Source *source; // or NULL
    size_t number;
    Tally tally;
    Text diagnostics;
    size_t diagnostic_count;
    SizeVector prints;    // where those of a sweep are
    VECTOR(Plot *) plots; // of the first few
    Pieces cards;
    Marks *marks; // by line
} Section;

typedef struct {
    Section *section; // of the file at hand; or NULL
    Pieces links, sections;
} HtmlDraft;

static bool has_room(const Pieces *pieces, bool is_fine, size_t most) {
    return pieces->kept[false].count + (is_fine ? pieces->kept[true].count : 0) < most;
}

static void add_pieces(Text *text, const Pieces *pieces, size_t most) {
    for (size_t is_fine = 0; is_fine < 2; is_fine++)
        for (size_t i = 0; i < pieces->kept[is_fine].count && most; i++, most--)
            text_add(text, pieces->kept[is_fine].items[i]);
}

// Sentences, which are indented least, may wrap; code and tables scroll.
static void add_preformatted(Text *text, const Text *contents) {
    if (!contents->length) return;
    text_add(text, "<pre>");
    for (const char *at = text_string(contents); *at;) {
        const size_t length = strcspn(at, "\n");
        const char *line =
            xml_escaped(text->arena, string_format(text->arena, "%.*s", (int)length, at));
        text_printf(text,
                    strspn(at, " ") <= 2 && !strstr(line, " | ")
                        ? "<span class=\"prose\">%s</span>\n"
                        : "%s\n",
                    line);
        at += length + (at[length] != '\0');
    }
    text_add(text, "</pre>");
}

static void add_diagnostics(Text *text, const Unit *unit, size_t *count) {
    for (size_t i = 0; i < unit->diagnostics.list.count; i++) {
        if (++*count > MOST_DIAGNOSTICS) continue;
        Text details = {.arena = text->arena};
        add_diagnostic(&details, unit, unit->diagnostics.list.items[i], false);
        text_printf(text, "<article class=\"%s\">",
                    unit->diagnostics.list.items[i]->severity == SEVERITY_WARNING ? "warning"
                                                                                  : "error");
        add_preformatted(text, &details);
        text_add(text, "</article>\n");
    }
}

static void add_card(Text *text, const Report *report, size_t section, const Unit *unit,
                     const Result *result) {
    Arena *arena = text->arena;
    Text details = {.arena = arena};
    const Directive *directive = result->directive;
    const size_t line = span_start(directive->span).line,
                 failing = first_observer_with(result, VERDICT_FAILS);
    const char *qualifiers = qualifiers_phrase(arena, result);
    text_printf(text,
                "<article class=\"%s\"><h3><span class=\"badge\">%s</span> %s%s</h3><p "
                "class=\"faint\"><a href=\"#f%zu-%zu\">line %zu</a>%s%s</p>\n",
                result_word(result), result_word(result),
                html_clipped(arena, obligation_name(arena, directive), WIDEST_NAME),
                xml_escaped(arena, sweep_phrase(arena, unit)), section, line, line,
                *qualifiers ? "; " : "", xml_escaped(arena, qualifiers));
    if (result->verdict == VERDICT_FAILS && failing < result->observer_count &&
        result->judgements[failing].example)
        add_sequence_chart(text, unit->module, directive, result_observer(result, failing),
                           result->judgements[failing].example);
    for (size_t i = 0; i < result->observer_count && i < OBSERVERS_DRAWN; i++)
        if (result->judgements[i].table)
            add_belief_pictures(text, unit->module, result->judgements[i].table,
                                result_observer(result, i)->name);
    add_reasons(&details, report, unit->module, result);
    add_output(&details, report, unit->module, result);
    text_add(text,
             result->judgements[0].table
                 ? "<details><summary>As text, with the observations and the measures</summary>"
                 : "");
    add_preformatted(text, &details);
    text_add(text, result->judgements[0].table ? "</details></article>\n" : "</article>\n");
}

static void note_card(Section *section, const Report *report, const Unit *unit,
                      const Result *result) {
    const DirectiveKind kind = result->directive->kind;
    const bool is_fine = result->verdict == VERDICT_HOLDS,
               is_told_elsewhere = unit->swept.count ? kind != DIRECTIVE_SHOW
                                                     : !directive_is_output(result->directive) &&
                                                           report->options.quiet;
    if (is_fine && is_told_elsewhere) return;
    section->cards.count++;
    if (!has_room(&section->cards, is_fine, MOST_CARDS)) return;
    Text card = {.arena = unit->arena};
    add_card(&card, report, section->number, unit, result);
    PUSH(section->arena, section->cards.kept[is_fine],
         string_copy(section->arena, text_string(&card)));
}

static void note_samples(Section *section, const Unit *unit, const Result *result) {
    const Directive *directive = result->directive;
    if (!unit->swept.count || directive->kind != DIRECTIVE_PRINT) return;
    size_t at = 0;
    while (at < section->prints.count && section->prints.items[at] != directive->span.begin) at++;
    if (at == section->prints.count) PUSH(section->arena, section->prints, directive->span.begin);
    if (at >= MOST_PLOTS) return;
    if (at == section->plots.count)
        PUSH(section->arena, section->plots, plot_new(section->arena, directive));
    plot_add_samples(section->plots.items[at], unit, result);
}

static void note_mark(const Section *section, const Result *result) {
    Marks *mark = &section->marks[span_start(result->directive->span).line];
    const bool is_output = is_finished_output(result);
    ++*(is_output ? &mark->outputs : &mark->verdicts[result->verdict]);
    if (is_output || !mark->output_word) mark->output_word = directive_word(result->directive);
}

static void add_plots(Text *text, const Section *section) {
    Text plots = {.arena = section->arena};
    for (size_t i = 0; i < section->plots.count; i++)
        add_sweep_plot(&plots, section->plots.items[i]);
    if (plots.length) text_printf(text, "<div class=\"pictures\">%s</div>\n", text_string(&plots));
    if (section->prints.count > MOST_PLOTS)
        text_printf(text, "<p>… and %zu more printed values.</p>\n",
                    section->prints.count - MOST_PLOTS);
}

static void add_badge(Text *text, const char *word, size_t count) {
    if (count)
        text_printf(text, "<span class=\"badge %s\">%s%s</span>", word, word,
                    count > 1 ? string_format(text->arena, " ×%zu", count) : "");
}

static void add_marks(Text *text, const Marks *marks) {
    static const Verdict worst_first[] = {VERDICT_ERROR, VERDICT_FAILS, VERDICT_UNDECIDED,
                                          VERDICT_HOLDS};
    add_badge(text, marks->output_word, marks->outputs);
    for (size_t i = 0; i < COUNT_OF(worst_first); i++)
        add_badge(text, verdict_name(worst_first[i]), marks->verdicts[worst_first[i]]);
}

// A long file is cut to its first lines and those with verdicts.
static void add_source(Text *text, const Section *section) {
    Arena *arena = section->arena;
    const Source *source = section->source;
    const Marks *marks = section->marks;
    size_t shown = 0, cut = 0;
    text_add(text, "<div class=\"scroll\"><table class=\"source\">\n");
    for (size_t line = 1;
         line <= source->line_starts.count && source->line_starts.items[line - 1] < source->length;
         line++) {
        const bool is_shown = shown < (size_t)(marks[line].output_word ? 2 : 1) * MOST_LINES;
        ++*(is_shown ? &shown : &cut);
        if (!is_shown) continue;
        const uint32_t start = source->line_starts.items[line - 1];
        Text code = {.arena = arena};
        for (const char *at = source->text + start,
                        *end = source->text + span_line((Span){source, start, start}).end;
             at < end && code.length < 4 * (size_t)WIDEST_LINE; at++)
            text_append(&code,
                        *at == '\t' ? "    "
                        : *at       ? at
                                    : "\\x00",
                        *at == '\t' || !*at ? 4 : 1);
        text_printf(text, "<tr id=\"f%zu-%zu\"%s><td>%zu</td><td>", section->number, line,
                    marks[line].output_word ? " class=\"marked\"" : "", line);
        add_marks(text, &marks[line]);
        text_printf(text, "</td><td>%s</td></tr>\n",
                    html_clipped(arena, text_string(&code), WIDEST_LINE));
    }
    text_add(text, "</table></div>\n");
    if (cut) text_printf(text, "<p>… and %zu more lines.</p>\n", cut);
}

static void add_section(Text *text, const Section *section, const char *title) {
    text_printf(text, "<section id=\"f%zu\"><h2>%s</h2>\n%s", section->number, title,
                text_string(&section->diagnostics));
    if (section->diagnostic_count > MOST_DIAGNOSTICS)
        text_printf(text, "<p>… and %zu more errors and warnings.</p>\n",
                    section->diagnostic_count - MOST_DIAGNOSTICS);
    add_plots(text, section);
    add_pieces(text, &section->cards, MOST_CARDS);
    if (section->cards.count > MOST_CARDS)
        text_printf(text, "<p>… and %zu more results.</p>\n", section->cards.count - MOST_CARDS);
    if (section->source) add_source(text, section);
    text_add(text, "</section>\n");
}

static Section *open_section(const Unit *unit, size_t number) {
    Arena *arena = arena_new();
    Section *section = NEW(arena, Section);
    *section = (Section){arena, unit->path, unit->source, number, .diagnostics.arena = arena};
    if (unit->source) section->marks = NEW_ARRAY(arena, Marks, unit->source->line_starts.count + 1);
    return section;
}

static void close_section(Report *report) {
    HtmlDraft *draft = DRAFT(report, HtmlDraft);
    const Section *section = draft->section;
    Arena *arena = section->arena;
    const Verdict worst = worst_verdict(section->tally);
    const bool is_fine = worst == VERDICT_HOLDS;
    if (has_room(&draft->sections, is_fine, MOST_FILES)) {
        const char *title = xml_escaped(arena, string_printable(arena, section->path));
        Text text = {.arena = arena};
        add_section(&text, section, title);
        PUSH(report->arena, draft->sections.kept[is_fine],
             string_copy(report->arena, text_string(&text)));
        PUSH(report->arena, draft->links.kept[is_fine],
             string_format(report->arena,
                           "<li><span class=\"badge %s\">%s</span> <a href=\"#f%zu\">%s</a></li>\n",
                           verdict_name(worst), tally_phrase(arena, section->tally),
                           section->number, title));
    }
    draft->section = NULL;
    arena_free(arena);
}

static void add_run(Report *report, const Unit *unit) {
    HtmlDraft *draft = DRAFT(report, HtmlDraft);
    if (!draft->section) draft->section = open_section(unit, ++draft->sections.count);
    Section *section = draft->section;
    tally_unit(&section->tally, unit);
    add_diagnostics(&section->diagnostics, unit, &section->diagnostic_count);
    for (size_t r = 0; r < unit->results.count; r++) {
        note_card(section, report, unit, &unit->results.items[r]);
        note_samples(section, unit, &unit->results.items[r]);
        note_mark(section, &unit->results.items[r]);
    }
    if (unit->is_last_run) close_section(report);
}

static void finish_html(Report *report) {
    const HtmlDraft *draft = DRAFT(report, HtmlDraft);
    if (draft->section) close_section(report);
    Arena *arena = arena_new();
    Text body = {.arena = arena};
    const Tally tally = tally_report(report);
    const size_t files = draft->sections.count;
    if (files > 1) {
        text_add(&body, "<ul>\n");
        add_pieces(&body, &draft->links, MOST_FILES);
        if (files > MOST_FILES)
            text_printf(&body, "<li>… and %zu more files.</li>\n", files - MOST_FILES);
        text_add(&body, "</ul>\n");
    }
    add_diagnostics(&body, &report->general, &(size_t){0});
    add_pieces(&body, &draft->sections, MOST_FILES);
    printf("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n<meta "
           "name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
           "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
           "'unsafe-inline'\">\n<title>spc: %s</title>\n<style>\n",
           summary_phrase(arena, report));
    print_style();
    printf("</style></head><body>\n<h1 class=\"%s\">spc: <span>%s%s</span></h1>\n",
           verdict_name(worst_verdict(tally)), summary_phrase(arena, report),
           budget_interrupted() ? " (interrupted)" : "");
    printf("%s</body></html>\n", text_string(&body));
    arena_free(arena);
}

const ReportFormat html_format = {add_run, finish_html};
