// A protocol is a list of actions, and its meaning a tree in which no two histories are merged.
#include "tests/support/protocols.h"

#include <string.h>

#include "backend/refine/lp.h"

enum { H = 1, BOX = 2, OUT = 4, FIRST_H = 8, STATES = 16, UNIT = 2 * 7776 };
enum { MOST_LEAVES = 64, MOST_STRATEGIES = 4096, MOST_SIMULATORS = 160, MOST_IN_A_PROGRAM = 40 };

// Each reads something hidden, so no agent could perform a step that has it.
typedef struct {
    const char *text;
    unsigned table; // bit h + 2 box + 4 y
} Formula;

static const Formula formulas[] = {{"h", 0xaa},
                                   {"box", 0xcc},
                                   {"h xor box", 0x66},
                                   {"h and box", 0x88},
                                   {"h xor y", 0x5a},
                                   {"h and y", 0xa0},
                                   {"y if h else box", 0xe4},
                                   {"box xor y", 0x3c},
                                   {"h if y else box", 0xac}};

typedef enum { TELL, REVEAL, SET, SEND, DEAL, LATE, HER_GUARD, GUARD, ACTION_KINDS } ActionKind;

typedef struct Action {
    ActionKind kind;
    Formula formula;
    bool is_noisy;
    unsigned target;
    const struct Action *arms[2];
    const char *text;
} Action;

static const Action *random_action(Generator *generator, bool is_inner) {
    Arena *arena = generator->arena;
    Action *action = NEW(arena, Action);
    action->kind = (ActionKind)random_choice(generator, is_inner ? DEAL : ACTION_KINDS);
    action->formula = formulas[random_choice(generator, COUNT_OF(formulas))];
    action->is_noisy = action->kind <= SET && !random_choice(generator, 3);
    action->target = (const unsigned[]){OUT, OUT, OUT, BOX, BOX, H}[random_choice(generator, 6)];
    for (size_t arm = 0; action->kind >= HER_GUARD && arm < 2; arm++)
        action->arms[arm] = random_action(generator, true);
    const char *text = action->formula.text,
               *target = action->target == OUT   ? "o"
                         : action->target == BOX ? "box"
                                                 : "h",
               *value = action->is_noisy ? string_format(arena, "(%s) (+ 2/3) not (%s)", text, text)
                                         : text;
    switch (action->kind) {
    case TELL: action->text = string_format(arena, "y := %s", value); break;
    case REVEAL: action->text = string_format(arena, "reveal %s", value); break;
    case SET: action->text = string_format(arena, "%s := %s", target, value); break;
    case SEND: action->text = string_format(arena, "%s := y", target); break;
    case DEAL:
        action->text =
            string_format(arena, "trusted { y :in uniform(bool); %s := %s }", target, value);
        break;
    case LATE:
        action->text = string_format(arena, "trusted { reveal h; %s := %s }", target, value);
        break;
    default:
        action->text =
            string_format(arena, "if %s then %s else %s fi", action->kind == GUARD ? text : "y",
                          action->arms[1]->text, action->arms[0]->text);
    }
    return action;
}

static Protocol with_text(Arena *arena, Protocol protocol) {
    Text text = {.arena = arena};
    for (size_t i = 0; i < protocol.actions.count; i++)
        text_join(&text, "; ", protocol.actions.items[i]->text);
    protocol.text = string_format(arena, "{ %s }", text_string(&text));
    return protocol;
}

Protocol random_protocol(Generator *generator, size_t most_steps) {
    Protocol protocol = {NULL};
    for (size_t steps = 1 + random_choice(generator, most_steps); steps; steps--)
        PUSH(generator->arena, protocol.actions, random_action(generator, false));
    return with_text(generator->arena, protocol);
}

Protocol protocol_like(Generator *generator, Protocol protocol) {
    const size_t count = protocol.actions.count, at = random_choice(generator, count),
                 change = random_choice(generator, 4);
    Protocol like = {NULL};
    for (size_t i = 0; i < count; i++) {
        if (i == at && change == 0)
            PUSH(generator->arena, like.actions, random_action(generator, true));
        if (i != at || change != 1 || count == 1)
            PUSH(generator->arena, like.actions,
                 protocol.actions.items[change > 1 ? (i + at + 1) % count : i]);
    }
    return with_text(generator->arena, like);
}

const char *framed_text(Arena *arena, Protocol protocol) {
    return string_format(arena, "{ box := false; o := false; %s; box := false }", protocol.text);
}

typedef struct {
    int64_t of[STATES]; // in units
} Weights;

typedef struct Tree {
    enum { SHOWS, ASKS, ENDS } kind;
    const struct Tree *children[2]; // NULL for what cannot happen
    size_t leaf;
} Tree;

