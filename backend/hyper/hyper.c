// Brings weighted states into the one form that a fraction has, and merges fractions by hashing.
#include "backend/hyper/hyper.h"

#include "base/budget.h"
#include <string.h>

Hyper *hyper_new(size_t words) {
    Arena *arena = arena_new();
    Hyper *hyper = NEW(arena, Hyper);
    hyper->arena = arena;
    hyper->words = words;
    return hyper;
}

void hyper_free(Hyper *hyper) {
    if (hyper) arena_free(hyper->arena);
}

static bool are_similar(const Hyper *hyper, const Fraction *a, const Fraction *b) {
    if (a->hash != b->hash || a->count != b->count) return false;
    for (size_t i = 0; i < a->count; i++)
        if (compare_keys(entry_key(hyper, a, i), entry_key(hyper, b, i), hyper->words) ||
            !int_equal(entry_weight(hyper, a, i), entry_weight(hyper, b, i)))
            return false;
    return true;
}

bool hyper_find(const Hyper *hyper, const Fraction *fraction, size_t *position) {
    IndexProbe probe = index_probe(&hyper->index, fraction->hash);
    while (index_next(&probe, position))
        if (are_similar(hyper, &hyper->fractions.items[*position], fraction)) return true;
    return false;
}

static void merge(Arena *arena, Fraction *into, const Fraction *fraction) {
    const Rat before = into->scale;
    into->scale = rat_add(arena, before, rat_keep(arena, fraction->scale));
    if (into->history.last)
        into->history.share =
            rat_mul(arena, into->history.share, rat_div(arena, before, into->scale));
}

void hyper_add(Hyper *hyper, const Fraction *fraction) {
    Arena *arena = hyper->arena;
    size_t position = 0;
    budget_tick(fraction->count + 8);
    if (hyper_find(hyper, fraction, &position)) {
        merge(arena, &hyper->fractions.items[position], fraction);
        return;
    }
    const size_t size = hyper->words + 1;
    uint64_t *entries =
        arena_copy(arena, fraction->entries, fraction->count, size * sizeof(uint64_t));
    for (uint64_t *weight = entries + size - 1; weight < entries + fraction->count * size;
         weight += size)
        *weight = weight_word(int_keep(arena, word_weight(*weight)));
    const History history = {fraction->history.last, rat_keep(arena, fraction->history.share)};
    index_add(arena, &hyper->index, fraction->hash, hyper->fractions.count);
    PUSH(arena, hyper->fractions,
         (Fraction){rat_keep(arena, fraction->scale), fraction->count, entries, fraction->hash,
                    history});
    hyper->entry_count += fraction->count;
}

void hyper_add_all(Hyper *hyper, const Hyper *other) {
    for (size_t i = 0; i < other->fractions.count; i++)
        hyper_add(hyper, &other->fractions.items[i]);
}

bool hyper_equal(const Hyper *a, const Hyper *b) {
    if (a->fractions.count != b->fractions.count) return false;
    for (size_t i = 0, at = 0; i < a->fractions.count; i++)
        if (!hyper_find(b, &a->fractions.items[i], &at) ||
            !rat_equal(a->fractions.items[i].scale, b->fractions.items[at].scale))
            return false;
    return true;
}

// Turns one tag's records into entries in place, adding up equal keys. Returns how many.
static size_t compact(Arena *scratch, Records *records, size_t *next) {
    const size_t words = records->words;
    const uint64_t *record = record_at(records, *next), *end = record_at(records, records->count);
    const uint64_t tag = *record;
    uint64_t *first = record_at(records, *next), *entry = NULL;
    for (; record < end && *record == tag; record += words + 2, ++*next) {
        if (entry && !compare_keys(entry, record + 1, words)) {
            entry[words] = weight_word(
                int_add(scratch, word_weight(entry[words]), word_weight(record[words + 1])));
            continue;
        }
        entry = entry ? entry + words + 1 : first;
        for (size_t i = 0; i <= words; i++) entry[i] = record[i + 1];
    }
    return (size_t)(entry - first) / (words + 1) + 1;
}

Fraction fraction_from_records(Arena *scratch, Records *records, size_t *next, Rat scale) {
    const size_t words = records->words;
    uint64_t *entries = record_at(records, *next);
    const size_t count = compact(scratch, records, next);
    uint64_t *end = entries + count * (words + 1);
    Int common = word_weight(entries[words]);
    for (const uint64_t *entry = entries; entry < end && !int_is_one(common); entry += words + 1)
        if (entry[words] != weight_word(common))
            common = int_gcd(scratch, common, word_weight(entry[words]));
    // A sum of independent terms, so that the processor can overlap them.
    uint64_t hash = 0;
    for (uint64_t *entry = entries; entry < end; entry += words + 1) {
        if (!int_is_one(common))
            entry[words] = weight_word(entry[words] == weight_word(common)
                                           ? INT_ONE
                                           : int_div(scratch, word_weight(entry[words]), common));
        uint64_t term = int_hash(word_weight(entry[words])) * 0x9e3779b97f4a7c15U;
        for (size_t i = 0; i < words; i++) term = hash_mix(term, entry[i] ^ entry[i] >> 32);
        hash += term;
    }
    return (Fraction){rat_times(scratch, scale, common), count, entries, hash, NO_HISTORY};
}

