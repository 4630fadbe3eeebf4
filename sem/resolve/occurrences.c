// The list of occurrences. Resolution may meet one name several times, and the first counts.
#include "sem/resolve/occurrences.h"

#include <string.h>

static void note_sight(Occurrences *occurrences, Scope *scope, const Node *name) {
    if (occurrences->in_sight.count || !span_contains(name->span, occurrences->cursor)) return;
    for (size_t i = 0; i < scope->meanings.count; i++) {
        const Binding *binding = scope_find(scope, scope->names->slices.items[i].bytes);
        if (binding) PUSH(occurrences->arena, occurrences->in_sight, binding->name);
    }
}

static void add(Occurrences *occurrences, Occurrence occurrence) {
    if (pointer_set_add(occurrences->arena, &occurrences->names, occurrence.name) ==
        occurrences->list.count)
        PUSH(occurrences->arena, occurrences->list, occurrence);
}

// Symbols that are spelt alike are equal, wherever each was declared.
static const Node *first_symbol(Occurrences *occurrences, const Node *name) {
    const size_t number =
        string_set_add(occurrences->arena, &occurrences->symbols, name->text, strlen(name->text));
    if (number == occurrences->first_symbols.count)
        PUSH(occurrences->arena, occurrences->first_symbols, name);
    return occurrences->first_symbols.items[number];
}

void occurrences_declare(Occurrences *occurrences, Scope *scope, const Node *name,
                         const Node *owner) {
    if (!occurrences) return;
    const bool is_symbol = owner->kind == NODE_SET;
    if (is_symbol || (owner->kind == NODE_BROKEN && !owner->text))
        note_sight(occurrences, scope, name);
    add(occurrences, (Occurrence){name, is_symbol ? first_symbol(occurrences, name) : name, owner,
                                  is_symbol || !scope->sight.in_block});
}

void occurrences_use(Occurrences *occurrences, Scope *scope, const Node *name,
                     const Binding *binding) {
    if (!occurrences) return;
    note_sight(occurrences, scope, name);
    if (binding)
        add(occurrences, (Occurrence){name, occurrence_of(occurrences, binding->name)->declared});
}

const Occurrence *occurrence_of(const Occurrences *occurrences, const Node *name) {
    const size_t position = pointer_set_find(&occurrences->names, name);
    return position < occurrences->list.count ? &occurrences->list.items[position] : NULL;
}

const Occurrence *occurrence_at(const Occurrences *occurrences, Span place) {
    for (size_t i = 0; i < occurrences->list.count; i++)
        if (span_contains(occurrences->list.items[i].name->span, place))
            return &occurrences->list.items[i];
    return NULL;
}