typedef struct Agenda {
    const Action *action;
    const struct Agenda *rest;
} Agenda;

typedef struct {
    Arena *arena;
    VECTOR(Weights) leaves;
    const Tree *root;
} Meaning;

static int64_t mass_of(const Weights *weights) {
    int64_t mass = 0;
    for (size_t state = 0; state < STATES; state++) mass += weights->of[state];
    return mass;
}

// Three times the probability that the formula gives `value`.
static int64_t thirds(const Action *action, unsigned state, unsigned y, unsigned value) {
    const bool is_right = (action->formula.table >> ((state & (H | BOX)) + 4 * y) & 1) == value;
    return action->is_noisy ? 1 + is_right : 3 * is_right;
}

static Weights assigned(const Action *action, const Weights *weights, unsigned y) {
    Weights after = {{0}};
    for (unsigned state = 0; state < STATES; state++)
        for (unsigned value = 0; value < 2; value++)
            after.of[(state & ~action->target) | value * action->target] +=
                weights->of[state] *
                (action->kind == SEND ? (int64_t)3 * (value == y)
                                      : thirds(action, state, y, value)) /
                3;
    return after;
}

static const Tree *grow(Meaning *meaning, const Agenda *agenda, Weights weights);

// What comes of an action once she has answered `y`, and has been shown `seen`.
static const Tree *after_sight(Meaning *meaning, const Agenda *agenda, Weights weights, unsigned y,
                               unsigned seen) {
    const Action *action = agenda->action;
    for (unsigned state = 0; state < STATES; state++)
        weights.of[state] = action->kind == DEAL ? weights.of[state] / 2
                            : action->kind == LATE
                                ? weights.of[state] * ((state & H) == seen)
                                : weights.of[state] * thirds(action, state, y, seen) / 3;
    if (action->kind == GUARD)
        return grow(meaning, &(Agenda){action->arms[seen], agenda->rest}, weights);
    if (action->kind >= DEAL) weights = assigned(action, &weights, action->kind == DEAL ? seen : y);
    return grow(meaning, agenda->rest, weights);
}

static const Tree *fork_of(Arena *arena, bool asks, const Tree *first, const Tree *second) {
    return arena_copy(arena, &(Tree){asks ? ASKS : SHOWS, {first, second}}, 1, sizeof(Tree));
}

static const Tree *after_answer(Meaning *meaning, const Agenda *agenda, Weights weights,
                                unsigned y) {
    const Action *action = agenda->action;
    if (action->kind == HER_GUARD)
        return grow(meaning, &(Agenda){action->arms[y], agenda->rest}, weights);
    if (action->kind == SET || action->kind == SEND)
        return grow(meaning, agenda->rest, assigned(action, &weights, y));
    const Tree *first = after_sight(meaning, agenda, weights, y, 0);
    return fork_of(meaning->arena, false, first, after_sight(meaning, agenda, weights, y, 1));
}

static const Tree *grow(Meaning *meaning, const Agenda *agenda, Weights weights) {
    if (!mass_of(&weights)) return NULL;
    if (!agenda) {
        Weights end = {{0}};
        for (unsigned state = 0; state < STATES; state++)
            end.of[state & ~(unsigned)BOX] += weights.of[state];
        PUSH(meaning->arena, meaning->leaves, end);
        return arena_copy(meaning->arena, &(Tree){ENDS, .leaf = meaning->leaves.count - 1}, 1,
                          sizeof(Tree));
    }
    const ActionKind kind = agenda->action->kind;
    const Tree *first = after_answer(meaning, agenda, weights, 0);
    if (kind != SEND && kind != HER_GUARD &&
        (kind == DEAL || !strchr(agenda->action->formula.text, 'y')))
        return first;
    return fork_of(meaning->arena, true, first, after_answer(meaning, agenda, weights, 1));
}

static Meaning meaning_of(Arena *arena, Protocol protocol) {
    const Agenda *agenda = NULL;
    for (size_t i = protocol.actions.count; i-- > 0;)
        agenda = arena_copy(arena, &(Agenda){protocol.actions.items[i], agenda}, 1, sizeof(Agenda));
    Meaning meaning = {arena};
    meaning.root = grow(&meaning, agenda, (Weights){{[0] = UNIT / 2, [H | FIRST_H] = UNIT / 2}});
    return meaning;
}

// A strategy is the set of leaves that it can reach. A simulator is, for each leaf of the
// implementation, the set of those of the specification that she leads there. Both are arrays of
// sets.
typedef struct {
    Arena *arena;
    size_t length, most;
    StringSet sets;
} Family;

static Family empty_like(const Family *model) {
    return (Family){model->arena, model->length, model->most};
}

