// Loops. One is run round by round until it ends, or is seen to come round to where it was.
//
// From there it is a Markov chain. Its states are the fractions at the test, each taken up to
// scale; one round from each gives the edges, and what leaves the loop. Where no one watches, the
// states are single values of the cells that the loop touches, so there are finitely many. An
// endless loop is left behind, so that an error after it is still found.
#include "backend/explicit/apply.h"
#include "backend/refine/chain.h"
#include "base/budget.h"
#include "base/limits.h"

// Short loops end before the search for a cycle, which costs a sort each time round, begins.
enum { ITERATIONS_BEFORE_CYCLE_SEARCH = 8, FRACTIONS_BEFORE_CYCLE_SEARCH = 1000 };
// Past either bound, the beliefs are taken to be endless.
enum { MOST_BELIEFS_ON_KNOWN_STATES = 3000, MOST_BITS_GAINED = 512 };

// The set of possible states, without weights.
static Records support_of(const Hyper *hyper) {
    Records support = {.words = hyper->words};
    for (size_t f = 0; f < hyper->fractions.count; f++) {
        const Fraction *fraction = &hyper->fractions.items[f];
        uint64_t *record = records_extend(&support, fraction->count);
        for (size_t i = 0; i < fraction->count; i++, record += record_size(&support)) {
            record[0] = record[support.words + 1] = 0;
            for (size_t w = 0; w < support.words; w++)
                record[w + 1] = entry_key(hyper, fraction, i)[w];
        }
    }
    records_sort(&support);
    return support;
}

static bool includes(const Records *all, const Records *some) {
    for (size_t i = 0, at = 0; i < some->count; i++) {
        const uint64_t *wanted = record_at(some, i);
        while (at < all->count && compare_keys(record_at(all, at), wanted, all->words + 1) < 0)
            at++;
        if (at == all->count || compare_keys(record_at(all, at), wanted, all->words + 1))
            return false;
    }
    return true;
}

// If the states still in a loop include all that were there earlier, they always will. Comparing
// with the states at the last power of two finds that within twice the time (Brent's method).
static bool has_come_round(Records *earlier, const Hyper *hyper, size_t iteration) {
    if (iteration < ITERATIONS_BEFORE_CYCLE_SEARCH &&
        hyper->fractions.count < FRACTIONS_BEFORE_CYCLE_SEARCH)
        return false;
    Records now = support_of(hyper);
    const bool again = earlier->count && includes(&now, earlier);
    if (earlier->count && iteration & (iteration - 1)) {
        records_free(&now);
    } else {
        records_free(earlier);
        *earlier = now;
    }
    return again;
}

// What one round does from a state at scale 1.
typedef struct {
    const Hyper *leaving;
    Rat rounds;
    Rat traced; // the scale that arrives by the state's own history
} Round;

typedef struct {
    Machine *machine;
    const Step *loop;
    Arena *arena;
    bool is_pointwise;
    const uint64_t *touched;
    Hyper *states;
    VECTOR(ChainState) links;
    VECTOR(Round) rounds;
    Index supports;
    size_t most_bits;
    Chain *chain;
} Explorer;

static Explorer explorer_new(Machine *machine, const Step *loop, bool is_pointwise) {
    Arena *arena = arena_new();
    return (Explorer){machine,
                      loop,
                      arena,
                      is_pointwise,
                      layout_mask(arena, &machine->layout, loop->touched),
                      hyper_new(machine->layout.words),
                      .chain = NULL};
}

static void explorer_free(Explorer *explorer) {
    hyper_free(explorer->states);
    arena_free(explorer->arena);
}

static size_t state_number(Explorer *explorer, const Fraction *fraction, Rat traced) {
    size_t number = 0;
    if (hyper_find(explorer->states, fraction, &number)) return number;
    Fraction unit = *fraction;
    unit.scale = unit.history.share = RAT_ONE;
    hyper_add(explorer->states, &unit);
    PUSH(explorer->arena, explorer->rounds,
         (Round){NULL, RAT_ZERO, rat_keep(explorer->arena, traced)});
    return explorer->rounds.count - 1;
}

