// How verdicts were reached: `--stats` and `--trace`.
#include "cli/report/report.h"

enum { OBSERVERS_SHOWN = 4 };

// "mask ×3, reduce"
static const char *uses_phrase(Arena *arena, Uses uses) {
    Text text = {.arena = arena};
    for (size_t i = 0; i < uses.count; i++) {
        text_join(&text, ", ", uses.items[i].name);
        if (uses.items[i].count > 1) text_printf(&text, " ×%zu", uses.items[i].count);
    }
    return text_string(&text);
}

static void add_methods(Text *text, const Result *result) {
    Uses tactics = {0}, rules = {0};
    size_t points = 0;
    for (size_t i = 0; i < result->observer_count; i++) {
        const Judgement *judgement = &result->judgements[i];
        uses_add_all(text->arena, &tactics, judgement->tactics);
        uses_add_all(text->arena, &rules, judgement->rules);
        points += judgement->points;
    }
    if (tactics.count) text_printf(text, "  tactics: %s\n", uses_phrase(text->arena, tactics));
    if (rules.count) text_printf(text, "  rules: %s\n", uses_phrase(text->arena, rules));
    if (points) text_printf(text, "  spot checks: %zu\n", points);
}

void add_stats(Text *text, const Result *result) {
    unsigned engines = 0, routes = 0;
    double seconds = 0;
    for (size_t i = 0; i < result->observer_count; i++) {
        engines |= result->judgements[i].engines;
        routes |= result->judgements[i].routes;
        seconds += result->judgements[i].seconds;
    }
    text_printf(text, "  engine: %s; %s%s%s%.3f s\n", engine_names(text->arena, engines),
                routes ? "routes: " : "", route_names(text->arena, routes), routes ? "; " : "",
                seconds);
    add_methods(text, result);
    for (size_t i = 0; i < result->observer_count && i < OBSERVERS_SHOWN; i++)
        for (size_t k = 0; k < result->judgements[i].contracts.count; k++) {
            const ContractUse use = result->judgements[i].contracts.items[k];
            text_printf(text, "  contract of %s, for %s: %zu call%s of %zu shape%s\n", use.name,
                        result_observer(result, i)->name, use.calls, plural(use.calls), use.shapes,
                        plural(use.shapes));
        }
}

static const char *question_phrase(const Question *question) {
    switch (question->kind) {
    case QUESTION_RELATION: return "a relation";
    case QUESTION_ALONE: return "'alone'";
    case QUESTION_WITHIN: return "'within'";
    case QUESTION_MEASURE: return measure_name(question->measure->kind);
    case QUESTION_SHOW: return "'show'";
    case QUESTION_FAULTS: break;
    }
    return "run-time errors";
}

// One write, so that the lines of different threads stay whole.
void print_turn(const Unit *unit, const Result *result, size_t observer, const Turn *turn) {
    Arena *arena = arena_new();
    Text text = {.arena = arena};
    text_printf(&text, "%s:%zu%s: trace: for %s, round %u: %s (%s) on %s%s, %llu ticks: %s",
                string_printable(arena, unit->path), span_start(result->directive->span).line,
                sweep_phrase(arena, unit), result_observer(result, observer)->name, turn->round + 1,
                turn->engine, turn->tactic, question_phrase(turn->question),
                turn->is_leftover ? " that was left over" : "", (unsigned long long)turn->work,
                turn->outcome);
    if (turn->rules.count) text_printf(&text, "; rules: %s", uses_phrase(arena, turn->rules));
    text_add(&text, "\n");
    fputs(text_string(&text), stderr);
    arena_free(arena);
}
