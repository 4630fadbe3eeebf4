// A hash table of tuples. Tags of listed tuples are odd, so they cannot meet a small integer's.
#include "backend/hyper/tags.h"

static bool is_tuple_at(const Tags *tags, size_t number, const Rat *tuple) {
    for (size_t i = 0; i < tags->length; i++)
        if (!rat_equal(tags->values.items[number * tags->length + i], tuple[i])) return false;
    return true;
}

uint64_t tag_of(Tags *tags, const Rat *tuple) {
    if (!tags->length) return 0;
    if (tags->length == 1 && rat_is_integer(*tuple) && int_is_small(tuple->num))
        return (uint64_t)tuple->num.word;
    uint64_t hash = 0;
    for (size_t i = 0; i < tags->length; i++) hash = hash_mix(hash, rat_hash(tuple[i]));
    IndexProbe probe = index_probe(&tags->index, hash);
    size_t number = 0;
    while (index_next(&probe, &number))
        if (is_tuple_at(tags, number, tuple)) return 2 * number + 1;
    number = tags->index.count;
    index_add(tags->arena, &tags->index, hash, number);
    for (size_t i = 0; i < tags->length; i++)
        PUSH(tags->arena, tags->values, rat_keep(tags->arena, tuple[i]));
    return 2 * number + 1;
}

const Rat *tag_tuple(Arena *arena, const Tags *tags, uint64_t tag) {
    Rat *tuple = rat_zeros(arena, tags->length);
    for (size_t i = 0; i < tags->length; i++)
        tuple[i] = tag % 2 ? rat_keep(arena, tags->values.items[tag / 2 * tags->length + i])
                           : rat_of_int((Int){(int64_t)tag});
    return tuple;
}