static bool is_overgrown(const Family *family) {
    return family->sets.slices.count > family->most;
}

static uint64_t set_in(const Family *family, size_t member, size_t position) {
    uint64_t set = 0;
    memcpy(&set, family->sets.slices.items[member].bytes + position * sizeof set, sizeof set);
    return set;
}

static Family just(const Family *model, size_t position, uint64_t set) {
    Family family = empty_like(model);
    uint64_t sets[MOST_LEAVES] = {0};
    sets[position] = set;
    string_set_copy(family.arena, &family.sets, (const char *)sets, family.length * sizeof set);
    return family;
}

static void add_all(Family *into, Family more) {
    for (size_t i = 0; i < more.sets.slices.count; i++)
        string_set_add(into->arena, &into->sets, more.sets.slices.items[i].bytes,
                       more.sets.slices.items[i].length);
}

static Family product_of(Family a, Family b) {
    if (is_overgrown(&a) || is_overgrown(&b)) return is_overgrown(&a) ? a : b;
    Family product = empty_like(&a);
    uint64_t sets[MOST_LEAVES];
    for (size_t i = 0; i < a.sets.slices.count && !is_overgrown(&product); i++)
        for (size_t k = 0; k < b.sets.slices.count; k++) {
            for (size_t at = 0; at < a.length; at++)
                sets[at] = set_in(&a, i, at) | set_in(&b, k, at);
            string_set_copy(a.arena, &product.sets, (const char *)sets, a.length * sizeof *sets);
        }
    return product;
}

// With `picks` other than UINT64_MAX, the one that takes its picks from those bits in turn.
static Family strategies(const Family *model, const Tree *tree, uint64_t picks) {
    if (!tree || tree->kind == ENDS) return just(model, 0, tree ? (uint64_t)1 << tree->leaf : 0);
    if (tree->kind == ASKS && picks != UINT64_MAX)
        return strategies(model, tree->children[picks & 1], picks >> 1);
    Family first = strategies(model, tree->children[0], picks);
    const Family second = strategies(model, tree->children[1], picks);
    if (tree->kind == SHOWS) return product_of(first, second);
    add_all(&first, second);
    return first;
}

static int order_down(const void *left, const void *right) {
    const int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
    return (a < b) - (a > b);
}

// Negative for guessing, so that more is always better.
static int64_t score_of(const Weights *leaf, NaiveMeasure measure) {
    int64_t odds[4] = {0};
    for (unsigned state = 0; state < STATES; state++)
        odds[(state & H) + (state & OUT) / 2] += leaf->of[state];
    if (measure == NAIVE_PROB) return odds[1] + odds[2];
    sort_items(odds, COUNT_OF(odds), sizeof *odds, order_down);
    return measure == NAIVE_BAYES ? odds[0] : -(odds[0] + 2 * odds[1] + 3 * odds[2] + 4 * odds[3]);
}

static Rat best_among(const Meaning *meaning, const Family *family, NaiveMeasure measure) {
    int64_t best = INT64_MIN;
    for (size_t i = 0; i < family->sets.slices.count; i++) {
        int64_t score = 0;
        for (size_t leaf = 0; leaf < meaning->leaves.count; leaf++)
            if (set_in(family, i, 0) >> leaf & 1)
                score += score_of(&meaning->leaves.items[leaf], measure);
        if (score > best) best = score;
    }
    return rat_make(meaning->arena, int_of(best < 0 ? -best : best), int_of(UNIT));
}

bool naive_best(Arena *arena, Protocol protocol, NaiveMeasure measure, Rat *best, Rat *fixed) {
    const Meaning meaning = meaning_of(arena, protocol);
    if (meaning.leaves.count > MOST_LEAVES) return false;
    Family blind = {arena, 1, MOST_STRATEGIES};
    const Family all = strategies(&blind, meaning.root, UINT64_MAX);
    for (uint64_t picks = 0; picks < (uint64_t)1 << 2 * protocol.actions.count; picks++)
        add_all(&blind, strategies(&blind, meaning.root, picks));
    *best = best_among(&meaning, &all, measure);
    *fixed = best_among(&meaning, &blind, measure);
    return !is_overgrown(&all);
}

