// A counterexample, told for a reader who does not know the theory.
#include <string.h>

#include "cli/report/wording.h"

enum {
    WIDEST_NAME = 28,
    SETTINGS_SHOWN = 10,
    EVENTS_SHOWN = 8,
    WIDEST_EVENT = 44,
    CASES_SHOWN = 12,
    GUESSES_SHOWN = 8,
    STARTS_SHOWN = 4,
    NEGLIGIBLE = 1000
};

typedef struct {
    Text *text;
    Arena *arena;
    const Module *module;
    const Directive *directive;
    const Counterexample *example;
    const char *observer, *safer, *leakier;
    bool is_probed; // then the wires have had their carets
} Narrator;

// A call is named as it is written, and a block by its role.
static const char *program_name(Arena *arena, Span span, const char *role) {
    const char *text = span_excerpt(arena, span, WIDEST_NAME + 1);
    return string_width(text) <= WIDEST_NAME && !strpbrk(text, "{|<⟪+") ? text : role;
}

// A long state is mostly zeros, so leaving those out usually lets it be told in full.
static const char *settings(const Narrator *narrator, State state) {
    Arena *arena = narrator->arena;
    State nonzero = {0};
    for (size_t i = 0; i < state.count; i++)
        if (state.items[i].cell->domain->sort == SORT_SYMBOL || !rat_is_zero(state.items[i].value))
            PUSH(arena, nonzero, state.items[i]);
    const size_t zeros = state.count - nonzero.count;
    if (state.count <= SETTINGS_SHOWN || zeros < 2)
        return state_string(arena, narrator->module, state, SETTINGS_SHOWN);
    if (!nonzero.count) return string_format(arena, "0 or false in %zu variables", zeros);
    return string_format(arena, "%s, and 0 or false in %zu others",
                         state_string(arena, narrator->module, nonzero, SETTINGS_SHOWN), zeros);
}

static const char *figure(const Narrator *narrator, Rat value) {
    return readable(narrator->arena, value);
}

static State part_of(const Counterexample *example, size_t which, bool initial) {
    const Case *chosen = &example->cases.items[which];
    return !initial                  ? chosen->final
           : example->cases_by_start ? example->starts.items[chosen->start].state
                                     : (State){0};
}

// The settings of one case that differ between the cases, or those that they share.
static State select_settings(const Narrator *narrator, size_t which, bool initial, bool differing) {
    const Counterexample *example = narrator->example;
    const State own = part_of(example, which, initial);
    State selected = {0};
    for (size_t i = 0; i < own.count; i++) {
        bool differs = false;
        for (size_t k = 0; k < example->cases.count; k++)
            differs |= !rat_equal(part_of(example, k, initial).items[i].value, own.items[i].value);
        if (differs == differing) PUSH(narrator->arena, selected, own.items[i]);
    }
    return selected;
}

static const char *describe_runs(const Narrator *narrator, size_t which, bool differing) {
    const State initial = select_settings(narrator, which, true, differing);
    const State final = select_settings(narrator, which, false, differing);
    Text text = {.arena = narrator->arena};
    if (initial.count) text_printf(&text, "starts with %s", settings(narrator, initial));
    if (final.count)
        text_printf(&text, "%sends with %s", initial.count ? " and " : "",
                    settings(narrator, final));
    return text_string(&text);
}

const char *case_phrase(Arena *arena, const Module *module, const Counterexample *example,
                        size_t which) {
    return describe_runs(&(Narrator){.arena = arena, .module = module, .example = example}, which,
                         true);
}

static void add_starts(const Narrator *narrator) {
    const Starts starts = narrator->example->starts;
    text_add(narrator->text, "  Take this prior:\n");
    for (size_t i = 0; i < starts.count && i < STARTS_SHOWN; i++)
        text_printf(narrator->text, "    %s: %s\n", figure(narrator, starts.items[i].probability),
                    settings(narrator, starts.items[i].state));
    if (starts.count > STARTS_SHOWN)
        text_printf(narrator->text, "    and %zu more states\n", starts.count - STARTS_SHOWN);
}

