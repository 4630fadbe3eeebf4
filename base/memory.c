// Each block has a header that links it into its region's ring, and counts towards its thread.
#include "base/memory.h"

#include <gmp.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/budget.h"

typedef struct Header {
    alignas(max_align_t) struct Header *previous;
    struct Header *next;
    size_t size;
} Header;

struct Region {
    Header ring;
};

static _Thread_local Region *current;
static _Thread_local int64_t in_use;

// GMP cannot be jumped out of, and a report must be finished. If the system refuses memory to
// either, this is given back.
enum { RESERVE_BYTES = 32 << 20 };
static _Atomic(void *) reserve;

void memory_refill_reserve(void) {
    if (!reserve) free(atomic_exchange(&reserve, malloc(RESERVE_BYTES)));
}

// As realloc, but it stops the work where that would fail.
static Header *obtain(Header *old, size_t bytes) {
    Header *block = old ? realloc(old, bytes) : malloc(bytes);
    if (block) return block;
    budget_overdraw(STOP_REFUSED);
    free(atomic_exchange(&reserve, NULL));
    block = realloc(old, bytes);
    if (!block) budget_stop(STOP_REFUSED);
    return block;
}

static void link_block(Header *block, Region *region) {
    block->previous = region ? &region->ring : block;
    block->next = region ? region->ring.next : block;
    block->previous->next = block;
    block->next->previous = block;
}

static void unlink_block(const Header *block) {
    block->previous->next = block->next;
    block->next->previous = block->previous;
}

static size_t checked_size(size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > (size_t)INT64_MAX / 4)
        budget_stop(STOP_MEMORY);
    return bytes + sizeof(Header);
}

// Large blocks are filled once and soon freed, and a fault for every small page of them can cost
// as much as the work itself. This is only advice: the system may refuse it.
static void prefer_huge_pages(Header *block) {
#ifdef MADV_HUGEPAGE
    enum { HUGE_PAGE = 2 << 20 };
    if (block->size < (size_t)2 * HUGE_PAGE) return;
    const size_t offset = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
    madvise((char *)block - offset, block->size + offset, MADV_HUGEPAGE);
#else
    (void)block;
#endif
}

void *memory_alloc(size_t count, size_t size) {
    const size_t bytes = checked_size(count, size);
    budget_reserve(bytes);
    Header *block = obtain(NULL, bytes);
    block->size = bytes;
    in_use += (int64_t)bytes;
    link_block(block, current);
    prefer_huge_pages(block);
    return block + 1;
}

void *memory_zeroed(size_t count, size_t size) {
    return memset(memory_alloc(count, size), 0, count * size);
}

void *memory_resize(void *memory, size_t count, size_t size) {
    if (!memory) return memory_alloc(count, size);
    Header *old = (Header *)memory - 1;
    const size_t bytes = checked_size(count, size);
    if (bytes > old->size) budget_reserve(bytes - old->size);
    const bool alone = old->next == old;
    Header *block = obtain(old, bytes);
    in_use += (int64_t)bytes - (int64_t)block->size;
    block->size = bytes;
    if (alone) block->previous = block->next = block;
    block->previous->next = block;
    block->next->previous = block;
    prefer_huge_pages(block);
    return block + 1;
}

void memory_free(void *memory) {
    if (!memory) return;
    Header *block = (Header *)memory - 1;
    unlink_block(block);
    in_use -= (int64_t)block->size;
    free(block);
}

int64_t memory_in_use(void) {
    return in_use;
}

Region *region_new(void) {
    Region *region = malloc(sizeof *region);
    if (!region) budget_stop(STOP_REFUSED);
    link_block(&region->ring, NULL);
    return region;
}

void region_free(Region *region) {
    if (!region) return;
    for (Header *block = region->ring.next, *next = NULL; block != &region->ring; block = next) {
        next = block->next;
        in_use -= (int64_t)block->size;
        free(block);
    }
    free(region);
}

Region *region_current(void) {
    return current;
}

Region *region_enter(Region *region) {
    Region *previous = current;
    current = region;
    return previous;
}

void region_adopt(Region *region, void *memory) {
    Header *block = (Header *)memory - 1;
    unlink_block(block);
    link_block(block, region);
}

static void *gmp_allocate(size_t size) {
    budget_hold();
    void *memory = memory_alloc(1, size);
    budget_release();
    return memory;
}

static void *gmp_reallocate(void *memory, size_t old_size, size_t size) {
    (void)old_size;
    budget_hold();
    memory = memory_resize(memory, 1, size);
    budget_release();
    return memory;
}

static void gmp_release(void *memory, size_t size) {
    (void)size;
    memory_free(memory);
}

void memory_init(void) {
    mp_set_memory_functions(gmp_allocate, gmp_reallocate, gmp_release);
    memory_refill_reserve();
}
