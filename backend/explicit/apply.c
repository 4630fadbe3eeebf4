// Spreads each state over its moves, sorts the results by what was seen, and cuts them into
// fractions.
#include "backend/explicit/apply.h"

#include "backend/explicit/moves.h"
#include "base/budget.h"

// Large fractions report to the budget in pieces of this many states.
enum { STATES_BETWEEN_TICKS = 4096 };

typedef struct {
    Machine *machine;
    const Step *step;
    Mover *mover;
    const Exit *exits;
    size_t exit_count;
    uint64_t *surviving; // for each exit, the bits that do not die
} Application;

static size_t exit_for(const Application *application, uint64_t tag) {
    return application->exit_count > 1 ? (size_t)int_small(word_weight(tag)) : 0;
}

// Widens the denominator of the records so far, and returns the factor for moves over `own`.
static Int align_denominator(Machine *machine, Int *shared, Int own) {
    Records *records = &machine->records;
    const Int multiple = int_lcm(machine->scratch, *shared, own);
    const Int widening = int_div(machine->scratch, multiple, *shared);
    for (size_t i = 0; i < records->count && !int_is_one(widening); i++) {
        uint64_t *weight = record_at(records, i) + records->words + 1;
        *weight = weight_word(int_mul(machine->scratch, word_weight(*weight), widening));
    }
    *shared = multiple;
    return int_div(machine->scratch, multiple, own);
}

static inline void add_records(const Application *application, const uint64_t *key,
                               const uint64_t *written, const Moves *moves, Int weight,
                               size_t words) {
    Machine *machine = application->machine;
    uint64_t *record = records_extend(&machine->records, moves->count);
    const uint64_t *move = moves->records;
    for (size_t m = 0; m < moves->count; m++, move += words + 2, record += words + 2) {
        const uint64_t *surviving = application->surviving + exit_for(application, move[0]) * words;
        record[0] = move[0];
        for (size_t w = 0; w < words; w++)
            record[w + 1] = ((key[w] & ~written[w]) | move[w + 1]) & surviving[w];
        record[words + 1] =
            weight_word(int_mul(machine->scratch, weight, word_weight(move[words + 1])));
    }
}

// Fills the machine's records with the fraction's successors, and returns their denominator.
static Int spread(const Application *application, const Hyper *hyper, const Fraction *fraction) {
    Machine *machine = application->machine;
    const uint64_t *written = mover_written(application->mover);
    Int denominator = INT_ONE;
    const size_t cost = 1 + hyper->words / 4; // of a state, in ticks
    size_t reported = 0;
    records_reserve(&machine->records, fraction->count);
    for (size_t i = 0; i < fraction->count; i++) {
        const uint64_t *key = entry_key(hyper, fraction, i);
        const Moves *moves = mover_moves(application->mover, key);
        Int weight = word_weight(key[hyper->words]);
        if (!int_equal(moves->denominator, denominator))
            weight = int_mul(machine->scratch, weight,
                             align_denominator(machine, &denominator, moves->denominator));
        // Most states fit one word, and a constant lets the compiler drop the loops.
        if (hyper->words == 1)
            add_records(application, key, written, moves, weight, 1);
        else
            add_records(application, key, written, moves, weight, hyper->words);
        if (machine->records.count - reported < STATES_BETWEEN_TICKS) continue;
        budget_tick((machine->records.count - reported) * cost);
        reported = machine->records.count;
    }
    budget_tick((machine->records.count - reported) * cost);
    return denominator;
}

static Rat belief_in_first_start(const Machine *machine, const Hyper *hyper,
                                 const Fraction *fraction) {
    const Cell *start = machine->frame->start;
    if (!start) return RAT_ZERO;
    Arena *scratch = machine->scratch;
    const uint64_t *mask = layout_mask(scratch, &machine->layout, (CellVector){&start, 1, 1});
    const Rat first = fraction_mass_at(scratch, hyper, fraction, mask,
                                       NEW_ARRAY(scratch, uint64_t, hyper->words));
    return rat_keep(machine->traces,
                    rat_div(scratch, first, fraction_mass(scratch, hyper, fraction)));
}

