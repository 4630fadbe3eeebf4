// Each pair is weighed in both directions. The lower bound is that of the worst pair so far, which
// is remembered, and the upper bound the highest of all.
#include "backend/noise/pairs.h"
#include "sem/ir/encode.h"

enum { MOST_INPUTS_IN_A_KEY = 64, LONGEST_SCORE = 1 << 20 };

Tournament *tournament_new(Search *search) {
    Tournament *tournament = NEW(search->arena, Tournament);
    const Mark least = {least_score(divergence_asked(search->question)), 1};
    *tournament = (Tournament){search, .worst = {least, least}, .frontier.arena = search->arena,
                               .scratch = arena_new()};
    return tournament;
}

static Real value_at(Arena *arena, const Question *question, Mark mark) {
    const Real one = divergence_value(arena, divergence_asked(question), mark.score);
    Real all = real_of(RAT_ZERO);
    real_add(arena, &all, rat_of_size(mark.times), &one);
    return all;
}

// Returns whether it is the worst so far.
static bool note_mark(Tournament *tournament, Mark mark, bool is_upper) {
    const Question *question = tournament->search->question;
    Mark *worst = &tournament->worst[is_upper];
    int order = score_compare(mark.score, worst->score);
    if (mark.times != worst->times) {
        const Real values[] = {value_at(tournament->scratch, question, mark),
                               value_at(tournament->scratch, question, *worst)};
        real_compare(tournament->scratch, &values[0], &values[1], &order);
    }
    if (order <= 0) return false;
    *worst = mark;
    worst->score.value = rat_keep(tournament->search->arena, mark.score.value);
    tournament->is_done |= !is_upper && mark.score.is_infinite;
    return true;
}

void enter_upper_bound(Tournament *tournament, Mark mark) {
    note_mark(tournament, mark, true);
}

// The first permitted row that agrees with the inputs that are set.
static const Rat *permitted_row(const Search *search, size_t side) {
    const Rows rows = roster_rows(&search->permitted);
    const size_t width = rows.columns->pointers.count;
    for (const Rat *row = rows.values;; row += width) {
        size_t agreed = 0;
        budget_tick(width);
        for (; agreed < width; agreed++) {
            const Input *input = input_of(search, column_cell(rows.columns, agreed));
            if (input->is_set && !rat_equal(input->values[side], row[agreed])) break;
        }
        if (agreed == width) return row;
    }
}

static Rat value_to_name(const Search *search, const Cell *cell, size_t side, const Rat **row) {
    if (input_of(search, cell)->is_set || !is_constrained(search, cell))
        return rat_keep(search->arena, value_in_pair(search, cell, side));
    if (!*row) *row = permitted_row(search, side);
    return (*row)[pointer_set_find(&search->permitted.columns, cell)];
}

static void remember_pair(Tournament *tournament, SizeVector parts, size_t first,
                          const Cell *visible) {
    const Search *search = tournament->search;
    const Frame *frame = search->question->frame;
    budget_tick(frame->kept.count);
    for (size_t side = 0; side < 2; side++) {
        const Rat *row = NULL;
        tournament->states[side].count = 0;
        for (size_t i = 0; i < frame->kept.count; i++) {
            const Cell *cell = frame->kept.items[i].cell;
            PUSH(search->arena, tournament->states[side],
                 (Setting){cell, value_to_name(search, cell, side ^ first, &row)});
        }
    }
    tournament->visible = visible;
    tournament->parts.count = 0;
    for (size_t i = 0; i < parts.count; i++) PUSH(search->arena, tournament->parts, parts.items[i]);
}

void enter_step(Tournament *tournament) {
    if (!tournament->has_step)
        remember_pair(tournament, (SizeVector){0}, tournament->search->directions == BACKWARDS,
                      NULL);
    tournament->has_step = true;
}

// One part's outputs from the two states. `*own` is the run, if the caller must free it.
static const RunResult *run_pair(const Search *search, Arena *arena, const Part *part,
                                 OutputRow rows[2], size_t numbers[2], Arena **own) {
    const size_t width = part->inputs.pointers.count;
    Rat *values = rat_zeros(arena, 2 * width);
    for (size_t i = 0; i < 2 * width; i++)
        values[i] = value_in_pair(search, column_cell(&part->inputs, i % width), i / width);
    for (size_t side = 0; side < 2; side++) {
        numbers[side] =
            part->joint ? roster_find(&part->joint->roster, values + side * width) : side;
        assert(!part->joint || numbers[side] < part->joint->roster.count);
    }
    const RunResult *ending = part->joint
                                  ? part->joint->ending
                                  : run_part(search, part, (Rows){&part->inputs, 2, values});
    const OutputRow *all = part->joint ? part->joint->rows : outputs_of(arena, ending);
    for (size_t side = 0; side < 2; side++) rows[side] = all[numbers[side]];
    *own = part->joint ? NULL : ending->pool.arena;
    return ending;
}

