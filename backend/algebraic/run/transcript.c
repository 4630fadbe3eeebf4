// What is done to a transcript after its run: its values are brought up to date, or restricted.
#include "backend/algebraic/run/transcript.h"

static Poly rewritten(const Rules *rules, Poly value) {
    value = poly_keep(rules->algebra, value_rewrite(rules, value));
    algebra_tidy(rules->algebra);
    return value;
}

void transcript_rewrite_finals(const Rules *rules, Transcript *transcript) {
    for (size_t i = 0; i < transcript->finals.count; i++)
        transcript->finals.items[i] = rewritten(rules, transcript->finals.items[i]);
}

void transcript_settle(const Rules *rules, Transcript *transcript) {
    assert(!transcript->is_settled);
    transcript->is_settled = true;
    const Frame *frame = transcript->plan.frame;
    for (size_t i = 0; i < transcript->seen.count; i++)
        PUSH(rules->algebra->arena, transcript->view,
             rewritten(rules, transcript->seen.items[i].value));
    transcript_rewrite_finals(rules, transcript);
    for (size_t i = 0; i < frame->kept.count; i++)
        if (frame->kept.items[i].assigned &&
            observer_sees(frame->observer, frame->kept.items[i].cell))
            PUSH(rules->algebra->arena, transcript->view, transcript->finals.items[i]);
}

// A value that stays as it is needs no more room.
static Poly changed(const Rules *rules, Restriction *restriction, Poly value) {
    const Poly result = restriction ? restricted(restriction, value) : value_rewrite(rules, value);
    if (!poly_equal(result, value)) value = poly_keep(rules->algebra, poly_unname(rules, result));
    algebra_tidy(rules->algebra);
    return value;
}

void transcript_restrict(const Rules *rules, Transcript *transcript, Restriction *restriction) {
    assert(!transcript->is_settled);
    for (size_t i = 0; i < transcript->seen.count; i++)
        transcript->seen.items[i].value =
            changed(rules, restriction, transcript->seen.items[i].value);
    for (size_t i = 0; i < transcript->finals.count; i++)
        transcript->finals.items[i] = changed(rules, restriction, transcript->finals.items[i]);
    for (size_t i = 0; i < transcript->equations.count; i++) {
        Equation *equation = &transcript->equations.items[i];
        equation->passes = changed(rules, restriction, equation->passes);
        equation->path = changed(rules, restriction, equation->path);
    }
}

#define COPY_VECTOR(arena, vector)                                                                 \
    ((vector).items = arena_copy(arena, (vector).items, (vector).count, sizeof *(vector).items),   \
     (vector).capacity = (vector).count)

Transcript *transcript_copy(const Rules *rules, const Transcript *transcript) {
    Arena *arena = rules->algebra->arena;
    Transcript *copy = arena_copy(arena, transcript, 1, sizeof *copy);
    copy->is_settled = false;
    copy->view = (PolyVector){0};
    COPY_VECTOR(arena, copy->seen);
    COPY_VECTOR(arena, copy->finals);
    COPY_VECTOR(arena, copy->equations);
    COPY_VECTOR(arena, copy->charges);
    transcript_restrict(rules, copy, NULL);
    return copy;
}
