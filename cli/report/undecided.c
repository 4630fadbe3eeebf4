// Why a judgement stayed open: what each engine was doing when it was stopped, and what may help.
#include "cli/report/wording.h"
#include <string.h>

enum {
    WIDEST_EASY_CELL = 8,
    WIDEST_LISTED_CELL = 32,
    WIDEST_PRODUCT_ON_DIAGRAMS = 24,
    LEAST_EFFORT = 10000
};

static const Setback *latest_refusal(const Judgement *judgement) {
    for (size_t i = judgement->setbacks.count; i-- > 0;)
        if (judgement->setbacks.items[i].message &&
            !strcmp(judgement->setbacks.items[i].message, judgement->halt.message))
            return &judgement->setbacks.items[i];
    return NULL;
}

// An engine that sees at once that the states will not fit has not used any memory.
static bool was_never_near(const Judgement *judgement) {
    bool has_reason = false;
    for (size_t i = 0; i < judgement->setbacks.count; i++) {
        const Setback *setback = &judgement->setbacks.items[i];
        if (!setback->message && setback->effort > LEAST_EFFORT) return false;
        has_reason |= setback->message != NULL;
    }
    return has_reason && judgement->widest_cell > WIDEST_LISTED_CELL;
}

const char *undecided_reason(Arena *arena, const Report *report, const Judgement *judgement) {
    if (judgement->stop == STOP_INTERRUPT) return "interrupted";
    if (judgement->stop == STOP_WORK)
        return "it was put aside once another observer had settled the claim";
    if (judgement->stop == STOP_TIME)
        return string_format(arena, "out of time after %g s", report->options.timeout);
    if (judgement->stop == STOP_REFUSED) return "out of memory: the system refused to give more";
    if (judgement->stop == STOP_MEMORY && was_never_near(judgement))
        return "algebra cannot decide it, and its states are too many to list";
    if (judgement->stop == STOP_MEMORY)
        return string_format(arena, "out of memory: it needs more than %zu MiB",
                             report->options.max_memory);
    if (judgement->halt.kind != HALT_UNSUPPORTED) return judgement->halt.message;
    const Setback *refusal = latest_refusal(judgement);
    return string_format(arena, "the %s engine cannot do this: %s",
                         engine_name(refusal ? refusal->engine : report->options.engine),
                         judgement->halt.message);
}

static const char *size_sentence(Arena *arena, const Setback *setback) {
    const char *name = engine_name(setback->engine);
    if (setback->size < 100)
        return "Its state was small: the cost lies in the values, outcomes or rounds of this "
               "statement.";
    if (!strcmp(name, "explicit") || !strcmp(name, "noise"))
        return string_format(arena, "The state had grown to %zu entries.", setback->size);
    return string_format(arena,
                         !strcmp(name, "symbolic") ? "Its diagrams had grown to %zu nodes."
                                                   : "Its polynomials had grown to %zu monomials.",
                         setback->size);
}

static bool is_in_solver(const Setback *setback) {
    return !setback->awaits_faults && setback->worker &&
           strcmp(setback->worker, engine_name(setback->engine)) != 0;
}

static void add_setback(Text *text, const Module *module, const Directive *directive,
                        const Setback *setback, Span *marked) {
    Arena *arena = text->arena;
    const char *name = engine_name(setback->engine),
               *end = stop_is_for_memory(setback->stop) ? "ran out of memory" : "was stopped";
    if (setback->awaits_faults && setback->stop != STOP_GAVE_UP) {
        text_printf(text,
                    "  The %s engine could not begin: the %s engine %s while looking for run-time "
                    "errors and endless loops",
                    name, setback->worker, end);
        if (setback->place.source)
            text_printf(text, " at %s", line_name(arena, module->source, setback->place));
        text_add(text, ".\n");
    } else if (setback->awaits_faults) {
        text_printf(
            text, "  The %s engine could not begin, as no engine could rule out %s.\n", name,
            setback->place.source ? "a run-time error or an endless loop here" : "run-time errors");
    } else if (setback->message) {
        text_printf(text, "  The %s engine gave up: %s.\n", name, setback->message);
    } else if (is_in_solver(setback)) {
        text_printf(text,
                    "  The %s engine had run the programs, and %s %s while comparing their %zu "
                    "inner distributions.\n",
                    name, setback->worker, end, setback->size);
    } else if (setback->place.source) {
        text_printf(text, "  The %s engine %s at %s. %s\n", name, end,
                    line_name(arena, module->source, setback->place),
                    size_sentence(arena, setback));
    } else {
        text_printf(text, "  The %s engine %s on the initial states.\n", name, end);
    }
    if (!setback->place.source ||
        (setback->place.source == marked->source && setback->place.begin == marked->begin))
        return;
    *marked = setback->place;
    add_place(text, module, directive, setback->place, NULL);
}

