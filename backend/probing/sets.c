// Lists the sets that can be the smallest to break a claim, and passes over the rest.
//
// A probe with a mask that no other probe of the set depends on shows a uniform value, so the set
// is as safe without it. While there is such a mask, the set grows only by a probe that depends on
// it. Where safety is additive, it grows only by probes that have a coin in common with it. A probe
// that has been tried at some point is banned from the later branches there, so no set comes twice.
//
// Threads take the first probes in turn. The set reported is the first under the lowest of those,
// however many threads there are. A split deals out the branches by their first two probes; bans do
// not depend on what is found in a branch, so the parts together list the same sets.
#include "backend/probing/sets.h"
#include "base/bitset.h"
#include "base/budget.h"
#include "base/thread.h"

// Hard sets are put off, so that they do not hide an easy failure.
enum { ROUNDS_AT_FIRST = 2, FEWEST_SETS_FOR_THREADS = 2000, WORK_BITS_IN_FIRST_ROUND = 20 };
// An engine runs the whole program for each set. Past this size it waits until the bits have had
// them all.
enum { MOST_WIRES_RERUN = 1000 };

typedef struct {
    Job *job;
    const Criterion *criterion;
    size_t tap_count, words, size;
    SizeVector *users; // the taps that depend on each coin
    Rounds rounds;
    bool puts_off_engines;
    Split split;
    Bounds bounds;
    atomic_size_t next_root, broken_root;
    _Atomic(Stop) stop;
} Search;

typedef struct {
    Search *search;
    pthread_t thread;
    Sieve *sieve;
    BitJudge bits;
    Arena *arena;
    bool *banned;
    SizeVector bans;
    uint64_t *levels; // for each size so far: coins met, coins met twice, and masks
    size_t taps[LIMIT_PROBES];
    const uint64_t *needs;
    ProbeSet set, open; // the one at hand, and the first that was not decided
    bool is_broken;
    char rejection[128]; // why a checker has refused a proof, if one has
} Searcher;

// Returns whether it did. Each thread has its own arena for a set, and shares no runs.
static bool decide_set(Searcher *searcher) {
    const Search *search = searcher->search;
    Limits limits = limits_for_part(search->job, search->rounds);
    limits.cache = NULL;
    limits.progress = NULL;
    Arena *arena = arena_new();
    const Judgement judgement = search->criterion->decide(search->criterion, arena, limits,
                                                          &searcher->set, searcher->needs);
    if (judgement.rejection)
        snprintf(searcher->rejection, sizeof searcher->rejection, "%s", judgement.rejection);
    arena_free(arena);
    if (judgement.stop == STOP_TIME || judgement.stop == STOP_INTERRUPT)
        budget_stop(judgement.stop);
    searcher->is_broken = judgement.verdict == VERDICT_FAILS;
    return is_decided(&judgement);
}

static size_t wire_of(const Criterion *criterion, size_t tap) {
    return criterion->network ? criterion->network->taps.items[tap].wire
           : criterion->blast ? criterion->blast->taps.items[tap]
                              : tap;
}

static size_t count_taps(const Criterion *criterion) {
    return criterion->network ? criterion->network->taps.count
           : criterion->blast ? criterion->blast->taps.count
                              : criterion->wiring->wires.count;
}

static const Wire *wire_at(const Search *search, size_t tap) {
    return &search->criterion->wiring->wires.items[wire_of(search->criterion, tap)];
}

static bool is_of_wide_words(const Blast *blast, const ProbeSet *set) {
    return blast && !blast->is_bitwise && bits_of_set(blast, set) > MOST_ROWS_SIEVED * set->count;
}

// Puts a set that the sieve has not cleared to the bits and the engines. Returns whether they have
// settled it. Where no engine is ever to have it, a set that is not found safe counts as broken.
static bool settle_set(Searcher *searcher) {
    const Criterion *criterion = searcher->search->criterion;
    if (is_cleared_by_peeling(&searcher->bits, &searcher->set)) return true;
    const bool ends_on_bits = !criterion->decide || criterion->is_hasty,
               has_engines = !ends_on_bits && !searcher->search->puts_off_engines,
               engines_go_first = has_engines && is_of_wide_words(criterion->blast, &searcher->set);
    if (engines_go_first && decide_set(searcher)) return true;
    const Finding finding =
        criterion->blast ? judge_bits(&searcher->bits, &searcher->set) : FINDING_OPEN;
    if (finding == FINDING_OPEN && !ends_on_bits)
        return has_engines && !engines_go_first && decide_set(searcher);
    searcher->is_broken = finding != FINDING_SAFE;
    return true;
}

