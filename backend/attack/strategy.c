// A cheat's attack as a program in which no one cheats. The implementation is unrolled, and a
// variable holds the state of her automaton: it moves on after each thing that she sees, and gives
// each pick.
#include "backend/attack/unparse.h"
#include "backend/attack/writer.h"

typedef VECTOR(const Transition *) Transitions;

// The transitions on one value of one statement.
typedef struct {
    Transitions transitions;
    const char *name; // of the def that has them, once it is written
} Group;

typedef VECTOR(Group) Groups;

typedef struct {
    Filling filling;
    Writer *writer;
    const char *state; // the variable
    PointerSet statements;
    VECTOR(Groups) groups; // of each
    size_t defs;
} Strategy;

static Strategy *strategy_of(const Printer *printer) {
    return (Strategy *)printer->filling;
}

static Groups *groups_of(Strategy *strategy, const Stmt *stmt) {
    Arena *arena = strategy->writer->arena;
    const size_t number = pointer_set_add(arena, &strategy->statements, stmt);
    if (number == strategy->groups.count) PUSH(arena, strategy->groups, (Groups){0});
    return &strategy->groups.items[number];
}

// The first transitions of a statement come in the order of its values.
static void sort_into_groups(Strategy *strategy, const Automaton *automaton) {
    Arena *arena = strategy->writer->arena;
    for (size_t i = 0; i < automaton->transitions.count; i++) {
        const Transition *transition = &automaton->transitions.items[i];
        Groups *groups = groups_of(strategy, transition->stmt);
        size_t at = 0;
        while (at < groups->count &&
               (groups->items[at].transitions.items[0]->cell != transition->cell ||
                groups->items[at].transitions.items[0]->slot != transition->slot))
            at++;
        if (at == groups->count) PUSH(arena, *groups, (Group){.name = NULL});
        PUSH(arena, groups->items[at].transitions, transition);
    }
}

static const char *value_of(const Writer *writer, const Transition *transition) {
    const Stmt *stmt = transition->stmt;
    assert(stmt || transition->cell);
    const Sort sort =
        transition->cell ? transition->cell->domain->sort : stmt->values[transition->slot]->sort;
    return value_string(writer->arena, &writer->module->symbols, sort, transition->value);
}

// Where she picks at random, the def leaves the state as it is.
static const char *def_for(Strategy *strategy, Group *group) {
    Writer *writer = strategy->writer;
    const char *prefix = writer->prefix;
    const Stmt *stmt = group->transitions.items[0]->stmt;
    const bool is_pick = stmt && stmt->is_pick;
    if (group->name) return group->name;
    group->name = string_format(writer->arena, "%safter%zu", prefix, ++strategy->defs);
    text_printf(&writer->text, "def %s%s = 0", group->name,
                is_pick ? "" : string_format(writer->arena, "(%sseen)", prefix));
    for (size_t i = 0; i < group->transitions.count; i++) {
        const Transition *transition = group->transitions.items[i];
        if (is_pick && i && group->transitions.items[i - 1]->from == transition->from) continue;
        text_printf(&writer->text, "\n  + %zu * (%s = %zu",
                    rat_is_one(transition->probability) ? transition->to : transition->from,
                    strategy->state, transition->from);
        if (!is_pick)
            text_printf(&writer->text, " and %sseen = %s", prefix, value_of(writer, transition));
        text_add(&writer->text, ")");
    }
    text_add(&writer->text, ";\n");
    return group->name;
}

static void add_sight(Printer *printer, const Stmt *stmt, const char *value) {
    Strategy *strategy = strategy_of(printer);
    const Groups groups = *groups_of(strategy, stmt);
    for (size_t i = 0; i < groups.count; i++) {
        const Transition *first = groups.items[i].transitions.items[0];
        const Expr *revealed = first->cell || value || !stmt ? NULL : stmt->values[first->slot];
        const char *def = def_for(strategy, &groups.items[i]),
                   *seen = revealed ? expr_source(printer, revealed, NULL, NULL)
                           : value  ? value
                                    : cell_name(printer, first->cell);
        if (revealed && revealed->random)
            add_line(printer, "%s :in {%s(%sv) for %sv in %s}; // she sees this", strategy->state,
                     def, printer->prefix, printer->prefix, seen);
        else
            add_line(printer, "%s := %s(%s); // she sees this", strategy->state, def, seen);
    }
}

