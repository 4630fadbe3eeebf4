// A hash table of runs under one lock. An entry that a job has pinned is never dropped.
#include "backend/explicit/cache.h"

#include <pthread.h>
#include <string.h>

#include "base/budget.h"

enum { BUCKETS = 1 << 12, MOST_ENTRIES = 1 << 14 };

struct CacheEntry {
    CacheEntry *next;          // in its bucket
    CacheEntry *older, *newer; // by last use
    Region *region;
    const Hyper *hyper;
    SizeVector key;
    uint64_t hash, work;
    size_t holders;
};

struct Cache {
    pthread_mutex_t lock;
    size_t limit, bytes, entries, runs, hits;
    CacheEntry ages; // the ring's sentinel
    CacheEntry *buckets[BUCKETS];
};

Cache *cache_new(size_t bytes) {
    Cache *cache = memory_zeroed(1, sizeof *cache);
    pthread_mutex_init(&cache->lock, NULL);
    cache->limit = bytes;
    cache->ages.older = cache->ages.newer = &cache->ages;
    return cache;
}

static void unlink_age(const CacheEntry *entry) {
    entry->older->newer = entry->newer;
    entry->newer->older = entry->older;
}

static void make_newest(Cache *cache, CacheEntry *entry) {
    entry->older = cache->ages.older;
    entry->newer = &cache->ages;
    entry->older->newer = cache->ages.older = entry;
}

static void drop(Cache *cache, CacheEntry *entry) {
    CacheEntry **link = &cache->buckets[entry->hash % BUCKETS];
    while (*link != entry) link = &(*link)->next;
    *link = entry->next;
    unlink_age(entry);
    cache->bytes -= arena_bytes(entry->hyper->arena);
    cache->entries--;
    region_free(entry->region);
}

static void trim(Cache *cache, size_t limit) {
    for (CacheEntry *entry = cache->ages.newer, *next = NULL;
         entry != &cache->ages && (cache->bytes > limit || cache->entries > MOST_ENTRIES);
         entry = next) {
        next = entry->newer;
        if (!entry->holders) drop(cache, entry);
    }
}

void cache_free(Cache *cache) {
    trim(cache, 0);
    pthread_mutex_destroy(&cache->lock);
    memory_free(cache);
}

void cache_counts(Cache *cache, size_t *runs, size_t *hits) {
    pthread_mutex_lock(&cache->lock);
    *runs = cache->runs;
    *hits = cache->hits;
    pthread_mutex_unlock(&cache->lock);
}

// Everything that the hyper depends on.
static SizeVector key_for(Arena *arena, const Module *module, const Frame *frame,
                          const Program *program) {
    const size_t head[] = {(uintptr_t)module, program->meaning, frame->prior_meaning,
                           frame->is_blind, frame->observer->count};
    SizeVector key = {0};
    for (size_t i = 0; i < COUNT_OF(head); i++) PUSH(arena, key, head[i]);
    for (size_t i = 0; i < frame->observer->count; i++)
        PUSH(arena, key, frame->observer->agents[i]);
    for (size_t i = 0; i < frame->kept.count; i++)
        PUSH(arena, key, 2 * frame->kept.items[i].cell->id + (frame->kept.items[i].copy != NULL));
    return key;
}

// Nothing may allocate under the lock, as that could jump out; the caller has made room in `held`.
static CacheEntry *hold_existing(CachePins *pins, SizeVector key, uint64_t hash) {
    Cache *cache = pins->cache;
    pthread_mutex_lock(&cache->lock);
    CacheEntry *entry = cache->buckets[hash % BUCKETS];
    while (entry && (entry->key.count != key.count ||
                     memcmp(entry->key.items, key.items, key.count * sizeof(size_t)) != 0))
        entry = entry->next;
    if (entry) {
        entry->holders++;
        pins->held.items[pins->held.count++] = entry;
        unlink_age(entry);
        make_newest(cache, entry);
    }
    ++*(entry ? &cache->hits : &cache->runs);
    pthread_mutex_unlock(&cache->lock);
    return entry;
}

static void hold_new(CachePins *pins, Hyper *hyper, SizeVector key, uint64_t hash, uint64_t work) {
    Cache *cache = pins->cache;
    CacheEntry *entry = NEW(hyper->arena, CacheEntry);
    key.items = arena_copy(hyper->arena, key.items, key.count, sizeof(size_t));
    *entry = (CacheEntry){.region = region_new(),
                          .hyper = hyper,
                          .key = key,
                          .hash = hash,
                          .work = work,
                          .holders = 1};
    arena_move(hyper->arena, entry->region);
    pins->held.items[pins->held.count++] = entry;
    pthread_mutex_lock(&cache->lock);
    entry->next = cache->buckets[hash % BUCKETS];
    cache->buckets[hash % BUCKETS] = entry;
    make_newest(cache, entry);
    cache->bytes += arena_bytes(hyper->arena);
    cache->entries++;
    pthread_mutex_unlock(&cache->lock);
}

static void make_room(CachePins *pins) {
    PUSH(pins->arena, pins->held, NULL);
    pins->held.count--;
}

const Hyper *execute_shared(CachePins *pins, Halt *halt, const Frame *frame,
                            const Program *program) {
    if (!pins->cache || !program->is_repeated || frame->is_made_up)
        return execute(halt, frame, program, NULL);
    const SizeVector key = key_for(arena_new(), halt->module, frame, program);
    const uint64_t hash = hash_words(key.items, key.count);
    make_room(pins);
    const CacheEntry *entry = hold_existing(pins, key, hash);
    if (entry) {
        // Charging the work again keeps every choice of engine the same whoever ran it first.
        budget_tick(entry->work);
        return entry->hyper;
    }
    const uint64_t before = budget_work_done();
    Hyper *hyper = execute(halt, frame, program, NULL);
    make_room(pins); // a pause may have taken it
    hold_new(pins, hyper, key, hash, budget_work_done() - before);
    return hyper;
}

void cache_unpin(CachePins *pins) {
    if (!pins->held.count) return;
    pthread_mutex_lock(&pins->cache->lock);
    while (pins->held.count) pins->held.items[--pins->held.count]->holders--;
    trim(pins->cache, pins->cache->limit);
    pthread_mutex_unlock(&pins->cache->lock);
}