static size_t point_number(Explorer *explorer, const uint64_t *key) {
    Arena *scratch = explorer->machine->scratch;
    const size_t words = explorer->states->words;
    uint64_t *record = NEW_ARRAY(scratch, uint64_t, words + 2);
    for (size_t w = 0; w < words; w++) record[w + 1] = key[w] & explorer->touched[w];
    record[words + 1] = weight_word(INT_ONE);
    size_t next = 0;
    const Fraction point =
        fraction_from_records(scratch, &(Records){words, 1, 1, record, NULL}, &next, RAT_ONE);
    return state_number(explorer, &point, RAT_ONE);
}

static void add_edges(Explorer *explorer, ChainState *link, const Hyper *staying, Rat traced) {
    Arena *arena = explorer->arena;
    for (size_t f = 0; f < staying->fractions.count; f++) {
        const Fraction *fraction = &staying->fractions.items[f];
        const Rat scale = rat_keep(arena, fraction->scale);
        if (!explorer->is_pointwise)
            PUSH(arena, link->edges,
                 (Edge){state_number(
                            explorer, fraction,
                            rat_mul(arena, traced, rat_mul(arena, scale, fraction->history.share))),
                        scale});
        for (size_t i = 0; explorer->is_pointwise && i < fraction->count; i++)
            PUSH(arena, link->edges,
                 (Edge){
                     point_number(explorer, entry_key(staying, fraction, i)),
                     rat_keep(arena, rat_times(arena, scale, entry_weight(staying, fraction, i)))});
    }
}

// The fractions, without the index, in the explorer's arena.
static const Hyper *kept_hyper(Explorer *explorer, Hyper *hyper) {
    Hyper *copy = NEW(explorer->arena, Hyper);
    *copy = (Hyper){explorer->arena, hyper->words, .entry_count = 0};
    hyper_add_all(copy, hyper);
    hyper_free(hyper);
    return copy;
}

static void explore_state(Explorer *explorer, size_t number) {
    Machine *machine = explorer->machine;
    Hyper *start = hyper_new(explorer->states->words), *leaving = hyper_new(start->words);
    hyper_add(start, &explorer->states->fractions.items[number]);
    Rat rounds = RAT_ZERO, *outer = machine->rounds;
    machine->rounds = outer ? &rounds : NULL;
    Hyper *staying = run_round(machine, explorer->loop, start, leaving);
    machine->rounds = outer;
    if (explorer->is_pointwise) staying = summed(staying);
    ChainState link = {.leaks = leaving->fractions.count > 0};
    add_edges(explorer, &link, staying, explorer->rounds.items[number].traced);
    PUSH(explorer->arena, explorer->links, link);
    explorer->rounds.items[number].leaving = kept_hyper(explorer, leaving);
    explorer->rounds.items[number].rounds = rounds;
    hyper_free(staying);
}

static size_t widest_weight(const Hyper *hyper, const Fraction *fraction) {
    size_t bits = 0;
    for (size_t i = 0; i < fraction->count; i++)
        if (int_bits(entry_weight(hyper, fraction, i)) > bits)
            bits = int_bits(entry_weight(hyper, fraction, i));
    return bits;
}

// There are finitely many sets of states, so endless beliefs differ in their weights alone.
static bool looks_endless(Explorer *explorer, size_t number) {
    const Fraction *fraction = &explorer->states->fractions.items[number];
    uint64_t hash = 0;
    for (size_t i = 0; i < fraction->count; i++)
        hash += hash_words(entry_key(explorer->states, fraction, i), explorer->states->words);
    IndexProbe probe = index_probe(&explorer->supports, hash);
    size_t known = 0;
    if (!index_next(&probe, &known)) index_add(explorer->arena, &explorer->supports, hash, number);
    return number + 1 - explorer->supports.count > MOST_BELIEFS_ON_KNOWN_STATES ||
           widest_weight(explorer->states, fraction) > explorer->most_bits + MOST_BITS_GAINED;
}

