// Words the faults and the endless loops that any engine may meet.
#include "backend/passes/halt.h"

#include <string.h>

#include "base/budget.h"
#include "base/limits.h"

enum { SETTINGS_SHOWN = 12 };

void halt_with(Halt *halt, HaltKind kind, Span span, const char *format, ...) {
    Text message = {.arena = halt->arena};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&message, format, arguments);
    va_end(arguments);
    halt->kind = kind;
    halt->span = span;
    halt->message = text_string(&message);
    budget_stop(STOP_GAVE_UP);
}

static void remember(Halt *halt, const Stmt *stmt) {
    if (!stmt) return;
    const Stmt outline = {.kind = stmt->kind, .span = stmt->span, .call = stmt->call};
    halt->stmt = arena_copy(halt->arena, &outline, 1, sizeof outline);
}

// An index reads a whole array, whose elements would otherwise crowd out the index itself.
static State scalars_first(Arena *arena, State state) {
    State sorted = {0};
    for (int elements = 0; elements < 2; elements++)
        for (size_t i = 0; i < state.count; i++)
            if ((strchr(state.items[i].cell->name, '[') != NULL) == elements)
                PUSH(arena, sorted, state.items[i]);
    return sorted;
}

void halt_on_fault(Halt *halt, const Fault *fault, const Stmt *stmt, State state) {
    state = scalars_first(halt->arena, state);
    remember(halt, stmt);
    halt_with(halt, fault->kind == FAULT_TOO_LARGE ? HALT_UNDECIDED : HALT_ERROR, fault->span,
              "%s%s%s",
              fault->kind == FAULT_ASSERTION && stmt && stmt->message
                  ? stmt->message
                  : fault_message(halt->arena, &halt->module->symbols, fault),
              state.count ? ", when " : "",
              state_string(halt->arena, halt->module, state, SETTINGS_SHOWN));
}

void halt_without_initial_state(Halt *halt, const Stmt *assumption) {
    halt_with(halt, HALT_ERROR, assumption->span,
              "no initial state satisfies this assumption, so there is nothing to check");
}

void halt_on_long_loop(Halt *halt, const Stmt *loop) {
    remember(halt, loop);
    halt_with(halt, HALT_UNDECIDED, loop->span, "this loop passed the limit of %d iterations",
              LIMIT_ITERATIONS);
}

void halt_on_endless_loop(Halt *halt, const Stmt *loop, State state) {
    remember(halt, loop);
    halt_with(halt, HALT_UNDECIDED, loop->span, "this loop can go on for ever%s%s",
              state.count ? ": it cannot end once " : "",
              state_string(halt->arena, halt->module, state, SETTINGS_SHOWN));
}

void halt_on_endless_beliefs(Halt *halt, const Stmt *loop) {
    remember(halt, loop);
    halt_with(halt, HALT_ENDLESS_BELIEFS, loop->span,
              "each round of this loop can lead her to a new belief, so they cannot all be listed; "
              "bound the loop, or put it in atomic brackets");
}

const char *setting_value(Arena *arena, const Module *module, Setting setting) {
    return shown_value(arena, module, setting.cell->domain->sort, setting.cell->domain->lexicon,
                       setting.value);
}

const char *state_string(Arena *arena, const Module *module, State state, size_t most) {
    Text text = {.arena = arena};
    for (size_t i = 0; i < state.count && i < most; i++) {
        text_join(&text, ", ", state.items[i].cell->name);
        text_printf(&text, " = %s", setting_value(arena, module, state.items[i]));
    }
    if (state.count > most) text_printf(&text, " and %zu more", state.count - most);
    return text_string(&text);
}
