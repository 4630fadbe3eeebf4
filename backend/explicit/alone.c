// Refinement for every prior over exactly the declared variables. docs/semantics.md has the rules.
#include "backend/explicit/explicit.h"
#include "backend/hyper/channel.h"
#include "base/budget.h"

enum {
    MOST_SINGLES = 512,
    MOST_PAIRS = 4096,
    RANDOM_PRIORS = 256,
    MOST_IN_A_RANDOM_PRIOR = 12,
    SEED = 2012
};

// Each key holds an initial state and a final one; an unassigned cell is part of both.
typedef struct {
    const Question *question;
    Answer *answer;
    Arena *arena;
    Frame frame;
    Layout layout;
    CellVector cells, holders;
    const uint64_t *initial, *final, *visible; // masks
    StartSet starts;
    const Hyper *hypers[2];
    const size_t *numbers[2]; // for each entry, its start
} Alone;

static Alone set_up(const Question *question, Answer *answer) {
    Arena *arena = arena_new();
    Alone alone = {question, answer, arena, *question->frame, .initial = NULL};
    alone.layout = layout_for_frame(arena, &alone.frame);
    alone.cells = initial_cells(arena, &alone.frame, &alone.holders);
    CellVector finals = {0}, visible = {0};
    for (size_t i = 0; i < alone.frame.kept.count; i++)
        PUSH(arena, finals, alone.frame.kept.items[i].cell);
    for (size_t i = 0; i < alone.holders.count; i++)
        if (observer_sees(alone.frame.observer, alone.holders.items[i]))
            PUSH(arena, visible, alone.holders.items[i]);
    alone.initial = layout_mask(arena, &alone.layout, alone.holders);
    alone.final = layout_mask(arena, &alone.layout, finals);
    alone.visible = layout_mask(arena, &alone.layout, visible);
    alone.starts = (StartSet){arena, alone.layout.words, alone.initial, .priors = {0}};
    for (int side = 0; side < 2; side++) {
        alone.hypers[side] =
            execute_shared(question->pins, question->halt, &alone.frame, question->programs[side]);
        alone.numbers[side] = starts_of(&alone.starts, alone.hypers[side]);
    }
    return alone;
}

// How the entries of a fraction are regrouped.
typedef struct {
    bool by_start;        // a fraction for each initial state
    const uint64_t *mask; // or NULL, to keep whole keys
    const Int *prior;     // a weight for each initial state; or NULL
} Regrouping;

static void regroup(Hyper *into, const Hyper *hyper, const Fraction *fraction,
                    const size_t *numbers, Regrouping how) {
    Arena *scratch = arena_new();
    Records records = {.words = hyper->words};
    budget_tick(fraction->count + 16);
    for (size_t i = 0; i < fraction->count; i++) {
        const Int factor = how.prior ? how.prior[numbers[i]] : INT_ONE;
        if (int_is_zero(factor)) continue;
        uint64_t *record = records_extend(&records, 1);
        record[0] = how.by_start ? numbers[i] : 0;
        for (size_t w = 0; w < hyper->words; w++)
            record[w + 1] =
                entry_key(hyper, fraction, i)[w] & (how.mask ? how.mask[w] : UINT64_MAX);
        record[hyper->words + 1] =
            weight_word(int_mul(scratch, entry_weight(hyper, fraction, i), factor));
    }
    hyper_add_records(into, scratch, &records, fraction->scale, NO_HISTORY);
    records_free(&records);
    arena_free(scratch);
}

// A fraction has rank 1 if all its initial states lead to one final distribution. Then it does not
// matter which of them she learns that it was.
static Hyper *split_rank_one(const Alone *alone, int side) {
    const Hyper *hyper = alone->hypers[side];
    const size_t *numbers = alone->numbers[side];
    Hyper *split = hyper_new(hyper->words);
    for (size_t f = 0; f < hyper->fractions.count; numbers += hyper->fractions.items[f++].count) {
        Hyper *rows = hyper_new(hyper->words);
        regroup(rows, hyper, &hyper->fractions.items[f], numbers,
                (Regrouping){true, alone->final, NULL});
        regroup(split, hyper, &hyper->fractions.items[f], numbers,
                (Regrouping){rows->fractions.count == 1, NULL, NULL});
        hyper_free(rows);
    }
    return split;
}

static Hyper *at_prior(const Alone *alone, int side, const Int *prior) {
    const Hyper *hyper = alone->hypers[side];
    const size_t *numbers = alone->numbers[side];
    Hyper *result = hyper_new(hyper->words);
    for (size_t f = 0; f < hyper->fractions.count; numbers += hyper->fractions.items[f++].count)
        regroup(result, hyper, &hyper->fractions.items[f], numbers,
                (Regrouping){false, alone->final, prior});
    return result;
}

static bool refines(const Alone *alone, const Hyper *safer, const Hyper *leakier, Effort effort) {
    Arena *arena = arena_new();
    const Decision decision = refine_checked(arena, alone->question->halt, safer, leakier, effort);
    alone->answer->routes |= decision.routes;
    arena_free(arena);
    return decision.certificate.refines;
}

