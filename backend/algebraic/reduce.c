// Applies the rule after the runs: to the final states, visible cells first, so that both programs
// end with the same coins; and then to the observations, until none has a mask left. Masks that
// multiply are tried only where none is added.
#include "backend/algebraic/comparison.h"

enum { MOST_ROWS_COMBINED = 400 };

static bool is_any_coin(void *context, Variable *coin) {
    (void)context;
    (void)coin;
    return true;
}

// A coin that she has not seen is the first choice: replacing it leaves the observations alone.
static Variable *final_mask(Algebra *algebra, Transcript *transcript, Owner owner, Poly value) {
    Variable *mask = find_mask(algebra, value, owner, is_unknown_coin, &transcript->knowledge);
    return mask ? mask : find_mask(algebra, value, owner, is_any_coin, NULL);
}

static void share_final(Algebra *algebra, Transcript *const transcripts[2], const Cell *cell,
                        size_t kept) {
    Poly values[2];
    Variable *masks[2];
    for (size_t side = 0; side < 2; side++)
        values[side] = poly_rewrite(algebra, transcripts[side]->finals[kept]);
    if (!poly_has(algebra, values[0], WITH_COINS) || !poly_has(algebra, values[1], WITH_COINS))
        return;
    const Ring *ring = ring_for_finals(algebra, cell->domain, values[0], values[1]);
    for (Owner side = OWNER_SPEC; side <= OWNER_IMPL; side++) {
        if (!int_equal(values[side].ring->size, ring->size))
            values[side] = poly_convert(algebra, values[side], ring);
        masks[side] = final_mask(algebra, transcripts[side], side, values[side]);
        if (!masks[side]) return;
    }
    Variable *shared = coin_new(algebra, OWNER_BOTH, ring->size);
    shared->cell = cell;
    for (size_t side = 0; side < 2; side++)
        replace_coin(algebra, values[side], masks[side], shared);
}

// Once scaled, both final values may be masked; or each may be a draw of the field's units.
static void share_scaled_final(Algebra *algebra, Transcript *const transcripts[2], const Cell *cell,
                               size_t kept) {
    Variable *coins[2];
    for (Owner side = OWNER_SPEC; side <= OWNER_IMPL; side++) {
        const Poly value = transcripts[side]->finals[kept];
        if (!scale_a_product(algebra, value, side, is_unknown_coin, &transcripts[side]->knowledge))
            scale_a_product(algebra, value, side, is_any_coin, NULL);
        coins[side] = poly_as_variable(algebra, poly_rewrite(algebra, value));
        if (coins[side] && (!coins[side]->is_unit || coins[side]->owner != side))
            coins[side] = NULL;
    }
    if (!coins[0] || !coins[1] || !int_equal(coins[0]->size, coins[1]->size)) {
        share_final(algebra, transcripts, cell, kept);
        return;
    }
    Variable *shared = unit_coin_new(algebra, OWNER_BOTH, coins[0]->size);
    shared->cell = cell;
    const Ring *field = field_in_use(algebra, int_add(algebra->scratch, shared->size, INT_ONE));
    for (size_t side = 0; side < 2; side++)
        scale_coin(algebra, poly_constant(algebra, field, INT_ONE), coins[side], shared);
}

static void share_finals(Algebra *algebra, Transcript *const transcripts[2], const Frame *frame,
                         bool scales) {
    for (int visible = 1; visible >= 0; visible--)
        for (size_t i = 0; i < frame->kept.count; i++) {
            const Kept *kept = &frame->kept.items[i];
            if (kept->assigned && observer_sees(frame->observer, kept->cell) == visible)
                (scales ? share_scaled_final : share_final)(algebra, transcripts, kept->cell, i);
            algebra_tidy(algebra);
        }
}

// Reciprocals cancel most surely before any more coins are scaled.
static void share_scaled_finals(Algebra *algebra, Transcript *const transcripts[2],
                                const Frame *frame) {
    share_finals(algebra, transcripts, frame, true);
    for (size_t side = 0; side < 2; side++)
        for (Poly *final = transcripts[side]->finals;
             final < transcripts[side]->finals + frame->kept.count; final++)
            *final = poly_keep(algebra, poly_rewrite(algebra, *final));
}

