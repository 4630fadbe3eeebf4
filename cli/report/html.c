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

// The runs of one file: one, or those of a sweep.
typedef struct {
    Text *text;
    Arena *arena;
    const Report *report;
    Unit *const *runs;
    size_t count, number;
} Section;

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

static void add_card(const Section *section, const Unit *unit, const Result *result) {
    Text *text = section->text, details = {.arena = section->arena};
    Arena *arena = section->arena;
    const Directive *directive = result->directive;
    const size_t line = span_start(directive->span).line,
                 failing = first_view(result, VERDICT_FAILS);
    const char *qualifiers = qualifiers_phrase(arena, result);
    text_printf(text,
                "<article class=\"%s\"><h3><span class=\"badge\">%s</span> %s%s</h3><p "
                "class=\"faint\"><a href=\"#f%zu-%zu\">line %zu</a>%s%s</p>\n",
                result_word(result), result_word(result),
                html_clipped(arena, obligation_name(arena, directive), WIDEST_NAME),
                xml_escaped(arena, sweep_phrase(arena, unit)), section->number, line, line,
                *qualifiers ? "; " : "", xml_escaped(arena, qualifiers));
    if (result->verdict == VERDICT_FAILS && failing < result->view_count &&
        result->views[failing].example)
        add_sequence_chart(text, unit->module, directive, view_observer(result, failing),
                           result->views[failing].example);
    for (size_t i = 0; i < result->view_count && i < OBSERVERS_DRAWN; i++)
        if (result->views[i].table)
            add_belief_pictures(text, unit->module, result->views[i].table,
                                view_observer(result, i)->name);
    add_reasons(&details, section->report, unit->module, result);
    add_output(&details, section->report, unit->module, result);
    text_add(text,
             result->views[0].table
                 ? "<details><summary>As text, with the observations and the measures</summary>"
                 : "");
    add_preformatted(text, &details);
    text_add(text, result->views[0].table ? "</details></article>\n" : "</article>\n");
}

// What needs attention comes first, so that it is never what is cut.
static void add_cards(const Section *section) {
    size_t cards = 0;
    for (int is_fine = 0; is_fine < 2; is_fine++)
        for (size_t u = 0; u < section->count; u++)
            for (size_t r = 0; r < section->runs[u]->results.count; r++) {
                const Result *result = &section->runs[u]->results.items[r];
                const DirectiveKind kind = result->directive->kind;
                const bool is_told_elsewhere =
                    is_fine && (section->runs[u]->swept.count
                                    ? kind != DIRECTIVE_SHOW
                                    : kind < DIRECTIVE_SHOW && section->report->options.quiet);
                if ((result->verdict == VERDICT_HOLDS) == is_fine && !is_told_elsewhere &&
                    ++cards <= MOST_CARDS)
                    add_card(section, section->runs[u], result);
            }
    if (cards > MOST_CARDS)
        text_printf(section->text, "<p>… and %zu more results.</p>\n", cards - MOST_CARDS);
}

static void add_plots(const Section *section) {
    SizeVector places = {0};
    Text plots = {.arena = section->arena};
    for (size_t u = 0; u < section->count; u++)
        for (size_t r = 0; section->runs[u]->swept.count && r < section->runs[u]->results.count;
             r++) {
            const Directive *directive = section->runs[u]->results.items[r].directive;
            size_t at = 0;
            while (at < places.count && places.items[at] != directive->span.begin) at++;
            if (directive->kind != DIRECTIVE_PRINT || at < places.count) continue;
            PUSH(section->arena, places, directive->span.begin);
            if (places.count <= MOST_PLOTS)
                add_sweep_plot(&plots, section->runs, section->count, directive);
        }
    if (plots.length)
        text_printf(section->text, "<div class=\"pictures\">%s</div>\n", text_string(&plots));
    if (places.count > MOST_PLOTS)
        text_printf(section->text, "<p>… and %zu more printed values.</p>\n",
                    places.count - MOST_PLOTS);
}

// How often each word stands at one line.
typedef struct {
    size_t counts[VERDICT_ERROR + 2]; // the last is for finished shows and prints
    const char *output_word;
} Marks;

static void add_marks(Text *text, const Marks *marks) {
    for (size_t k = COUNT_OF(marks->counts); k-- > 0;) {
        const char *word = k > VERDICT_ERROR ? marks->output_word : verdict_name((Verdict)k);
        if (marks->counts[k])
            text_printf(text, "<span class=\"badge %s\">%s%s</span>", word, word,
                        marks->counts[k] > 1 ? string_format(text->arena, " ×%zu", marks->counts[k])
                                             : "");
    }
}

