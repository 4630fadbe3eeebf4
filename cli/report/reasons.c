// Why an obligation failed, or was left undecided.
#include "cli/report/wording.h"

enum { CELLS_LISTED = 8, NEIGHBOURS_LISTED = 2, MEASURES_LISTED = 12, WIDEST_MEASURE = 70 };

typedef struct {
    Text *text;
    Arena *arena;
    const Module *module;
    const Result *result;
    const Directive *directive;
} Teller;

static void add_undecided(const Teller *teller, const Report *report) {
    const Result *result = teller->result;
    const Judgement *judgement =
        &result->judgements[first_observer_with(result, VERDICT_UNDECIDED)];
    if (!teller->directive->observers.count && teller->directive->kind == DIRECTIVE_RUN)
        text_printf(teller->text, "  Stopped: %s.\n",
                    undecided_reason(teller->arena, report, judgement));
    else
        text_printf(teller->text, "  For %s: %s.\n",
                    observers_with(teller->arena, result, VERDICT_UNDECIDED, 0),
                    undecided_reason(teller->arena, report, judgement));
    add_setbacks(teller->text, report, teller->module, teller->directive, judgement);
}

static const char *watcher_names(const Teller *teller, const Cell *cell) {
    return watchers_phrase(teller->arena, teller->module, cell->watchers);
}

static void add_cells(const Teller *teller, const char *verb, CellVector cells) {
    for (size_t i = 0; i < cells.count && i < CELLS_LISTED; i++)
        text_printf(teller->text, "    it %s %s, seen by %s\n", verb, cells.items[i]->name,
                    watcher_names(teller, cells.items[i]));
    if (cells.count > CELLS_LISTED)
        text_printf(teller->text, "    and %zu more\n", cells.count - CELLS_LISTED);
}

static void add_violations(const Teller *teller) {
    const Directive *directive = teller->directive;
    for (size_t i = 0; i < directive->violations.count; i++) {
        const Violation *violation = &directive->violations.items[i];
        text_printf(teller->text, "  %s carry out this %s:\n",
                    performer_phrase(teller->arena, violation, "No"), violation->what);
        add_place(teller->text, teller->module, directive, violation->span, violation->call);
        add_cells(teller, "reads", violation->reads);
        add_cells(teller, "draws at random into", violation->tossed);
        if (violation->unaddressed)
            text_printf(teller->text,
                        "    Whoever sees %s (%s) sees which element is written, so she must see "
                        "the index too.\n",
                        violation->unaddressed->name,
                        watcher_names(teller, violation->unaddressed));
        if (violation->tossed.count)
            text_add(
                teller->text,
                "    Whoever tosses a coin knows it, so she must see what it is drawn into.\n");
    }
    const size_t more = directive->violation_count - directive->violations.count;
    if (more) text_printf(teller->text, "  And %zu more statement%s.\n", more, plural(more));
    text_add(teller->text, "  Split the work among the agents, or mark what a trusted party does "
                           "with 'trusted { … }'.\n");
}

static const char *likelihood_string(Arena *arena, const Neighbours *neighbours, size_t k) {
    const Rat value = neighbours->likelihoods[k];
    return neighbours->is_rounded && !rat_is_zero(value)
               ? string_format(arena, "about %s", decimal_string(arena, value, DIGITS_READ))
               : readable(arena, value);
}

// Of long states, what differs would be cut off.
static void add_differences(const Teller *teller, const State states[2]) {
    enum { LONG_STATE = 24, MOST_LISTED = 8 };
    if (states[0].count <= LONG_STATE) return;
    State changed[2] = {{0}, {0}};
    for (size_t i = 0; i < states[0].count; i++)
        for (size_t k = 0; k < 2 && !rat_equal(states[0].items[i].value, states[1].items[i].value);
             k++)
            PUSH(teller->arena, changed[k], states[k].items[i]);
    text_printf(teller->text, "  They differ in %s in (1), against %s in (2).\n",
                state_string(teller->arena, teller->module, changed[0], MOST_LISTED),
                state_string(teller->arena, teller->module, changed[1], MOST_LISTED));
}