static void examine(Searcher *searcher) {
    const Search *search = searcher->search;
    const Criterion *criterion = search->criterion;
    searcher->set.count = search->size;
    for (size_t i = 0; i < search->size; i++)
        searcher->set.wires[i] = wire_of(criterion, searcher->taps[i]);
    for (int by_cases = 0; criterion->network && by_cases <= criterion->network->has_selectors;
         by_cases++) {
        searcher->needs = sieve_needs(searcher->sieve, searcher->taps, search->size, by_cases);
        if (PROVIDED("the set may have what it needs",
                     criterion->allows(criterion, &searcher->set, searcher->needs)))
            return;
    }
    if (!settle_set(searcher) && !searcher->open.count) searcher->open = searcher->set;
}

static uint64_t *level_at(const Searcher *searcher, size_t depth) {
    return searcher->levels + 3 * depth * searcher->search->words;
}

// Returns the set's unshared mask that fewest taps depend on; SIZE_MAX if it has none.
static size_t add_tap(Searcher *searcher, size_t depth, size_t number) {
    const Search *search = searcher->search;
    const size_t words = search->words;
    searcher->taps[depth] = number;
    if (!search->criterion->network) return SIZE_MAX;
    const Tap *tap = &search->criterion->network->taps.items[number];
    const uint64_t *before = level_at(searcher, depth);
    uint64_t *met = level_at(searcher, depth + 1), *twice = met + words, *masks = twice + words;
    size_t best = SIZE_MAX;
    for (size_t w = 0; w < words; w++) {
        met[w] = before[w] | tap->coins[w];
        twice[w] = before[words + w] | (before[w] & tap->coins[w]);
        masks[w] = before[2 * words + w] | tap->masks[w];
        for (uint64_t rest = masks[w] & ~twice[w]; rest; rest &= rest - 1) {
            const size_t coin = 64 * w + (size_t)__builtin_ctzll(rest);
            if (depth + 1 == search->size) return coin;
            if (best == SIZE_MAX || search->users[coin].count < search->users[best].count)
                best = coin;
        }
    }
    return best;
}

static bool is_in_another_part(const Searcher *searcher, size_t depth, size_t number) {
    const Search *search = searcher->search;
    return depth == (search->size > 1) &&
           !split_takes(search->split, depth ? hash_mix(searcher->taps[0] << 32, number) : number);
}

static void grow(Searcher *searcher, size_t depth, size_t number) {
    const Search *search = searcher->search;
    if (is_in_another_part(searcher, depth, number)) return;
    const size_t mask = add_tap(searcher, depth++, number), first_ban = searcher->bans.count;
    if (depth == search->size) {
        if (mask == SIZE_MAX) examine(searcher);
        return;
    }
    const SizeVector *users = mask == SIZE_MAX ? NULL : &search->users[mask];
    const bool must_touch =
        !users && search->words &&
        PROVIDED("sets without a common coin are safe together", search->criterion->is_additive);
    const size_t count = users ? users->count : search->tap_count;
    budget_tick(1 + count / 4);
    for (size_t i = users ? 0 : searcher->taps[0]; i < count && !searcher->is_broken; i++) {
        const size_t next = users ? users->items[i] : i;
        if (next <= searcher->taps[0] || searcher->banned[next] ||
            (must_touch && !bitsets_meet(search->criterion->network->taps.items[next].coins,
                                         level_at(searcher, depth), search->words)))
            continue;
        searcher->banned[next] = true;
        PUSH(searcher->arena, searcher->bans, next);
        grow(searcher, depth, next);
    }
    while (searcher->bans.count > first_ban)
        searcher->banned[searcher->bans.items[--searcher->bans.count]] = false;
}

static void search_roots(void *context) {
    Searcher *searcher = context;
    Search *search = searcher->search;
    searcher->arena = arena_new();
    searcher->sieve =
        search->criterion->network ? sieve_new(searcher->arena, search->criterion->network) : NULL;
    searcher->bits = bit_judge_new(searcher->arena, search->criterion);
    searcher->banned = NEW_ARRAY(searcher->arena, bool, search->tap_count);
    searcher->levels = NEW_ARRAY(searcher->arena, uint64_t, 3 * (search->size + 1) * search->words);
    for (size_t root = search->next_root++;
         root < search->tap_count && root < search->broken_root && !search->stop;
         root = search->next_root++) {
        budget_note_worker("the search for probes");
        budget_note_share(search->size, root, search->tap_count);
        budget_note(wire_at(search, root)->span, root);
        grow(searcher, 0, root);
        if (!searcher->is_broken) continue;
        for (size_t known = search->broken_root;
             root < known && !atomic_compare_exchange_weak(&search->broken_root, &known, root);)
            continue;
        return;
    }
}

