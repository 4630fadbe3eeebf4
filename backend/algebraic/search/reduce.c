// Applies the rule after the runs: to the final states, visible cells first, so that both programs
// end with the same coins; and then to the observations, until none has a mask left. Masks that
// multiply are tried only where none is added.
#include "backend/algebraic/search/comparison.h"

enum { MOST_ROWS_COMBINED = 400 };

static bool is_any_coin(void *context, Variable *coin) {
    (void)context;
    (void)coin;
    return true;
}

static MaskChoice unseen_coins(const Side *side) {
    return (MaskChoice){side->owner, is_unknown_coin, &side->masker->knowledge};
}

static MaskChoice untossed_coins(Side *side) {
    return (MaskChoice){side->owner, is_unknown_coin, &side->tossed};
}

// A coin that she has not seen is the first choice: replacing it leaves the observations alone.
static Variable *final_mask(Algebra *algebra, const Side *side, Poly value) {
    const MaskChoice unexposed = {side->owner, is_unknown_coin, &side->masker->exposed};
    Variable *mask = algebra->pick_count ? find_mask(algebra, value, unexposed) : NULL;
    if (!mask) mask = find_mask(algebra, value, unseen_coins(side));
    return mask ? mask : find_mask(algebra, value, (MaskChoice){side->owner, is_any_coin, NULL});
}

Poly value_where(const Rules *rules, Restriction *restriction, Poly value) {
    return poly_unname(rules, value_rewrite(rules, restricted(restriction, value)));
}

static void share_final(const Rules *rules, const Side sides[2], const Cell *cell, size_t kept) {
    Algebra *algebra = rules->algebra;
    Poly values[2];
    Variable *masks[2];
    for (size_t k = 0; k < 2; k++) {
        values[k] = sides[k].transcript->finals.items[kept];
        values[k] = sides[k].unaborted ? value_where(rules, sides[k].unaborted, values[k])
                                       : value_rewrite(rules, values[k]);
    }
    if (!poly_has(algebra, values[0], WITH_COINS) || !poly_has(algebra, values[1], WITH_COINS))
        return;
    Poly exponents[2];
    const Subgroup *group = find_exponents(rules, values, exponents);
    const Ring *ring =
        group ? group->exponents : ring_for_finals(algebra, cell->domain, values[0], values[1]);
    for (size_t k = 0; k < 2; k++) {
        if (group) values[k] = exponents[k];
        if (!int_equal(values[k].ring->size, ring->size))
            values[k] = poly_convert(rules, values[k], ring);
        masks[k] = final_mask(algebra, &sides[k], values[k]);
        if (!masks[k]) return;
    }
    Variable *shared = coin_new(algebra, OWNER_BOTH, ring->size, false);
    shared->cell = cell;
    for (size_t k = 0; k < 2; k++) replace_coin(rules, values[k], masks[k], shared);
}

// Once scaled, both final values may be masked; or each may be a draw of the field's units.
static void share_scaled_final(const Rules *rules, const Side sides[2], const Cell *cell,
                               size_t kept) {
    Algebra *algebra = rules->algebra;
    Variable *coins[2];
    for (size_t k = 0; k < 2; k++) {
        const Poly value = sides[k].transcript->finals.items[kept];
        if (!scale_a_product(rules, value, unseen_coins(&sides[k])))
            scale_a_product(rules, value, (MaskChoice){sides[k].owner, is_any_coin, NULL});
        coins[k] = poly_as_variable(algebra, value_rewrite(rules, value));
        if (coins[k] && (!coins[k]->is_unit || coins[k]->owner != sides[k].owner)) coins[k] = NULL;
    }
    if (!coins[0] || !coins[1] || !int_equal(coins[0]->size, coins[1]->size)) {
        share_final(rules, sides, cell, kept);
        return;
    }
    Variable *shared = coin_new(algebra, OWNER_BOTH, coins[0]->size, true);
    shared->cell = cell;
    const Ring *field = field_in_use(algebra, int_add(algebra->scratch, shared->size, INT_ONE));
    for (size_t k = 0; k < 2; k++)
        scale_coin(rules, poly_constant(algebra, field, INT_ONE), coins[k], shared);
}

// After a renumbering, and before any of the new coins is replaced in turn. Each look-up then
// remembers the coin that it has become, and need not go through the whole table again.
static void refresh(const Rules *rules, const Side *side) {
    for (size_t i = 0; i < side->transcript->seen.count; i++) {
        value_rewrite(rules, side->transcript->seen.items[i].value);
        algebra_tidy(rules->algebra);
    }
    for (size_t i = 0; i < side->residues.count; i++) {
        value_rewrite(rules, side->residues.items[i].value);
        algebra_tidy(rules->algebra);
    }
    transcript_rewrite_finals(rules, side->transcript);
}

