// A reusable buffer of weighted states on their way into fractions.
//
// A record is a tag, which stands for what was observed; then a key; then an Int weight.
#ifndef SPC_BACKEND_HYPER_RECORDS_H
#define SPC_BACKEND_HYPER_RECORDS_H

#include "base/int.h"

// Start one as `Records records = {.words = words}`, and end it with records_free.
typedef struct {
    size_t words; // in a key
    size_t count, capacity;
    uint64_t *data, *spare;
} Records;

static inline size_t record_size(const Records *records) {
    return records->words + 2;
}

static inline uint64_t *record_at(const Records *records, size_t position) {
    return records->data + position * record_size(records);
}

static inline Int word_weight(uint64_t word) {
    return (Int){(int64_t)word};
}

static inline uint64_t weight_word(Int weight) {
    return (uint64_t)weight.word;
}

static inline int compare_keys(const uint64_t *a, const uint64_t *b, size_t words) {
    for (size_t i = 0; i < words; i++)
        if (a[i] != b[i]) return a[i] < b[i] ? -1 : 1;
    return 0;
}

void records_reserve(Records *records, size_t more);

// Returns room for `count` more records.
static inline uint64_t *records_extend(Records *records, size_t count) {
    if (records->count + count > records->capacity) records_reserve(records, count);
    records->count += count;
    return record_at(records, records->count - count);
}

// By tag, then by key.
void records_sort(Records *records);
void records_free(Records *records);

#endif
