// Runs a wired program on literals, with an input for each bit of a global and a coin for each bit
// of a draw. What the wires show is then staged.
#include "backend/probing/bits/blast.h"

#include "backend/probing/bits/blaster.h"
#include "backend/probing/bits/unmask.h"
#include "backend/probing/taps.h"
#include "base/budget.h"

typedef struct {
    Blaster blaster;
    Arena *arena; // of the result
    Blast *blast;
    Literals *shown; // by wire
} Builder;

static const Bits OPAQUE = {NULL};

static Bits toss(Blaster *blaster, Int size) {
    if (!int_is_power_of_two(size)) return OPAQUE;
    const size_t width = int_bits(size) - 1;
    Literal *bits = NEW_ARRAY(blaster->xag->arena, Literal, width + 1);
    for (size_t i = 0; i < width; i++) bits[i] = xag_coin(blaster->xag);
    return bits_of(bits, width, LITERAL_FALSE);
}

static void show_on_wire(Blaster *blaster, size_t wire, Bits value) {
    const Builder *builder = (const Builder *)blaster;
    const size_t count =
        value.sign != LITERAL_FALSE || !value.count ? value.count + 1 : value.count;
    blaster->has_failed |= bits_are_opaque(value);
    builder->blast->is_bitwise &=
        count == 1 && value.sign == LITERAL_FALSE && blaster->guard == LITERAL_TRUE;
    for (size_t i = 0; i < count; i++)
        PUSH(blaster->xag->arena, builder->shown[wire], bit_at(value, i));
}

// Every pattern of a global's bits must be one of its values, or a leak could be found where no run
// is.
static Bits initial_value(const Builder *builder, const Cell *global) {
    if (!domain_is_naturals(global->domain)) return OPAQUE;
    Xag *xag = builder->blaster.xag;
    const size_t width = domain_width(global->domain);
    Literal *bits = NEW_ARRAY(xag->arena, Literal, width + 1);
    budget_tick(width);
    for (size_t i = 0; i < width; i++) {
        bits[i] = xag_input(xag, builder->blast->inputs.count, !global->watchers.everyone);
        PUSH(builder->arena, builder->blast->inputs, (InputBit){global, i});
    }
    return bits_below(xag, bits, global->domain->size);
}

static CellVector globals_in_order(Arena *arena, const Program *program) {
    CellVector globals = footprint_of(arena, program)->touched;
    globals.items = arena_copy(arena, globals.items, globals.count, sizeof(Cell *));
    cells_sort(globals);
    return globals;
}

static void run_program(Builder *builder, const Program *program) {
    Blaster *blaster = &builder->blaster;
    const CellVector globals = globals_in_order(blaster->xag->arena, program);
    blaster_start(blaster, program, globals);
    PUSH(builder->arena, builder->blast->inputs, (InputBit){NULL, 0});
    for (size_t i = 0; i < globals.count; i++)
        *blaster_cell(blaster, globals.items[i]) = initial_value(builder, globals.items[i]);
    blaster_run(blaster, program->block);
}

// All that is seen, and the final values that are kept.
static Literals literals_seen(Blaster *blaster, const BlastOrder *order) {
    CellSet determined = {.arena = blaster->xag->arena};
    cell_set_add_all(&determined, order->determined);
    for (size_t i = 0; i < order->kept.count; i++)
        PUSH(determined.arena, blaster->sights,
             (Sight){*blaster_cell(blaster, order->kept.items[i])});
    Literals seen = {0};
    for (size_t i = 0; i < blaster->sights.count; i++) {
        const Sight sight = blaster->sights.items[i];
        if (sight.cell && cell_set_has(&determined, sight.cell) &&
            PROVIDED("what she saw of a determined cell is its final value",
                     is_final_value(blaster, sight)))
            continue;
        blaster->has_failed |= bits_are_opaque(sight.value);
        for (size_t bit = 0; bit <= sight.value.count; bit++)
            PUSH(determined.arena, seen, bit_at(sight.value, bit));
    }
    return seen;
}

static void gather_shown(const Builder *builder, size_t wires) {
    Blast *blast = builder->blast;
    blast->starts = NEW_ARRAY(builder->arena, size_t, wires + 1);
    for (size_t wire = 0; wire < wires; wire++)
        blast->starts[wire + 1] = blast->starts[wire] + builder->shown[wire].count;
    blast->shown.items = NEW_ARRAY(builder->arena, Literal, blast->starts[wires]);
    for (size_t wire = 0; wire < wires; wire++)
        for (size_t i = 0; i < builder->shown[wire].count; i++)
            blast->shown.items[blast->shown.count++] = builder->shown[wire].items[i];
}

