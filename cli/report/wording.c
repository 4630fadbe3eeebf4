// Names for verdicts, obligations, observers and places, as every format writes them.
#include "cli/report/wording.h"

#include "backend/refine/refine.h"

#include <string.h>

enum { OBSERVERS_LISTED = 6, WIDEST_EXCERPT = 60, NAMES_LISTED = 8, CALLS_LISTED = 6 };

const char *verdict_name(Verdict verdict) {
    static const char *const names[] = {"holds", "undecided", "fails", "error"};
    return names[verdict];
}

const char *directive_word(const Directive *directive) {
    static const char *const words[] = {"assert", "assert", "check", "show", "print", "run"};
    return words[directive->kind];
}

const char *result_word(const Result *result) {
    return is_finished_output(result) ? directive_word(result->directive)
                                      : verdict_name(result->verdict);
}

const char *obligation_name(Arena *arena, const Directive *directive) {
    if (!directive->label) return directive->text;
    const char *label = string_printable(arena, directive->label);
    return directive->is_step ? string_format(arena, "%s: %s", label, directive->text) : label;
}

const char *list_phrase(Arena *arena, StringVector names, size_t most) {
    Text text = {.arena = arena};
    for (size_t i = 0; i < names.count && i < most; i++)
        text_join(&text, i + 1 == names.count ? " and " : ", ", names.items[i]);
    if (names.count > most) text_printf(&text, " and %zu more", names.count - most);
    return text_string(&text);
}

const char *observers_with(Arena *arena, const Result *result, Verdict verdict, size_t first) {
    StringVector names = {0};
    for (size_t i = first; i < result->observer_count; i++)
        if (result->judgements[i].verdict == verdict)
            PUSH(arena, names, result_observer(result, i)->name);
    return list_phrase(arena, names, NAMES_LISTED);
}

// A call in the directive itself is already in the heading.
// A line for each of the innermost calls and rounds that led to a statement.
static void add_calls(Text *text, const Module *module, const Directive *directive,
                      const Call *call) {
    for (int shown = 0; call && call->span.source && shown < CALLS_LISTED; call = call->caller) {
        if (!call->round && span_contains(directive->span, call->span)) continue;
        text_printf(text,
                    call->round ? "    in the round with %s, of the loop at %s\n"
                                : "    in %s, called at %s\n",
                    call_label(text->arena, &module->symbols, call),
                    line_name(text->arena, module->source, call->span));
        shown++;
    }
}

const char *call_phrase(Arena *arena, const Module *module, const Directive *directive,
                        const Call *call) {
    const char *phrase = "";
    for (int shown = 0; call && call->span.source && shown < CALLS_LISTED; call = call->caller) {
        if (!call->round && span_contains(directive->span, call->span)) continue;
        const char *label = call_label(arena, &module->symbols, call);
        if (!call->round)
            label = call->span.source->is_library
                        ? label
                        : string_format(arena, "%s at %s", label,
                                        line_name(arena, module->source, call->span));
        phrase = string_format(arena, "%s%s%s", label, shown++ ? ", " : "", phrase);
    }
    return phrase;
}

void add_place(Text *text, const Module *module, const Directive *directive, Span span,
               const Call *call) {
    if (!span.source) return;
    const Span own = user_place(span, call);
    if (own.source != module->source)
        text_printf(text, "    in %s\n", span_place(text->arena, own));
    text_add_caret(text, own, "  ");
    if (own.source != span.source)
        text_printf(text, "    at %s, in the library: %s\n",
                    line_name(text->arena, module->source, span),
                    span_excerpt(text->arena, span, WIDEST_EXCERPT));
    add_calls(text, module, directive, call);
}