static void pack_all_sums(const Rules *rules, const Side *side) {
    const Transcript *transcript = side->transcript;
    const MaskChoice any = {side->owner, is_any_coin, NULL};
    size_t scanned = 0;
    for (size_t i = 0; i < transcript->finals.count; i++)
        pack_sums(rules, value_rewrite(rules, transcript->finals.items[i]), any, &scanned);
    for (size_t i = 0; i < transcript->seen.count; i++)
        pack_sums(rules, value_rewrite(rules, transcript->seen.items[i].value), any, &scanned);
}

static bool is_shared_at(const Frame *frame, size_t kept, bool is_visible) {
    return frame->kept.items[kept].assigned &&
           observer_sees(frame->observer, frame->kept.items[kept].cell) == is_visible;
}

// Brings out the masks that indices hide in those final values. Returns false if there are none.
static bool renumber_for_finals(const Rules *rules, const Side *side, bool is_visible) {
    Algebra *algebra = rules->algebra;
    const size_t first_new = algebra->variables.count;
    for (bool has_renumbered = false;; has_renumbered = true) {
        const Transcript *transcript = side->transcript;
        PolyVector finals = {0};
        for (size_t i = 0; i < transcript->finals.count; i++)
            if (is_shared_at(transcript->plan.frame, i, is_visible))
                PUSH(algebra->scratch, finals, value_rewrite(rules, transcript->finals.items[i]));
        if (!renumber_an_array(rules, finals, (MaskChoice){side->owner, is_any_coin, NULL},
                               first_new))
            return has_renumbered;
        refresh(rules, side);
    }
}

static void share_each(const Rules *rules, const Side sides[2], bool is_visible, bool scales) {
    const Frame *frame = sides[0].transcript->plan.frame;
    for (size_t i = 0; i < frame->kept.count; i++) {
        if (is_shared_at(frame, i, is_visible))
            (scales ? share_scaled_final : share_final)(rules, sides, frame->kept.items[i].cell, i);
        algebra_tidy(rules->algebra);
    }
}

// Renumbering ties an array to its indices, so the masks that are in the open come first.
static void share_finals(const Rules *rules, const Side sides[2], bool scales) {
    for (int visible = 1; visible >= 0; visible--) {
        share_each(rules, sides, visible, scales);
        if (scales || !(rules->families & RULES_ARRANGING)) continue;
        const bool has_renumbered[] = {renumber_for_finals(rules, &sides[0], visible),
                                       renumber_for_finals(rules, &sides[1], visible)};
        if (has_renumbered[0] || has_renumbered[1]) share_each(rules, sides, visible, false);
    }
}

static void set_tossed(Algebra *algebra, Side *side, Residue *residue, Variable *coin) {
    knowledge_add(&side->tossed, coin);
    residue->coin = coin;
    residue->value = poly_keep(algebra, poly_variable(algebra, residue->value.ring, coin));
}

static bool try_lone_coin(Algebra *algebra, Side *side, Residue *residue) {
    Variable *coin = poly_as_variable(algebra, residue->value);
    if (!coin || coin->kind != VARIABLE_COIN || coin->owner != side->owner ||
        knowledge_has(&side->tossed, coin))
        return false;
    set_tossed(algebra, side, residue, coin);
    return true;
}