// The search for a prior that breaks a refinement.
typedef struct {
    const Alone *alone;
    bool either_way;
    Int *prior;
    bool reversed;
} Search;

// Clears the prior unless it is a witness.
static bool is_witness(Search *search) {
    Hyper *spec = at_prior(search->alone, 0, search->prior),
          *impl = at_prior(search->alone, 1, search->prior);
    const bool forward = refines(search->alone, spec, impl, EFFORT_FULL);
    search->reversed =
        forward && search->either_way && !refines(search->alone, impl, spec, EFFORT_FULL);
    hyper_free(spec);
    hyper_free(impl);
    if (!forward || search->reversed) return true;
    for (size_t i = 0; i < search->alone->starts.priors.count; i++) search->prior[i] = INT_ZERO;
    return false;
}

static bool look_alike(const Alone *alone, size_t a, size_t b) {
    budget_tick(1);
    for (size_t w = 0; w < alone->layout.words; w++)
        if ((start_key(&alone->starts, a)[w] ^ start_key(&alone->starts, b)[w]) & alone->visible[w])
            return false;
    return true;
}

static bool try_small_priors(Search *search, size_t count) {
    for (size_t a = 0; a < count && a < MOST_SINGLES; a++) {
        search->prior[a] = INT_ONE;
        if (is_witness(search)) return true;
    }
    for (size_t b = 1, tried = 0; b < count && tried < MOST_PAIRS; b++)
        for (size_t a = 0; a < b && tried < MOST_PAIRS; a++) {
            if (!look_alike(search->alone, a, b)) continue;
            search->prior[a] = search->prior[b] = INT_ONE;
            tried++;
            if (is_witness(search)) return true;
        }
    return false;
}

// Weights range over many powers of two, since a failure may need a very lopsided prior.
static bool try_random_priors(Search *search, size_t count) {
    uint64_t seed = SEED;
    for (int round = 0; round < RANDOM_PRIORS; round++) {
        const size_t first = random_below(&seed, count);
        for (int pick = 0; pick < MOST_IN_A_RANDOM_PRIOR; pick++) {
            const size_t start = pick ? random_below(&seed, count) : first;
            const uint64_t bound = (uint64_t)4 << random_below(&seed, round % 2 ? 16 : 3);
            if (look_alike(search->alone, first, start))
                search->prior[start] = int_of_size(1 + random_below(&seed, bound));
        }
        if (is_witness(search)) return true;
    }
    return false;
}

static bool find_witness(Search *search) {
    const size_t count = search->alone->starts.priors.count;
    search->prior = NEW_ARRAY(search->alone->arena, Int, count);
    for (size_t i = 0; i < count; i++) search->prior[i] = INT_ONE;
    return is_witness(search) || try_small_priors(search, count) ||
           try_random_priors(search, count);
}

static void explain_witness(const Search *search) {
    const Alone *alone = search->alone;
    Halt *halt = alone->question->halt;
    Starts starts = {0};
    Int total = INT_ZERO;
    for (size_t i = 0; i < alone->starts.priors.count; i++)
        total = int_add(alone->arena, total, search->prior[i]);
    for (size_t i = 0; i < alone->starts.priors.count; i++) {
        if (int_is_zero(search->prior[i])) continue;
        const State state = layout_state(alone->arena, &alone->layout, alone->holders,
                                         start_key(&alone->starts, i));
        for (size_t c = 0; c < state.count; c++) state.items[c].cell = alone->cells.items[c];
        PUSH(alone->arena, starts, (Start){state, rat_make(alone->arena, search->prior[i], total)});
    }
    const Failure failure = failure_of(alone->question, search->reversed);
    alone->answer->example = counterexample_keep(halt, explain_at(halt, &failure, starts, false));
}

void explicit_alone(const Question *question, Answer *answer) {
    const Relation relation = question->relation;
    const Alone alone = set_up(question, answer);
    const Hyper *spec = split_rank_one(&alone, 0), *impl = split_rank_one(&alone, 1);
    const bool equal =
        refines(&alone, spec, impl, EFFORT_CHEAP) && refines(&alone, impl, spec, EFFORT_CHEAP);
    const bool shown = equal || (relation != RELATION_EQUAL &&
                                 refines(&alone, spec, alone.hypers[1], EFFORT_FULL));
    answer->equal = equal && relation == RELATION_STRICT;
    if (shown || relation == RELATION_EQUAL) answer_settle(answer, shown && !answer->equal);
    if (shown || question->only_if_it_holds || (answer->settled && !question->wants_example))
        return;
    Search search = {&alone, relation == RELATION_EQUAL, NULL, false};
    if (find_witness(&search)) {
        answer_settle(answer, false);
        if (question->wants_example) explain_witness(&search);
    } else if (!answer->settled) {
        halt_with(question->halt, HALT_UNDECIDED, (Span){0},
                  "with 'alone', no prior that was tried breaks this, but no one matrix proves it "
                  "for all");
    }
}