// A long file is cut to its first lines and those with verdicts.
static void add_source(const Section *section, const Source *source) {
    Arena *arena = section->arena;
    Marks *marks = NEW_ARRAY(arena, Marks, source->line_starts.count + 1);
    for (size_t u = 0; u < section->count; u++)
        for (size_t r = 0; r < section->runs[u]->results.count; r++) {
            const Result *result = &section->runs[u]->results.items[r];
            Marks *mark = &marks[span_start(result->directive->span).line];
            const bool is_output = is_finished_output(result);
            mark->counts[is_output ? VERDICT_ERROR + 1 : result->verdict]++;
            if (is_output || !mark->output_word)
                mark->output_word = directive_word(result->directive);
        }
    size_t shown = 0, cut = 0;
    text_add(section->text, "<div class=\"scroll\"><table class=\"source\">\n");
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
        text_printf(section->text, "<tr id=\"f%zu-%zu\"%s><td>%zu</td><td>", section->number, line,
                    marks[line].output_word ? " class=\"marked\"" : "", line);
        add_marks(section->text, &marks[line]);
        text_printf(section->text, "</td><td>%s</td></tr>\n",
                    html_clipped(arena, text_string(&code), WIDEST_LINE));
    }
    text_add(section->text, "</table></div>\n");
    if (cut) text_printf(section->text, "<p>… and %zu more lines.</p>\n", cut);
}

static void add_section(const Section *section) {
    size_t diagnostics = 0;
    text_printf(
        section->text, "<section id=\"f%zu\"><h2>%s</h2>\n", section->number,
        xml_escaped(section->arena, string_printable(section->arena, section->runs[0]->path)));
    for (size_t u = 0; u < section->count; u++)
        add_diagnostics(section->text, section->runs[u], &diagnostics);
    if (diagnostics > MOST_DIAGNOSTICS)
        text_printf(section->text, "<p>… and %zu more errors and warnings.</p>\n",
                    diagnostics - MOST_DIAGNOSTICS);
    add_plots(section);
    add_cards(section);
    if (section->runs[0]->source) add_source(section, section->runs[0]->source);
    text_add(section->text, "</section>\n");
}

static void add_sections(Text *index, Text *body, const Report *report) {
    size_t files = 0, shown = 0;
    for (int is_fine = 0; is_fine < 2; is_fine++)
        for (size_t first = 0, end = 0; first < report->units.count; first = end) {
            Unit **units = report->units.items;
            for (end = first + 1; end < report->units.count && units[end]->swept.count &&
                                  units[end]->source == units[first]->source;)
                end++;
            const Report part = {.units = {units + first, end - first, 0}};
            const Tally tally = tally_report(&part);
            if ((worst_verdict(tally) == VERDICT_HOLDS) != is_fine || ++files > MOST_FILES)
                continue;
            text_printf(
                index, "<li><span class=\"badge %s\">%s</span> <a href=\"#f%zu\">%s</a></li>\n",
                verdict_name(worst_verdict(tally)), tally_phrase(index->arena, tally), files,
                xml_escaped(index->arena, string_printable(index->arena, units[first]->path)));
            add_section(&(Section){body, body->arena, report, units + first, end - first, ++shown});
        }
    if (files > shown) text_printf(index, "<li>… and %zu more files.</li>\n", files - shown);
    if (files < 2) index->length = 0;
}

void print_html(const Report *report) {
    Arena *arena = arena_new();
    Text index = {.arena = arena}, body = {.arena = arena};
    const Tally tally = tally_report(report);
    add_diagnostics(&body, &report->general, &(size_t){0});
    add_sections(&index, &body, report);
    printf("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n<meta "
           "name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
           "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
           "'unsafe-inline'\">\n<title>spc: %s</title>\n<style>\n",
           tally_phrase(arena, tally));
    print_style();
    printf("</style></head><body>\n<h1 class=\"%s\">spc: <span>%s%s</span></h1>\n",
           verdict_name(worst_verdict(tally)), tally_phrase(arena, tally),
           budget_interrupted() ? " (interrupted)" : "");
    if (index.length) printf("<ul>\n%s</ul>\n", text_string(&index));
    printf("%s</body></html>\n", text_string(&body));
    arena_free(arena);
}
