// The sweep, the tables, the two together, and peeling, as ways to find what a set of literals
// needs.
#include "backend/probing/bits/testing.h"

Tester *tester_new(Arena *arena, const Xag *xag) {
    return arena_copy(arena, &(Tester){arena, xag, sweep_new(arena, xag)}, 1, sizeof(Tester));
}

const Truth *whole_truth(Tester *tester, Literals literals) {
    if (!tester->tables) tester->tables = tables_new(tester->arena, tester->xag, false);
    return truth_of(tester->tables, literals, MOST_TABLE_VARIABLES);
}

static Need finish_need(Tester *tester, bool is_exact) {
    sort_distinct(&tester->inputs);
    return (Need){true, is_exact || !tester->inputs.count, tester->inputs};
}

static Need need_by_table(Tester *tester, Literals literals) {
    const Truth *truth = whole_truth(tester, literals);
    for (size_t i = 0; truth && i < truth->inputs.count; i++)
        if (node_at(tester, truth->inputs.items[i])->has_secret &&
            row_changed_by(truth, (size_t)1 << i) != SIZE_MAX)
            PUSH(tester->arena, tester->inputs, input_number(tester, truth->inputs.items[i]));
    return truth ? finish_need(tester, true) : (Need){false};
}

bool pass_stage(Sweep *sweep, bool uses_tables) {
    const bool has_new_masks = sweep_pass_stage(sweep);
    if (sweep_is_clear(sweep)) return false;
    if (!uses_tables || !has_new_masks || sweep->live_count == sweep->shown) return true;
    add_symmetries(sweep, VARIABLES_ON_THE_WAY);
    return !sweep_is_clear(sweep);
}

// The last table may have so many variables; with none, there are no tables at all.
static Need need_by_sweep(Tester *tester, Literals literals, size_t room, size_t variables) {
    const bool uses_tables = variables > 0;
    Sweep *sweep = tester->sweep;
    sweep_start(sweep, literals, 2 * literals.count + room);
    do {
        if (!pass_stage(sweep, uses_tables)) return finish_need(tester, true);
        if (!sweep_open_stage(sweep)) return (Need){false};
    } while (!sweep_is_over(sweep));
    const bool is_exact =
        sweep->live_count == sweep->shown || (uses_tables && add_symmetries(sweep, variables));
    for (size_t i = 0; i < sweep->frontier.count; i++) {
        const size_t node = sweep->frontier.items[i];
        if (node_at(tester, node)->has_secret && sweep_reduce(sweep, column_of(sweep, node)))
            PUSH(tester->arena, tester->inputs, input_number(tester, node));
    }
    return finish_need(tester, is_exact);
}

static Need need_by_peeling(Tester *tester, Literals literals) {
    if (!tester->peeler) tester->peeler = peeler_new(tester->arena, tester->xag);
    const SizeVector inputs = peeled_need(tester->peeler, literals);
    return (Need){true, !inputs.count, inputs};
}

Need tester_need(Tester *tester, Literals literals, TestMethod method) {
    tester->inputs.count = 0;
    if (method == METHOD_PEEL) return need_by_peeling(tester, literals);
    if (method == METHOD_TABLE) return need_by_table(tester, literals);
    if (method == METHOD_SWEEP) return need_by_sweep(tester, literals, LITTLE_ROOM, 0);
    if (method == METHOD_BOTH)
        return need_by_sweep(tester, literals, SOME_ROOM, VARIABLES_ON_THE_WAY);
    Need need = {false};
    for (size_t room = (size_t)3 * SOME_ROOM; !need.is_known && room <= MOST_ROOM; room *= 3)
        need = need_by_sweep(tester, literals, room, VARIABLES_AT_THE_END);
    return need;
}
