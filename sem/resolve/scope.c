// Each name has a stack of local meanings, and at most one global and one library meaning.
#include "sem/resolve/scope.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_COMPARED = 40, MOST_WATCHED = 10000 };

Scope scope_make(Arena *arena, StringSet *names) {
    return (Scope){.arena = arena, .names = names, .sight.horizon = SIZE_MAX};
}

Sight scope_enter_block(Scope *scope) {
    const Sight outer = scope->sight;
    scope->sight.block_start = scope->locals.count;
    scope->sight.in_block = true;
    return outer;
}

Sight scope_enter_routine(Scope *scope, const Binding *routine) {
    const Sight outer = scope_enter_block(scope);
    scope->sight.frame_start = scope->locals.count;
    scope->sight.horizon = routine->home ? routine->home->horizon : routine->order;
    scope->sight.closure = routine->home ? routine : NULL;
    scope->sight.in_library = routine->name->span.source->is_library;
    return outer;
}

void scope_leave(Scope *scope, Sight outer) {
    while (scope->locals.count > scope->sight.block_start) {
        Meanings *meanings = &scope->meanings.items[scope->locals.items[--scope->locals.count]];
        Binding *gone = meanings->local;
        meanings->local = gone->hidden;
        gone->hidden = scope->spare;
        scope->spare = gone;
    }
    scope->sight = outer;
}

static size_t name_number(Scope *scope, const char *name) {
    const size_t number = string_set_add(scope->arena, scope->names, name, strlen(name));
    if (number == scope->meanings.count) PUSH(scope->arena, scope->meanings, (Meanings){0});
    return number;
}

static Meanings *meanings_of(Scope *scope, const char *name) {
    const size_t number = name_number(scope, name);
    return &scope->meanings.items[number];
}

static bool sees_local(const Sight *sight, size_t order) {
    while (order < sight->frame_start) {
        if (!sight->closure || order >= sight->closure->order) return false;
        sight = sight->closure->home;
    }
    return true;
}

static Binding *in_sight(const Scope *scope, const Meanings *meanings) {
    const Sight sight = scope->sight;
    for (Binding *local = meanings->local; local; local = sight.closure ? local->hidden : NULL)
        if (sees_local(&sight, local->order)) return local;
    if (meanings->global && meanings->global->order < sight.horizon && !sight.in_library)
        return meanings->global;
    return meanings->library && meanings->library->order < sight.horizon ? meanings->library : NULL;
}

Binding *scope_find(Scope *scope, const char *name) {
    const Meanings *meanings = meanings_of(scope, name);
    Binding *binding = in_sight(scope, meanings);
    if (!binding) return NULL;
    scope->tables |= binding->tables;
    scope->globals_named += binding->kind == BINDING_VARIABLE &&
                            (binding == meanings->global || binding == meanings->library);
    return binding;
}

bool scope_is_local(Scope *scope, const char *name) {
    const Meanings *meanings = meanings_of(scope, name);
    const Binding *binding = in_sight(scope, meanings);
    return binding && binding != meanings->global && binding != meanings->library;
}

const Binding *scope_clash(Scope *scope, const char *name) {
    const Meanings *meanings = meanings_of(scope, name);
    if (!scope->sight.in_block)
        return scope->sight.in_library ? meanings->library : meanings->global;
    const Binding *local = meanings->local;
    return local && local->order >= scope->sight.block_start ? local : NULL;
}

Binding *scope_declare(Scope *scope, Binding binding) {
    const size_t number = name_number(scope, binding.name->text);
    Meanings *meanings = &scope->meanings.items[number];
    Binding *declared = scope->spare ? scope->spare : NEW(scope->arena, Binding);
    scope->spare = declared->hidden;
    *declared = binding;
    if (scope->watch && scope->watch->name == binding.name &&
        scope->watch->bindings.count < MOST_WATCHED)
        PUSH(scope->arena, scope->watch->bindings, binding);
    if (scope->sight.in_block) {
        declared->order = scope->locals.count;
        declared->hidden = meanings->local;
        meanings->local = declared;
        PUSH(scope->arena, scope->locals, number);
    } else {
        declared->order = scope->global_count++;
        declared->tables = scope->tables;
        *(scope->sight.in_library ? &meanings->library : &meanings->global) = declared;
    }
    return declared;
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

// Insertions, deletions, changes and swaps of neighbours; a change of case is free.
static size_t edit_distance(const char *a, const char *b) {
    const size_t m = strlen(a), n = strlen(b);
    if (m > LONGEST_COMPARED || n > LONGEST_COMPARED) return SIZE_MAX;
    size_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (size_t i = 0; i <= m; i++) {
        for (size_t j = 0; j <= n; j++) {
            cost[i][j] = i + j;
            if (!i || !j) continue;
            const bool same = tolower((unsigned char)a[i - 1]) == tolower((unsigned char)b[j - 1]);
            cost[i][j] =
                smaller(smaller(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + !same);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = smaller(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[m][n];
}

const char *scope_suggest(Scope *scope, const char *name, const char *const *extra, size_t count) {
    const char *best = NULL;
    size_t bound = strlen(name) / 3 + 1;
    for (size_t i = 0; i < scope->meanings.count + count; i++) {
        const bool declared = i < scope->meanings.count;
        if (declared && !in_sight(scope, &scope->meanings.items[i])) continue;
        const char *candidate =
            declared ? scope->names->slices.items[i].bytes : extra[i - scope->meanings.count];
        const size_t distance = edit_distance(name, candidate);
        if (distance >= bound || !strcmp(name, candidate)) continue;
        best = candidate;
        bound = distance;
    }
    return best;
}
