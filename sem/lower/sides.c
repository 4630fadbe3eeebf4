// `assert Impl [= Spec` is often true, and says that the implementation leaks at least as much as
// it may. Only names and contracts can tell that from what was meant, so this goes by them, and
// keeps quiet if the file also claims something the other way round.
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "sem/lower/lower.h"

typedef enum { ROLE_NONE, ROLE_SPECIFICATION, ROLE_IMPLEMENTATION } Role;

// A word ends at an underscore, a digit, or a capital after a small letter.
static size_t word_length(const char *at) {
    size_t length = 0;
    while (isalpha((unsigned char)at[length]) && !(length && isupper((unsigned char)at[length]) &&
                                                   islower((unsigned char)at[length - 1])))
        length++;
    return length;
}

static bool is_call(const Node *program) {
    return program->kind == NODE_NAME || program->kind == NODE_CALL;
}

static Role role_of(const Node *program) {
    static const struct {
        const char *word;
        Role role;
    } words[] = {{"spec", ROLE_SPECIFICATION},
                 {"specification", ROLE_SPECIFICATION},
                 {"ideal", ROLE_SPECIFICATION},
                 {"impl", ROLE_IMPLEMENTATION},
                 {"implementation", ROLE_IMPLEMENTATION},
                 {"real", ROLE_IMPLEMENTATION},
                 {"protocol", ROLE_IMPLEMENTATION}};
    if (!is_call(program)) return ROLE_NONE;
    for (const char *at = callee_name(program)->text; *at;) {
        const size_t length = word_length(at);
        for (size_t i = 0; i < COUNT_OF(words); i++)
            if (strlen(words[i].word) == length && !strncasecmp(words[i].word, at, length))
                return words[i].role;
        at += length ? length : 1;
    }
    return ROLE_NONE;
}

// The part of a side that tells what it is meant to be: the one statement in its braces, or the
// first call in them that has a role.
static const Node *heart_of(const Node *program) {
    if (program->kind != NODE_BLOCK) return program;
    if (child_count(program) == 1) return heart_of(child(program, 0));
    for (size_t i = 0; i < child_count(program); i++)
        if (role_of(child(program, i)) != ROLE_NONE) return child(program, i);
    return program;
}

// NULL unless the program is a call.
static const Node *proc_of(Lowering *lowering, const Node *program) {
    const Binding *binding =
        is_call(program) ? scope_find(&lowering->scope, callee_name(program)->text) : NULL;
    return binding ? binding->routine : NULL;
}

static bool has_as_contract(const Node *proc, const Node *program) {
    return child_count(proc) > 3 && is_call(child(proc, 3)) && is_call(program) &&
           !strcmp(callee_name(child(proc, 3))->text, callee_name(program)->text);
}

// Whether some claim has this program on the right; if `left` is not NULL, with that on the left.
static bool is_claimed(const Lowering *lowering, const Program *left, const Program *right) {
    for (size_t i = 0; i < lowering->claims.count; i++) {
        const Directive *claim = lowering->claims.items[i].directive;
        const Program *const sides[] = {claim->spec, claim->impl};
        for (size_t turn = 0; turn <= (claim->relation == RELATION_EQUAL); turn++)
            if (claim->relation != RELATION_FUNCTIONAL && sides[!turn]->meaning == right->meaning &&
                (!left || sides[turn]->meaning == left->meaning))
                return true;
    }
    return false;
}

// The library's ideal parts stand in anyone's programs, so they tell only when they are a whole
// side. A derivation may go on from one implementation to the next, and `Broken [< Spec` is how a
// leak is put on record.
static bool seems_swapped(Lowering *lowering, const Claim *claim) {
    const Node *spec = heart_of(claim->spec), *impl = heart_of(claim->impl);
    const Node *left = proc_of(lowering, spec), *right = proc_of(lowering, impl);
    const Role left_role = role_of(spec), right_role = role_of(impl);
    if (!left) return false;
    if (has_as_contract(left, impl)) return true;
    if (claim->directive->relation == RELATION_STRICT)
        return left_role == ROLE_IMPLEMENTATION && right_role == ROLE_SPECIFICATION;
    if (right && right_role == ROLE_SPECIFICATION &&
        (impl == claim->impl || !right->span.source->is_library))
        return left_role != ROLE_SPECIFICATION;
    return left_role == ROLE_IMPLEMENTATION && right_role != ROLE_IMPLEMENTATION &&
           !is_claimed(lowering, NULL, claim->directive->spec);
}

void check_sides(Lowering *lowering) {
    for (size_t i = 0; i < lowering->claims.count; i++) {
        const Claim *claim = &lowering->claims.items[i];
        const Directive *directive = claim->directive;
        if (directive->negated ||
            (directive->relation != RELATION_REFINES && directive->relation != RELATION_STRICT) ||
            !seems_swapped(lowering, claim) ||
            is_claimed(lowering, directive->impl, directive->spec))
            continue;
        const char *spec = lower_excerpt(lowering, claim->spec->span),
                   *impl = lower_excerpt(lowering, claim->impl->span);
        advise(lowering->diagnostics, directive->span,
               "the sides may be swapped: this takes '%s' for the specification, and lets it leak "
               "more than '%s'; did you mean '%s %s %s'?",
               spec, impl, impl, directive->relation == RELATION_STRICT ? "[<" : "[=", spec);
    }
}
