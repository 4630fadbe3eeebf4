// The one counted allocator, GMP's too.
//
// Every block belongs to the region that was current when it was allocated. Freeing a block early
// is optional: region_free releases what is left, which is how work that the budget stops half-way
// leaks nothing. One thread at a time may use a region. Allocation never returns NULL: it stops
// the work through the budget instead.
#ifndef SPC_BASE_MEMORY_H
#define SPC_BASE_MEMORY_H

#include <stddef.h>
#include <stdint.h>

typedef struct Region Region;

// Routes GMP and MPFR through this allocator. Call once, before any number is made.
void memory_init(void);
// Sets aside again, if it can, the memory that is kept for when the system has no more.
void memory_refill_reserve(void);

Region *region_new(void);
void region_free(Region *region);
Region *region_current(void);
// Makes `region` current for this thread and returns the one that was. NULL means no region.
Region *region_enter(Region *region);
// Hands a block over to another region.
void region_adopt(Region *region, void *memory);

void *memory_alloc(size_t count, size_t size);
void *memory_zeroed(size_t count, size_t size);
void *memory_resize(void *memory, size_t count, size_t size);
void memory_free(void *memory);

// Bytes that this thread has allocated, less those that it has freed.
int64_t memory_in_use(void);

#endif
