// Names for verdicts, obligations, observers and places, as every format writes them.
#include "cli/report/wording.h"

#include "backend/refine/refine.h"

#include <string.h>

enum {
    LONGEST_EXACT = 21,
    SIMPLEST_DENOMINATOR = 16,
    NEGLIGIBLE = 100000,
    NAMES_LISTED = 8,
    CALLS_LISTED = 6
};

const char *verdict_name(Verdict verdict) {
    static const char *const names[] = {"holds", "undecided", "fails", "error"};
    return names[verdict];
}

const char *directive_word(const Directive *directive) {
    static const char *const words[] = {"assert", "assert", "check", "show", "print"};
    return words[directive->kind];
}

const char *obligation_name(Arena *arena, const Directive *directive) {
    if (!directive->label) return directive->text;
    const char *label = string_printable(arena, directive->label);
    return directive->is_step ? string_format(arena, "%s: %s", label, directive->text) : label;
}

// Of a positive number, to four significant digits.
static const char *approximately(Arena *arena, Rat value) {
    long exponent =
        (long)strlen(int_string(arena, value.num)) - (long)strlen(int_string(arena, value.den));
    const Rat power = rat_of_int(
        int_pow(arena, int_of(10), (unsigned long)(exponent < 0 ? -exponent : exponent)));
    Rat digits = (exponent < 0 ? rat_mul : rat_div)(arena, value, power);
    if (rat_compare(digits, RAT_ONE) < 0) {
        digits = rat_times(arena, digits, int_of(10));
        exponent--;
    }
    if (exponent >= -3 && exponent <= 3) return rat_decimal(arena, value, 6);
    return string_format(arena, "%se%ld", rat_decimal(arena, digits, 3), exponent);
}

// A tiny bias would round away, so it is shown beside the simple fraction that it is near.
const char *readable(Arena *arena, Rat value) {
    const char *exact = rat_string(arena, value);
    if (strlen(exact) <= LONGEST_EXACT) return exact;
    if (rat_sign(value) < 0)
        return string_format(arena, "minus %s", readable(arena, rat_negate(arena, value)));
    for (int64_t denominator = 1; denominator <= SIMPLEST_DENOMINATOR && !rat_is_integer(value);
         denominator++) {
        const Rat near =
            rat_make(arena, rat_round(arena, rat_times(arena, value, int_of(denominator))),
                     int_of(denominator));
        const Rat gap = rat_sub(arena, rat_max(value, near), rat_min(value, near));
        if (rat_is_zero(near) || rat_is_zero(gap) ||
            rat_compare(gap, (Rat){INT_ONE, int_of(NEGLIGIBLE)}) > 0)
            continue;
        return string_format(arena, "%s %c about %s", rat_string(arena, near),
                             rat_compare(value, near) > 0 ? '+' : '-', approximately(arena, gap));
    }
    return string_format(arena, "about %s", approximately(arena, value));
}

const char *figure_string(Arena *arena, Figure figure) {
    if (figure.exact) return figure.text;
    return figure.closed_form
               ? string_format(arena, "%s, about %s", figure.closed_form, figure.text)
               : string_format(arena, "about %s", figure.text);
}

const char *observers_with(Arena *arena, const Result *result, Verdict verdict, size_t first) {
    StringVector names = {0};
    for (size_t view = first; view < result->view_count; view++)
        if (result->views[view].verdict == verdict)
            PUSH(arena, names, view_observer(result, view)->name);
    Text text = {.arena = arena};
    for (size_t i = 0; i < names.count && i < NAMES_LISTED; i++)
        text_join(&text, i + 1 == names.count ? " and " : ", ", names.items[i]);
    if (names.count > NAMES_LISTED) text_printf(&text, " and %zu more", names.count - NAMES_LISTED);
    return text_string(&text);
}

const char *line_name(Arena *arena, const Module *module, Span span) {
    if (span.source == module->source)
        return string_format(arena, "line %zu", span_start(span).line);
    return string_format(arena, "%s:%zu", string_printable(arena, span.source->path),
                         span_start(span).line);
}

// A call in the directive itself is already in the heading.
void add_calls(Text *text, const Module *module, const Directive *directive, const Call *call) {
    for (int shown = 0; call && call->span.source && shown < CALLS_LISTED; call = call->caller) {
        if (!call->round && span_contains(directive->span, call->span)) continue;
        text_printf(text,
                    call->round ? "    in the round with %s, of the loop at %s\n"
                                : "    in %s, called at %s\n",
                    call_label(text->arena, &module->symbols, call),
                    line_name(text->arena, module, call->span));
        shown++;
    }
}

const char *engine_names(Arena *arena, unsigned engines) {
    Text text = {.arena = arena};
    for (Engine engine = 1; engine_name(engine); engine++)
        if (engines & 1U << engine) text_join(&text, "+", engine_name(engine));
    return text.length ? text_string(&text) : "none";
}

const char *route_names(Arena *arena, unsigned routes) {
    Text text = {.arena = arena};
    for (RefinementRoute route = ROUTE_EQUAL; route < ROUTE_COUNT; route++)
        if (routes & 1U << route) text_join(&text, ", ", route_name(route));
    return text_string(&text);
}
