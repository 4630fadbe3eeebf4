// A measure under the best strategy, by backward induction: add over what she sees, and take the
// best pick. A *score* is the measure, or its negative where she wants it low.
//
// Where the secret can no longer change and only so many things can still be seen, a position has a
// *hope* that no strategy exceeds. Picks are tried in order of their hopes, and only as long as
// those beat the best score so far. The strategy is then run forwards, and must score the same.
#include "backend/explicit/game/entry.h"
#include "backend/explicit/game/guide.h"
#include "backend/measure/measure.h"

typedef struct {
    bool is_solved, is_weighed;
    const LogSum *score; // until it is solved, its hope; NULL if it has none
    size_t option;
} Standing;

typedef struct {
    Guide guide;
    const Question *question;
    Subject subject;
    Arena *arena, *scratch;
    size_t words;
    Rat sign;
    VECTOR(Standing) standings;
    SizeVector solved; // each after all that it leads to
} Search;

typedef struct {
    size_t option;
    Arrivals arrivals;
    const LogSum *hope;
    Rat rank; // near the hope, for the order alone
} Candidate;

static Standing *standing_of(Search *search, size_t position) {
    const size_t slot = position == OPENING ? 0 : position + 1;
    while (search->standings.count <= slot)
        PUSH(search->arena, search->standings, (Standing){false});
    return &search->standings.items[slot];
}

static int compare(const Search *search, const LogSum *a, const LogSum *b) {
    if (!a->terms.count && !b->terms.count) return rat_compare(a->constant, b->constant);
    LogSum difference = logsum_of(RAT_ZERO);
    logsum_add(search->scratch, &difference, RAT_ONE, a);
    logsum_add(search->scratch, &difference, rat_of(-1), b);
    const int sign = logsum_sign(search->scratch, &difference);
    arena_reset(search->scratch);
    return sign;
}

static const LogSum *times(Arena *arena, Rat factor, const LogSum *value) {
    LogSum *product = NEW(arena, LogSum);
    *product = logsum_of(RAT_ZERO);
    logsum_add(arena, product, factor, value);
    product->constant = rat_keep(arena, product->constant);
    for (size_t i = 0; i < product->terms.count; i++) {
        LogTerm *term = &product->terms.items[i];
        *term = (LogTerm){int_keep(arena, term->argument), rat_keep(arena, term->factor)};
    }
    return product;
}

// The score of a position that is solved or over; otherwise its hope.
static const LogSum *hope_at(Search *search, size_t position) {
    const Board *board = search->guide.board;
    const Measure *measure = search->question->measure;
    Standing *standing = standing_of(search, position);
    if (standing->is_weighed || standing->is_solved || position == OPENING) return standing->score;
    const size_t views = board->positions.items[position].place->views;
    standing->is_weighed = true;
    if (!board_is_over(board, position) &&
        (views == SIZE_MAX || measure_traits(measure->kind)->arguments != TAKES_SECRETS))
        return NULL;
    Hyper *belief = board_kept_belief(board, position, search->words);
    const LogSum value = measure_at_best(belief->arena, search->question->halt, &search->subject,
                                         measure, belief, views);
    standing->score = times(search->arena, search->sign, &value);
    hyper_free(belief);
    return standing->score;
}

static const LogSum *score_at(Search *search, size_t position);

// NULL if one of them has no value.
static const LogSum *mean_over(Search *search, Arena *arena, Arrivals arrivals,
                               const LogSum *(*value_at)(Search *, size_t)) {
    LogSum *mean = NEW(arena, LogSum);
    *mean = logsum_of(RAT_ZERO);
    for (size_t i = 0; i < arrivals.count; i++) {
        const LogSum *value = value_at(search, arrivals.items[i].position);
        if (!value) return NULL;
        logsum_add(arena, mean, arrivals.items[i].probability, value);
    }
    return mean;
}

static void try_candidate(Search *search, Arena *arena, const Candidate *candidate,
                          Standing *best) {
    if (best->score && candidate->hope && compare(search, candidate->hope, best->score) <= 0)
        return;
    const LogSum *score = mean_over(search, arena, candidate->arrivals, score_at);
    if (best->score && compare(search, score, best->score) <= 0) return;
    best->score = score;
    best->option = candidate->option;
}

static bool repeats(Arrivals a, Arrivals b) {
    for (size_t i = 0; i < a.count && a.count == b.count; i++)
        if (a.items[i].position != b.items[i].position ||
            !rat_equal(a.items[i].probability, b.items[i].probability))
            return false;
    return a.count == b.count;
}

static int order_candidates(const void *left, const void *right) {
    const Candidate *a = left, *b = right;
    const int order = rat_compare(b->rank, a->rank);
    return order ? order : order_sizes(&a->option, &b->option);
}