static void add_prior(const Narrator *narrator) {
    const Starts starts = narrator->example->starts;
    if (starts.count && !narrator->example->cases_by_start && starts.items[0].state.count)
        add_starts(narrator);
}

// The settings of `own` that `other` does not share. Both are over the same cells.
static State differing_settings(Arena *arena, State own, State other) {
    State differing = {0};
    for (size_t i = 0; i < own.count; i++)
        if (!rat_equal(own.items[i].value, other.items[i].value))
            PUSH(arena, differing, own.items[i]);
    return differing;
}

// One end says it all only if the specification has no other, and any chance of it is too much.
static bool is_told_by_runs(const Narrator *narrator) {
    const Counterexample *example = narrator->example;
    return example->runs[0] && !example->runs[0]->tosses && example->cases_by_start &&
           !narrator->directive->within;
}

static void add_ends(const Narrator *narrator) {
    const Counterexample *example = narrator->example;
    const State spec = example->runs[0]->end, impl = example->runs[1]->end;
    const char *names[] = {narrator->safer, narrator->leakier};
    const char *verb = is_told_by_runs(narrator) ? "ends" : "can end";
    const char *first = names[example->reversed];
    if (!is_told_by_runs(narrator))
        first = string_format(narrator->arena, "For example, %s", first);
    else if (!strncmp(first, "the ", strlen("the ")))
        first = string_format(narrator->arena, "T%s", first + 1);
    text_printf(narrator->text, "  %s %s with %s, %s with %s.\n", first, verb,
                settings(narrator, differing_settings(narrator->arena, spec, impl)),
                names[!example->reversed],
                settings(narrator, differing_settings(narrator->arena, impl, spec)));
    if (!example->runs[1]->entries.count) return;
    text_printf(narrator->text, "  This run of %s gets there:\n", names[!example->reversed]);
    add_entries(narrator->text, narrator->module, narrator->directive, example->runs[1]);
}

static void add_chances(const Narrator *narrator) {
    const Counterexample *example = narrator->example;
    text_printf(narrator->text,
                "  The run ends with %s\n    with probability %s%s in %s,\n    but %s%s in %s.\n",
                settings(narrator, example->cases.items[0].final),
                example->is_bound && !rat_is_zero(example->safer) ? "at least " : "",
                figure(narrator, example->safer), narrator->safer,
                example->is_bound && !rat_is_zero(example->leakier) ? "at least " : "",
                figure(narrator, example->leakier), narrator->leakier);
}

static void add_difference(const Narrator *narrator) {
    const Counterexample *example = narrator->example;
    const State initial = part_of(example, 0, true);
    text_add(narrator->text, "  The two programs compute different results, whatever they leak.\n");
    add_prior(narrator);
    if (initial.count)
        text_printf(narrator->text, "  Start from %s.\n", settings(narrator, initial));
    if (!is_told_by_runs(narrator)) add_chances(narrator);
    if (example->runs[0]) add_ends(narrator);
}

static const char *event_place(const Narrator *narrator, const Event *event) {
    return event->span.source ? line_name(narrator->arena, narrator->module->source,
                                          user_place(event->span, event->call))
                              : "start";
}

static const char *event_code(const Narrator *narrator, const Event *event) {
    return event->span.source ? span_excerpt(narrator->arena, event->span, WIDEST_EVENT) : "";
}

// An event, and how many times in a row it happens.
typedef struct {
    const Event *event;
    size_t times;
} Row;
typedef VECTOR(Row) Rows;

static bool repeats(const Event *event, const Event *before) {
    return event->is_test && span_contains(event->span, before->span) &&
           event->call == before->call && !strcmp(event->text, before->text);
}

static Rows rows_of(const Narrator *narrator, size_t *culprit) {
    const Events events = narrator->example->events;
    Rows rows = {0};
    for (size_t i = 0; i < events.count; i++) {
        if (rows.count && repeats(&events.items[i], &events.items[i - 1]))
            rows.items[rows.count - 1].times++;
        else
            PUSH(narrator->arena, rows, (Row){&events.items[i], 1});
        if (i == narrator->example->culprit) *culprit = rows.count - 1;
    }
    return rows;
}