void hyper_add_records(Hyper *hyper, Arena *scratch, Records *records, Rat scale, History history) {
    records_sort(records);
    for (size_t next = 0; next < records->count;) {
        Fraction fraction = fraction_from_records(scratch, records, &next, scale);
        fraction.history = history;
        hyper_add(hyper, &fraction);
    }
    records->count = 0;
}

Int fraction_total(Arena *arena, const Hyper *hyper, const Fraction *fraction) {
    Int total = INT_ZERO;
    for (size_t i = 0; i < fraction->count; i++)
        total = int_add(arena, total, entry_weight(hyper, fraction, i));
    return total;
}

Rat fraction_mass(Arena *arena, const Hyper *hyper, const Fraction *fraction) {
    return rat_times(arena, fraction->scale, fraction_total(arena, hyper, fraction));
}

Rat fraction_mass_at(Arena *arena, const Hyper *hyper, const Fraction *fraction,
                     const uint64_t *mask, const uint64_t *key) {
    Int total = INT_ZERO;
    budget_tick(fraction->count);
    for (size_t i = 0; i < fraction->count; i++) {
        uint64_t differences = 0;
        for (size_t w = 0; w < hyper->words; w++)
            differences |= (entry_key(hyper, fraction, i)[w] ^ key[w]) & mask[w];
        if (!differences) total = int_add(arena, total, entry_weight(hyper, fraction, i));
    }
    return rat_times(arena, fraction->scale, total);
}

static void add_entries(Arena *scratch, Records *records, const Hyper *hyper,
                        const Fraction *fraction, const uint64_t *mask, Int factor) {
    uint64_t *record = records_extend(records, fraction->count);
    for (size_t i = 0; i < fraction->count; i++, record += record_size(records)) {
        const uint64_t *key = entry_key(hyper, fraction, i);
        record[0] = 0;
        for (size_t w = 0; w < records->words; w++)
            record[w + 1] = mask ? key[w] & mask[w] : key[w];
        record[records->words + 1] =
            weight_word(int_mul(scratch, entry_weight(hyper, fraction, i), factor));
    }
}

void hyper_add_sum(Hyper *into, const Hyper *hyper, History history) {
    Arena *scratch = arena_new();
    Records records = {.words = hyper->words};
    records_reserve(&records, hyper->entry_count);
    Int denominator = INT_ONE;
    for (size_t i = 0; i < hyper->fractions.count; i++)
        denominator = int_lcm(scratch, denominator, hyper->fractions.items[i].scale.den);
    for (size_t i = 0; i < hyper->fractions.count; i++) {
        const Fraction *fraction = &hyper->fractions.items[i];
        add_entries(scratch, &records, hyper, fraction, NULL,
                    rat_scaled(scratch, fraction->scale, denominator));
    }
    hyper_add_records(into, scratch, &records, (Rat){INT_ONE, denominator}, history);
    records_free(&records);
    arena_free(scratch);
}

Hyper *hyper_project(const Hyper *hyper, const uint64_t *mask, size_t words) {
    Hyper *projected = hyper_new(words);
    Arena *scratch = arena_new();
    Records records = {.words = words};
    for (size_t i = 0; i < hyper->fractions.count; i++) {
        const Fraction *fraction = &hyper->fractions.items[i];
        add_entries(scratch, &records, hyper, fraction, mask, INT_ONE);
        hyper_add_records(projected, scratch, &records, fraction->scale, fraction->history);
        arena_reset(scratch);
    }
    records_free(&records);
    arena_free(scratch);
    return projected;
}

void hyper_add_split(Hyper *into, const Fraction *fraction, const uint64_t *mask) {
    Arena *scratch = arena_new();
    const size_t words = into->words;
    StringSet parts = {0};
    Records records = {.words = words};
    for (size_t i = 0; i < fraction->count; i++) {
        const uint64_t *key = entry_key(into, fraction, i);
        uint64_t *record = records_extend(&records, 1), *part = NEW_ARRAY(scratch, uint64_t, words);
        for (size_t w = 0; w < words; w++) part[w] = key[w] & mask[w];
        record[0] = string_set_add(scratch, &parts, (const char *)part, words * sizeof *part);
        memcpy(record + 1, key, (words + 1) * sizeof *key);
    }
    hyper_add_records(into, scratch, &records, fraction->scale, fraction->history);
    records_free(&records);
    arena_free(scratch);
}

void hyper_add_point(Hyper *into, const uint64_t *key, Rat probability) {
    uint64_t few[8], *record = into->words + 2 <= COUNT_OF(few)
                                   ? few
                                   : NEW_ARRAY(into->arena, uint64_t, into->words + 2);
    record[0] = 0;
    memcpy(record + 1, key, into->words * sizeof *key);
    record[into->words + 1] = weight_word(INT_ONE);
    size_t next = 0;
    const Fraction point = fraction_from_records(
        into->arena, &(Records){into->words, 1, 1, record, NULL}, &next, probability);
    hyper_add(into, &point);
}

Rat hyper_mass(Arena *arena, const Hyper *hyper) {
    Rat total = RAT_ZERO;
    for (size_t i = 0; i < hyper->fractions.count; i++)
        total = rat_add(arena, total, fraction_mass(arena, hyper, &hyper->fractions.items[i]));
    return total;
}