// A pick that may be as good as any is tried at once, and the others wait.
static Standing best_pick(Search *search, Arena *arena, size_t position) {
    enum { BITS_OF_A_RANK = 32 };
    Board *board = search->guide.board;
    const LogSum *ceiling = hope_at(search, position);
    const size_t count = board_option_count(board, position);
    VECTOR(Candidate) waiting = {0};
    Standing best = {.is_solved = true};
    Arrivals last = {0};
    for (size_t option = 0; option < count; option++) {
        Candidate candidate = {option, board_play(board, arena, position, option, false)};
        if (repeats(candidate.arrivals, last)) continue;
        last = candidate.arrivals;
        candidate.hope = mean_over(search, arena, candidate.arrivals, hope_at);
        if (candidate.hope && !(ceiling && compare(search, candidate.hope, ceiling) >= 0)) {
            PUSH(arena, waiting, candidate);
            continue;
        }
        try_candidate(search, arena, &candidate, &best);
        if (ceiling && compare(search, best.score, ceiling) >= 0) return best;
    }
    for (Candidate *one = waiting.items; one && one < waiting.items + waiting.count; one++)
        one->rank = one->hope->terms.count ? logsum_bound(arena, one->hope, BITS_OF_A_RANK, true)
                                           : one->hope->constant;
    sort_items(waiting.items, waiting.count, sizeof(Candidate), order_candidates);
    for (size_t i = 0; i < waiting.count; i++)
        try_candidate(search, arena, &waiting.items[i], &best);
    return best;
}

static const LogSum *score_at(Search *search, size_t position) {
    Board *board = search->guide.board;
    if (standing_of(search, position)->is_solved) return standing_of(search, position)->score;
    Standing best = {true, .score = hope_at(search, position)};
    if (!board_is_over(board, position)) {
        Arena *arena = arena_new();
        board_enter(board, position);
        best = best_pick(search, arena, position);
        board_leave(board);
        best.score = times(search->arena, RAT_ONE, best.score);
        arena_free(arena);
    }
    *standing_of(search, position) = best;
    PUSH(search->arena, search->solved, position);
    return best.score;
}

// The hyper-distribution under the strategy that was found.
static Hyper *run_forwards(Search *search) {
    Board *board = search->guide.board;
    Arena *arena = arena_new();
    Rat *masses = rat_zeros(arena, board->positions.count);
    Hyper *ends = hyper_new(search->words);
    for (size_t i = search->solved.count; i-- > 0;) {
        const size_t position = search->solved.items[i];
        const Rat mass = position == OPENING ? RAT_ONE : masses[position];
        if (rat_is_zero(mass)) continue;
        if (board_is_over(board, position)) {
            Hyper *belief = board_kept_belief(board, position, search->words);
            belief->fractions.items->scale = rat_mul(arena, belief->fractions.items->scale, mass);
            hyper_add_all(ends, belief);
            hyper_free(belief);
            continue;
        }
        const Arrivals arrivals =
            board_play(board, arena, position, standing_of(search, position)->option, false);
        for (const Arrival *to = arrivals.items; to < arrivals.items + arrivals.count; to++)
            masses[to->position] =
                rat_add(arena, masses[to->position], rat_mul(arena, mass, to->probability));
    }
    arena_free(arena);
    return ends;
}

static Advices advise_best(const Guide *guide, Arena *arena, Memory memory, size_t position) {
    Advices advices = {0};
    PUSH(arena, advices, (Advice){standing_of((Search *)guide, position)->option, RAT_ONE, memory});
    return advices;
}

// Where she wants the measure low, any likely run will do.
static Rat worth_of(const Guide *guide, Arena *arena, Memory memory, size_t position) {
    (void)arena;
    (void)memory;
    Search *search = (Search *)guide;
    return rat_sign(search->sign) > 0 ? standing_of(search, position)->score->constant : RAT_ONE;
}

static const Exploit *tell_strategy(const Search *search, const LogSum *value) {
    const Question *question = search->question;
    Arena *arena = question->halt->arena;
    Exploit *exploit = NEW(arena, Exploit);
    exploit->measure = question->measure;
    exploit->real = rat_keep(arena, value->terms.count ? logsum_bound(arena, value, 48, true)
                                                       : value->constant);
    exploit->ideal = RAT_ZERO;
    tell_best_run(&search->guide, NULL, exploit);
    if (question->wants_strategy)
        exploit->automaton = automaton_for(&search->guide, &(Memory){NULL}, 1);
    return exploit;
}

// The search may pass over the picks that lead to a run-time error, so those are tried apart.
static void meet_faults(const Question *question) {
    Frame blind = *question->frame;
    blind.kept.count = 0;
    blind.is_blind = true;
    const Bulk *bulk = &footprint_of(question->arena, question->programs[0])->bulk;
    if (!bulk->is_safe) hyper_free(execute(question->halt, &blind, question->programs[0], NULL));
}

void measure_best_play(const Question *question, Answer *answer) {
    Arena *arena = arena_new();
    const MeasureKind kind = question->measure->kind;
    Search search = {{board_new(question->halt, question->frame, question->programs[0]),
                      advise_best, .worth = worth_of},
                     question,
                     {*question->frame, question->spare},
                     arena,
                     arena_new(),
                     layout_for_frame(arena, question->frame).words,
                     rat_of(measure_is_lowered_by_cheats(kind) ? -1 : 1)};
    const LogSum *value = times(arena, search.sign, score_at(&search, OPENING));
    if (measure_traits(kind)->arguments == TAKES_SECRETS) meet_faults(question);
    const LogSum reached = measure_hyper(arena, question->halt, &search.subject, question->measure,
                                         run_forwards(&search));
    if (compare(&search, value, &reached))
        halt_with(question->halt, HALT_REJECTED, (Span){0},
                  "a cheat's best strategy does not reach the value that was found for it");
    const Real real = real_of_bits(reached);
    answer->value = real_keep(question->arena, &real);
    if (question->wants_example) answer->exploit = tell_strategy(&search, value);
}