static void add_row(const Narrator *narrator, Row row, size_t place_width, size_t code_width) {
    const Event *event = row.event;
    const char *place = event_place(narrator, event), *code = event_code(narrator, event);
    const char *calls = event->span.source ? call_phrase(narrator->arena, narrator->module,
                                                         narrator->directive, event->call)
                                           : "";
    text_printf(narrator->text, "    %s%*s  %s%*s  %s%s%s%s\n", place,
                (int)(place_width - string_width(place)), "", code,
                (int)(code_width - string_width(code)), "",
                row.times > 1
                    ? string_format(narrator->arena, "%s, %zu times", event->text, row.times)
                    : event->text,
                *calls ? "  (" : "", calls, *calls ? ")" : "");
}

static void add_rounds(const Narrator *narrator) {
    size_t rounds = 0, tests = 0;
    for (size_t i = 0; i < narrator->example->events.count; i++) {
        rounds += narrator->example->events.items[i].is_round;
        tests += narrator->example->events.items[i].is_test;
    }
    if (tests)
        text_printf(narrator->text, "    (that is %zu round%s in all)\n", rounds, plural(rounds));
}

// A long list is cut to the events that lead up to the culprit.
static void add_events(const Narrator *narrator) {
    const Counterexample *example = narrator->example;
    size_t culprit = 0;
    const Rows rows = rows_of(narrator, &culprit);
    const size_t first = culprit < EVENTS_SHOWN ? 0 : culprit + 1 - EVENTS_SHOWN;
    const size_t end = first + EVENTS_SHOWN < rows.count ? first + EVENTS_SHOWN : rows.count;
    size_t place_width = strlen("start"), code_width = 0;
    for (size_t i = first; i < end; i++) {
        const Event *event = rows.items[i].event;
        const size_t place = string_width(event_place(narrator, event)),
                     code = string_width(event_code(narrator, event));
        place_width = place > place_width ? place : place_width;
        code_width = code > code_width ? code : code_width;
    }
    text_printf(narrator->text, "  In %s, %s can see%s\n", narrator->leakier, narrator->observer,
                rows.count ? " this:" : " nothing but the final visible state.");
    if (first)
        text_printf(narrator->text, "    (%zu earlier observation%s)\n", first, plural(first));
    for (size_t i = first; i < end; i++) add_row(narrator, rows.items[i], place_width, code_width);
    if (end < rows.count)
        text_printf(narrator->text, "    (%zu later observation%s)\n", rows.count - end,
                    plural(rows.count - end));
    add_rounds(narrator);
    if (example->idle_events)
        text_printf(narrator->text, "    (and %zu more, which the leak does not need)\n",
                    example->idle_events);
}

static void add_culprit(const Narrator *narrator) {
    const Counterexample *example = narrator->example;
    if (narrator->is_probed || !example->events.count ||
        !example->events.items[example->culprit].span.source)
        return;
    const Event *culprit = &example->events.items[example->culprit];
    text_printf(narrator->text, "  The secret is given away at %s:\n",
                event_place(narrator, culprit));
    add_place(narrator->text, narrator->module, narrator->directive, culprit->span, culprit->call);
}

static void add_belief(const Narrator *narrator, const char *opening) {
    const Counterexample *example = narrator->example;
    const Rat belief = example->cases.items[example->favoured].belief;
    text_printf(narrator->text, "  %s belief in (%zu) becomes %s", opening, example->favoured + 1,
                figure(narrator, belief));
    if (rat_compare(belief, example->allowed_belief) > 0)
        text_printf(narrator->text, "; %s allows at most %s", narrator->safer,
                    figure(narrator, example->allowed_belief));
    text_add(narrator->text, ".\n");
}

static void add_shared(const Narrator *narrator, const char *opening) {
    const char *shared = describe_runs(narrator, 0, false);
    if (*shared) text_printf(narrator->text, "    %s %s.\n", opening, shared);
}

