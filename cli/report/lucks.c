// Bounds that rest on tests passing by luck: the bound, and the line of each charge.
#include <string.h>

#include "cli/report/wording.h"

enum { LINES_LISTED = 4, LONGEST_CHANCE = 24 };

// A chance of some cases in a field reads best over the field's size.
const char *chance_string(Arena *arena, Rat chance) {
    const char *size = int_brief(arena, chance.den);
    if (!int_below(chance.num, INT32_MAX) || !strchr(size, '*') || strlen(size) > LONGEST_CHANCE)
        return readable(arena, chance);
    return string_format(arena, strchr(size, ' ') ? "%s/(%s)" : "%s/%s",
                         int_string(arena, chance.num), size);
}

static const char *place_of(Arena *arena, const Source *source, const Luck *luck) {
    const char *own = line_name(arena, source, luck->span);
    return luck->user_span.source == luck->span.source
               ? own
               : string_format(arena, "%s (%s)", line_name(arena, source, luck->user_span), own);
}

const char *lucks_phrase(Arena *arena, const Directive *directive, Lucks lucks) {
    StringSet places = {0};
    Rat *sums = rat_zeros(arena, lucks.count);
    size_t *counts = NEW_ARRAY(arena, size_t, lucks.count);
    bool is_averaged = false;
    for (size_t i = 0; i < lucks.count; i++) {
        const size_t at = string_set_keep(arena, &places,
                                          place_of(arena, directive->span.source, &lucks.items[i]));
        sums[at] = rat_add(arena, sums[at], lucks.items[i].chance);
        counts[at]++;
        is_averaged |= lucks.items[i].is_averaged;
    }
    Text text = {.arena = arena};
    for (size_t i = 0; i < places.slices.count && i < LINES_LISTED; i++) {
        const Slice place = places.slices.items[i];
        text_join(&text, ", ", chance_string(arena, sums[i]));
        text_printf(&text, " for %s at %.*s",
                    counts[i] > 1 ? string_format(arena, "%zu tests", counts[i]) : "the test",
                    (int)place.length, place.bytes);
    }
    if (places.slices.count > LINES_LISTED)
        text_printf(&text, ", and more at %zu other line%s", places.slices.count - LINES_LISTED,
                    plural(places.slices.count - LINES_LISTED));
    if (is_averaged)
        text_add(&text, ", with the prior's draws as coins, so some initial states may do worse");
    return text.length ? string_format(arena, "luck is charged %s", text_string(&text)) : "";
}

const char *bound_string(Arena *arena, Figure figure) {
    if (!figure.side) return figure_string(arena, figure);
    return string_format(arena, "at %s %s", figure.side > 0 ? "most" : "least",
                         chance_string(arena, figure.near));
}

// Of each measure, the observer with the weakest bound; of the charges, those of the last such.
const char *bounds_phrase(Arena *arena, const Result *result) {
    const Directive *directive = result->directive;
    const Judgement *charged = &result->judgements[0];
    Text text = {.arena = arena};
    for (size_t m = 0; directive->kind == DIRECTIVE_CHECK && m < directive->measures.count; m++) {
        const Figure *weakest = NULL;
        for (const Judgement *at = result->judgements;
             at < result->judgements + result->observer_count; at++) {
            const Figure *figure = m < at->measures.count ? &at->measures.items[m] : NULL;
            if (!figure || !figure->side ||
                (weakest && rat_compare(figure->near, weakest->near) * figure->side <= 0))
                continue;
            weakest = figure;
            charged = at;
        }
        if (weakest)
            text_join(&text, "; ",
                      string_format(arena, "%s is %s",
                                    measure_name(directive->measures.items[m]->kind),
                                    bound_string(arena, *weakest)));
    }
    if (text.length && charged->lucks.count)
        text_join(&text, "; ", lucks_phrase(arena, directive, charged->lucks));
    return text_string(&text);
}
