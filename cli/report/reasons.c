// Why an obligation failed, or was left undecided.
#include "cli/report/wording.h"

enum { CELLS_LISTED = 8, MEASURES_LISTED = 12, WIDEST_MEASURE = 70 };

typedef struct {
    Text *text;
    Arena *arena;
    const Module *module;
    const Result *result;
    const Directive *directive;
} Teller;

const char *undecided_reason(Arena *arena, const Report *report, const View *view) {
    if (view->stop == STOP_INTERRUPT) return "interrupted";
    if (view->stop == STOP_TIME)
        return string_format(arena, "out of time after %g s", report->options.timeout);
    if (view->stop == STOP_MEMORY)
        return string_format(arena, "out of memory: it needs more than %zu MiB",
                             report->options.max_memory);
    return view->halt.kind == HALT_UNSUPPORTED
               ? string_format(arena, "the symbolic engine cannot do this: %s", view->halt.message)
               : view->halt.message;
}

static void add_place(const Teller *teller, Span span, const Call *call) {
    if (!span.source) return;
    if (span.source != teller->module->source)
        text_printf(teller->text, "    in %s\n", span_place(teller->arena, span));
    text_add_caret(teller->text, span, "  ");
    add_calls(teller->text, teller->module, teller->directive, call);
}

static void add_undecided(const Teller *teller, const Report *report) {
    const Result *result = teller->result;
    const View *view = &result->views[first_view(result, VERDICT_UNDECIDED)];
    text_printf(teller->text, "  For %s: %s.\n",
                observers_with(teller->arena, result, VERDICT_UNDECIDED, 0),
                undecided_reason(teller->arena, report, view));
    if (!view->stop)
        add_place(teller, view->halt.span, view->halt.stmt ? view->halt.stmt->call : NULL);
}

static const char *watcher_names(const Teller *teller, const Cell *cell) {
    Text names = {.arena = teller->arena};
    for (size_t i = 0; i < cell->watchers.count; i++)
        text_join(&names, ", ", teller->module->agents.items[cell->watchers.agents[i]]);
    return cell->watchers.everyone ? "everyone" : names.length ? text_string(&names) : "no one";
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
        text_printf(teller->text, "  No one agent can carry out this %s:\n", violation->what);
        add_place(teller, violation->span, violation->call);
        add_cells(teller, "reads", violation->reads);
        add_cells(teller, "draws at random into", violation->tossed);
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

static void add_measures(const Teller *teller, const char *observer, const View *view) {
    const Directive *directive = teller->directive;
    text_printf(teller->text, "  The condition is false for %s%s\n", observer,
                view->measures.count ? ":" : ".");
    for (size_t i = 0; i < view->measures.count && i < MEASURES_LISTED; i++)
        text_printf(teller->text, "    %s = %s\n",
                    span_excerpt(teller->arena, directive->measures.items[i]->span, WIDEST_MEASURE),
                    figure_string(teller->arena, view->measures.items[i]));
    if (view->measures.count > MEASURES_LISTED)
        text_printf(teller->text, "    and %zu more\n", view->measures.count - MEASURES_LISTED);
}

static void add_relation_failure(const Teller *teller, const Observer *observer, const View *view) {
    const Directive *directive = teller->directive;
    if (view->equal)
        text_printf(teller->text,
                    "  For %s the two programs are equal: each refines the other, so the "
                    "refinement is not strict.\n",
                    observer->name);
    else if (directive->by && view->measures.count == 2)
        text_printf(
            teller->text,
            "  For %s the implementation is worse by %s: %s, against %s for the specification.\n",
            observer->name, measure_name(directive->by->kind),
            figure_string(teller->arena, view->measures.items[1]),
            figure_string(teller->arena, view->measures.items[0]));
    else if (view->example)
        add_story(teller->text, teller->module, directive, observer, view->example);
    else
        text_printf(teller->text,
                    "  It fails for %s, but no example was found within the limits.\n",
                    observer->name);
    if (view->holds_alone)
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
                    truths[directive->relation], directive->by ? " in that order" : "");
}

static void add_failure(const Teller *teller) {
    const Result *result = teller->result;
    const size_t first = first_view(result, VERDICT_FAILS);
    if (teller->directive->kind == DIRECTIVE_LOCAL)
        add_violations(teller);
    else if (teller->directive->kind == DIRECTIVE_CHECK)
        add_measures(teller, view_observer(result, first)->name, &result->views[first]);
    else
        add_relation_failure(teller, view_observer(result, first), &result->views[first]);
    const char *others = observers_with(teller->arena, result, VERDICT_FAILS, first + 1);
    if (*others) text_printf(teller->text, "  It also fails for %s.\n", others);
    if (result->attack_path)
        text_printf(teller->text, "  Replay the attack: spc %s\n",
                    string_printable(teller->arena, result->attack_path));
}

void add_reasons(Text *text, const Report *report, const Module *module, const Result *result) {
    const Teller teller = {text, text->arena, module, result, result->directive};
    if (result->verdict == VERDICT_UNDECIDED) add_undecided(&teller, report);
    if (result->verdict == VERDICT_FAILS)
        (result->directive->negated ? add_negation_failure : add_failure)(&teller);
}