static void *run_searcher(void *context) {
    Searcher *searcher = context;
    const Stop stop = budget_run(searcher->search->bounds, search_roots, searcher);
    if (stop) searcher->search->stop = stop;
    return NULL;
}

static size_t threads_for(const Search *search) {
    size_t sets = 1;
    for (size_t i = 0; i < search->size && sets < FEWEST_SETS_FOR_THREADS; i++)
        sets *= search->tap_count;
    const size_t threads = search->job->limits.threads;
    return threads && sets >= FEWEST_SETS_FOR_THREADS ? threads : 1;
}

static void note_stop(const Search *search, size_t root) {
    const Judgement *judgement = search->job->judgement;
    if (!judgement->probings.count) return;
    Probing *probing = judgement->probings.items[judgement->probings.count - 1];
    probing->stopped.size = search->size;
    probing->stopped.reached = root + 1;
    probing->stopped.starts = search->tap_count;
    probing->stopped.first = probe_on(wire_at(search, root));
}

static bool search_size(Search *search, ProbeSet *found, ProbeSet *open) {
    const size_t threads = threads_for(search);
    const Rounds rounds = search->job->limits.rounds;
    Searcher *searchers = NEW_ARRAY(search->job->arena, Searcher, threads);
    search->bounds = budget_left();
    if (rounds.count)
        search->bounds.work = (uint64_t)1
                              << (WORK_BITS_IN_FIRST_ROUND + 2 * (rounds.first + rounds.count));
    search->next_root = 0;
    search->broken_root = SIZE_MAX;
    for (size_t i = 0; i < threads; i++) searchers[i].search = search;
    size_t started = 1;
    while (started < threads &&
           thread_start(&searchers[started].thread, run_searcher, &searchers[started]))
        started++;
    run_searcher(&searchers[0]);
    for (size_t i = 1; i < started; i++) pthread_join(searchers[i].thread, NULL);
    for (size_t i = 0; i < started; i++) {
        if (*searchers[i].rejection) note_rejection(search->job, searchers[i].rejection);
        credit_methods(search->job, searchers[i].bits.uses);
    }
    for (size_t i = 0; i < started; i++) {
        if (!open->count) *open = searchers[i].open;
        if (!searchers[i].is_broken || searchers[i].taps[0] != search->broken_root) continue;
        *found = searchers[i].set;
        sort_items(found->wires, found->count, sizeof(size_t), order_sizes);
        return true;
    }
    if (!search->stop) return false;
    note_stop(search, searchers[0].taps[0]);
    budget_stop(search->stop);
}

static bool search_sizes(Search *search, size_t fewest, size_t most, ProbeSet *found,
                         ProbeSet *open) {
    open->count = 0;
    for (search->size = fewest; search->size <= most && search->size <= search->tap_count;
         search->size++)
        if (search_size(search, found, open)) return true;
    budget_note_share(0, 0, 0);
    return false;
}

Split split_of_probes(const Job *job) {
    return job->claim.directive->splits_probes ? job->claim.directive->split : (Split){0};
}

bool find_broken_set(Job *job, const Criterion *criterion, SetRange range, ProbeSet *found) {
    const size_t fewest = range.fewest, most = range.most;
    assert(fewest > 0 && most <= LIMIT_PROBES);
    const Network *network = criterion->network;
    Search search = {job,
                     criterion,
                     count_taps(criterion),
                     network ? network->coin_words : 0,
                     .rounds = {0, ROUNDS_AT_FIRST},
                     .puts_off_engines =
                         criterion->blast && criterion->wiring->total > MOST_WIRES_RERUN &&
                         (criterion->blast->is_bitwise || criterion->wiring->is_bench),
                     range.split};
    search.users = NEW_ARRAY(job->arena, SizeVector, network ? network->coin_count : 0);
    for (size_t i = 0; network && i < network->taps.count; i++)
        FOR_MEMBERS(coin, network->taps.items[i].coins, search.words) {
            budget_tick(1);
            PUSH(job->arena, search.users[coin], i);
        }
    ProbeSet open = {0};
    if (search_sizes(&search, fewest, most, found, &open)) return true;
    if (!open.count) return false;
    search.rounds = job->limits.rounds;
    search.puts_off_engines = false;
    if (search_sizes(&search, open.count, most, found, &open)) return true;
    if (!open.count) return false;
    const Judgement why = criterion->decide(criterion, job->halt->arena,
                                            limits_for_part(job, job->limits.rounds), &open, NULL);
    if (!is_decided(&why)) adopt_part(job, &why);
    halt_with(job->halt, HALT_UNDECIDED, criterion->wiring->wires.items[open.wires[0]].span,
              "a set of probes that holds this wire could not be decided within the limits");
}