const char *tally_phrase(Arena *arena, Tally tally) {
    const size_t errors = tally.errors + tally.limits;
    return string_format(
        arena, "%zu hold, %zu fail, %zu undecided%s", tally.verdicts[VERDICT_HOLDS],
        tally.verdicts[VERDICT_FAILS], tally.verdicts[VERDICT_UNDECIDED],
        errors ? string_format(arena, ", %zu error%s", errors, plural(errors)) : "");
}

const char *sweep_phrase(Arena *arena, const Unit *unit) {
    Text text = {.arena = arena};
    for (size_t i = 0; i < unit->swept.count; i++)
        text_printf(&text, "%s%s = %s", i ? ", " : " [",
                    string_printable(arena, unit->swept.items[i].name), unit->swept.items[i].text);
    text_add(&text, unit->swept.count ? "]" : "");
    return text_string(&text);
}

static const char *prior_phrase(const Directive *directive) {
    bool weighs =
        directive->by || (directive->kind != DIRECTIVE_RELATION && !directive->measures.count);
    for (size_t i = 0; i < directive->measures.count; i++)
        weighs |= measure_family(directive->measures.items[i]) == FAMILY_UNCERTAINTY ||
                  measure_family(directive->measures.items[i]) == FAMILY_MEAN;
    if (directive->given || weighs)
        return directive->given ? "the given prior" : "the uniform prior";
    return directive->alone ? "every prior, alone" : "every prior";
}

const char *scope_phrase(Arena *arena, const Directive *directive) {
    if (directive->kind == DIRECTIVE_LOCAL) return "";
    if (!directive->observers.count)
        return string_format(arena, "from %s%s", prior_phrase(directive),
                             directive->assuming ? " that meets the assumption" : "");
    const ObserverVector observers = directive->observers;
    Text names = {.arena = arena};
    for (size_t i = 0; i < observers.count && i < OBSERVERS_LISTED; i++)
        text_join(&names, ", ", observers.items[i].name);
    if (observers.count > OBSERVERS_LISTED)
        text_printf(&names, " and %zu more", observers.count - OBSERVERS_LISTED);
    text_printf(&names, "; %s%s", prior_phrase(directive),
                directive->assuming ? " that meets the assumption" : "");
    if (directive->by) text_printf(&names, "; by %s", measure_name(directive->by->kind));
    if (directive->within)
        text_printf(&names, "; within %s",
                    span_excerpt(arena, directive->within->span, WIDEST_EXCERPT));
    return string_format(arena, "for %s", text_string(&names));
}

const char *distance_phrase(Arena *arena, const Judgement *judgement) {
    const char *value = (judgement->basis == BASIS_LUCK || judgement->basis == BASIS_ATTACK
                             ? chance_string
                             : readable)(arena, judgement->distance);
    static const char *const bounds[][2] = {
        [BASIS_EXACT] = {"", ""},
        [BASIS_UPPER_BOUND] = {"at most ", ", by the least likelihood of each observation"},
        [BASIS_LOWER_BOUND] = {"at least ", ", by two initial states"},
        [BASIS_SIMULATOR] = {"at most ", ", by the error of one simulator"},
        [BASIS_RESULTS] = {"at least ", ", by the results alone"},
        [BASIS_GUESS] = {"at least ", ", by a guess at one bit of the final state"},
        [BASIS_CONTRACTS] = {"at most ", ", by contracts that may leak more than their bodies"},
        [BASIS_LUCK] = {"at most ", ""},
        [BASIS_ATTACK] = {"at least ", ", by one attack"}};
    return string_format(arena, "the distance is %s%s%s", bounds[judgement->basis][0], value,
                         bounds[judgement->basis][1]);
}

const char *performer_phrase(Arena *arena, const Violation *violation, const char *no) {
    return violation->performer ? string_format(arena, "%s cannot", violation->performer)
                                : string_format(arena, "%s one agent can", no);
}