static void set_tossed(Algebra *algebra, Party *party, Residue *residue, Variable *coin) {
    knowledge_add(&party->tossed, coin);
    residue->coin = coin;
    residue->value = poly_keep(algebra, poly_variable(algebra, residue->value.ring, coin));
}

static bool try_lone_coin(Algebra *algebra, Party *party, Residue *residue) {
    Variable *coin = poly_as_variable(algebra, residue->value);
    if (!coin || coin->kind != VARIABLE_COIN || coin->owner != party->owner ||
        knowledge_has(&party->tossed, coin))
        return false;
    set_tossed(algebra, party, residue, coin);
    return true;
}

// Returns true if the residue has become a coin.
static bool try_mask(Algebra *algebra, Party *party, Residue *residue) {
    const Poly before = residue->value,
               value = knowledge_strip(&party->tossed, poly_rewrite(algebra, before));
    if (!poly_equal(before, value)) residue->value = poly_keep(algebra, value);
    if (try_lone_coin(algebra, party, residue)) return true;
    Variable *mask = find_mask(algebra, value, party->owner, is_unknown_coin, &party->tossed);
    if (!mask) return false;
    Variable *fresh = coin_new(algebra, party->owner, mask->size);
    replace_coin(algebra, value, mask, fresh);
    set_tossed(algebra, party, residue, fresh);
    return true;
}

// Cancels in `row` a term of `by` that holds a mask in a product or an atom.
static bool cancel_tangle(Algebra *algebra, Residue *row, const Residue *by) {
    if (row->value.ring != by->value.ring) return false;
    FOR_TERMS(term, poly_part(algebra, by->value, MIXED)) {
        if (!ring_is_unit(algebra->scratch, by->value.ring, term.coefficient)) continue;
        Int factor;
        if (!ring_divide(algebra->arena, row->value.ring,
                         poly_coefficient(row->value, term.monomial), term.coefficient, &factor) ||
            int_is_zero(factor))
            return false;
        row->value = poly_keep(
            algebra, poly_subtract(algebra, row->value, poly_scale(algebra, factor, by->value)));
        for (size_t i = 0; i < by->sources.count; i++) {
            size_t at = 0;
            while (at < row->sources.count && row->sources.items[at] != by->sources.items[i]) at++;
            if (at == row->sources.count) PUSH(algebra->arena, row->sources, by->sources.items[i]);
        }
        return true;
    }
    return false;
}

// Gaussian elimination on the tangled terms, until some row shows a mask.
static bool combine_residues(Algebra *algebra, Party *party) {
    VECTOR(Residue *) stuck = {0};
    for (size_t i = 0; i < party->residues.count && stuck.count < MOST_ROWS_COMBINED; i++) {
        Residue *row = &party->residues.items[i];
        if (row->coin || !poly_has(algebra, row->value, MIXED)) continue;
        for (size_t k = 0; k < stuck.count; k++)
            if (cancel_tangle(algebra, row, stuck.items[k]) && try_mask(algebra, party, row))
                return true;
        PUSH(algebra->scratch, stuck, row);
    }
    return false;
}

static bool scale_residues(Algebra *algebra, Party *party) {
    bool progress = false;
    for (size_t i = 0; algebra->scales && i < party->residues.count; i++) {
        Residue *residue = &party->residues.items[i];
        if (!residue->coin && scale_a_product(algebra, residue->value, party->owner,
                                              is_unknown_coin, &party->tossed)) {
            try_mask(algebra, party, residue);
            progress = true;
        }
        algebra_tidy(algebra);
    }
    return progress;
}

