// The source as a table, with a row for each line. A long file is cut to its first lines and those
// that are marked.
#include "cli/report/pictures.h"
#include "lexer/highlight.h"

enum { MOST_LINES = 1500, WIDEST_LINE = 400 };

// How often each word stands at one line.
typedef struct {
    size_t verdicts[VERDICT_KINDS], outputs; // the last are the finished ones
    const char *output_word;                 // NULL if no directive starts here
    const char *blame;                       // "leak" or "lie"; or NULL
} Marks;

struct Listing {
    const Source *source;
    size_t number;
    Marks *marks; // by line
};

Listing *listing_new(Arena *arena, const Source *source, size_t number) {
    return arena_copy(
        arena, &(Listing){source, number, NEW_ARRAY(arena, Marks, source->line_starts.count + 1)},
        1, sizeof(Listing));
}

void listing_mark(Listing *listing, const Result *result) {
    Marks *mark = &listing->marks[span_start(result->directive->span).line];
    const bool is_output = is_finished_output(result);
    ++*(is_output ? &mark->outputs : &mark->verdicts[result->verdict]);
    if (is_output || !mark->output_word) mark->output_word = directive_word(result->directive);
    Arena *scratch = arena_new();
    const Blames blames = blames_of(scratch, result);
    for (size_t i = 0; i < blames.count; i++) {
        const Span place = user_place(blames.items[i].span, blames.items[i].call);
        if (place.source == listing->source)
            listing->marks[span_start(place).line].blame = blame_word(blames.items[i]);
    }
    arena_free(scratch);
}

static void add_badge(Text *text, const char *word, size_t count) {
    if (count)
        text_printf(text, "<span class=\"badge %s\">%s%s</span>", word, word,
                    count > 1 ? string_format(text->arena, " ×%zu", count) : "");
}

static void add_marks(Text *text, const Marks *marks) {
    static const Verdict worst_first[] = {VERDICT_ERROR, VERDICT_FAILS, VERDICT_UNDECIDED,
                                          VERDICT_HOLDS};
    add_badge(text, marks->blame, marks->blame != NULL);
    add_badge(text, marks->output_word, marks->outputs);
    for (size_t i = 0; i < COUNT_OF(worst_first); i++)
        add_badge(text, verdict_name(worst_first[i]), marks->verdicts[worst_first[i]]);
}

static void add_stretch(Text *text, const char *bytes, size_t length, Hue hue) {
    static const char *const styles[] = {[HUE_COMMENT] = "comment",
                                         [HUE_WORD] = "word",
                                         [HUE_NUMBER] = "number",
                                         [HUE_STRING] = "string"};
    Text code = {.arena = text->arena};
    for (const char *at = bytes; at < bytes + length; at++)
        text_append(&code, *at == '\t' ? "    " : *at ? at : "\\x00", *at == '\t' || !*at ? 4 : 1);
    const char *escaped = xml_escaped(text->arena, text_string(&code));
    if (hue == HUE_PLAIN)
        text_add(text, escaped);
    else
        text_printf(text, "<span class=\"%s\">%s</span>", styles[hue], escaped);
}

static void add_code(Text *text, Span line, const uint8_t *hues) {
    const char *bytes = line.source->text;
    size_t last = line.begin;
    for (size_t width = 0;
         last < line.end && (width < WIDEST_LINE || !starts_character(bytes[last])); last++)
        width += starts_character(bytes[last]);
    for (size_t begin = line.begin, end = begin; begin < last; begin = end) {
        while (end < last && (hues[end] == hues[begin] || !starts_character(bytes[end]))) end++;
        add_stretch(text, bytes + begin, end - begin, (Hue)hues[begin]);
    }
    if (last < line.end) text_add(text, "…");
}

void add_listing(Text *text, const Listing *listing) {
    const Source *source = listing->source;
    const uint8_t *hues = highlight(text->arena, source);
    size_t shown = 0, cut = 0;
    text_add(text, "<div class=\"scroll\"><table class=\"source\">\n");
    for (size_t line = 1;
         line <= source->line_starts.count && source->line_starts.items[line - 1] < source->length;
         line++) {
        const Marks *marks = &listing->marks[line];
        const bool is_shown =
            shown < (size_t)(marks->output_word || marks->blame ? 2 : 1) * MOST_LINES;
        ++*(is_shown ? &shown : &cut);
        if (!is_shown) continue;
        const uint32_t start = source->line_starts.items[line - 1];
        text_printf(text, "<tr id=\"f%zu-%zu\"%s><td>%zu</td><td>", listing->number, line,
                    marks->blame         ? " class=\"leaking\""
                    : marks->output_word ? " class=\"marked\""
                                         : "",
                    line);
        add_marks(text, marks);
        text_add(text, "</td><td>");
        add_code(text, span_line((Span){source, start, start}), hues);
        text_add(text, "</td></tr>\n");
    }
    text_add(text, "</table></div>\n");
    if (cut) text_printf(text, "<p>… and %zu more lines.</p>\n", cut);
}