static bool strays_from(const Trace *prefix, const Trace *trace, size_t length) {
    while (prefix && prefix->depth > trace->depth) prefix = prefix->previous;
    for (size_t i = 0; prefix && prefix->depth == trace->depth && i < length; i++)
        if (!rat_equal(prefix->values[i], trace->values[i])) return true;
    return false;
}

// Returns false if the observation leaves the machine's prefix.
static bool extend_history(const Application *application, const Hyper *into, Fraction *fraction,
                           uint64_t tag) {
    const Machine *machine = application->machine;
    const Step *step = application->step;
    const Tags *tags = mover_tags(application->mover);
    size_t position = 0;
    if (!machine->traces || !tags->length || step->unseen || step->kind == STEP_ASSUME) return true;
    // A fraction that joins a similar one takes on that one's history.
    if (!machine->prefix && hyper_find(into, fraction, &position)) return true;
    const Trace *last = fraction->history.last;
    Trace *trace = NEW(machine->traces, Trace);
    *trace = (Trace){last,
                     last ? last->depth + 1 : 0,
                     machine->plan,
                     step,
                     tag_tuple(machine->traces, tags, tag),
                     belief_in_first_start(machine, into, fraction)};
    fraction->history.last = trace;
    return !strays_from(machine->prefix, trace, tags->length);
}

static bool contradicts_witness(const Application *application, uint64_t tag) {
    const Traces *witnessed = application->machine->witnessed;
    const Tags *tags = mover_tags(application->mover);
    for (size_t i = 0; witnessed && i < witnessed->count; i++) {
        if (witnessed->items[i]->step != application->step) continue;
        const Rat *values = tag_tuple(application->machine->scratch, tags, tag);
        for (size_t k = 0; k < tags->length; k++)
            if (!rat_equal(values[k], witnessed->items[i]->values[k])) return true;
    }
    return false;
}

static void apply_to_fraction(const Application *application, const Hyper *hyper,
                              const Fraction *fraction) {
    Machine *machine = application->machine;
    Records *records = &machine->records;
    const Int denominator = spread(application, hyper, fraction);
    const Rat scale = rat_mul(machine->scratch, fraction->scale, (Rat){INT_ONE, denominator});
    records_sort(records);
    for (size_t next = 0; next < records->count;) {
        const uint64_t tag = *record_at(records, next);
        Hyper *into = application->exits[exit_for(application, tag)].hyper;
        Fraction piece = fraction_from_records(machine->scratch, records, &next, scale);
        if (machine->listener)
            machine->listener(machine->context, exit_for(application, tag),
                              tag_tuple(machine->scratch, mover_tags(application->mover), tag),
                              &piece);
        if (!into || contradicts_witness(application, tag)) continue;
        piece.history = fraction->history;
        if (extend_history(application, into, &piece, tag)) hyper_add(into, &piece);
    }
    records->count = 0;
    arena_reset(machine->scratch);
    mover_trim(application->mover);
}

void apply_step(Machine *machine, const Step *step, const Hyper *hyper, const Exit *exits,
                size_t exit_count) {
    if (step->stmt->span.source && !step->in_prior)
        budget_note(step->stmt->span, hyper->entry_count);
    Arena *arena = arena_new();
    const Evaluator evaluator = {.halt = machine->halt, .layout = &machine->layout};
    const size_t words = hyper->words;
    const Application application = {
        machine, step,       mover_new(arena, evaluator, step),
        exits,   exit_count, NEW_ARRAY(arena, uint64_t, exit_count * words)};
    for (size_t i = 0; i < exit_count; i++)
        layout_mark(&machine->layout, exits[i].dying, application.surviving + i * words);
    for (size_t i = 0; i < exit_count * words; i++)
        application.surviving[i] = ~application.surviving[i];
    for (size_t i = 0; i < hyper->fractions.count; i++)
        apply_to_fraction(&application, hyper, &hyper->fractions.items[i]);
    mover_free(application.mover);
    arena_free(arena);
}