// Both directions, in `arena`.
static const Weighing *weigh_part(const Search *search, Arena *arena, const Part *part) {
    Arena *scratch = arena_new(), *own = NULL;
    OutputRow rows[2];
    size_t numbers[2];
    const RunResult *ending = run_pair(search, scratch, part, rows, numbers, &own);
    Weighing *both = NEW_ARRAY(arena, Weighing, 2);
    for (size_t first = 0; first < 2; first++) {
        both[first] = weigh_rows(is_additive(search->question) ? scratch : arena, search->question,
                                 ending, (OutputRow[]){rows[first], rows[!first]},
                                 (size_t[]){numbers[first], numbers[!first]});
        for (size_t k = 0; k < 2; k++)
            both[first].scores[k].value = rat_keep(arena, both[first].scores[k].value);
    }
    arena_free(own);
    arena_free(scratch);
    return both;
}

// The number of the part's weighings; SIZE_MAX if they are unlikely to be needed again, and not
// kept.
static size_t weighing_number(Tournament *tournament, const Part *part, const Weighing **both) {
    const Search *search = tournament->search;
    const size_t width = part->shift.count ? 0 : part->inputs.pointers.count;
    if (width && (search->parts.count == 1 || width > MOST_INPUTS_IN_A_KEY)) {
        *both = weigh_part(search, tournament->scratch, part);
        return SIZE_MAX;
    }
    Encoder key = {.bytes.arena = tournament->scratch};
    encode_number(&key, part->shape);
    budget_tick(4 * width);
    if (!width) encode_rat(&key, shift_between(search, tournament->scratch, part));
    for (size_t i = 0; i < 2 * width; i++)
        encode_rat(&key, input_of(search, column_cell(&part->inputs, i / 2))->values[i % 2]);
    const size_t number =
        string_set_copy(search->arena, &tournament->keys, key.bytes.bytes, key.bytes.length);
    if (number == tournament->weighings.count)
        PUSH(search->arena, tournament->weighings, weigh_part(search, search->arena, part));
    *both = tournament->weighings.items[number];
    return number;
}

static size_t gcd_of(size_t a, size_t b) {
    return b ? gcd_of(b, a % b) : a;
}

// Scores multiply. A power that all share stays outside, so that a long composition costs nothing.
static Mark product_of_scores(Arena *arena, const Question *question, Factors factors,
                              bool is_upper) {
    Mark mark = {{RAT_ONE, false, SIZE_MAX}, 0};
    size_t *powers = NEW_ARRAY(arena, size_t, factors.count);
    for (size_t i = 0; i < factors.count; i++) {
        const Weighing *weighing = factors.items[i].weighing;
        if (weighing->scores[is_upper].is_infinite) return (Mark){weighing->scores[is_upper], 1};
        if (!rat_is_one(weighing->scores[is_upper].value))
            mark.times =
                gcd_of(powers[i] = factors.items[i].times * (weighing->power ? weighing->power : 1),
                       mark.times);
    }
    for (size_t i = 0; i < factors.count && mark.times; i++) {
        const Rat score = factors.items[i].weighing->scores[is_upper].value;
        const size_t power = powers[i] / mark.times;
        const bool is_long = power > 1 && power > LONGEST_SCORE / rat_bits(score) &&
                             question->precision && !question->prefers_exact;
        mark.score.value =
            rat_mul(arena, mark.score.value,
                    rat_power(arena, score, power,
                              (Rounding){is_long ? 2 * question->precision : 0, is_upper}));
    }
    mark.times += !mark.times;
    return mark;
}

// Returns whether the pair is the worst so far.
static bool enter_factors(Tournament *tournament, Factors factors) {
    const Question *question = tournament->search->question;
    Arena *arena = tournament->scratch;
    Mark marks[2];
    if (is_additive(question)) {
        for (size_t k = 0; k < 2; k++) marks[k] = product_of_scores(arena, question, factors, k);
    } else {
        const Weighing all = compose(arena, question, factors);
        if (question->measure->kind == MEASURE_PROFILE) {
            frontier_add(&tournament->frontier, &all.tables[false], &all.tables[true]);
            return false;
        }
        for (size_t k = 0; k < 2; k++)
            marks[k] = k && all.is_exact
                           ? marks[0]
                           : (Mark){divergence_score(arena, divergence_asked(question),
                                                     &all.tables[k], (Rounding){0, k}),
                                    1};
    }
    note_mark(tournament, marks[true], true);
    return note_mark(tournament, marks[false], false);
}

typedef struct {
    size_t number;
    Factor factor;
} Entry;

static int order_entries(const void *left, const void *right) {
    return order_sizes(&((const Entry *)left)->number, &((const Entry *)right)->number);
}

