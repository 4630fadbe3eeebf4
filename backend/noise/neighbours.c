// The step is run from the permitted states, with each other input left open until it is touched.
// So a step that changes one of many cells has one path for each cell and value, whatever the rest
// hold.
#include "backend/noise/search.h"

typedef struct {
    Search *search;
    const RunResult *ending;
    CellVector cells; // that are set
    Rat *after;       // the constrained cells' values
} Stepper;

static void set_path(Stepper *stepper, const NoisyState *state, size_t row) {
    const Search *search = stepper->search;
    const CellVector globals = search->question->halt->module->globals;
    const Rows permitted = roster_rows(&search->permitted);
    const size_t width = permitted.columns->pointers.count, slots = stepper->ending->slots;
    stepper->cells.count = 0;
    for (size_t i = 0; i < width; i++) {
        const Rat value = permitted.values[row * width + i];
        PUSH(search->arena, stepper->cells, column_cell(permitted.columns, i));
        set_input(search, column_cell(permitted.columns, i), value, value);
    }
    for (size_t i = state->count; i-- > 0;) {
        const size_t slot = word_slot(state->words[i]);
        const Rat value = word_value(&stepper->ending->pool, state->words[i]).a;
        if (slot >= slots) {
            PUSH(search->arena, stepper->cells, globals.items[slot - slots]);
            set_input(search, globals.items[slot - slots], value, value);
        } else {
            assert(slot < globals.count && search->inputs[slot].is_set);
            search->inputs[slot].values[1] = value;
        }
    }
}

static bool ends_permitted(const Stepper *stepper) {
    const Search *search = stepper->search;
    assert(stepper->cells.items || !search->permitted.columns.pointers.count);
    for (size_t i = 0; i < search->permitted.columns.pointers.count; i++)
        stepper->after[i] = input_of(search, stepper->cells.items[i])->values[1];
    return PROVIDED("the step ends in a permitted state",
                    roster_find(&search->permitted, stepper->after) < search->permitted.count);
}

void each_change(Search *search, ChangeVisitor *visit, void *context, const bool *is_done) {
    Arena *arena = search->arena;
    const Program *step = search->question->measure->second;
    const CellVector written = footprint_of(arena, step)->written;
    Frame frame = {search->frame.observer, .is_blind = true};
    for (size_t i = 0; i < written.count; i++) PUSH(arena, frame.kept, (Kept){written.items[i]});
    const Plan plan = plan_program(arena, &frame, step);
    const RunResult *ending =
        run_noisily(arena, &(RunOrder){search->question->halt, &plan, plan.steps, INPUTS_OPEN,
                                       roster_rows(&search->permitted)});
    Stepper stepper = {search, ending,
                       .after = rat_zeros(arena, search->permitted.columns.pointers.count)};
    for (size_t s = 0; s < ending->states.count && !*is_done; s++) {
        const NoisyState *state = &ending->states.items[s];
        const SizeVector rows = ending->groups.items[state->group];
        for (size_t r = 0; r < rows.count; r++) {
            set_path(&stepper, state, rows.items[r]);
            if (ends_permitted(&stepper)) visit(search, stepper.cells, context);
            for (size_t i = 0; i < stepper.cells.count; i++)
                input_of(search, stepper.cells.items[i])->is_set = false;
        }
    }
}
