// `--format html`: one page, with no script and nothing loaded from outside. Each file has the
// pictures of its sweep, then its results, then its source. A result gets a card if it has more to
// say than its verdict, and otherwise a line.
#include "base/budget.h"
#include "cli/report/pictures.h"
#include <string.h>

enum {
    MOST_FILES = 200,
    MOST_CARDS = 60,
    MOST_DIAGNOSTICS = 30,
    MOST_PLOTS = 24,
    OBSERVERS_DRAWN = 3,
    WIDEST_NAME = 160
};

// Pieces of the page, of which those that need attention come first, so that they are never cut.
typedef struct {
    StringVector kept[2]; // those that need attention, and the others
    size_t count;
} Pieces;

// What the runs of one file have come to so far. It lives in its own arena.
typedef struct {
    Arena *arena;
    const char *path;
    size_t number;
    Tally tally;
    Text diagnostics;
    size_t diagnostic_count;
    SizeVector prints;    // where those of a sweep are
    VECTOR(Plot *) plots; // of the first few
    Pieces cards;
    Verdicts *verdicts; // of a sweep
    Listing *listing;   // or NULL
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

static void add_pictures(Text *text, const Module *module, const Result *result) {
    const size_t failing = first_observer_with(result, VERDICT_FAILS);
    if (result->verdict == VERDICT_FAILS && failing < result->observer_count)
        add_sequence_charts(text, module, result, failing);
    add_profile_plot(text, result);
    for (size_t i = 0; i < result->observer_count && i < OBSERVERS_DRAWN; i++) {
        if (result->judgements[i].journal) add_sequence_charts(text, module, result, i);
        if (result->judgements[i].table)
            add_belief_pictures(text, module, result->judgements[i].table,
                                result_observer(result, i)->name);
    }
}

static void add_card(Text *text, const Report *report, size_t section, const Unit *unit,
                     const Result *result) {
    Arena *arena = text->arena;
    Text details = {.arena = arena}, pictures = {.arena = arena};
    add_reasons(&details, report, unit->module, result);
    add_output(&details, report, unit->module, result);
    add_pictures(&pictures, unit->module, result);
    const size_t line = span_start(result->directive->span).line;
    const char *qualifiers = qualifiers_phrase(arena, result);
    text_printf(text,
                "<article class=\"%s%s\"><h3><span class=\"badge\">%s</span> %s%s</h3> <p "
                "class=\"faint\"><a href=\"#f%zu-%zu\">line %zu</a>%s%s</p>\n%s",
                result_word(result), details.length ? "" : " brief", result_word(result),
                html_clipped(arena, obligation_name(arena, result->directive), WIDEST_NAME),
                xml_escaped(arena, sweep_phrase(arena, unit)), section, line, line,
                *qualifiers ? "; " : "", xml_escaped(arena, qualifiers), text_string(&pictures));
    const bool is_folded = pictures.length && is_finished_output(result);
    if (is_folded)
        text_printf(text, "<details><summary>As text%s</summary>",
                    result->judgements[0].table     ? ", with the observations and the measures"
                    : result->judgements[0].profile ? ""
                                                    : ", with the start and the calls");
    add_preformatted(text, &details);
    text_add(text, is_folded ? "</details></article>\n" : "</article>\n");
}

static void note_card(Section *section, const Report *report, const Unit *unit,
                      const Result *result) {
    const DirectiveKind kind = result->directive->kind;
    const bool is_fine = result->verdict == VERDICT_HOLDS,
               is_told_elsewhere =
                   unit->swept.count
                       ? kind != DIRECTIVE_SHOW && kind != DIRECTIVE_RUN
                       : !directive_is_output(result->directive) && report->options.quiet;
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
    if (unit->swept.count && !directive_is_output(directive))
        verdicts_add(section->verdicts, unit, result);
    if (!unit->swept.count || directive->kind != DIRECTIVE_PRINT) return;
    size_t at = 0;
    while (at < section->prints.count && section->prints.items[at] != directive->span.begin) at++;
    if (at == section->prints.count) PUSH(section->arena, section->prints, directive->span.begin);
    if (at >= MOST_PLOTS) return;
    if (at == section->plots.count)
        PUSH(section->arena, section->plots, plot_new(section->arena, directive));
    plot_add_samples(section->plots.items[at], unit, result);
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

static void add_section(Text *text, const Section *section, const char *title) {
    text_printf(text, "<section id=\"f%zu\"><h2>%s</h2>\n%s", section->number, title,
                text_string(&section->diagnostics));
    if (section->diagnostic_count > MOST_DIAGNOSTICS)
        text_printf(text, "<p>… and %zu more errors and warnings.</p>\n",
                    section->diagnostic_count - MOST_DIAGNOSTICS);
    add_verdict_grid(text, section->verdicts);
    add_plots(text, section);
    add_pieces(text, &section->cards, MOST_CARDS);
    if (section->cards.count > MOST_CARDS)
        text_printf(text, "<p>… and %zu more results.</p>\n", section->cards.count - MOST_CARDS);
    if (section->listing) add_listing(text, section->listing);
    text_add(text, "</section>\n");
}

static Section *open_section(const Unit *unit, size_t number) {
    Arena *arena = arena_new();
    Section *section = NEW(arena, Section);
    *section = (Section){arena, unit->path, number, .diagnostics.arena = arena,
                         .verdicts = verdicts_new(arena)};
    if (unit->source) section->listing = listing_new(arena, unit->source, number);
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
        listing_mark(section->listing, &unit->results.items[r]);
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
