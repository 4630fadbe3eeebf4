// The loop over seeds, and the claims that most properties start from.
#include "tests/support/rounds.h"

#include <stdlib.h>

Census run_rounds(size_t rounds, void (*property)(Generator *, Census *)) {
    const char *factor = getenv("SPC_ROUNDS");
    Census census = {.cases = {0}};
    for (uint64_t round = 0; round < rounds * (factor ? strtoul(factor, NULL, 10) : 1); round++) {
        Region *outer = region_enter(region_new());
        Generator generator = {.arena = arena_new(), .seed = hash_mix(rounds, round)};
        property(&generator, &census);
        region_free(region_enter(outer));
    }
    return census;
}

const char *random_claim(Generator *generator, const char *relation) {
    Arena *arena = generator->arena;
    if (!random_choice(generator, 8)) {
        const char *first = random_channel_on_h(generator);
        return string_format(arena, "%s %s %s", first, relation, random_channel_on_h(generator));
    }
    const bool was_deterministic = generator->deterministic;
    generator->deterministic = random_choice(generator, 2);
    const char *core = random_program(generator), *sides[2];
    for (size_t side = 0; side < 2; side++) {
        const char *leak = random_leak(generator);
        const char *forms[] = {core, string_format(arena, "<< %s >>", core),
                               string_format(arena, "{ %s; %s }", leak, core),
                               string_format(arena, "{ %s; %s }", core, leak),
                               string_format(arena, "{ %s; << %s >> }", leak, core)};
        sides[side] = random_choice(generator, 16)
                          ? forms[random_choice(generator, COUNT_OF(forms))]
                          : random_program(generator);
        generator->deterministic = was_deterministic;
    }
    const size_t first = random_choice(generator, 2);
    return string_format(arena, "%s\n  %s %s", sides[first], relation, sides[!first]);
}
