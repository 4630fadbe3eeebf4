// A simulator in words: her flows, followed on both boards so that each line has real values. Of
// the sights or the picks that lead to one node, the first stands for all.
#include "backend/explicit/game/guide.h"
#include "backend/explicit/game/match.h"

enum { MOST_LINES = 60, HAPPENINGS_LISTED = 6 };

typedef struct {
    const Match *match;
    Arena *arena, *keep;
    StringVector lines;
    bool has_merged; // some sight stands for others
} Teller;

// A choice or an end, and what is seen on one way there.
typedef struct {
    size_t position;
    Happenings sights;
    bool has_others;
} Way;

typedef VECTOR(Way) Ways;

// Where the implementation stands: at a chance, with the ways on from it; or at a leaf.
typedef struct {
    size_t node;
    const Branch *branch;
    Ways ways;
} Stand;

static bool has_room(const Teller *teller) {
    return teller->lines.count <= MOST_LINES;
}

static void add_line(Teller *teller, int depth, const char *text) {
    if (!has_room(teller)) return;
    const bool is_last = teller->lines.count == MOST_LINES;
    PUSH(teller->keep, teller->lines,
         string_format(teller->keep, "%*s%s", is_last ? 0 : 2 * depth, "",
                       is_last ? "… and so on" : text));
}

static size_t node_of(const Unfolding *side, const Way *way) {
    return side->positions.items[way->position].node;
}

// A position that is no choice is passed with its first option.
static void add_ways(const Teller *teller, const Unfolding *side, Way from, size_t option,
                     Ways *ways) {
    const Arrivals arrivals = board_play(side->board, teller->arena, from.position, option, true);
    const Happenings before = from.sights;
    for (size_t i = 0; i < arrivals.count && ways->count <= MOST_LINES; i++) {
        const History history = arrivals.items[i].history;
        Way way = {arrivals.items[i].position,
                   {before.items, before.count, before.count},
                   from.has_others || !rat_is_one(history.share)};
        add_sights(teller->arena, &way.sights, history);
        size_t twin = 0;
        while (twin < ways->count && node_of(side, &ways->items[twin]) != node_of(side, &way))
            twin++;
        if (node_of(side, &way) == SIZE_MAX) {
            const Happenings picks = board_picks(side->board, teller->arena, way.position, 0);
            for (size_t k = 0; k < picks.count; k++)
                PUSH(teller->arena, way.sights, picks.items[k]);
            add_ways(teller, side, way, 0, ways);
        } else if (twin < ways->count) {
            ways->items[twin].has_others = true;
        } else {
            PUSH(teller->arena, *ways, way);
        }
    }
}

static Ways ways_from(const Teller *teller, const Unfolding *side, size_t position, size_t option) {
    Ways ways = {0};
    add_ways(teller, side, (Way){position}, option, &ways);
    return ways;
}

// Among sights, a pick is one that makes no difference to what follows.
static const char *phrase_of(Teller *teller, Happenings happenings, bool has_others,
                             bool are_sights) {
    Halt halt = {teller->arena, teller->match->question->halt->module};
    Text text = {.arena = teller->arena};
    for (size_t i = 0; i < happenings.count && i < HAPPENINGS_LISTED; i++) {
        const Happening one = happenings.items[i];
        const Stmt *stmt = one.step->stmt;
        Setting picked = {stmt->is_pick ? stmt->targets[0]->cell : NULL, one.values[0]};
        const char *part = picked.cell
                               ? state_string(teller->arena, halt.module, (State){&picked, 1, 1}, 1)
                               : describe_sight(&halt, one).text;
        text_join(&text, ", ",
                  picked.cell && are_sights
                      ? string_format(teller->arena, "(with the pick %s)", part)
                      : part);
    }
    if (happenings.count > HAPPENINGS_LISTED) text_add(&text, ", …");
    if (has_others) text_add(&text, ", or the like");
    teller->has_merged |= has_others && are_sights;
    return text_string(&text);
}

static const char *picks_phrase(Teller *teller, const Unfolding *side, size_t position,
                                size_t option) {
    const size_t *classes = side->positions.items[position].options,
                 count = board_option_count(side->board, position);
    bool has_others = false;
    for (size_t other = option + 1; other < count && side == teller->match->impl; other++)
        has_others |= classes[other] == classes[option];
    return phrase_of(teller, board_picks(side->board, teller->arena, position, option), has_others,
                     false);
}

static void tell_moves(Teller *teller, int depth, size_t ideal, const Stand *stand);

static void tell_case(Teller *teller, int depth, size_t ideal, const Stand *stand) {
    const size_t told = teller->lines.count;
    tell_moves(teller, depth, ideal, stand);
    if (told == teller->lines.count) add_line(teller, depth, "nothing is left to do");
}