// Algebra finds one view among very many, and a guess that waits for just that one gains next to
// nothing. What shows the leak is how far that view moves her belief.
static bool rests_on_one_rare_view(Arena *arena, const Counterexample *example) {
    const Rat negligible = {INT_ONE, int_of(NEGLIGIBLE)};
    return example->story == STORY_PAIR && example->is_bound &&
           rat_compare(rat_sub(arena, example->leakier, example->safer), negligible) < 0;
}

static void add_rare_view(const Narrator *narrator) {
    const Counterexample *example = narrator->example;
    const size_t favoured = example->favoured;
    if (rat_is_zero(example->likelihoods[!favoured]))
        text_printf(narrator->text,
                    "  That cannot happen in (%zu), so she is then certain of (%zu).\n",
                    2 - favoured, favoured + 1);
    add_belief(narrator, "From even odds, her");
    add_culprit(narrator);
    text_printf(
        narrator->text,
        "  This very view has probability %s in (1) and %s in (2); others may tell her as much.\n",
        figure(narrator, example->likelihoods[0]), figure(narrator, example->likelihoods[1]));
}

static void add_odds(const Narrator *narrator) {
    const Counterexample *example = narrator->example;
    text_printf(narrator->text, "  That has probability %s in (1) and %s in (2).\n",
                figure(narrator, example->likelihoods[0]),
                figure(narrator, example->likelihoods[1]));
    add_belief(narrator, "From even odds, her");
    add_culprit(narrator);
    text_printf(narrator->text,
                "  Guessing which run it was, she is right with probability %s%s against %s,\n  "
                "and %s against %s.\n",
                example->is_bound ? "at least " : "", figure(narrator, example->leakier),
                narrator->leakier, figure(narrator, example->safer), narrator->safer);
}

static void add_pair(const Narrator *narrator) {
    const Counterexample *example = narrator->example;
    const bool never = rat_equal(example->safer, (Rat){INT_ONE, int_of(2)});
    text_printf(narrator->text, "  Take two runs%s:\n",
                never ? string_format(narrator->arena, " that %s never lets her tell apart",
                                      narrator->safer)
                      : "");
    for (size_t k = 0; k < 2; k++)
        text_printf(narrator->text, "    (%zu) %s\n", k + 1, describe_runs(narrator, k, true));
    add_shared(narrator, "Each");
    add_events(narrator);
    (rests_on_one_rare_view(narrator->arena, example) ? add_rare_view : add_odds)(narrator);
}

static void add_prizes(const Narrator *narrator) {
    const Counterexample *example = narrator->example;
    const size_t guesses =
        example->guess_count < GUESSES_SHOWN ? example->guess_count : GUESSES_SHOWN;
    text_add(narrator->text, "        ");
    for (size_t g = 0; g < guesses; g++) text_printf(narrator->text, "  guess %c", (char)('A' + g));
    text_add(narrator->text, "  if the run\n");
    for (size_t k = 0; k < example->cases.count && k < CASES_SHOWN; k++) {
        text_printf(narrator->text, "    %-4s", string_format(narrator->arena, "(%zu)", k + 1));
        for (size_t g = 0; g < guesses; g++) {
            const Rat prize =
                rat_make(narrator->arena, example->prizes[g * example->cases.count + k],
                         example->story == STORY_DISTANCE ? example->top_prize : INT_ONE);
            const char *shown = readable_briefly(narrator->arena, prize);
            text_printf(narrator->text, "  %*s%s",
                        string_width(shown) < 7 ? 7 - (int)string_width(shown) : 0, "", shown);
        }
        text_printf(narrator->text, "  %s\n", describe_runs(narrator, k, true));
    }
    if (example->cases.count > CASES_SHOWN || example->guess_count > guesses)
        text_printf(narrator->text,
                    "    (cut from %zu cases and %zu guesses; --format json has them all)\n",
                    example->cases.count, example->guess_count);
}