static void add_neighbours(const Teller *teller, const Neighbours *neighbours) {
    text_printf(teller->text, "  The worst neighbours for %s are:\n",
                span_excerpt(teller->arena, neighbours->measure, WIDEST_MEASURE));
    for (size_t k = 0; k < 2; k++)
        text_printf(
            teller->text, "    (%zu) %s\n", k + 1,
            compact_state(teller->arena, teller->module, neighbours->states[k], NULL, true));
    add_differences(teller, neighbours->states);
    text_printf(teller->text, "  She can %s: %s\n  That has probability %s in (1) and %s in (2).\n",
                neighbours->is_derived ? "work out this noisy sum" : "see this",
                neighbours->observation, likelihood_string(teller->arena, neighbours, 0),
                likelihood_string(teller->arena, neighbours, 1));
    if (neighbours->repeats > 1)
        text_printf(teller->text, "  She gets %zu independent observations of that kind.\n",
                    neighbours->repeats);
    if (neighbours->other_parts)
        text_printf(teller->text, "  %zu other independent part%s of the program add%s to that.\n",
                    neighbours->other_parts, plural(neighbours->other_parts),
                    neighbours->other_parts == 1 ? "s" : "");
}

static void add_unevenness(const Teller *teller, const Uniformity *uniformity) {
    Arena *arena = teller->arena;
    if (!uniformity->shares.count) return;
    if (uniformity->secrets.count)
        text_printf(teller->text, "  Take %s.\n",
                    compact_state(arena, teller->module, uniformity->secrets, NULL, true));
    text_printf(teller->text,
                "  The outputs end as %s\n    with probability %s, but %s in a uniform sharing of "
                "the same values.\n",
                compact_state(arena, teller->module, uniformity->shares, NULL, true),
                readable(arena, uniformity->likelihoods[1]),
                readable(arena, uniformity->likelihoods[0]));
}

static void add_measures(const Teller *teller, const Observer *observer,
                         const Judgement *judgement) {
    const Directive *directive = teller->directive;
    const Instance *instance = judgement->instance;
    const size_t first = instance ? instance->first_measure : 0,
                 end = instance && judgement->measures.count ? instance->measure_end
                                                             : judgement->measures.count;
    text_printf(teller->text, "  The condition is false for %s%s%s%s\n", observer->name,
                instance ? ", at " : "", instance ? instance->label : "", end > first ? ":" : ".");
    bool is_bounded = false;
    for (size_t i = first; i < end && i < first + MEASURES_LISTED; i++) {
        const Measure *measure = directive->measures.items[i];
        const Figure figure = judgement->measures.items[i];
        is_bounded |= figure.side != 0;
        text_printf(teller->text, "    %s %s %s\n",
                    span_excerpt(teller->arena, measure->span, WIDEST_MEASURE),
                    figure.side || figure.lower ? "is" : "=", bound_string(teller->arena, figure));
    }
    if (is_bounded && judgement->lucks.count)
        text_printf(teller->text, "    where %s\n",
                    lucks_phrase(teller->arena, directive, judgement->lucks));
    if (end > first + MEASURES_LISTED)
        text_printf(teller->text, "    and %zu more\n", end - first - MEASURES_LISTED);
    for (size_t i = 0; i < judgement->neighbours.count && i < NEIGHBOURS_LISTED; i++)
        add_neighbours(teller, judgement->neighbours.items[i]);
    for (size_t i = 0; i < judgement->probings.count; i++)
        add_probes(teller->text, teller->module, directive, judgement->probings.items[i]);
    for (size_t i = 0; i < judgement->uniformities.count; i++)
        add_unevenness(teller, &judgement->uniformities.items[i]);
    if (judgement->exploit)
        add_exploit(teller->text, teller->module, directive, observer, judgement->exploit);
}

static void add_relation_failure(const Teller *teller, const Observer *observer,
                                 const Judgement *judgement) {
    const Directive *directive = teller->directive;
    for (size_t i = 0; i < judgement->probings.count; i++)
        add_probes(teller->text, teller->module, directive, judgement->probings.items[i]);
    if (judgement->basis)
        text_printf(teller->text, "  For %s %s.\n", observer->name,
                    distance_phrase(teller->arena, judgement));
    if (judgement->equal)
        text_printf(teller->text,
                    "  For %s the two programs are equal: each refines the other, so the "
                    "refinement is not strict.\n",
                    observer->name);
    else if (directive->by && judgement->measures.count == 2)
        text_printf(
            teller->text,
            "  For %s the implementation is worse by %s: %s, against %s for the specification.\n",
            observer->name, measure_name(directive->by->kind),
            figure_string(teller->arena, judgement->measures.items[1]),
            figure_string(teller->arena, judgement->measures.items[0]));
    else if (judgement->example)
        add_story(teller->text, teller->module, directive, observer, judgement->example);
    else if (judgement->exploit)
        add_exploit(teller->text, teller->module, directive, observer, judgement->exploit);
    else if (!judgement->basis)
        text_printf(teller->text,
                    "  It fails for %s, but no example was found within the limits.\n",
                    observer->name);
    if (judgement->holds_alone)
        text_printf(teller->text,
                    "  For %s this would hold 'alone': the secret that leaks is overwritten "
                    "afterwards. That is\n"
                    "  safe only if nothing else in the system holds a copy of it or is correlated "
                    "with it.\n",
                    observer->name);
}

