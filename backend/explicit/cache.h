// Hypers that later obligations will need again, shared between threads.
#ifndef SPC_BACKEND_EXPLICIT_CACHE_H
#define SPC_BACKEND_EXPLICIT_CACHE_H

#include "backend/explicit/execute.h"

typedef struct Cache Cache;
typedef struct CacheEntry CacheEntry;

// One job's hold on the entries that it has used. Its arena must outlive the job's budget_run.
typedef struct CachePins {
    Cache *cache; // may be NULL
    Arena *arena;
    VECTOR(CacheEntry *) held;
} CachePins;

// Beyond `bytes`, the entries unused for longest are dropped. Make it outside any region.
Cache *cache_new(size_t bytes);
void cache_free(Cache *cache);
// How many programs have been run for it, and how many runs it has saved.
void cache_counts(Cache *cache, size_t *runs, size_t *hits);

// As `execute`, untraced. The result is valid until cache_unpin, or the end of the current region.
const Hyper *execute_shared(CachePins *pins, Halt *halt, const Frame *frame,
                            const Program *program);
void cache_unpin(CachePins *pins);

#endif