// Returns true if the residue has become a coin.
static bool try_mask(const Rules *rules, Side *side, Residue *residue) {
    Algebra *algebra = rules->algebra;
    const Poly before = residue->value,
               value = knowledge_strip(&side->tossed,
                                       poly_exponent(algebra, value_rewrite(rules, before)));
    if (!poly_equal(before, value)) residue->value = poly_keep(algebra, value);
    if (try_lone_coin(algebra, side, residue)) return true;
    Variable *fresh = make_coin(rules, value, untossed_coins(side));
    if (fresh) set_tossed(algebra, side, residue, fresh);
    return fresh != NULL;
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
static bool combine_residues(const Rules *rules, Side *side) {
    Algebra *algebra = rules->algebra;
    VECTOR(Residue *) stuck = {0};
    for (size_t i = 0; i < side->residues.count && stuck.count < MOST_ROWS_COMBINED; i++) {
        Residue *row = &side->residues.items[i];
        if (row->coin || !poly_has(algebra, row->value, MIXED)) continue;
        for (size_t k = 0; k < stuck.count; k++)
            if (cancel_tangle(algebra, row, stuck.items[k]) && try_mask(rules, side, row))
                return true;
        PUSH(algebra->scratch, stuck, row);
    }
    return false;
}

static bool scale_residues(const Rules *rules, Side *side) {
    bool progress = false;
    for (size_t i = 0; rules->families & RULES_SCALING && i < side->residues.count; i++) {
        Residue *residue = &side->residues.items[i];
        if (!residue->coin && scale_a_product(rules, residue->value, untossed_coins(side))) {
            try_mask(rules, side, residue);
            progress = true;
        }
        algebra_tidy(rules->algebra);
    }
    return progress;
}

static bool has_shared_coin(Algebra *algebra, Side *side, Poly value) {
    const VariableVector coins = coins_under(algebra, value);
    for (size_t i = 0; i < coins.count; i++)
        if (coins.items[i]->owner == OWNER_BOTH && !knowledge_has(&side->tossed, coins.items[i]))
            return true;
    return false;
}

// A residue that has only her own coins needs no mask.
static bool renumber_for_residues(const Rules *rules, Side *side, size_t first_new) {
    Algebra *algebra = rules->algebra;
    PolyVector stuck = {0};
    for (size_t i = 0; rules->families & RULES_ARRANGING && i < side->residues.count; i++) {
        const Poly value = side->residues.items[i].value;
        if (poly_is_secret(algebra, value) || has_shared_coin(algebra, side, value))
            PUSH(algebra->scratch, stuck, value);
    }
    if (!renumber_an_array(rules, stuck, untossed_coins(side), first_new)) return false;
    refresh(rules, side);
    return true;
}

static void reduce_observations(const Rules *rules, Side *side, const Observer *observer) {
    Algebra *algebra = rules->algebra;
    side->tossed = (Knowledge){algebra, OWNER_NONE};
    for (size_t i = 0; i < algebra->variables.count; i++) {
        const Variable *coin = algebra->variables.items[i];
        if (coin->owner == OWNER_BOTH && coin->cell && observer_sees(observer, coin->cell))
            knowledge_add(&side->tossed, coin);
    }
    for (size_t i = 0; i < side->transcript->seen.count; i++) {
        Residue residue = {side->transcript->seen.items[i].value, {0}, NULL};
        PUSH(algebra->arena, residue.sources, i);
        const Variable *alone = poly_as_variable(algebra, residue.value);
        if (alone && !alone->is_stale) try_lone_coin(algebra, side, &residue);
        PUSH(algebra->arena, side->residues, residue);
    }
    const size_t first_new = algebra->variables.count;
    for (bool progress = true; progress;) {
        progress = false;
        for (size_t i = 0; i < side->residues.count; i++) {
            Residue *residue = &side->residues.items[i];
            if (!residue->coin && residue->value.count) progress |= try_mask(rules, side, residue);
            algebra_tidy(algebra);
        }
        progress = progress || combine_residues(rules, side) ||
                   renumber_for_residues(rules, side, first_new) || scale_residues(rules, side);
    }
}

Comparison *comparison_new(const Question *question, const Frame *frame, const Tactic *tactic,
                           size_t *uses) {
    const uint64_t started = budget_work_done();
    Inputs *inputs = inputs_for(question->halt, tactic, frame, question->programs, uses);
    const Rules *rules = inputs->rules;
    Comparison *comparison = NEW(rules->algebra->arena, Comparison);
    *comparison = (Comparison){
        question, rules, rules->algebra, inputs, .differing = SIZE_MAX, .started = started};
    for (size_t k = 0; k < 2; k++) {
        const Owner owner = k ? OWNER_IMPL : OWNER_SPEC;
        comparison->sides[k] = (Side){owner, NULL, masker_new(rules, owner, tactic->masking)};
    }
    return comparison;
}

// In a game, a mask that is replaced after the run would seldom keep the order of the picks.
void comparison_reduce(Comparison *comparison) {
    const Rules *rules = comparison->rules;
    const Frame *frame = comparison->inputs->frame;
    Side *sides = comparison->sides;
    for (size_t k = 0; k < 2 && rules->families & RULES_ARRANGING; k++)
        pack_all_sums(rules, &sides[k]);
    share_finals(rules, sides, false);
    share_orders(rules, sides, true);
    share_orders(rules, sides, false);
    for (size_t k = 0; k < 2; k++) line_up_orders(rules, &sides[k]);
    if (rules->families & RULES_SCALING) {
        share_finals(rules, sides, true);
        // Reciprocals cancel most surely before any more coins are scaled.
        for (size_t k = 0; k < 2; k++) transcript_rewrite_finals(rules, sides[k].transcript);
    }
    for (size_t k = 0; k < 2 && (!rules->algebra->pick_count || rules->families & RULES_SCALING);
         k++)
        reduce_observations(rules, &sides[k], frame->observer);
    for (size_t k = 0; k < 2; k++) transcript_settle(rules, sides[k].transcript);
    comparison->checker = checker_new(rules, sides[0].transcript, sides[1].transcript);
    if (!comparison->checker)
        halt_with(comparison->algebra->halt, HALT_REJECTED, (Span){0},
                  "the checker rejected a substitution of coins");
}

void prove_finals(Comparison *comparison) {
    const size_t count = comparison->inputs->frame->kept.count;
    for (size_t i = 0; i < count && comparison->differing == SIZE_MAX; i++)
        if (!prove_final(comparison, i)) comparison->differing = i;
}

Comparison *compare_programs(const Question *question, const Frame *frame, const Tactic *tactic,
                             size_t *uses) {
    Comparison *comparison = comparison_new(question, frame, tactic, uses);
    for (size_t k = 0; k < 2; k++) {
        Side *side = &comparison->sides[k];
        side->transcript =
            transcribe(comparison->inputs, question->programs[question->programs[k] ? k : 0],
                       (RunOrder){side->owner, &side->masker->guide});
    }
    comparison_reduce(comparison);
    prove_finals(comparison);
    return comparison;
}
