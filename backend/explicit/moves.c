// Evaluates a step in one state, and remembers the result under the bits that it read.
#include "backend/explicit/moves.h"

#include <string.h>

#include "base/budget.h"

// A deterministic step that reads more bits than this seldom meets the same ones twice.
enum { MOST_BITS_REMEMBERED = 14, MOST_BYTES_REMEMBERED = 16 << 20 };

typedef struct {
    Moves moves;
    uint64_t bits[]; // the key, masked to what is read
} Remembered;

struct Mover {
    Evaluator evaluator; // its arena is cleared for each state
    const Step *step;
    size_t words, work;
    uint64_t *read, *written, *masked;
    Tags tags;
    bool is_random, remembers;
    // The move being put together: for each value, where it goes and what it is.
    const Cell **targets;
    Rat *values, *seen;
    Records buffer;
    Moves latest;
    Arena *memo;
    VECTOR(const Remembered *) remembered;
    Index index;
    const Remembered *last;
};

static void find_masks(Arena *arena, Mover *mover) {
    const Stmt *stmt = mover->step->stmt;
    CellSet written = {.arena = arena};
    if (stmt->targets) stmt_visit_writes(stmt, cell_set_add, &written);
    mover->written = layout_mask(arena, mover->evaluator.layout, written.cells);
    mover->read = layout_mask(arena, mover->evaluator.layout, cells_read_by(arena, stmt));
    mover->masked = NEW_ARRAY(arena, uint64_t, mover->words);
    int bits = 0;
    for (size_t i = 0; i < mover->words; i++) bits += __builtin_popcountll(mover->read[i]);
    for (size_t i = 0; i < stmt->count; i++) {
        mover->is_random |= stmt->values[i]->random;
        mover->work += stmt->values[i]->size;
    }
    mover->remembers = mover->is_random || bits <= MOST_BITS_REMEMBERED;
}

Mover *mover_new(Arena *arena, Evaluator evaluator, const Step *step) {
    Mover *mover = NEW(arena, Mover);
    mover->evaluator = evaluator;
    mover->evaluator.arena = arena_new();
    mover->evaluator.stmt = step->stmt;
    mover->step = step;
    mover->words = mover->buffer.words = evaluator.layout->words;
    mover->tags = (Tags){.arena = arena, .length = step_width(step)};
    mover->targets = NEW_ARRAY(arena, const Cell *, step->stmt->count);
    mover->values = rat_zeros(arena, step->stmt->count);
    mover->seen = rat_zeros(arena, step->seen.count);
    mover->memo = arena_new();
    find_masks(arena, mover);
    return mover;
}

void mover_free(Mover *mover) {
    arena_free(mover->evaluator.arena);
    arena_free(mover->memo);
    records_free(&mover->buffer);
}

const uint64_t *mover_written(const Mover *mover) {
    return mover->written;
}

const Tags *mover_tags(const Mover *mover) {
    return &mover->tags;
}

// Constant targets were compared during lowering.
static void find_targets(Mover *mover) {
    const Stmt *stmt = mover->step->stmt;
    for (size_t i = 0; i < stmt->count; i++)
        mover->targets[i] = evaluate_element(&mover->evaluator, stmt->targets[i])->cell;
    for (size_t i = 0; i < stmt->count; i++)
        for (size_t j = 0; stmt->targets[i]->kind == EXPR_INDEX && j < stmt->count; j++)
            if (i != j && mover->targets[i] == mover->targets[j])
                evaluator_fault(&mover->evaluator,
                                (Fault){FAULT_SAME_TARGET, stmt->targets[i]->span, RAT_ZERO,
                                        mover->targets[i], 0});
}

static void write_targets(Mover *mover, uint64_t *key) {
    const Evaluator *evaluator = &mover->evaluator;
    const Step *step = mover->step;
    for (size_t i = 0; i < step->stmt->count; i++) {
        const Cell *cell = mover->targets[i];
        Int position;
        if (!domain_position(evaluator->arena, cell->domain, mover->values[i], &position))
            evaluator_fault(
                evaluator, (Fault){FAULT_OUT_OF_TYPE, step->stmt->span, mover->values[i], cell, 0});
        layout_write(evaluator->layout, cell, position, key);
    }
    for (size_t i = 0; i < step->seen.count; i++)
        mover->seen[i] = layout_read(evaluator->arena, evaluator->layout, step->seen.items[i], key);
}

static void add_move(Mover *mover, Int weight) {
    uint64_t *move = records_extend(&mover->buffer, 1);
    for (size_t i = 0; i < mover->words; i++)
        move[i + 1] = mover->evaluator.key[i] & mover->written[i];
    const bool draws = mover->step->kind == STEP_DRAW;
    if (draws) write_targets(mover, move + 1);
    move[0] = tag_of(&mover->tags, draws ? mover->seen : mover->values);
    move[mover->words + 1] = weight_word(weight);
}

