// A cheat's attack where it is too large to list: her strategy is some arithmetic on notes that she
// takes, and stands in the program in place of her picks. The checks bound her chances by algebra.
#include "backend/attack/unparse.h"
#include "backend/attack/writer.h"

// A proc that sets the initial state, and then runs the body.
static void add_run(Writer *writer, const char *name, State start, const char *body) {
    Text settings = {.arena = writer->arena};
    for (size_t i = 0; i < start.count; i++)
        text_printf(&settings, "    %s := %s;\n", start.items[i].cell->name,
                    setting_value(writer->arena, writer->module, start.items[i]));
    text_printf(&writer->text, "proc %s%s {\n  trusted {\n%s  };\n  %s\n}\n", writer->prefix, name,
                start.count ? text_string(&settings) : "    skip\n", body);
}

static void add_bound(Writer *writer, const char *name, const char *bet, const char *relation,
                      Rat chance, const char *observer) {
    text_printf(&writer->text, "check prob(%s%s, %s) %s %s for %s;\n", writer->prefix, name, bet,
                relation, rat_string(writer->arena, chance), observer);
}

static void add_ending(Writer *writer, const char *bet, const char *played) {
    const Exploit *exploit = writer->failure->exploit;
    const Observer *cheat = writer->failure->observer;
    const State start = exploit->ruse->starts.items[0].state;
    text_add(&writer->text, "\n// From this state she ends so, nearly always or by luck.\n");
    add_run(writer, "real", start, played);
    add_bound(writer, "real", bet, ">=", exploit->ruse->wins[0], cheat->cheats);
    text_add(&writer->text, "\n// On the other side she cannot, whatever she picks there.\n");
    add_run(writer, "ideal", start, source_text(writer, exploit->other->span));
    add_bound(writer, "ideal", bet, "<=", exploit->ideal, cheat->name);
}

static void add_pair(Writer *writer, const char *played) {
    static const char *const names[] = {"first", "second"};
    const Ruse *ruse = writer->failure->exploit->ruse;
    text_add(&writer->text, "\n// She wins from each of these two states. Against a simulator her "
                            "two chances add up to 1 "
                            "at most.\n");
    for (size_t k = 0; k < 2; k++) {
        add_run(writer, names[k], ruse->starts.items[k].state, played);
        add_bound(writer, names[k], string_format(writer->arena, "%swon[%zu]", writer->prefix, k),
                  ">=", ruse->wins[k], writer->failure->observer->cheats);
    }
}

static void add_measure(Writer *writer, const char *payoff, const char *clauses) {
    const Exploit *exploit = writer->failure->exploit;
    text_printf(
        &writer->text, "\n// What her strategy achieves.\ncheck %s(%simpl, %s) >= %s for %s%s;\n",
        measure_name(exploit->measure->kind), writer->prefix, payoff,
        rat_string(writer->arena, exploit->real), writer->failure->observer->cheats, clauses);
}

// A bet that reads her notes is settled inside the proc.
static const char *settling(Printer *printer, const Ruse *ruse) {
    Text lines = {.arena = printer->arena};
    for (size_t k = 0; ruse->starts.count == 2 && k < 2; k++)
        text_printf(&lines, "  %swon[%zu] := %s;\n", printer->prefix, k,
                    expr_source(printer, ruse->bets[k], NULL, NULL));
    return text_string(&lines);
}

const char *ruse_source(Writer *writer) {
    const Exploit *exploit = writer->failure->exploit;
    const Ruse *ruse = exploit->ruse;
    const char *prefix = writer->prefix, *clauses = exploit->measure ? add_prior(writer) : "";
    Printer printer = {writer->arena, writer->module, prefix};
    const Expr *wager = exploit->measure ? exploit->measure->secret.items[0] : ruse->bets[0];
    const char *body = block_source(&printer, ruse->program->block),
               *bet = expr_source(&printer, wager, NULL, NULL), *ending = settling(&printer, ruse),
               *played = string_format(writer->arena, "%simpl", prefix);
    add_lookup(&printer, &writer->text);
    if (*ending) text_printf(&writer->text, "\nhid %swon[2]: bool;\n", prefix);
    text_printf(&writer->text,
                "\n// The program, unrolled. She adds an error to each honest value of hers.\n"
                "proc %s {\n%s%s}\n",
                played, body, ending);
    if (exploit->measure)
        add_measure(writer, bet, clauses);
    else if (*ending)
        add_pair(writer, played);
    else
        add_ending(writer, bet, played);
    return finish_file(writer,
                       "Her strategy is filled in, and the checks at its end show what it wins.");
}