static void add_game(const Narrator *narrator) {
    const Counterexample *example = narrator->example;
    const Rat top = rat_of_int(example->top_prize);
    text_add(narrator->text,
             "  It takes a context to show it. Let her make one guess, with these prizes:\n");
    add_prizes(narrator);
    add_shared(narrator, "Each of these runs");
    text_printf(narrator->text, "    Any other run wins nothing%s.\n",
                example->cases_by_start && example->starts.count > 1
                    ? ", and each of these starts is equally likely"
                    : "");
    add_events(narrator);
    add_belief(narrator, "Among those runs, her");
    add_culprit(narrator);
    text_printf(narrator->text, "  She expects to win %s against %s, and only %s against %s.\n",
                figure(narrator, example->leakier), narrator->leakier,
                figure(narrator, example->safer), narrator->safer);
    text_printf(narrator->text,
                "  If a prize of %s is a sure success, her attack succeeds with probability %s "
                "against %s.\n",
                figure(narrator, top),
                figure(narrator, rat_div(narrator->arena, example->leakier, top)),
                figure(narrator, rat_div(narrator->arena, example->safer, top)));
}

static void add_distance(const Narrator *narrator) {
    const Counterexample *example = narrator->example;
    const Rat top = rat_of_int(example->top_prize);
    const char *at_least = example->is_bound ? "at least " : "";
    if (example->starts.count > 1) add_starts(narrator);
    text_add(narrator->text, "  Let her make one guess, with these prizes:\n");
    add_prizes(narrator);
    add_shared(narrator, "Each of these runs");
    text_printf(
        narrator->text,
        "  Any other run wins nothing.\n"
        "  She expects to win %s%s against %s, and %s against %s.\n"
        "  Her advantage is %s%s.\n",
        at_least, figure(narrator, rat_div(narrator->arena, example->leakier, top)),
        narrator->leakier, figure(narrator, rat_div(narrator->arena, example->safer, top)),
        narrator->safer, at_least,
        figure(narrator, rat_div(narrator->arena,
                                 rat_sub(narrator->arena, example->leakier, example->safer), top)));
}

static const char *origin_note(const Counterexample *example) {
    static const char *const notes[] = {
        [ORIGIN_DIAGRAMS] =
            "  (Found on decision diagrams; too large to run again state by state.)\n",
        [ORIGIN_ALGEBRA] =
            "  (Found by algebra, and confirmed by running the programs on those values.)\n",
        [ORIGIN_UNMASKED] =
            ("  (Found once algebra had removed the masks; the figures are those of "
             "what was left.)\n"),
        [ORIGIN_COUNTED] = "  (Found by counting, over the masks that reach these wires.)\n",
        [ORIGIN_UNROLLED] =
            "  (The figures are bounds: they leave out what the loops' later rounds show.)\n"};
    return example->replayed && example->origin != ORIGIN_UNROLLED ? "" : notes[example->origin];
}

void add_story(Text *text, const Module *module, const Directive *directive,
               const Observer *observer, const Counterexample *example) {
    Arena *arena = text->arena;
    const bool symmetric =
        directive->relation == RELATION_EQUAL || directive->relation == RELATION_FUNCTIONAL;
    const char *spec = program_name(arena, directive->spec_span,
                                    symmetric ? "the left side" : "the specification");
    const char *impl = program_name(arena, directive->impl_span,
                                    symmetric ? "the right side" : "the implementation");
    const bool is_outsider = !observer->count && !strcmp(observer->name, "outsider");
    const Narrator narrator = {text,
                               arena,
                               module,
                               directive,
                               example,
                               is_outsider           ? "the outsider"
                               : observer->is_prober ? "she"
                                                     : observer->name,
                               example->reversed ? impl : spec,
                               example->reversed ? spec : impl,
                               observer->is_prober};
    if (example->story == STORY_FUNCTIONAL) {
        add_difference(&narrator);
    } else if (example->story == STORY_DISTANCE) {
        add_distance(&narrator);
    } else {
        text_printf(text, "  %s learns more from %s than from %s.\n",
                    is_outsider           ? "The outsider"
                    : observer->is_prober ? "The prober"
                    : observer->count     ? observer->name
                                          : "An observer who is no agent",
                    narrator.leakier, narrator.safer);
        add_prior(&narrator);
        (example->story == STORY_PAIR ? add_pair : add_game)(&narrator);
    }
    text_add(text, origin_note(example));
}