// Puts the probabilities over one denominator, which is returned; each is left as its numerator.
static Int clear_denominators(Arena *arena, Outcomes outcomes) {
    Int denominator = INT_ONE;
    for (size_t i = 0; i < outcomes.count; i++)
        denominator = int_lcm(arena, denominator, outcomes.items[i].probability.den);
    for (size_t i = 0; i < outcomes.count; i++)
        outcomes.items[i].probability =
            rat_of_int(rat_scaled(arena, outcomes.items[i].probability, denominator));
    return denominator;
}

// Counts through every combination of one outcome from each list.
static void add_combinations(Mover *mover, const Outcomes *lists, size_t count) {
    Arena *arena = mover->evaluator.arena;
    size_t *chosen = NEW_ARRAY(arena, size_t, count);
    for (size_t carry = count; carry > 0;) {
        Int weight = INT_ONE;
        for (size_t i = 0; i < count; i++) {
            mover->values[i] = lists[i].items[chosen[i]].value;
            weight = int_mul(arena, weight, lists[i].items[chosen[i]].probability.num);
        }
        add_move(mover, int_keep(mover->memo, weight));
        budget_tick(count);
        for (carry = count; carry > 0 && ++chosen[carry - 1] == lists[carry - 1].count; carry--)
            chosen[carry - 1] = 0;
    }
}

static Int add_random_moves(Mover *mover) {
    Arena *arena = mover->evaluator.arena;
    const Stmt *stmt = mover->step->stmt;
    Outcomes *lists = NEW_ARRAY(arena, Outcomes, stmt->count);
    Int denominator = INT_ONE;
    for (size_t i = 0; i < stmt->count; i++) {
        evaluate_outcomes(&mover->evaluator, stmt->values[i], RAT_ONE, &lists[i]);
        denominator = int_mul(arena, denominator, clear_denominators(arena, lists[i]));
    }
    add_combinations(mover, lists, stmt->count);
    return int_keep(mover->memo, denominator);
}

static const Moves *work_out(Mover *mover, const uint64_t *key) {
    const Stmt *stmt = mover->step->stmt;
    arena_reset(mover->evaluator.arena);
    budget_tick(mover->work / 4 + 1);
    mover->evaluator.key = key;
    mover->buffer.count = 0;
    if (stmt->targets) find_targets(mover);
    Int denominator = INT_ONE;
    if (mover->is_random) {
        denominator = add_random_moves(mover);
    } else {
        for (size_t i = 0; i < stmt->count; i++)
            mover->values[i] = evaluate(&mover->evaluator, stmt->values[i]);
        add_move(mover, INT_ONE);
    }
    mover->latest = (Moves){denominator, mover->buffer.count, mover->buffer.data};
    return &mover->latest;
}

static const Remembered *remember(Mover *mover, const uint64_t *key, uint64_t hash) {
    Remembered *entry =
        arena_alloc(mover->memo, 1, sizeof(Remembered) + mover->words * sizeof(uint64_t));
    memcpy(entry->bits, mover->masked, mover->words * sizeof(uint64_t));
    entry->moves = *work_out(mover, key);
    entry->moves.records = arena_copy(mover->memo, entry->moves.records, entry->moves.count,
                                      record_size(&mover->buffer) * sizeof(uint64_t));
    index_add(mover->memo, &mover->index, hash, mover->remembered.count);
    PUSH(mover->memo, mover->remembered, entry);
    return entry;
}

const Moves *mover_moves(Mover *mover, const uint64_t *key) {
    if (!mover->remembers) return work_out(mover, key);
    for (size_t i = 0; i < mover->words; i++) mover->masked[i] = key[i] & mover->read[i];
    if (mover->last && !compare_keys(mover->last->bits, mover->masked, mover->words))
        return &mover->last->moves;
    const uint64_t hash = hash_words(mover->masked, mover->words);
    IndexProbe probe = index_probe(&mover->index, hash);
    for (size_t at = 0; index_next(&probe, &at);) {
        mover->last = mover->remembered.items[at];
        if (!compare_keys(mover->last->bits, mover->masked, mover->words))
            return &mover->last->moves;
    }
    mover->last = remember(mover, key, hash);
    return &mover->last->moves;
}

void mover_trim(Mover *mover) {
    if (arena_bytes(mover->memo) < MOST_BYTES_REMEMBERED) return;
    arena_reset(mover->memo);
    memset(&mover->remembered, 0, sizeof mover->remembered);
    mover->index = (Index){0};
    mover->last = NULL;
}