static void add_tosses(Printer *printer, Transitions transitions) {
    const char *state = strategy_of(printer)->state;
    for (size_t first = 0, end = 0; first < transitions.count; first = end) {
        Text outcomes = {.arena = printer->arena};
        const size_t from = transitions.items[first]->from;
        for (; end < transitions.count && transitions.items[end]->from == from; end++)
            text_join(
                &outcomes, ", ",
                string_format(printer->arena, "%zu @ %s", transitions.items[end]->to,
                              rat_string(printer->arena, transitions.items[end]->probability)));
        if (end > first + 1)
            add_line(printer, "%s :in {%s} if %s = %zu else %s;", state, text_string(&outcomes),
                     state, from, state);
    }
}

// One line for each value but the lowest, with the states in which she picks it.
static void add_values(Printer *printer, const Cell *cell, Transitions transitions) {
    const Strategy *strategy = strategy_of(printer);
    Arena *arena = printer->arena;
    const char *name = cell_name(printer, cell);
    StringSet values = {0};
    VECTOR(Text) conditions = {0};
    for (size_t i = 0; i < transitions.count; i++) {
        if (rat_equal(transitions.items[i]->value, cell->domain->runs[0].low)) continue;
        const size_t number =
            string_set_keep(arena, &values, value_of(strategy->writer, transitions.items[i]));
        if (number == conditions.count) PUSH(arena, conditions, (Text){.arena = arena});
        text_join(&conditions.items[number], " or ",
                  string_format(arena, "%s = %zu", strategy->state, transitions.items[i]->to));
    }
    for (size_t i = 0; i < conditions.count; i++)
        add_line(printer, "%s := %.*s if %s else %s;", name, (int)values.slices.items[i].length,
                 values.slices.items[i].bytes, text_string(&conditions.items[i]), name);
}

static void add_pick(Printer *printer, const Stmt *stmt) {
    Strategy *strategy = strategy_of(printer);
    const Cell *cell = stmt->targets[0]->cell;
    const Groups groups = *groups_of(strategy, stmt);
    const char *name = cell_name(printer, cell),
               *lowest = setting_value(printer->arena, printer->module,
                                       (Setting){cell, cell->domain->runs[0].low});
    add_line(printer,
             "// Her pick at %s:", line_name(printer->arena, printer->module->source, stmt->span));
    if (groups.count)
        add_line(printer, "%s := %s;", strategy->state, def_for(strategy, groups.items));
    if (groups.count) add_tosses(printer, groups.items[0].transitions);
    if (stmt->births)
        add_line(printer, "hid %s: %s := %s;", name,
                 domain_string(printer->arena, &printer->module->symbols, cell->domain), lowest);
    else
        add_line(printer, "%s := %s;", name, lowest);
    if (groups.count) add_values(printer, cell, groups.items[0].transitions);
}

static bool replace(Printer *printer, const Stmt *stmt) {
    const bool is_read = stmt->kind == STMT_OBSERVE && groups_of(strategy_of(printer), stmt)->count;
    if (is_read) add_sight(printer, stmt, NULL);
    if (stmt->is_pick) add_pick(printer, stmt);
    return is_read || stmt->is_pick;
}

// Declares a copy of each variable whose initial value she bets on, and returns what fills them.
static const char *add_copies(Writer *writer, const Automaton *automaton) {
    Text copies = {.arena = writer->arena};
    const State start =
        automaton->bets.count ? automaton->bets.items[0].endings.items[0].start : (State){0};
    for (size_t i = 0; i < start.count; i++) {
        const Cell *cell = start.items[i].cell;
        text_printf(&writer->text, "hid %sinitial%zu: %s;\n", writer->prefix, i,
                    domain_string(writer->arena, &writer->module->symbols, cell->domain));
        text_printf(&copies, "  %sinitial%zu := %s;\n", writer->prefix, i,
                    source_name(writer->arena, writer->prefix, cell));
    }
    return text_string(&copies);
}

static const char *opening(Printer *printer, const Automaton *automaton) {
    Strategy *strategy = strategy_of(printer);
    Text first = {.arena = printer->arena};
    for (size_t i = 0; i < automaton->firsts.count; i++)
        text_join(&first, " + ",
                  automaton->firsts.count == 1
                      ? string_format(printer->arena, "%zu", automaton->firsts.items[i])
                      : string_format(printer->arena, "%zu * (%sstart = %zu)",
                                      automaton->firsts.items[i], printer->prefix, i));
    printer->text = (Text){.arena = printer->arena};
    printer->indent++;
    add_line(printer, "%s := %s;", strategy->state, text_string(&first));
    add_sight(printer, NULL, NULL);
    printer->indent--;
    return text_string(&printer->text);
}

static const char *ending_condition(const Writer *writer, const Ending *ending) {
    Text condition = {.arena = writer->arena};
    for (size_t i = 0; i < ending->start.count; i++)
        text_join(
            &condition, " and ",
            string_format(writer->arena, "%sinitial%zu = %s", writer->prefix, i,
                          setting_value(writer->arena, writer->module, ending->start.items[i])));
    add_equations(writer, &condition, ending->final);
    return condition.length ? text_string(&condition) : "true";
}

