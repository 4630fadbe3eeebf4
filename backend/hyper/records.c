// Sorts records by insertion if they are few or nearly in order, and otherwise by radix on the bits
// that vary.
#include "backend/hyper/records.h"

#include <string.h>

#include "base/budget.h"

enum { MOST_FOR_INSERTION = 24, SMALL_DIGIT = 6, LARGE_DIGIT = 11, FEWEST_FOR_LARGE_DIGIT = 1024 };
enum { MOST_MOVES_EACH = 4, SPARE_MOVES = 64 };

void records_reserve(Records *records, size_t more) {
    if (records->count + more <= records->capacity) return;
    size_t capacity = records->capacity + records->capacity / 2 + 16;
    if (capacity < records->count + more) capacity = records->count + more;
    memory_free(records->spare);
    records->spare = NULL;
    records->data = memory_resize(records->data, capacity, record_size(records) * sizeof(uint64_t));
    records->capacity = capacity;
}

void records_free(Records *records) {
    memory_free(records->data);
    memory_free(records->spare);
    *records = (Records){.words = records->words};
}

static inline void copy_record(uint64_t *to, const uint64_t *from, size_t size) {
    to[0] = from[0];
    to[1] = from[1];
    to[2] = from[2];
    for (size_t i = 3; i < size; i++) to[i] = from[i];
}

static bool is_sorted(const Records *records) {
    const size_t size = record_size(records);
    const uint64_t *record = records->data;
    for (size_t i = 1; i < records->count; i++, record += size)
        if (compare_keys(record, record + size, size - 1) > 0) return false;
    return true;
}

// By the words from `first` on. Gives up once the records have moved more than `each` places each.
static inline bool insertion_sort(Records *records, size_t size, size_t first, size_t each) {
    const size_t length = size - 1 - first;
    uint64_t *held = records->spare, *data = records->data;
    for (size_t i = 1, count = records->count, moves = 0; i < count; i++) {
        uint64_t *hole = data + i * size;
        if (compare_keys(hole - size + first, hole + first, length) <= 0) continue;
        copy_record(held, hole, size);
        do {
            copy_record(hole, hole - size, size);
            hole -= size;
            moves++;
        } while (hole > data && compare_keys(hole - size + first, held + first, length) > 0);
        copy_record(hole, held, size);
        if (moves > each * i + SPARE_MOVES) return false;
    }
    return true;
}

// A step mostly changes low bits, which leaves each key near its place. Most keys fit one word, and
// a constant lets the compiler drop the loops.
static bool sort_nearby_keys(Records *records) {
    return records->words == 1 ? insertion_sort(records, 3, 1, MOST_MOVES_EACH)
                               : insertion_sort(records, record_size(records), 1, MOST_MOVES_EACH);
}

static void sort_by_digit(Records *records, size_t word, int shift, int bits) {
    const size_t size = record_size(records), mask = ((size_t)1 << bits) - 1;
    const uint64_t *end = record_at(records, records->count);
    size_t starts[(1 << LARGE_DIGIT) + 1];
    memset(starts, 0, (mask + 2) * sizeof *starts);
    for (const uint64_t *record = records->data; record < end; record += size)
        starts[(record[word] >> shift & mask) + 1]++;
    for (size_t digit = 0; digit < mask; digit++) starts[digit + 1] += starts[digit];
    uint64_t *sorted = records->spare;
    for (const uint64_t *record = records->data; record < end; record += size)
        copy_record(sorted + starts[record[word] >> shift & mask]++ * size, record, size);
    records->spare = records->data;
    records->data = sorted;
    budget_tick(records->count);
}

// A stable radix sort on just those bits of one word that differ between records.
static void sort_by_word(Records *records, size_t word) {
    const int bits = records->count < FEWEST_FOR_LARGE_DIGIT ? SMALL_DIGIT : LARGE_DIGIT;
    uint64_t varying = 0;
    for (size_t i = 1; i < records->count; i++)
        varying |= record_at(records, i)[word] ^ records->data[word];
    while (varying) {
        const int shift = __builtin_ctzll(varying);
        sort_by_digit(records, word, shift, bits);
        varying &= ~((((uint64_t)1 << bits) - 1) << shift);
    }
}

void records_sort(Records *records) {
    if (is_sorted(records)) return;
    if (!records->spare)
        records->spare = memory_alloc(records->capacity, record_size(records) * sizeof(uint64_t));
    if (records->count <= MOST_FOR_INSERTION) {
        insertion_sort(records, record_size(records), 0, MOST_FOR_INSERTION);
        return;
    }
    for (size_t word = sort_nearby_keys(records) ? 1 : records->words + 1; word-- > 0;)
        sort_by_word(records, word);
}
