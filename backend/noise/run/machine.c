// Choices, and the way from a packed state to the next. A state's weight leaves out the chances of
// its draws, so a draw that no cell holds any more is summed out by one look-up in its law.
#include "backend/noise/run/machine.h"

#include <string.h>

#include "base/budget.h"

static size_t draw_number(const Machine *machine, const Draw *draw) {
    size_t number = 0;
    while (number < machine->held.count && machine->held.items[number].birth != draw->birth)
        number++;
    return number;
}

void machine_load(Machine *machine, const NoisyState *state) {
    arena_reset(machine->scratch);
    machine->state = state;
    machine->held.count = machine->outcomes.count = machine->to_list = 0;
    machine->trail.choices.count = 0;
    for (size_t i = 0; i < state->count; i++) {
        const Pooled *pooled = word_pooled(&machine->ending->pool, state->words[i]);
        if (pooled && pooled->draw.law &&
            draw_number(machine, &pooled->draw) == machine->held.count)
            PUSH(machine->own, machine->held, pooled->draw);
    }
}

void start_path(Machine *machine) {
    budget_tick(8);
    machine->trail.next = machine->draws.count = machine->writes.count = 0;
    for (size_t i = 0; i < machine->held.count; i++)
        PUSH(machine->own, machine->draws, (LiveDraw){machine->held.items[i]});
    machine->view = machine->state->view;
    machine->group = machine->state->group;
    machine->weight = machine->state->weight;
    machine->chance = RAT_ONE;
    machine->is_guessed = state_is_lost(machine->state);
    machine->is_over = false;
}

bool next_path(Trail *trail) {
    for (; trail->choices.count; trail->choices.count--) {
        Choice *last = &trail->choices.items[trail->choices.count - 1];
        if (++last->taken < last->count) return true;
    }
    return false;
}

size_t choose(Machine *machine, size_t count) {
    assert(count);
    Trail *trail = &machine->trail;
    if (count == 1 || machine->is_over) return 0;
    if (trail->next == trail->choices.count) {
        budget_reserve(count < SIZE_MAX / 128 ? count * sizeof(NoisyState) : SIZE_MAX / 2);
        PUSH(machine->depth ? machine->scratch : machine->own, trail->choices, (Choice){count});
    }
    assert(trail->choices.items[trail->next].count == count);
    return trail->choices.items[trail->next++].taken;
}

Int toss(Machine *machine, Int count) {
    if (!int_is_small(count)) budget_stop(STOP_MEMORY);
    machine->chance = rat_div(machine->scratch, machine->chance, rat_of_int(count));
    return int_of_size(choose(machine, (size_t)int_small(count)));
}

void explore(Machine *machine, void (*visit)(Machine *, void *), void *context) {
    const Trail outer = machine->trail;
    const Rat chance = machine->chance;
    const size_t draws = machine->draws.count;
    const bool is_guessed = machine->is_guessed, was_within = machine->is_within_guess;
    machine->is_within_guess |= is_guessed;
    assert(!machine->is_over);
    machine->trail = (Trail){0};
    machine->depth++;
    do {
        budget_tick(8);
        machine->trail.next = 0;
        machine->chance = RAT_ONE;
        machine->is_guessed = false;
        visit(machine, context);
        machine->draws.count = draws;
        machine->is_over = false;
    } while (next_path(&machine->trail));
    machine->depth--;
    machine->trail = outer;
    machine->chance = chance;
    machine->is_guessed = is_guessed;
    machine->is_within_guess = was_within;
}

static Value unpacked(const Machine *machine, Word word) {
    const Pool *pool = &machine->ending->pool;
    Value value = word_value(pool, word);
    if (value.kind != VALUE_LINEAR) return value;
    value.draw = (uint32_t)draw_number(machine, &word_pooled(pool, word)->draw);
    return settled(machine, value);
}

bool read_slot(Machine *machine, size_t slot, Value *value) {
    for (size_t i = 0; i < machine->writes.count; i++)
        if (machine->writes.items[i].slot == slot) {
            *value = settled(machine, machine->writes.items[i].value);
            return true;
        }
    const NoisyState *state = machine->state;
    size_t low = 0, high = state->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (word_slot(state->words[middle]) < slot)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == state->count || word_slot(state->words[low]) != slot) return false;
    *value = unpacked(machine, state->words[low]);
    return true;
}

// They are kept in order of slot.
void write_slot(Machine *machine, size_t slot, Value value) {
    size_t at = machine->writes.count;
    while (at && machine->writes.items[at - 1].slot > slot) at--;
    if (at && machine->writes.items[at - 1].slot == slot) {
        machine->writes.items[at - 1].value = value;
        return;
    }
    PUSH(machine->own, machine->writes, (Write){0});
    Write *writes = machine->writes.items;
    memmove(writes + at + 1, writes + at, (machine->writes.count - 1 - at) * sizeof *writes);
    writes[at] = (Write){slot, value};
}

static Rat row_value(const Machine *machine, size_t row, size_t column) {
    const Rows *rows = &machine->order->rows;
    return rows->values[row * rows->columns->pointers.count + column];
}

