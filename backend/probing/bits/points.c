// Works a circuit out on a block of values of its inputs at a time, 64 to a word. A node's block is
// used again once its last reader has run, so a large circuit stays in the cache.
#include "backend/probing/bits/search.h"
#include "base/budget.h"

enum { BLOCK_VARIABLES = 11, BLOCK_WORDS = 1 << (BLOCK_VARIABLES - WORD_VARIABLES) };
enum { MOST_VARIABLES = 32, GATES_PER_TICK = 2 };

typedef struct {
    uint64_t words[BLOCK_WORDS];
} Values;

// Its operands are literals of slots, and not of nodes.
typedef struct {
    XagKind kind;
    Literal operands[2];
    uint32_t slot;
} Gate;

// The first slot has the constant, and the n-th input has the one after the n-th.
typedef struct {
    SizeVector inputs; // their numbers
    VECTOR(Gate) gates;
    Literals outputs; // as literals_of_goal has them
    size_t slot_count;
} Schedule;

static Literal slot_literal(const uint32_t *slots, Literal literal) {
    return 2 * slots[literal_node(literal)] + (literal & 1);
}

static Schedule schedule_of(Arena *arena, const Goal *goal) {
    const Xag *xag = goal->xag;
    Schedule schedule = {.outputs = literals_of_goal(arena, goal), .slot_count = 1};
    const size_t *readers = last_readers(arena, xag, schedule.outputs);
    uint32_t *slots = NEW_ARRAY(arena, uint32_t, xag->nodes.count);
    VECTOR(uint32_t) spare = {0};
    for (size_t at = 0; at < xag->nodes.count; at++) {
        if (!readers[at] || xag->nodes.items[at].kind != XAG_INPUT) continue;
        PUSH(arena, schedule.inputs, xag->nodes.items[at].operands[0]);
        slots[at] = (uint32_t)schedule.slot_count++;
    }
    for (size_t at = 0; at < xag->nodes.count; at++) {
        const XagNode *node = &xag->nodes.items[at];
        if (!readers[at] || !is_gate(node)) continue;
        slots[at] = spare.count ? spare.items[--spare.count] : (uint32_t)schedule.slot_count++;
        Gate gate = {node->kind, .slot = slots[at]};
        for (size_t i = 0; i < 2; i++) {
            const size_t operand = literal_node(node->operands[i]);
            gate.operands[i] = slot_literal(slots, node->operands[i]);
            if (readers[operand] == at && is_gate(&xag->nodes.items[operand]))
                PUSH(arena, spare, slots[operand]);
        }
        PUSH(arena, schedule.gates, gate);
    }
    for (size_t i = 0; i < schedule.outputs.count; i++)
        schedule.outputs.items[i] = slot_literal(slots, schedule.outputs.items[i]);
    return schedule;
}

static void run_gate(Gate gate, uint64_t *restrict own, const uint64_t *restrict a,
                     const uint64_t *restrict b) {
    if (gate.kind == XAG_XOR)
        for (size_t i = 0; i < BLOCK_WORDS; i++) own[i] = a[i] ^ b[i];
    else
        for (size_t i = 0; i < BLOCK_WORDS; i++)
            own[i] = gate_word(XAG_AND, gate.operands, a[i], b[i]);
}

static uint64_t work_for_block(const Schedule *schedule) {
    return 1 + (schedule->inputs.count + schedule->gates.count + schedule->outputs.count) /
                   GATES_PER_TICK;
}

static uint64_t word_of(const Values *slots, Literal literal, size_t word) {
    return slots[literal_node(literal)].words[word] ^ sign_mask(literal);
}

// The inputs' slots must have been filled.
static const bool *hit_in_block(Arena *arena, const Goal *goal, const Schedule *schedule,
                                Values *slots) {
    const Literal *outputs = schedule->outputs.items;
    budget_tick(work_for_block(schedule));
    for (size_t i = 0; i < schedule->gates.count; i++) {
        const Gate gate = schedule->gates.items[i];
        run_gate(gate, slots[gate.slot].words, slots[literal_node(gate.operands[0])].words,
                 slots[literal_node(gate.operands[1])].words);
    }
    for (size_t word = 0; word < BLOCK_WORDS; word++) {
        uint64_t hits = 0;
        for (size_t i = 0; i < goal->targets.count; i++) hits |= word_of(slots, outputs[i], word);
        hits &= word_of(slots, outputs[goal->targets.count], word);
        if (!hits) continue;
        bool *hit = NEW_ARRAY(arena, bool, goal->inputs);
        for (size_t i = 0; i < schedule->inputs.count; i++)
            hit[schedule->inputs.items[i]] = slots[1 + i].words[word] >> __builtin_ctzll(hits) & 1;
        return hit;
    }
    return NULL;
}

// Some have few ones and some have many, since long carries are rare otherwise.
static uint64_t sample_word(size_t word, uint64_t *seed) {
    uint64_t bits = random_below(seed, UINT64_MAX);
    for (size_t i = 0; i < word / 2 % 4; i++) bits &= random_below(seed, UINT64_MAX);
    return word % 2 ? ~bits : bits;
}

const bool *hit_by_samples(Arena *arena, const Goal *goal) {
    Arena *scratch = arena_new();
    const Schedule schedule = schedule_of(scratch, goal);
    Values *slots = NEW_ARRAY(scratch, Values, schedule.slot_count);
    uint64_t seed = 0;
    budget_tick(schedule.inputs.count * BLOCK_WORDS / 2);
    for (size_t i = 0; i < schedule.inputs.count; i++)
        for (size_t word = 0; word < BLOCK_WORDS; word++)
            slots[1 + i].words[word] = sample_word(word, &seed);
    const bool *hit = hit_in_block(arena, goal, &schedule, slots);
    arena_free(scratch);
    return hit;
}

static size_t blocks_in_table(const Schedule *schedule) {
    const size_t count = schedule->inputs.count;
    return count > BLOCK_VARIABLES ? (size_t)1 << (count - BLOCK_VARIABLES) : 1;
}

uint64_t work_for_table(const Goal *goal) {
    Arena *scratch = arena_new();
    const Schedule schedule = schedule_of(scratch, goal);
    const uint64_t work = schedule.inputs.count > MOST_VARIABLES
                              ? UINT64_MAX
                              : blocks_in_table(&schedule) * work_for_block(&schedule);
    arena_free(scratch);
    return work;
}

const bool *hit_by_table(Arena *arena, const Goal *goal) {
    Arena *scratch = arena_new();
    const Schedule schedule = schedule_of(scratch, goal);
    assert(schedule.inputs.count <= MOST_VARIABLES);
    Values *slots = NEW_ARRAY(scratch, Values, schedule.slot_count);
    const bool *hit = NULL;
    for (size_t block = 0; !hit && block < blocks_in_table(&schedule); block++) {
        for (size_t i = 0; i < schedule.inputs.count; i++)
            for (size_t word = 0; word < BLOCK_WORDS; word++)
                slots[1 + i].words[word] = variable_word(i, block * BLOCK_WORDS + word);
        hit = hit_in_block(arena, goal, &schedule, slots);
    }
    arena_free(scratch);
    return hit;
}