static const char *negation_phrase(Arena *arena, const Result *result) {
    const size_t first = first_observer_with(result, VERDICT_FAILS);
    const Judgement *judgement = &result->judgements[first];
    const char *observer = result_observer(result, first)->name;
    if (result->directive->kind == DIRECTIVE_LOCAL)
        return string_format(arena, "%s carry out the %s at line %zu",
                             performer_phrase(arena, result->directive->violations.items, "no"),
                             result->directive->violations.items[0].what,
                             span_start(user_place(result->directive->violations.items[0].span,
                                                   result->directive->violations.items[0].call))
                                 .line);
    if (judgement->basis)
        return string_format(arena, "for %s %s", observer, distance_phrase(arena, judgement));
    if (judgement->failing == FAILING_IN_EFFECT) return "the effects differ";
    if (judgement->equal) return string_format(arena, "for %s the programs are equal", observer);
    if (judgement->failing == FAILING_BY_CHEATING ||
        judgement->failing == FAILING_BY_CHEATING_CONVERSELY)
        return string_format(arena, "%s has an attack on the %s side", observer,
                             judgement->failing == FAILING_BY_CHEATING ? "right" : "left");
    return string_format(arena, "%s learns more from the %s side", observer,
                         judgement->failing == FAILING_CONVERSELY ? "left" : "right");
}

const char *basis_phrase(Arena *arena, const Result *result) {
    if (result->judgements && result->judgements[0].journal)
        return string_format(arena, "--seed %llu",
                             (unsigned long long)result->judgements[0].journal->seed);
    if (result->verdict != VERDICT_HOLDS || !result->judgements) return "";
    if (result->directive->negated) return negation_phrase(arena, result);
    const Judgement *farthest = &result->judgements[0];
    Text text = {.arena = arena};
    for (size_t i = 0; i < result->observer_count; i++) {
        const Judgement *judgement = &result->judgements[i];
        if (judgement->basis &&
            (!farthest->basis || rat_compare(judgement->distance, farthest->distance) > 0))
            farthest = judgement;
        for (size_t p = 0; p < judgement->probings.count && !text.length; p++)
            text_printf(&text, "%zu wire%s", judgement->probings.items[p]->wires,
                        plural(judgement->probings.items[p]->wires));
        if (judgement->horizon && !text.length)
            text_printf(&text, "settled by the first %zu rounds or so", judgement->horizon);
    }
    if (farthest->basis) text = (Text){.arena = arena};
    const char *const parts[] = {
        farthest->basis ? distance_phrase(arena, farthest) : bounds_phrase(arena, result),
        farthest->basis ? lucks_phrase(arena, result->directive, farthest->lucks) : ""};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (*parts[i]) text_join(&text, "; ", parts[i]);
    return text_string(&text);
}

const char *part_phrase(Arena *arena, const Directive *directive) {
    if (!directive->split.count) return "";
    Text text = {.arena = arena};
    text_printf(&text, "partial: part %zu of %zu, with ", directive->split.number + 1,
                directive->split.count);
    if (directive->observers_left_out)
        text_printf(&text, "%zu of the %zu observers%s", directive->observers.count,
                    directive->observers.count + directive->observers_left_out,
                    directive->splits_probes ? " and " : "");
    if (directive->splits_probes) text_add(&text, "some of the sets of probes");
    return text_string(&text);
}

const char *summary_phrase(Arena *arena, const Report *report) {
    const Split split = report->options.split;
    const char *tally = tally_phrase(arena, tally_report(report));
    return split.count < 2 ? tally
                           : string_format(arena, "%s (partial: part %zu of %zu)", tally,
                                           split.number + 1, split.count);
}

const char *qualifiers_phrase(Arena *arena, const Result *result) {
    const char *const parts[] = {part_phrase(arena, result->directive),
                                 scope_phrase(arena, result->directive),
                                 inference_phrase(arena, result), basis_phrase(arena, result)};
    Text text = {.arena = arena};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (*parts[i]) text_join(&text, "; ", parts[i]);
    return text_string(&text);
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
