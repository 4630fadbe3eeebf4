// The order of the points, and the share of the work that they may take.
#include "backend/evaluate/spots.h"

#include "base/budget.h"

enum {
    SEED = 2012,
    MOST_CONFIRMED = 8,
    MOST_TRIED = 24,
    SHARE_OF_WORK = 32,
    WORK_ALWAYS_ALLOWED = 2000,
    WORK_FOR_ANY_RUN = 100000
};

static Int random_int(Arena *arena, Int size, uint64_t *seed) {
    enum { DIGIT_BITS = 30 };
    Int value = INT_ZERO;
    for (size_t bits = 0; bits < int_bits(size) + DIGIT_BITS; bits += DIGIT_BITS)
        value = int_add(arena, int_mul(arena, value, int_of(1 << DIGIT_BITS)),
                        int_of_size(random_below(seed, 1 << DIGIT_BITS)));
    return int_mod(arena, value, size);
}

Int fill_position(Arena *arena, Int size, Fill fill, uint64_t *seed) {
    static const Fill plain[] = {FILL_LOW, FILL_ONE, FILL_HIGH, FILL_RANDOM};
    if (int_compare(size, INT_ONE) <= 0) return INT_ZERO;
    switch (fill) {
    case FILL_LOW: return INT_ZERO;
    case FILL_ONE: return INT_ONE;
    case FILL_HIGH: return int_sub(arena, size, INT_ONE);
    case FILL_RANDOM: return random_int(arena, size, seed);
    case FILL_ANY_OF_THESE: break;
    }
    return fill_position(arena, size, plain[random_below(seed, COUNT_OF(plain))], seed);
}

Spots spots_begin(uint64_t proof_started) {
    const uint64_t now = budget_work_done();
    return (Spots){now, WORK_ALWAYS_ALLOWED + (now - proof_started) / SHARE_OF_WORK,
                   WORK_FOR_ANY_RUN + now - proof_started, .seed = SEED};
}

// A seeded point comes first, since wrong arithmetic shows at nearly any such.
bool spots_next(Spots *spots) {
    static const Fill fills[] = {FILL_RANDOM, FILL_ANY_OF_THESE, FILL_HIGH,   FILL_LOW,
                                 FILL_ONE,    FILL_ANY_OF_THESE, FILL_RANDOM, FILL_ANY_OF_THESE};
    const uint64_t spent = budget_work_done() - spots->started;
    if (spots->confirmed == MOST_CONFIRMED || spots->tried == MOST_TRIED ||
        (spots->tried && spent + spent / spots->tried > spots->allowed))
        return false;
    spots->fill = fills[spots->tried++ % COUNT_OF(fills)];
    return true;
}

typedef struct {
    Arena *arena;
    Halt *halt;
    const Plan *plan;
    Player *player;
    bool has_ended;
} BoundedRun;

static void play_bounded(void *context) {
    BoundedRun *run = context;
    run->has_ended = play(run->arena, run->halt, run->plan, run->player);
}

bool spots_play(const Spots *spots, Arena *arena, Halt *halt, const Plan *plan, Player *player) {
    BoundedRun run = {arena, halt, plan, player, false};
    const Stop stop = budget_run((Bounds){.work = spots->most_for_a_run}, play_bounded, &run);
    if (stop && stop != STOP_WORK && !stop_is_for_memory(stop)) budget_stop(stop);
    return run.has_ended;
}
