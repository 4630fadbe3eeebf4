// Bump allocation, and vectors that grow inside it.
//
// An arena's memory belongs to the region that was current at arena_new, whichever is current
// later. Objects are aligned to 8 bytes and are freed all at once.
#ifndef SPC_BASE_ARENA_H
#define SPC_BASE_ARENA_H

#include <stdbool.h>
#include <stddef.h>

#include "base/invariant.h"
#include "base/memory.h"

typedef struct Arena Arena;

Arena *arena_new(void);
void arena_free(Arena *arena);
// Frees every object, keeping one small chunk for reuse.
void arena_reset(Arena *arena);
// Hands the arena and its objects over to another region.
void arena_move(Arena *arena, Region *region);
Region *arena_region(const Arena *arena);
size_t arena_bytes(const Arena *arena);

void *arena_alloc(Arena *arena, size_t count, size_t size);
void *arena_zeroed(Arena *arena, size_t count, size_t size);
void *arena_copy(Arena *arena, const void *items, size_t count, size_t size);
// Returns `items` moved to a larger block, and updates `capacity`.
void *arena_grow(Arena *arena, const void *items, size_t *capacity, size_t size);

#define NEW(arena, Type) ((Type *)arena_zeroed(arena, 1, sizeof(Type)))
#define NEW_ARRAY(arena, Type, count) ((Type *)arena_zeroed(arena, count, sizeof(Type)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

// A zeroed vector is empty.
#define VECTOR(Type)                                                                               \
    struct {                                                                                       \
        Type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

// Appends an item, which is evaluated first and so may itself use the vector.
#define PUSH(arena, vector, ...)                                                                   \
    do {                                                                                           \
        __typeof__(*(vector).items) pushed = (__VA_ARGS__);                                        \
        if ((vector).count == (vector).capacity)                                                   \
            (vector).items = arena_grow(arena, (vector).items, &(vector).capacity, sizeof pushed); \
        (vector).items[(vector).count++] = pushed;                                                 \
    } while (false)

typedef VECTOR(size_t) SizeVector;
typedef VECTOR(const char *) StringVector;

// qsort that also takes an empty vector.
void sort_items(void *items, size_t count, size_t size, int (*order)(const void *, const void *));
// The qsort order of size_t items.
int order_sizes(const void *left, const void *right);
// The count, if the number is not among them.
size_t position_among(SizeVector numbers, size_t number);
// Sorts, and drops repeats.
void sort_distinct(SizeVector *numbers);

#endif
