// What every reader of a module needs: values as reports show them, and chains of calls as notes.
#include "sem/ir/module.h"

#include <string.h>

enum { CALLS_SHOWN = 8, WIDEST_WORD = 80 };

bool measure_lists_cells(const Measure *measure) {
    for (size_t i = 0; i < measure->secret.count; i++)
        if (measure->secret.items[i]->kind != EXPR_CELL) return false;
    return true;
}

bool directive_is_output(const Directive *directive) {
    return directive->kind == DIRECTIVE_SHOW || directive->kind == DIRECTIVE_PRINT ||
           directive->kind == DIRECTIVE_RUN;
}

bool directive_has_prober(const Directive *directive) {
    for (size_t i = 0; i < directive->observers.count; i++)
        if (directive->observers.items[i].is_prober) return true;
    return false;
}

static bool has_noise(const Program *program) {
    if (!program) return false;
    Arena *scratch = arena_new();
    const bool found = footprint_of(scratch, program)->bulk.has_noise;
    arena_free(scratch);
    return found;
}

bool directive_has_noise(const Directive *directive) {
    for (size_t i = 0; i < directive->measures.count; i++)
        if (has_noise(directive->measures.items[i]->program) ||
            has_noise(directive->measures.items[i]->second))
            return true;
    return has_noise(directive->spec) || has_noise(directive->impl) || has_noise(directive->given);
}

bool directive_has_cheats(const Directive *directive) {
    for (size_t i = 0; i < directive->observers.count; i++)
        if (directive->observers.items[i].cheats) return true;
    return false;
}

bool directive_hides_any(const Directive *directive, CellVector cells) {
    for (size_t o = 0; o < directive->observers.count; o++)
        for (size_t i = 0; i < cells.count; i++)
            if (is_secret_from(&directive->observers.items[o], cells.items[i])) return true;
    return false;
}

const char *shown_value(Arena *arena, const Module *module, Sort sort, size_t lexicon, Rat value) {
    const StringSet *words = lexicon ? module->lexicons.items[lexicon - 1] : NULL;
    if (!words || !rat_below(value, words->slices.count))
        return value_string(arena, &module->symbols, sort, value);
    const Slice word = words->slices.items[int_small(value.num)];
    Text text = {.arena = arena};
    text_add_printable(&text, word.bytes, word.length);
    const char *shown = string_clip(arena, text_string(&text), WIDEST_WORD);
    return !*shown || strpbrk(shown, ",;=") ? string_format(arena, "\"%s\"", shown) : shown;
}

void note_calls(Diagnostics *diagnostics, Diagnostic *diagnostic, const Module *module,
                const Call *call) {
    size_t skipped = 0;
    bool in_library = false;
    for (size_t shown = 0; call && diagnostic; call = call->caller) {
        const bool enters_library = in_library && !call->span.source->is_library;
        in_library = call->span.source->is_library;
        if (shown++ >= CALLS_SHOWN && call->caller && !enters_library) {
            skipped++;
            continue;
        }
        if (skipped)
            diagnostic_note(diagnostics, diagnostic, (Span){0}, "and %zu more call%s", skipped,
                            plural(skipped));
        diagnostic_note(diagnostics, diagnostic, call->span,
                        call->round ? "in the round with %s" : "in %s, called from here",
                        call_label(diagnostics->arena, &module->symbols, call));
        skipped = 0;
    }
    diagnostic_blame_caller(diagnostics, diagnostic);
}

const char *line_name(Arena *arena, const Source *home, Span span) {
    if (span.source == home) return string_format(arena, "line %zu", span_start(span).line);
    return string_format(arena, "%s:%zu", string_printable(arena, span.source->path),
                         span_start(span).line);
}

Span user_place(Span span, const Call *call) {
    Span place = span;
    for (; call && place.source && place.source->is_library; call = call->caller)
        place = call->span;
    return place.source ? place : span;
}
