// The pool keeps one copy of each value that does not fit a word.
#include "backend/noise/run/value.h"

static bool are_same(const Pooled *a, const Pooled *b) {
    return a->value.kind == b->value.kind && a->value.is_integer == b->value.is_integer &&
           a->value.is_lumped == b->value.is_lumped && rat_equal(a->value.a, b->value.a) &&
           rat_equal(a->value.b, b->value.b) && a->draw.law == b->draw.law &&
           a->draw.birth == b->draw.birth && a->draw.range.low == b->draw.range.low &&
           a->draw.range.high == b->draw.range.high;
}

static size_t pool_add(Pool *pool, Pooled item) {
    const uint64_t words[] = {rat_hash(item.value.a), rat_hash(item.value.b), item.draw.birth,
                              (uint64_t)item.draw.range.low, (uint64_t)item.draw.range.high};
    const uint64_t hash = hash_words(words, COUNT_OF(words));
    IndexProbe probe = index_probe(&pool->index, hash);
    for (size_t at; index_next(&probe, &at);)
        if (are_same(&pool->items.items[at], &item)) return at;
    item.value.a = rat_keep(pool->arena, item.value.a);
    item.value.b = rat_keep(pool->arena, item.value.b);
    index_add(pool->arena, &pool->index, hash, pool->items.count);
    PUSH(pool->arena, pool->items, item);
    return pool->items.count - 1;
}

Word word_for(Pool *pool, size_t slot, Value value, const Draw *draw) {
    assert(slot < MOST_SLOTS && (value.kind == VALUE_LINEAR) == (draw != NULL));
    const int64_t bound = (int64_t)1 << (PAYLOAD_BITS - 1), word = value.a.num.word;
    const bool is_small = value.kind == VALUE_EXACT && rat_is_integer(value.a) &&
                          int_is_small(value.a.num) && word >= -bound && word < bound;
    const uint64_t payload =
        is_small ? word_payload((uint64_t)word)
                 : 2 * pool_add(pool, (Pooled){value, draw ? *draw : (Draw){0}}) + 1;
    return slot << PAYLOAD_BITS | payload;
}