// What everyone can work out is worth nothing.
static void choose_taps(Arena *arena, Blast *blast, const Wiring *wiring) {
    Arena *scratch = arena_new();
    SizeVector *shown = NEW_ARRAY(scratch, SizeVector, wiring->wires.count);
    for (size_t wire = 0; wire < wiring->wires.count; wire++) {
        const Literals literals = literals_of_wire(blast, wire);
        shown[wire].items = NEW_ARRAY(scratch, size_t, literals.count);
        for (size_t i = 0; i < literals.count; i++) {
            const XagNode *node = xag_node(blast->xag, literals.items[i]);
            if (node->has_coin || node->has_secret)
                shown[wire].items[shown[wire].count++] = literal_node(literals.items[i]);
        }
    }
    blast->taps = wires_worth_probing(arena, wiring, shown, blast->xag->nodes.count);
    arena_free(scratch);
}

typedef struct {
    const Xag *xag;
    Literals seen;
    bool is_unmasked;
} Inspection;

static void inspect(void *context) {
    Inspection *inspection = context;
    inspection->is_unmasked = literals_are_unmasked(inspection->xag, inspection->seen);
}

// A result that is put together from its shares has coins under it, but tells nothing of them.
static bool spend_coins(Xag *xag, Literals seen) {
    enum { WORK = 1 << 19 };
    Inspection inspection = {xag, seen, false};
    if (budget_run((Bounds){.work = WORK}, inspect, &inspection)) budget_tick(0);
    return !PROVIDED("what is seen depends on no coin", inspection.is_unmasked) &&
           xag_spend_coins(xag, seen, 0);
}

const Blast *blast_new(Arena *arena, const BlastOrder *order) {
    const Wiring *wiring = order->wiring;
    Arena *scratch = arena_new();
    Blast *blast = NEW(arena, Blast);
    blast->is_bitwise = true;
    Builder builder = {{xag_new(scratch), &the_outsider, toss, show_on_wire},
                       arena,
                       blast,
                       NEW_ARRAY(scratch, Literals, wiring->wires.count)};
    Blaster *blaster = &builder.blaster;
    run_program(&builder, &wiring->program);
    const Literals seen = literals_seen(blaster, order);
    if (!blaster->has_failed) {
        blast->has_spent_coins = spend_coins(blaster->xag, seen);
        gather_shown(&builder, wiring->wires.count);
        blast->xag = xag_staged(arena, blaster->xag, blast->shown);
    }
    arena_free(scratch);
    if (blast->xag) choose_taps(arena, blast, wiring);
    return blast->xag ? blast : NULL;
}

bool blast_is_unmasked(const Program *program, const Observer *observer) {
    Arena *arena = arena_new();
    Builder builder = {{xag_new(arena), observer, toss}, arena, NEW(arena, Blast)};
    Blaster *blaster = &builder.blaster;
    run_program(&builder, program);
    const Literals seen =
        literals_seen(blaster, &(BlastOrder){.kept = footprint_of(arena, program)->written});
    const bool is_unmasked = !blaster->has_failed && literals_are_unmasked(blaster->xag, seen);
    arena_free(arena);
    return is_unmasked;
}

static Bits no_toss(Blaster *blaster, Int size) {
    (void)blaster;
    (void)size;
    return OPAQUE;
}

static Blaster run_on_constants(Xag *xag, const Program *program, State start) {
    Blaster blaster = {xag, &the_outsider, no_toss, .is_strict = true};
    const CellVector globals = globals_in_order(xag->arena, program);
    blaster_start(&blaster, program, globals);
    for (size_t i = 0; i < globals.count; i++) {
        Rat value = globals.items[i]->domain->runs[0].low;
        budget_tick(start.count);
        for (size_t k = 0; k < start.count; k++)
            if (start.items[k].cell == globals.items[i]) value = start.items[k].value;
        *blaster_cell(&blaster, globals.items[i]) = bits_of_constant(xag, value);
    }
    blaster_run(&blaster, program->block);
    return blaster;
}

bool looks_alike_from(const Program *program, const State starts[2]) {
    Xag *xag = xag_new(arena_new());
    const Blaster first = run_on_constants(xag, program, starts[0]),
                  second = run_on_constants(xag, program, starts[1]);
    bool is_alike = !first.has_failed && !second.has_failed;
    for (size_t i = 0; is_alike && i < first.sights.count; i++) {
        const Bits values[] = {first.sights.items[i].value, second.sights.items[i].value};
        is_alike = bit_at(bits_operate(xag, EXPR_EQUAL, values, 2), 0) == LITERAL_TRUE;
    }
    arena_free(xag->arena);
    return is_alike;
}
