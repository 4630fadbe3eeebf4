// An arena is a list of chunks that double in size; a large object gets a chunk of its own.
#include "base/arena.h"

#include <stdlib.h>
#include <string.h>

#include "base/budget.h"

// Most arenas stay tiny, so chunks start small and double up to the larger size.
enum { ALIGNMENT = 8, FIRST_CHUNK = 960, LARGEST_CHUNK = 1 << 20, HUGE_CHUNK = 8 << 20 };

typedef struct Chunk {
    struct Chunk *older;
} Chunk;

struct Arena {
    Region *owner;
    Chunk *chunks;
    char *next, *end;
    size_t bytes;
    char first[];
};

Arena *arena_new(void) {
    Arena *arena = memory_alloc(1, sizeof(Arena) + FIRST_CHUNK);
    arena->owner = region_current();
    arena->chunks = NULL;
    arena_reset(arena);
    return arena;
}

void arena_reset(Arena *arena) {
    while (arena->chunks) {
        Chunk *chunk = arena->chunks;
        arena->chunks = chunk->older;
        memory_free(chunk);
    }
    arena->next = arena->first;
    arena->end = arena->first + FIRST_CHUNK;
    arena->bytes = FIRST_CHUNK;
}

void arena_free(Arena *arena) {
    if (!arena) return;
    arena_reset(arena);
    memory_free(arena);
}

void arena_move(Arena *arena, Region *region) {
    arena->owner = region;
    region_adopt(region, arena);
    for (Chunk *chunk = arena->chunks; chunk; chunk = chunk->older) region_adopt(region, chunk);
}

Region *arena_region(const Arena *arena) {
    return arena->owner;
}

size_t arena_bytes(const Arena *arena) {
    return arena->bytes;
}

static char *add_chunk(Arena *arena, size_t bytes) {
    Chunk *chunk = memory_alloc(1, sizeof(Chunk) + bytes);
    region_adopt(arena->owner, chunk);
    chunk->older = arena->chunks;
    arena->chunks = chunk;
    arena->bytes += bytes;
    return (char *)(chunk + 1);
}

void *arena_alloc(Arena *arena, size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4)
        budget_stop(STOP_MEMORY);
    bytes = (bytes + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
    if (bytes > (size_t)(arena->end - arena->next)) {
        // A chunk that is large enough for huge pages is much cheaper to touch.
        const size_t chunk = arena->bytes < LARGEST_CHUNK            ? 2 * arena->bytes
                             : arena->bytes < (size_t)4 * HUGE_CHUNK ? LARGEST_CHUNK
                                                                     : HUGE_CHUNK;
        if (bytes > chunk / 4) return add_chunk(arena, bytes);
        arena->next = add_chunk(arena, chunk & ~(size_t)(ALIGNMENT - 1));
        arena->end = arena->next + (chunk & ~(size_t)(ALIGNMENT - 1));
    }
    arena->next += bytes;
    return arena->next - bytes;
}

void *arena_zeroed(Arena *arena, size_t count, size_t size) {
    return memset(arena_alloc(arena, count, size), 0, count * size);
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size) {
    void *copy = arena_alloc(arena, count, size);
    return count ? memcpy(copy, items, count * size) : copy;
}

void *arena_grow(Arena *arena, const void *items, size_t *capacity, size_t size) {
    const size_t larger = *capacity ? 2 * *capacity : 2;
    void *moved = arena_alloc(arena, larger, size);
    if (items) memcpy(moved, items, *capacity * size);
    *capacity = larger;
    return moved;
}

void sort_items(void *items, size_t count, size_t size, int (*order)(const void *, const void *)) {
    if (count > 1) qsort(items, count, size, order);
}

int order_sizes(const void *left, const void *right) {
    const size_t a = *(const size_t *)left, b = *(const size_t *)right;
    return (a > b) - (a < b);
}

size_t position_among(SizeVector numbers, size_t number) {
    size_t at = 0;
    while (at < numbers.count && numbers.items[at] != number) at++;
    return at;
}

void sort_distinct(SizeVector *numbers) {
    sort_items(numbers->items, numbers->count, sizeof(size_t), order_sizes);
    size_t kept = 0;
    for (size_t i = 0; i < numbers->count; i++)
        if (!kept || numbers->items[kept - 1] != numbers->items[i])
            numbers->items[kept++] = numbers->items[i];
    numbers->count = kept;
}