static Division divide_group(Machine *machine, size_t column) {
    RunResult *ending = machine->ending;
    const SizeVector rows = ending->groups.items[machine->group];
    Division division = {machine->group, column, ending->groups.count};
    Index index = {0};
    budget_tick(rows.count);
    for (size_t i = 0; i < rows.count; i++) {
        const Rat value = row_value(machine, rows.items[i], column);
        IndexProbe probe = index_probe(&index, rat_hash(value));
        size_t part = 0;
        bool is_known = false;
        while (!is_known && index_next(&probe, &part))
            is_known = rat_equal(
                value,
                row_value(machine, ending->groups.items[division.first + part].items[0], column));
        if (!is_known) {
            index_add(machine->scratch, &index, rat_hash(value), part = division.count++);
            PUSH(machine->arena, ending->groups, (SizeVector){0});
        }
        PUSH(machine->arena, ending->groups.items[division.first + part], rows.items[i]);
    }
    if (division.count == 1) division.first = machine->group, ending->groups.count--;
    return division;
}

static Division division_by(Machine *machine, size_t column) {
    const uint64_t hash = hash_mix(machine->group * (uint64_t)MOST_SLOTS, column);
    IndexProbe probe = index_probe(&machine->division_index, hash);
    for (size_t at; index_next(&probe, &at);) {
        const Division known = machine->divisions.items[at];
        if (known.group == machine->group && known.column == column) return known;
    }
    index_add(machine->own, &machine->division_index, hash, machine->divisions.count);
    PUSH(machine->own, machine->divisions, divide_group(machine, column));
    return machine->divisions.items[machine->divisions.count - 1];
}

// Rows share their work until a step reads something in which they differ.
static Rat read_column(Machine *machine, size_t column) {
    const SizeVector rows = machine->ending->groups.items[machine->group];
    const Rat first = row_value(machine, rows.items[0], column);
    if (rows.count == 1 ||
        (rows.count == 2 && rat_equal(first, row_value(machine, rows.items[1], column))))
        return first;
    const Division division = division_by(machine, column);
    machine->group = (uint32_t)(division.first + choose(machine, division.count));
    return row_value(machine, machine->ending->groups.items[machine->group].items[0], column);
}

Value cell_value(Machine *machine, const Cell *cell) {
    const RunOrder *order = machine->order;
    const size_t slot = plan_slot(order->plan, cell);
    Value value = value_of(RAT_ZERO);
    if (read_slot(machine, slot, &value) || machine->is_over) return value;
    if (cell_space(cell) != SPACE_GLOBAL || order->source == INPUTS_DRAWN)
        halt_with(order->halt, HALT_INTERNAL, machine->stmt->span, "%s has no value", cell->name);
    const size_t column = pointer_set_find(order->rows.columns, cell);
    if (column < order->rows.columns->pointers.count) return value_of(read_column(machine, column));
    assert(order->source == INPUTS_OPEN);
    if (read_slot(machine, slot + machine->ending->slots, &value)) return value;
    const Rat chance = machine->chance;
    value =
        value_of(domain_value(machine->scratch, cell->domain, toss(machine, cell->domain->size)));
    machine->chance = chance;
    write_slot(machine, slot + machine->ending->slots, value);
    return value;
}

static Word packed(Machine *machine, size_t slot, Value value) {
    value = settled(machine, value);
    LiveDraw *live = value.kind == VALUE_LINEAR ? &machine->draws.items[value.draw] : NULL;
    if (live) live->is_held = true;
    return word_for(&machine->ending->pool, slot, value, live ? &live->draw : NULL);
}

static Weight final_weight(Machine *machine) {
    const Precision precision = machine->order->precision;
    Weight weight = machine->is_guessed ? RAT_ZERO
                                        : weight_times(machine->scratch, precision, machine->weight,
                                                       machine->chance);
    for (LiveDraw *live = machine->draws.items; live < machine->draws.items + machine->draws.count;
         live++) {
        if (!live->is_held && !rat_is_zero(weight))
            weight = weight_product(machine->scratch, precision, weight,
                                    law_mass(live->draw.law, live->draw.range));
        live->is_held = false;
    }
    return weight;
}

void end_path(Machine *machine, Dying dying) {
    if (machine->is_over) return;
    const NoisyState *state = machine->state;
    const Write *write = machine->writes.items, *last_write = write + machine->writes.count;
    Word *words = arena_alloc(machine->scratch, state->count + machine->writes.count, sizeof(Word));
    uint32_t count = 0;
    for (size_t i = 0; i < state->count || write < last_write;) {
        const size_t old = i < state->count ? word_slot(state->words[i]) : SIZE_MAX;
        const bool is_written = write < last_write && write->slot <= old;
        const size_t slot = is_written ? write->slot : old;
        if (!is_dying(dying, slot))
            words[count++] = is_written ? packed(machine, slot, write->value)
                             : state->words[i] & 1
                                 ? packed(machine, slot, unpacked(machine, state->words[i]))
                                 : state->words[i];
        write += is_written;
        i += slot == old;
    }
    PUSH(machine->own, machine->outcomes,
         (NoisyState){machine->view, machine->group, count, words, final_weight(machine)});
}

void give_up_exact_run(const Machine *machine) {
    halt_with(machine->order->halt, HALT_TRY_ANOTHER_WAY,
              machine->stmt ? machine->stmt->span : (Span){0},
              "its probabilities can only be enclosed here, and exact ones are needed");
}