// She may take a step on either side, in any order.
static Family simulators(const Family *model, const Tree *spec, const Tree *impl) {
    if (spec->kind == ENDS && impl->kind == ENDS)
        return just(model, impl->leaf, (uint64_t)1 << spec->leaf);
    Family all = empty_like(model);
    for (size_t on_impl = 0; on_impl < 2 && !is_overgrown(&all); on_impl++) {
        const Tree *moved = on_impl ? impl : spec;
        if (moved->kind == ENDS) continue;
        const bool is_hers = (moved->kind == ASKS) != on_impl;
        Family both = just(model, 0, 0);
        for (size_t i = 0; i < 2 && !is_overgrown(&all) && !is_overgrown(&both); i++) {
            if (!moved->children[i]) continue;
            const Family part = simulators(model, on_impl ? spec : moved->children[i],
                                           on_impl ? moved->children[i] : impl);
            if (is_hers)
                add_all(&all, part);
            else
                both = product_of(both, part);
        }
        if (!is_hers) add_all(&all, both);
    }
    return all;
}

static size_t add_row(Arena *arena, LinearProgram *program, int64_t bound) {
    PUSH(arena, program->bounds, rat_of(bound));
    return program->bounds.count - 1;
}

// A variable for what is matched at one entry of a leaf, below the real weight and the faked one.
static void add_overlap(Arena *arena, LinearProgram *program, const Meaning sides[2],
                        const Family *fakers, const Family *plays, size_t leaf, size_t state) {
    Terms overlap = {0};
    for (size_t i = 0; i < plays->sets.slices.count; i++)
        if (set_in(plays, i, 0) >> leaf & 1)
            PUSH(arena, overlap, (Term){1 + 2 * i + state / FIRST_H, int_of(-1)});
    PUSH(arena, overlap,
         (Term){add_row(arena, program, sides[1].leaves.items[leaf].of[state]), INT_ONE});
    const size_t row = add_row(arena, program, 0);
    PUSH(arena, overlap, (Term){row, INT_ONE});
    for (size_t k = 0; k < fakers->sets.slices.count; k++) {
        int64_t faked = 0;
        for (size_t from = 0; from < sides[0].leaves.count; from++)
            if (set_in(fakers, k, leaf) >> from & 1) faked += sides[0].leaves.items[from].of[state];
        if (faked) PUSH(arena, program->variables.items[1 + k], (Term){row, int_of(-faked)});
    }
    PUSH(arena, program->variables, overlap);
}

// The variables are the least overlap, the share of each simulator, and the overlaps.
static Rat least_error(Arena *arena, const Meaning sides[2], const Family *fakers,
                       const Family *plays) {
    LinearProgram program = {.is_signed = true};
    Terms least = {0};
    add_row(arena, &program, 1);
    for (size_t i = 0; i < 2 * plays->sets.slices.count; i++)
        PUSH(arena, least, (Term){add_row(arena, &program, 0), int_of(UNIT / 2)});
    PUSH(arena, program.variables, least);
    for (size_t k = 0; k < fakers->sets.slices.count; k++)
        PUSH(arena, program.variables,
             (Terms){arena_copy(arena, &(Term){0, INT_ONE}, 1, sizeof(Term)), 1, 1});
    for (size_t leaf = 0; leaf < sides[1].leaves.count; leaf++)
        for (size_t state = 0; state < STATES; state++)
            if (sides[1].leaves.items[leaf].of[state])
                add_overlap(arena, &program, sides, fakers, plays, leaf, state);
    for (size_t v = 0; v < program.variables.count; v++) PUSH(arena, program.costs, rat_of(!v));
    return rat_sub(arena, RAT_ONE, exact_simplex(arena, &program).primal[0]);
}

// The tree as it is when her picks are these bits.
static const Tree *with_picks(Arena *arena, const Tree *tree, uint64_t picks) {
    if (!tree || tree->kind == ENDS) return tree;
    if (tree->kind == ASKS) return with_picks(arena, tree->children[picks & 1], picks >> 1);
    return fork_of(arena, false, with_picks(arena, tree->children[0], picks),
                   with_picks(arena, tree->children[1], picks));
}

bool naive_distance(Arena *arena, Protocol spec, Protocol impl, bool foresees, Rat *distance) {
    const Meaning sides[] = {meaning_of(arena, spec), meaning_of(arena, impl)};
    if (sides[0].leaves.count * sides[1].leaves.count > MOST_IN_A_PROGRAM) return false;
    *distance = RAT_ZERO;
    for (uint64_t picks = 0; picks < (foresees ? (uint64_t)1 << 2 * impl.actions.count : 1);
         picks++) {
        const Tree *real = foresees ? with_picks(arena, sides[1].root, picks) : sides[1].root;
        const Family fakers = simulators(&(Family){arena, sides[1].leaves.count, MOST_SIMULATORS},
                                         sides[0].root, real),
                     plays = strategies(&(Family){arena, 1, MOST_SIMULATORS}, real, UINT64_MAX);
        if (is_overgrown(&fakers) || is_overgrown(&plays)) return false;
        *distance = rat_max(*distance, least_error(arena, sides, &fakers, &plays));
    }
    return true;
}