static void reduce_observations(Algebra *algebra, Party *party, const Observer *observer) {
    party->tossed = (Knowledge){algebra, OWNER_NONE};
    for (size_t i = 0; i < algebra->variables.count; i++) {
        const Variable *coin = algebra->variables.items[i];
        if (coin->owner == OWNER_BOTH && observer_sees(observer, coin->cell))
            knowledge_add(&party->tossed, coin);
    }
    for (size_t i = 0; i < party->transcript->seen.count; i++) {
        Residue residue = {party->transcript->seen.items[i].value, {0}, NULL};
        PUSH(algebra->arena, residue.sources, i);
        const Variable *alone = poly_as_variable(algebra, residue.value);
        if (alone && !alone->is_stale) try_lone_coin(algebra, party, &residue);
        PUSH(algebra->arena, party->residues, residue);
    }
    for (bool progress = true; progress;) {
        progress = false;
        for (size_t i = 0; i < party->residues.count; i++) {
            Residue *residue = &party->residues.items[i];
            if (!residue->coin && residue->value.count)
                progress |= try_mask(algebra, party, residue);
            algebra_tidy(algebra);
        }
        progress = progress || combine_residues(algebra, party) || scale_residues(algebra, party);
    }
}

static bool settle_view(Algebra *algebra, Party *party, const Frame *frame) {
    const Transcript *transcript = party->transcript;
    PolyVector seen = {0};
    for (size_t i = 0; i < transcript->seen.count; i++)
        PUSH(algebra->arena, seen, transcript->seen.items[i].value);
    for (size_t i = 0; i < frame->kept.count; i++)
        if (frame->kept.items[i].assigned &&
            observer_sees(frame->observer, frame->kept.items[i].cell))
            PUSH(algebra->arena, seen, transcript->finals[i]);
    return rewrite_checked(algebra, party->owner, seen, &party->view) &&
           rewrite_checked(algebra, party->owner,
                           (PolyVector){transcript->finals, frame->kept.count, 0}, &party->finals);
}

void require_valid_substitutions(Algebra *algebra) {
    if (!substitutions_are_valid(algebra))
        halt_with(algebra->halt, HALT_REJECTED, (Span){0},
                  "the checker rejected a substitution of coins");
}

Contrast *contrast_programs(const Question *question, Tactic tactic) {
    Algebra *algebra = algebra_new(question->halt, tactic.largest_factor);
    algebra->scales = tactic.scales;
    algebra->spreads = tactic.spreads;
    algebra->names_secrets = tactic.names_secrets;
    Frame *frame = arena_copy(algebra->arena, question->frame, 1, sizeof *frame);
    frame->is_blind |= needs_no_observations(question);
    const Program *programs[] = {question->programs[0],
                                 question->programs[question->programs[1] != NULL]};
    Contrast *contrast = NEW(algebra->arena, Contrast);
    for (size_t side = 0; side < 2; side++) survey_program(algebra, programs[side]);
    *contrast = (Contrast){question, algebra, inputs_new(algebra, frame), .differing = SIZE_MAX};
    Transcript *transcripts[2];
    for (Owner side = OWNER_SPEC; side <= OWNER_IMPL; side++) {
        transcripts[side] =
            transcribe(algebra, &contrast->inputs, programs[side], side, tactic.masking);
        contrast->parties[side] = (Party){side, transcripts[side]};
    }
    share_finals(algebra, transcripts, frame, false);
    if (tactic.scales) share_scaled_finals(algebra, transcripts, frame);
    Party *parties = contrast->parties;
    for (size_t side = 0; side < 2; side++)
        reduce_observations(algebra, &parties[side], frame->observer);
    require_valid_substitutions(algebra);
    if (!settle_view(algebra, &parties[0], frame) || !settle_view(algebra, &parties[1], frame))
        halt_with(question->halt, HALT_REJECTED, (Span){0},
                  "the checker found a coin in the wrong program");
    for (size_t i = 0; i < frame->kept.count && contrast->differing == SIZE_MAX; i++)
        if (!finals_are_equal(algebra, frame->kept.items[i].cell, parties[0].finals.items[i],
                              parties[1].finals.items[i]))
            contrast->differing = i;
    return contrast;
}