// Listing takes time that is exponential in a word's width, and so does a product on diagrams.
static bool could_finish(const Judgement *judgement, const Setback *setback) {
    const char *name =
        setback->awaits_faults && setback->worker ? setback->worker : engine_name(setback->engine);
    if (setback->message) return false;
    if (!strcmp(name, "explicit")) return judgement->widest_cell <= WIDEST_LISTED_CELL;
    return strcmp(name, "symbolic") != 0 || !judgement->outlook.multiplies_words ||
           judgement->widest_cell <= WIDEST_PRODUCT_ON_DIAGRAMS;
}

static const char *higher_limit(Stop stop) {
    if (stop == STOP_TIME) return "a higher --timeout";
    if (stop == STOP_MEMORY) return "a higher --max-memory";
    return stop == STOP_REFUSED
               ? "more memory for the process, as 'ulimit -v' or its container allows it"
               : NULL;
}

static void add_advice(Text *text, const Directive *directive, const Judgement *judgement) {
    bool blames_solver = false, ran_long_programs = false, has_method = !judgement->setbacks.count;
    for (size_t i = 0; i < judgement->setbacks.count; i++) {
        const Setback *setback = &judgement->setbacks.items[i];
        blames_solver |= is_in_solver(setback);
        has_method |= could_finish(judgement, setback);
        ran_long_programs |= could_finish(judgement, setback) && setback->size >= 100;
    }
    Text advice = {.arena = text->arena};
    if (higher_limit(judgement->stop) && has_method)
        text_add(&advice, higher_limit(judgement->stop));
    else if (higher_limit(judgement->stop))
        text_printf(text,
                    "  No engine that was tried has a method for this on words of %zu bits, so "
                    "higher limits are unlikely to help.\n",
                    judgement->widest_cell);
    if (blames_solver)
        text_join(&advice, "; or ",
                  "fewer secrets or observations, or a specification that shows nothing random");
    else if (judgement->widest_cell > WIDEST_EASY_CELL && judgement->setbacks.count)
        text_join(&advice, "; or ",
                  string_format(
                      text->arena, "%s, at which states can be listed and most leaks still show",
                      judgement->outlook.has_wide_modulus ? "a small modulus" : "narrower types"));
    if (ran_long_programs && !blames_solver && directive->kind == DIRECTIVE_RELATION)
        text_join(&advice, "; or ",
                  "a contract ('refines') on each part, so that it is proved once");
    if (advice.length) text_printf(text, "  Try %s.\n", text_string(&advice));
}

static void add_search(Text *text, const Module *module, const Directive *directive,
                       const Probing *probing) {
    const Probe *first = &probing->stopped.first;
    text_printf(text,
                "  It was searching the sets of probes on %zu wires; -j spreads them over threads, "
                "and --split over machines.\n",
                probing->wires);
    if (!probing->stopped.size) return;
    text_printf(text,
                "  Among the sets of %zu, it had come to those that start with wire %zu of the %zu "
                "that matter, %s%s\n",
                probing->stopped.size, probing->stopped.reached, probing->stopped.starts,
                wire_name(text->arena, first), first->output ? "." : ":");
    if (!first->output) add_place(text, module, directive, first->span, first->call);
}

void add_setbacks(Text *text, const Report *report, const Module *module,
                  const Directive *directive, const Judgement *judgement) {
    Span marked = judgement->stop ? (Span){0} : judgement->halt.span;
    add_place(text, module, directive, marked,
              judgement->halt.stmt ? judgement->halt.stmt->call : NULL);
    if (judgement->stop == STOP_INTERRUPT ||
        (!judgement->stop && judgement->halt.kind != HALT_UNSUPPORTED))
        return;
    if (judgement->probings.count && !judgement->setbacks.count)
        add_search(text, module, directive,
                   judgement->probings.items[judgement->probings.count - 1]);
    for (size_t i = 0; i < judgement->setbacks.count; i++)
        if (judgement->stop || &judgement->setbacks.items[i] != latest_refusal(judgement))
            add_setback(text, module, directive, &judgement->setbacks.items[i], &marked);
    if (judgement->stop && judgement->setbacks.count == 1 && directive_has_cheats(directive) &&
        !report->options.engine &&
        !strcmp(engine_name(judgement->setbacks.items->engine), "explicit") &&
        directive->kind != DIRECTIVE_RELATION)
        text_add(text, "  For this measure, only the explicit engine can follow a cheat.\n");
    if (judgement->stop || !report->options.engine || judgement->widest_cell > WIDEST_EASY_CELL)
        add_advice(text, directive, judgement);
}