static void add_negation_failure(const Teller *teller) {
    static const char *const truths[] = {
        "the implementation does refine the specification", "the two programs are equal",
        "the refinement does hold, and is strict",
        "the two programs do have the same distribution of final states"};
    const Directive *directive = teller->directive;
    if (directive->kind == DIRECTIVE_LOCAL)
        text_add(teller->text,
                 "  The program is local: some agent can carry out each of its statements.\n");
    else
        text_printf(teller->text, "  This was expected to fail, but for %s %s%s.\n",
                    observers_with(teller->arena, teller->result, VERDICT_HOLDS, 0),
                    truths[directive->relation],
                    directive->by       ? " in that order"
                    : directive->within ? " within that distance"
                                        : "");
}

static void add_public_coin(const Teller *teller, PublicCoin coin) {
    text_add(teller->text, "  Branches are public, so everyone sees how this coin falls:\n");
    add_place(teller->text, teller->module, teller->directive, coin.span, coin.call);
    text_add(
        teller->text,
        "  To keep it private, choose a value in place of a branch, as in 'x := E (+ 1/2) F';\n"
        "  or put the branch in atomic brackets, as in '<< if … fi >>'.\n");
}

static void add_failure(const Teller *teller) {
    const Result *result = teller->result;
    const size_t first = first_observer_with(result, VERDICT_FAILS);
    if (teller->directive->kind == DIRECTIVE_LOCAL)
        add_violations(teller);
    else if (teller->directive->kind == DIRECTIVE_CHECK)
        add_measures(teller, result_observer(result, first), &result->judgements[first]);
    else
        add_relation_failure(teller, result_observer(result, first), &result->judgements[first]);
    if (result->judgements[first].power_up.count)
        text_printf(teller->text, "  That is where the registers start with %s.\n",
                    compact_state(teller->arena, teller->module, result->judgements[first].power_up,
                                  NULL, true));
    if (result->judgements[first].public_coin.span.source)
        add_public_coin(teller, result->judgements[first].public_coin);
    const char *others = observers_with(teller->arena, result, VERDICT_FAILS, first + 1);
    if (*others) text_printf(teller->text, "  It also fails for %s.\n", others);
    const char *open = observers_with(teller->arena, result, VERDICT_UNDECIDED, 0);
    if (*open)
        text_printf(teller->text, "  It stayed undecided for %s, who may learn too much as well.\n",
                    open);
    if (result->attack_path)
        text_printf(teller->text, "  Replay the attack: spc %s\n",
                    string_printable(teller->arena, result->attack_path));
    if (result->waves_path)
        text_printf(teller->text, "  The waveforms are in %s\n",
                    string_printable(teller->arena, result->waves_path));
}

void add_reasons(Text *text, const Report *report, const Module *module, const Result *result) {
    const Teller teller = {text, text->arena, module, result, result->directive};
    if (result->verdict == VERDICT_UNDECIDED) add_undecided(&teller, report);
    if (result->verdict == VERDICT_FAILS)
        (result->directive->negated ? add_negation_failure : add_failure)(&teller);
}

Blames blames_of(Arena *arena, const Result *result) {
    Blames blames = {0};
    const size_t failing = first_observer_with(result, VERDICT_FAILS);
    if (result->verdict != VERDICT_FAILS || failing == result->observer_count) return blames;
    const Judgement *judgement = &result->judgements[failing];
    const Counterexample *example = judgement->example;
    if (example && example->events.count) {
        const Event *culprit = &example->events.items[example->culprit];
        PUSH(arena, blames, (Blame){culprit->span, culprit->call, false});
    }
    for (size_t i = 0; judgement->exploit && i < judgement->exploit->deeds.count; i++) {
        const Event *event = &judgement->exploit->deeds.items[i].event;
        if (is_marked(judgement->exploit, i))
            PUSH(arena, blames, (Blame){event->span, event->call, true});
    }
    for (size_t p = 0; p < judgement->probings.count; p++)
        for (size_t i = 0; i < judgement->probings.items[p]->probes.count; i++) {
            const Probe *probe = &judgement->probings.items[p]->probes.items[i];
            if (!probe->output) PUSH(arena, blames, (Blame){probe->span, probe->call, false});
        }
    return blames;
}