// For an ending that the other side never has, her state does not matter.
static void add_prize(Writer *writer, const char *state, const Exploit *exploit) {
    const Automaton *automaton = exploit->automaton;
    StringSet met = {0};
    text_printf(&writer->text, "\n// What she bets on.\ndef %sprize = 0", writer->prefix);
    for (const Bet *bet = automaton->bets.items;
         bet < automaton->bets.items + automaton->bets.count; bet++)
        for (size_t i = 0; i < bet->endings.count; i++) {
            const char *condition = ending_condition(writer, &bet->endings.items[i]);
            const size_t known = met.slices.count;
            if (!exploit->is_impossible)
                text_printf(&writer->text, "\n  + %s * (%s = %zu and %s)",
                            rat_string(writer->arena, bet->endings.items[i].prize), state,
                            bet->state, condition);
            else if (string_set_keep(writer->arena, &met, condition) == known)
                text_printf(&writer->text, "\n  + (%s)", condition);
        }
    text_add(&writer->text, ";\n");
}

static const char *measure_check(Printer *printer, const Exploit *exploit) {
    Arena *arena = printer->arena;
    const Measure *measure = exploit->measure;
    const char *guess = string_format(arena, "%sguess", printer->prefix);
    Text call = {.arena = arena};
    text_printf(&call, "%s(%simpl", measure_name(measure->kind), printer->prefix);
    for (size_t i = 0; i < measure->secret.count; i++)
        text_join(&call, ", ",
                  expr_source(printer, measure->secret.items[i], measure->guess, guess));
    if (measure->guess)
        text_printf(&call, " for %s in %s", guess,
                    domain_string(arena, &printer->module->symbols, measure->guesses));
    return string_format(arena, "%s) %s %s", text_string(&call),
                         measure->kind == MEASURE_SHANNON ? "<=" : "=",
                         rat_string(arena, exploit->real));
}

static void add_checks(Writer *writer, const char *measured, const char *clauses) {
    const Exploit *exploit = writer->failure->exploit;
    const char *prefix = writer->prefix, *cheats = writer->failure->observer->cheats;
    if (measured) {
        text_printf(&writer->text, "\n// What her strategy achieves.\ncheck %s for %s%s;\n",
                    measured, cheats, clauses);
        return;
    }
    text_printf(&writer->text,
                "\n// She wins this much. Against a simulator she would win at most %s.\n"
                "check expect(%simpl, %sprize) = %s for %s%s;\n",
                rat_string(writer->arena, exploit->ideal), prefix, prefix,
                rat_string(writer->arena, exploit->real), cheats, clauses);
    if (exploit->is_impossible)
        text_printf(&writer->text, "check expect(%sspec, %sprize) = 0 for %s%s;\n", prefix, prefix,
                    cheats, clauses);
}

const char *exploit_source(Writer *writer) {
    const Exploit *exploit = writer->failure->exploit;
    const Automaton *automaton = exploit->automaton;
    const char *prefix = writer->prefix, *clauses = add_prior(writer);
    Strategy strategy = {
        {replace, add_sight}, writer, string_format(writer->arena, "%sstate", prefix)};
    Printer printer = {writer->arena, writer->module, prefix, &strategy.filling};
    sort_into_groups(&strategy, automaton);
    text_printf(&writer->text,
                "\n// Her state, and how it moves on. In state 0 she has nothing left to win.\n"
                "vis %s: 0..%zu;\n",
                strategy.state, automaton->state_count - 1);
    const char *copies = add_copies(writer, automaton), *start = opening(&printer, automaton),
               *attacked = block_source(&printer, automaton->program->block),
               *measured = exploit->measure ? measure_check(&printer, exploit) : NULL;
    printer.filling = NULL;
    const char *other =
        exploit->is_impossible ? block_source(&printer, exploit->other->block) : NULL;
    add_lookup(&printer, &writer->text);
    text_printf(
        &writer->text,
        "\n// The program, unrolled, with her strategy filled in.\nproc %simpl {\n%s%s%s}\n",
        prefix, copies, start, attacked);
    if (other)
        text_printf(
            &writer->text,
            "\n// The other side, with each of her picks made at random.\nproc %sspec {\n%s%s}\n",
            prefix, copies, other);
    if (!measured) add_prize(writer, strategy.state, exploit);
    add_checks(writer, measured, clauses);
    return finish_file(writer,
                       "Her strategy is filled in, and the check at its end shows what it wins.");
}