void enter_pair(Tournament *tournament, SizeVector parts) {
    const Search *search = tournament->search;
    Arena *arena = tournament->scratch;
    if (tournament->is_done) return;
    arena_reset(arena);
    Entry *entries = NEW_ARRAY(arena, Entry, parts.count);
    for (size_t i = 0; i < parts.count; i++) {
        const Part *part = &search->parts.items[parts.items[i]];
        entries[i].factor.times = part->times;
        entries[i].number = weighing_number(tournament, part, &entries[i].factor.weighing);
    }
    if (parts.count > 1) sort_items(entries, parts.count, sizeof *entries, order_entries);
    Factors factors = {0};
    Encoder list = {.bytes.arena = arena};
    for (size_t i = 0; i < parts.count; i++) {
        encode_number(&list, entries[i].number);
        encode_number(&list, entries[i].factor.times);
        if (i && entries[i].factor.weighing == entries[i - 1].factor.weighing)
            factors.items[factors.count - 1].times += entries[i].factor.times;
        else
            PUSH(arena, factors, entries[i].factor);
    }
    const size_t known = tournament->lists.slices.count;
    if (entries[parts.count - 1].number != SIZE_MAX &&
        string_set_copy(search->arena, &tournament->lists, list.bytes.bytes, list.bytes.length) <
            known)
        return;
    for (size_t first = 0; first < 2; first++) {
        if (search->directions != (first ? FORWARDS : BACKWARDS) &&
            enter_factors(tournament, factors))
            remember_pair(tournament, parts, first, NULL);
        for (size_t i = 0; i < factors.count; i++) factors.items[i].weighing++;
    }
}

void enter_visible_change(Tournament *tournament, const Cell *cell) {
    const Score certain = {RAT_ZERO, true, SIZE_MAX};
    const ChanceTable table = {{&(Chances){RAT_ONE, RAT_ZERO}, 1, 1}, INT_ONE};
    Factor factor = {&(Weighing){true, {certain, certain}, {table, table}}, 1};
    if (enter_factors(tournament, (Factors){&factor, 1, 1}))
        remember_pair(tournament, (SizeVector){0}, tournament->search->directions == BACKWARDS,
                      cell);
    tournament->is_done = true;
}

static bool tells_more(Arena *arena, const Neighbours *a, const Neighbours *b) {
    return rat_compare(rat_mul(arena, a->likelihoods[0], b->likelihoods[1]),
                       rat_mul(arena, b->likelihoods[0], a->likelihoods[1])) > 0;
}

// The observation is of the one part that tells most. Its run is repeated, for the names in it.
static Neighbours *telling_part(const Tournament *tournament) {
    enum { MOST_PARTS_TRIED = 16 };
    const Search *search = tournament->search;
    Arena *arena = tournament->scratch;
    Neighbours *best = NULL;
    for (size_t i = 0; i < tournament->states[0].count; i++)
        set_input(search, tournament->states[0].items[i].cell, tournament->states[0].items[i].value,
                  tournament->states[1].items[i].value);
    for (size_t i = 0; i < tournament->parts.count && (i < MOST_PARTS_TRIED || !best); i++) {
        Part part = search->parts.items[tournament->parts.items[i]];
        if (part.joint &&
            column_cell(&part.joint->roster.columns, 0) != column_cell(&part.inputs, 0))
            part.joint = NULL;
        Arena *own = NULL;
        OutputRow rows[2];
        const RunResult *ending = run_pair(search, arena, &part, rows, (size_t[2]){0}, &own);
        Neighbours *told = tell_rows(search->question, ending, rows);
        arena_free(own);
        if (told) told->repeats = part.times;
        if (told && (!best || tells_more(arena, told, best))) best = told;
    }
    if (best) best->other_parts = tournament->parts.count - 1;
    return best;
}

static const Neighbours *tell_worst(const Tournament *tournament) {
    const Halt *halt = tournament->search->question->halt;
    Neighbours *told = tournament->visible ? NULL : telling_part(tournament);
    if (!told) told = NEW(halt->arena, Neighbours);
    for (size_t i = 0; tournament->visible && i < tournament->states[0].count; i++)
        if (tournament->states[0].items[i].cell == tournament->visible)
            *told = (Neighbours){
                .observation = string_format(
                    halt->arena, "at the start: %s = %s", tournament->visible->name,
                    setting_value(halt->arena, halt->module, tournament->states[0].items[i])),
                .likelihoods = {RAT_ONE, RAT_ZERO}};
    for (size_t side = 0; side < 2; side++)
        told->states[side] = state_keep(halt->arena, tournament->states[side]);
    told->is_derived = tournament->search->is_derived && !tournament->visible;
    return told;
}

void declare_worst(Tournament *tournament, Answer *answer) {
    const Question *question = tournament->search->question;
    Arena *arena = tournament->search->arena;
    answer->has_no_neighbours = !tournament->has_neighbours;
    const Enclosure value =
        enclosure_between(arena, value_at(arena, question, tournament->worst[false]),
                          value_at(arena, question, tournament->worst[true]));
    answer_value(question, answer, &value);
    if (question->measure->kind == MEASURE_PROFILE)
        answer->profile = frontier_profile(question->halt->arena, &tournament->frontier);
    else if (tournament->states[0].count)
        answer->neighbours = tell_worst(tournament);
}