static bool explore(Explorer *explorer) {
    Machine *machine = explorer->machine;
    for (size_t number = 0; number < explorer->rounds.count; number++) {
        if (!explorer->is_pointwise && looks_endless(explorer, number)) return false;
        explore_state(explorer, number);
    }
    budget_note(explorer->loop->stmt->span, explorer->links.count);
    explorer->chain = chain_new(explorer->arena, explorer->links.items, explorer->links.count);
    const size_t trap = chain_trap(explorer->chain);
    if (trap != SIZE_MAX && !machine->endless) {
        machine->endless = explorer->loop->stmt;
        machine->stuck =
            layout_state(machine->arena, &machine->layout, explorer->loop->live->entering,
                         explorer->states->fractions.items[trap].entries);
    }
    return true;
}

// `rest` is put into every key that leaves.
static void add_leaving(Hyper *done, Arena *arena, const Round *round, Rat visits,
                        const uint64_t *rest) {
    for (size_t f = 0; f < round->leaving->fractions.count; f++) {
        Fraction fraction = round->leaving->fractions.items[f];
        fraction.scale = rat_mul(arena, fraction.scale, visits);
        if (!rest) {
            fraction.history.share =
                rat_mul(arena, fraction.history.share, rat_div(arena, round->traced, visits));
            hyper_add(done, &fraction);
        }
        for (size_t i = 0; rest && i < fraction.count; i++) {
            uint64_t *key =
                arena_copy(arena, entry_key(done, &fraction, i), done->words, sizeof *key);
            for (size_t w = 0; w < done->words; w++) key[w] |= rest[w];
            hyper_add_point(done, key,
                            rat_times(arena, fraction.scale, entry_weight(done, &fraction, i)));
        }
    }
}

static void drain(Explorer *explorer, Arena *arena, Rat *mass, Hyper *done, const uint64_t *rest) {
    Machine *machine = explorer->machine;
    if (!chain_visit(arena, explorer->chain, mass))
        halt_with(machine->halt, HALT_UNDECIDED, explorer->loop->stmt->span,
                  "the equations of this loop are singular modulo the solver's prime");
    for (size_t number = 0; number < explorer->rounds.count; number++) {
        if (rat_is_zero(mass[number])) continue;
        const Round *round = &explorer->rounds.items[number];
        add_leaving(done, arena, round, mass[number], rest);
        if (machine->rounds)
            *machine->rounds =
                rat_keep(machine->arena, rat_add(arena, *machine->rounds,
                                                 rat_mul(arena, mass[number], round->rounds)));
    }
}

// Returns false, having added nothing to `done`, if the beliefs seem endless.
static bool finish_by_beliefs(Machine *machine, const Step *loop, const Hyper *hyper, Hyper *done) {
    Explorer explorer = explorer_new(machine, loop, false);
    for (size_t f = 0; f < hyper->fractions.count; f++) {
        const Fraction *fraction = &hyper->fractions.items[f];
        state_number(&explorer, fraction,
                     rat_mul(explorer.arena, fraction->scale, fraction->history.share));
        if (widest_weight(hyper, fraction) > explorer.most_bits)
            explorer.most_bits = widest_weight(hyper, fraction);
    }
    const bool is_finite = explore(&explorer);
    Rat *mass = rat_zeros(explorer.arena, explorer.rounds.count);
    for (size_t f = 0; f < hyper->fractions.count; f++) mass[f] = hyper->fractions.items[f].scale;
    if (is_finite) drain(&explorer, explorer.arena, mass, done, NULL);
    explorer_free(&explorer);
    return is_finite;
}

// The chain is solved once for each value of the cells that the loop leaves alone.
static Hyper *finish_fraction(Explorer *explorer, const Fraction *fraction) {
    const size_t words = explorer->states->words;
    uint64_t *others = NEW_ARRAY(explorer->arena, uint64_t, words);
    for (size_t w = 0; w < words; w++) others[w] = ~explorer->touched[w];
    Hyper *pieces = hyper_new(words), *points = hyper_new(words), *sum = hyper_new(words);
    hyper_add_split(pieces, fraction, others);
    Arena *arena = arena_new();
    for (size_t p = 0; p < pieces->fractions.count; p++) {
        const Fraction *piece = &pieces->fractions.items[p];
        Rat *mass = rat_zeros(arena, explorer->rounds.count);
        for (size_t i = 0; i < piece->count; i++)
            mass[point_number(explorer, entry_key(pieces, piece, i))] =
                rat_times(arena, piece->scale, entry_weight(pieces, piece, i));
        uint64_t *rest = arena_copy(arena, piece->entries, words, sizeof *rest);
        for (size_t w = 0; w < words; w++) rest[w] &= others[w];
        drain(explorer, arena, mass, points, rest);
        arena_reset(arena);
    }
    hyper_add_sum(sum, points, fraction->history);
    arena_free(arena);
    hyper_free(points);
    hyper_free(pieces);
    return sum;
}