static void tell_ways(Teller *teller, int depth, Ways ways, const Stand *stand) {
    for (size_t i = 0; i < ways.count && has_room(teller); i++) {
        const Way way = ways.items[i];
        if (ways.count > 1)
            add_line(teller, depth,
                     string_format(teller->arena, "if the specification shows %s:",
                                   phrase_of(teller, way.sights, way.has_others, true)));
        if (ways.count > 1)
            tell_case(teller, depth + 1, way.position, stand);
        else
            tell_moves(teller, depth, way.position, stand);
    }
}

// A line for each stretch of sights, and for each of picks that make no difference.
static void tell_fakes(Teller *teller, int depth, const Way *way, const char *odds) {
    const Happenings all = way->sights;
    for (size_t first = 0, end = 0; first < all.count; first = end) {
        const bool are_picks = all.items[first].step->stmt->is_pick;
        while (end < all.count && all.items[end].step->stmt->is_pick == are_picks) end++;
        const char *phrase = phrase_of(teller, (Happenings){all.items + first, end - first, 0},
                                       are_picks || (way->has_others && end == all.count), false);
        add_line(teller, depth + (first && *odds),
                 string_format(teller->arena, "%s%s %s", first ? "" : odds,
                               are_picks ? "take her pick of" : "fake", phrase));
        teller->has_merged |= are_picks || way->has_others;
    }
}

static void tell_show(Teller *teller, int depth, size_t ideal, const Stand *stand, Flow flow,
                      const char *odds) {
    const Unfolding *impl = teller->match->impl;
    const GameNode *nodes = impl->game->nodes.items;
    const size_t next = nodes[stand->node].edges.items[flow.edge].node;
    const Way *way = stand->ways.items, *end = way + stand->ways.count;
    while (way < end && node_of(impl, way) != next) way++;
    if (way == end) return;
    const Branch *branch = &stand->branch->children[flow.edge];
    tell_fakes(teller, depth, way, odds);
    depth += *odds != '\0';
    if (nodes[next].kind == GAME_LEAF)
        tell_moves(teller, depth, ideal, &(Stand){next, branch, {0}});
    for (size_t i = 0; i < nodes[next].edges.count && has_room(teller); i++) {
        const size_t option = option_for(impl, way->position, i);
        add_line(teller, depth,
                 string_format(teller->arena, "if she picks %s:",
                               picks_phrase(teller, impl, way->position, option)));
        tell_case(teller, depth + 1, ideal,
                  &(Stand){nodes[next].edges.items[i].node, &branch->children[i],
                           ways_from(teller, impl, way->position, option)});
    }
}

// What she has not given a way to go may go as the rest does: that only adds to what is matched.
static void tell_moves(Teller *teller, int depth, size_t ideal, const Stand *stand) {
    const Unfolding *spec = teller->match->spec;
    Arena *arena = teller->arena;
    const size_t from = spec->positions.items[ideal].node;
    const Flow *flows = stand->branch->flows.items;
    Rat total = RAT_ZERO;
    for (size_t i = 0; i < stand->branch->flows.count; i++)
        if (flows[i].from == from) total = rat_add(arena, total, flows[i].amount);
    if (rat_is_zero(total) && !(board_is_over(spec->board, ideal) && !stand->ways.count))
        add_line(teller, depth, "go on in any way");
    for (size_t i = 0; i < stand->branch->flows.count && has_room(teller); i++) {
        if (flows[i].from != from || rat_is_zero(flows[i].amount)) continue;
        const Rat share = rat_div(arena, flows[i].amount, total);
        const char *odds = rat_is_one(share) ? ""
                                             : string_format(arena, "with probability %s, ",
                                                             rat_string(arena, share));
        if (flows[i].shows) {
            tell_show(teller, depth, ideal, stand, flows[i], odds);
            continue;
        }
        const size_t option = option_for(spec, ideal, flows[i].edge);
        add_line(teller, depth,
                 string_format(arena, "%sgive the specification %s", odds,
                               picks_phrase(teller, spec, ideal, option)));
        tell_ways(teller, depth + (*odds != '\0'), ways_from(teller, spec, ideal, option), stand);
    }
}

const Simulator *tell_simulator(const Match *match, const Branch *root) {
    Teller teller = {match, arena_new(), match->question->halt->arena};
    const Stand stand = {match->impl->root, root, ways_from(&teller, match->impl, OPENING, 0)};
    tell_ways(&teller, 0, ways_from(&teller, match->spec, OPENING, 0), &stand);
    if (!teller.lines.count) add_line(&teller, 0, "she sees nothing, and her picks change nothing");
    if (teller.has_merged)
        PUSH(teller.keep, teller.lines,
             "After \"or the like\", the lines are for the values named. Other values lead to the "
             "same "
             "cases, perhaps by other picks.");
    arena_free(teller.arena);
    return arena_copy(teller.keep, &(Simulator){.recipe = teller.lines}, 1, sizeof(Simulator));
}