// Each fraction runs to the end unseen; then the bits of `shown` are seen, if it is not NULL.
static void finish_by_states(Machine *machine, const Step *loop, const Hyper *hyper, Hyper *done,
                             const uint64_t *shown) {
    Explorer explorer = explorer_new(machine, loop, true);
    Arena *traces = machine->traces;
    machine->traces = NULL;
    for (size_t f = 0; f < hyper->fractions.count; f++)
        for (size_t i = 0; i < hyper->fractions.items[f].count; i++)
            point_number(&explorer, entry_key(hyper, &hyper->fractions.items[f], i));
    explore(&explorer);
    machine->traces = traces;
    for (size_t f = 0; f < hyper->fractions.count; f++) {
        Hyper *end = finish_fraction(&explorer, &hyper->fractions.items[f]);
        if (shown && end->fractions.count)
            hyper_add_split(done, end->fractions.items, shown);
        else
            hyper_add_all(done, end);
        hyper_free(end);
    }
    explorer_free(&explorer);
}

// Seen only by her own variables at its end, the loop leaks less than it should. With the cells
// that it touches shown before and after, it leaks more, as all else that it shows follows from
// them.
static void finish_roughly(Machine *machine, const Step *loop, const Hyper *hyper, Hyper *done) {
    Hyper *start = hyper_new(hyper->words);
    CellVector shown = {0};
    for (size_t i = 0; i < loop->touched.count; i++)
        PUSH(start->arena, shown, loop->touched.items[i]);
    if (!machine->shows_tails) {
        shown.count = 0;
        for (size_t i = 0; i < loop->live->surviving.count; i++)
            if (observer_sees(machine->frame->observer, loop->live->surviving.items[i]))
                PUSH(start->arena, shown, loop->live->surviving.items[i]);
    }
    const uint64_t *mask = layout_mask(start->arena, &machine->layout, shown);
    for (size_t f = 0; machine->shows_tails && f < hyper->fractions.count; f++)
        hyper_add_split(start, &hyper->fractions.items[f], mask);
    finish_by_states(machine, loop, machine->shows_tails ? start : hyper, done, mask);
    hyper_free(start);
}

static Hyper *finish_loop(Machine *machine, const Step *loop, Hyper *hyper, Hyper *done,
                          size_t iteration) {
    if (loop->unseen) {
        finish_by_states(machine, loop, hyper, done, NULL);
    } else if (!finish_by_beliefs(machine, loop, hyper, done)) {
        if (!machine->horizon) halt_on_endless_beliefs(machine->halt, loop->stmt);
        for (; iteration < machine->horizon; iteration++)
            hyper = run_round(machine, loop, hyper, done);
        finish_roughly(machine, loop, hyper, done);
    }
    return hyper;
}

Hyper *run_loop(Machine *machine, const Step *loop, Hyper *hyper) {
    Hyper *done = hyper_new(hyper->words);
    Records earlier = {.words = hyper->words};
    // A chain forgets how far along a prefix each run is.
    const size_t fewest = machine->prefix && !loop->unseen ? machine->prefix->depth + 1 : 0;
    for (size_t iteration = 0; hyper->fractions.count; iteration++) {
        if (iteration > LIMIT_ITERATIONS) halt_on_long_loop(machine->halt, loop->stmt);
        if (iteration >= fewest && has_come_round(&earlier, hyper, iteration)) {
            hyper = finish_loop(machine, loop, hyper, done, iteration);
            break;
        }
        hyper = run_round(machine, loop, hyper, done);
    }
    records_free(&earlier);
    hyper_free(hyper);
    return done;
}
