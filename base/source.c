// Guesses a file's encoding from its first bytes, decodes it, and indexes its lines and columns.
// For the formatter it also goes the other way, from new spacing to the bytes of the file.
#include "base/source.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/budget.h"
#include "base/text.h"
#include <sys/stat.h>

enum { REPLACEMENT = 0xfffd, BYTE_ORDER_MARK = 0xfeff, DOS_END_OF_FILE = 0x1a, STRIDE = 256 };

typedef struct {
    const unsigned char *next, *end;
    size_t unit; // bytes in a code unit
    bool big_endian;
} Decoder;

// A file starts with a byte-order mark or with ASCII, so its first bytes give the encoding away.
static Decoder detect_encoding(const unsigned char *bytes, size_t length) {
    Decoder decoder = {bytes, bytes + length, 1, false};
    if (length >= 4 && length % 4 == 0 && !(bytes[0] | bytes[1]) != !(bytes[2] | bytes[3])) {
        decoder.unit = 4;
        decoder.big_endian = !(bytes[0] | bytes[1]);
    } else if (length >= 2) {
        const unsigned first = (unsigned)bytes[0] << 8 | bytes[1];
        const bool unmarked = length % 2 == 0 && !bytes[0] != !bytes[1];
        if (first == 0xfffe || first == 0xfeff || unmarked) decoder.unit = 2;
        decoder.big_endian = first == 0xfeff || !bytes[0];
    }
    return decoder;
}

static uint32_t next_unit(Decoder *decoder) {
    if ((size_t)(decoder->end - decoder->next) < decoder->unit) {
        decoder->next = decoder->end;
        return REPLACEMENT;
    }
    uint32_t unit = 0;
    for (size_t i = 0; i < decoder->unit; i++)
        unit = unit << 8 | decoder->next[decoder->big_endian ? i : decoder->unit - 1 - i];
    decoder->next += decoder->unit;
    return unit;
}

static uint32_t from_windows_1252(uint32_t byte) {
    switch (byte) {
    case 0x80: return 0x20ac;
    case 0x85: return 0x2026;
    case 0x91: return 0x2018;
    case 0x92: return 0x2019;
    case 0x93: return 0x201c;
    case 0x94: return 0x201d;
    case 0x96: return 0x2013;
    case 0x97: return 0x2014;
    default: return byte < 0xa0 ? REPLACEMENT : byte;
    }
}

static uint32_t next_character(Decoder *decoder) {
    if (decoder->unit == 1) {
        uint32_t character = 0;
        const size_t size = utf8_decode((const char *)decoder->next,
                                        (size_t)(decoder->end - decoder->next), &character);
        decoder->next += size ? size : 1;
        return size ? character : from_windows_1252(character);
    }
    const uint32_t unit = next_unit(decoder);
    if ((unit & ~0x7ffU) != 0xd800) return unit <= 0x10ffff ? unit : REPLACEMENT;
    Decoder ahead = *decoder;
    const uint32_t low = next_unit(&ahead);
    if (unit >= 0xdc00 || (low & ~0x3ffU) != 0xdc00) return REPLACEMENT;
    *decoder = ahead;
    return 0x10000 + ((unit & 0x3ff) << 10) + (low & 0x3ff);
}

// Text copied from a PDF arrives with ligatures, and `fi` is a keyword.
static void add_character(Text *text, uint32_t character) {
    static const char *const ligatures[] = {"ff", "fi", "fl", "ffi", "ffl"};
    if (character - 0xfb00 < COUNT_OF(ligatures))
        text_add(text, ligatures[character - 0xfb00]);
    else
        text_add_code_point(text, character);
}

// Most of a file is ASCII within a line, which needs no decoding.
static void take_plain_run(Decoder *decoder, Text *text) {
    const unsigned char *first = decoder->next;
    while (decoder->unit == 1 && decoder->next < decoder->end && *decoder->next >= ' ' &&
           *decoder->next < 0x7f)
        decoder->next++;
    text_append(text, (const char *)first, (size_t)(decoder->next - first));
    budget_tick(1 + (size_t)(decoder->next - first) / 64);
}

static size_t characters_between(const Source *source, size_t begin, size_t end) {
    size_t count = 0;
    for (size_t at = begin; at < end; at++) count += starts_character(source->text[at]);
    return count;
}

static void add_milestones(Arena *arena, Source *source) {
    size_t count = 0;
    for (size_t at = 0; at <= source->length; at += STRIDE) {
        if (at) count += characters_between(source, at - STRIDE, at);
        PUSH(arena, source->milestones, (uint32_t)count);
    }
}

Source *source_from_bytes(Arena *arena, const char *path, const char *bytes, size_t length) {
    Source *source = NEW(arena, Source);
    Text text = {arena, arena_alloc(arena, length + 1, 1), 0, length + 1};
    Decoder decoder = detect_encoding((const unsigned char *)bytes, length);
    PUSH(arena, source->line_starts, 0);
    for (uint32_t previous = 0, character = 0; decoder.next < decoder.end; previous = character) {
        take_plain_run(&decoder, &text);
        if (decoder.next == decoder.end) break;
        if (text.length && text.bytes[text.length - 1] != '\n') previous = 0;
        character = next_character(&decoder);
        if (character == BYTE_ORDER_MARK && !text.length) continue;
        if (character == DOS_END_OF_FILE && decoder.next == decoder.end) continue;
        if (character == '\n' && previous == '\r') continue;
        const size_t first = text.length;
        add_character(&text, character == '\r' ? '\n' : character);
        for (size_t at = first + 1; at < text.length && starts_character(text.bytes[at]); at++)
            PUSH(arena, source->additions, (uint32_t)at);
        if (character == '\r' || character == '\n')
            PUSH(arena, source->line_starts, (uint32_t)text.length);
    }
    source->path = string_copy(arena, path);
    source->text = text_string(&text);
    source->length = text.length;
    add_milestones(arena, source);
    return source;
}

// Copies a file's characters, and takes the blanks between them from a new text.
typedef struct {
    Text *saved;
    Decoder decoder;
    const char *next, *end; // what is left of the new text
    const char *line_end;   // the last that the file had
    bool follows_return;    // the last character saved is a whole line end, "\r"
} Respacer;

static void save_ascii(Respacer *respacer, const char *ascii) {
    const size_t unit = respacer->decoder.unit;
    for (; *ascii; ascii++) {
        char bytes[4] = {0};
        bytes[respacer->decoder.big_endian ? unit - 1 : 0] = *ascii;
        text_append(respacer->saved, bytes, unit);
        respacer->follows_return = *ascii == '\r';
    }
}

// With the blanks between them gone, a "\r" and a "\n" would make one line end out of two.
static void save_line_end(Respacer *respacer) {
    const bool would_join = respacer->follows_return && *respacer->line_end == '\n';
    save_ascii(respacer, would_join ? "\r\n" : respacer->line_end);
}

static const char *take_line_end(Decoder *decoder, uint32_t first) {
    Decoder ahead = *decoder;
    if (first == '\n') return "\n";
    if (ahead.next == ahead.end || next_character(&ahead) != '\n') return "\r";
    *decoder = ahead;
    return "\r\n";
}

// Whether the new text goes on with `read`, after any spaces of its own. Both are then taken.
static bool keeps(Respacer *respacer, const Text *read) {
    for (; *read->bytes != ' ' && *respacer->next == ' '; respacer->next++)
        save_ascii(respacer, " ");
    if ((size_t)(respacer->end - respacer->next) < read->length ||
        memcmp(respacer->next, read->bytes, read->length) != 0)
        return false;
    respacer->next += read->length;
    return true;
}

Text bytes_respaced(Arena *arena, const Text *bytes, const Text *text) {
    Text saved = {.arena = arena}, read = {.arena = arena};
    const Decoder start = detect_encoding((const unsigned char *)text_string(bytes), bytes->length);
    Respacer respacer = {&saved, start, text_string(text), text_string(text) + text->length, "\n"};
    Decoder *decoder = &respacer.decoder;
    bool has_text = false, has_end_mark = false;
    while (decoder->next < decoder->end) {
        const char *spelling = (const char *)decoder->next;
        const uint32_t character = next_character(decoder);
        const size_t size = (size_t)((const char *)decoder->next - spelling);
        const bool ends_line = character == '\r' || character == '\n';
        budget_tick(1);
        has_text |= character != BYTE_ORDER_MARK;
        has_end_mark = character == DOS_END_OF_FILE && decoder->next == decoder->end;
        if (ends_line) respacer.line_end = take_line_end(decoder, character);
        read.length = 0;
        add_character(&read, ends_line ? '\n' : character);
        if (has_text && !keeps(&respacer, &read)) continue;
        if (ends_line) save_line_end(&respacer);
        if (!ends_line) text_append(&saved, spelling, size);
        respacer.follows_return &= ends_line;
    }
    if (respacer.next < respacer.end) save_line_end(&respacer);
    if (has_end_mark) save_ascii(&respacer, (const char[]){DOS_END_OF_FILE, '\0'});
    return saved;
}

// The caller frees the bytes, whatever this returns: an errno, or 0.
static int read_stream(FILE *stream, size_t most_bytes, char **bytes, size_t *length) {
    for (size_t capacity = 1 << 14; *length <= most_bytes; capacity *= 2) {
        if (capacity > most_bytes) capacity = most_bytes + 1;
        *bytes = memory_resize(*bytes, capacity, 1);
        *length += fread(*bytes + *length, 1, capacity - *length, stream);
        if (*length < capacity) break;
    }
    return ferror(stream) ? errno : *length > most_bytes ? EFBIG : 0;
}

int bytes_from_stream(Text *text, FILE *stream, size_t most_bytes) {
    char *bytes = NULL;
    size_t length = 0;
    const int failure = read_stream(stream, most_bytes, &bytes, &length);
    if (!failure) text_append(text, bytes, length);
    memory_free(bytes);
    return failure;
}

// A file is closed before it is decoded, which the budget may cut short.
static Source *decode_stream(Arena *arena, const char *path, FILE *stream, size_t most_bytes,
                             bool closes) {
    char *bytes = NULL;
    size_t length = 0;
    const int failure = read_stream(stream, most_bytes, &bytes, &length);
    if (closes) fclose(stream);
    Source *source = failure ? NULL : source_from_bytes(arena, path, bytes, length);
    memory_free(bytes);
    errno = failure;
    return source;
}

Source *source_from_stream(Arena *arena, const char *path, FILE *stream, size_t most_bytes) {
    return decode_stream(arena, path, stream, most_bytes, false);
}

Source *source_from_file(Arena *arena, const char *path, size_t most_bytes) {
    FILE *stream = fopen(path, "rb");
    return stream ? decode_stream(arena, path, stream, most_bytes, true) : NULL;
}

static const char *beside(Arena *arena, const char *file, const char *path) {
    const char *slash = strrchr(file, '/');
    if (path[0] == '/' || !slash) return path;
    return string_format(arena, "%.*s/%s", (int)(slash - file), file, path);
}

const char *source_first_choice(Arena *arena, const Source *source, const char *path) {
    return source->target ? beside(arena, source->target, path) : NULL;
}

const char *source_neighbour(Arena *arena, const Source *source, const char *path) {
    const char *real = source_first_choice(arena, source, path);
    return real && !access(real, F_OK) ? real : beside(arena, source->path, path);
}

bool paths_are_rivals(const char *first, const char *second) {
    struct stat a, b;
    return !stat(first, &a) && !stat(second, &b) && (a.st_dev != b.st_dev || a.st_ino != b.st_ino);
}

const char *rivalry_message(Arena *arena, const char *first, const char *second) {
    return string_format(arena,
                         "this could be '%s' or '%s', as links to this file are imported from both "
                         "folders; import just one of them",
                         string_printable(arena, first), string_printable(arena, second));
}

static size_t line_index(const Source *source, uint32_t offset) {
    size_t low = 0, high = source->line_starts.count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(source->line_starts.items[middle] <= offset ? &low : &high) = middle;
    }
    return low;
}

static size_t characters_before(const Source *source, size_t offset) {
    return source->milestones.items[offset / STRIDE] +
           characters_between(source, offset - offset % STRIDE, offset);
}

static Position position_at(const Source *source, uint32_t offset) {
    const size_t line = line_index(source, offset);
    const size_t before_line = characters_before(source, source->line_starts.items[line]);
    return (Position){line + 1, characters_before(source, offset) - before_line + 1};
}

Position span_start(Span span) {
    return position_at(span.source, span.begin);
}

Position span_end(Span span) {
    return position_at(span.source, span.end);
}

Span span_line(Span span) {
    const Source *source = span.source;
    const size_t line = line_index(source, span.begin);
    const bool last = line + 1 == source->line_starts.count;
    return (Span){source, source->line_starts.items[line],
                  last ? (uint32_t)source->length : source->line_starts.items[line + 1] - 1};
}

Span span_join(Span first, Span last) {
    return (Span){first.source, first.begin, last.end};
}

bool span_contains(Span outer, Span inner) {
    return outer.source == inner.source && outer.begin <= inner.begin && inner.end <= outer.end;
}

const char *span_text(Arena *arena, Span span) {
    Text text = {.arena = arena};
    text_append(&text, span.source->text + span.begin, span.end - span.begin);
    // A comment may hold a NUL, which would end the string there.
    for (size_t at = 0; at < text.length; at++)
        if (!text.bytes[at]) text.bytes[at] = ' ';
    return text_string(&text);
}

// Where the blank or comment that starts at `at` ends; `at` itself if none does.
static const char *skip_blank(const char *at, const char *end) {
    if (*at == ' ' || *at == '\t' || *at == '\n') return at + 1;
    if (at[0] != '/' || (at[1] != '/' && at[1] != '*')) return at;
    const bool is_line = at[1] == '/';
    for (at += 2; at < end; at++) // not strstr: a comment may hold a NUL
        if (is_line ? *at == '\n' : at[0] == '*' && at[1] == '/') return at + (is_line ? 1 : 2);
    return end;
}

const char *span_excerpt(Arena *arena, Span span, size_t width) {
    Text text = {.arena = arena};
    const char *at = span.source->text + span.begin, *end = span.source->text + span.end;
    while (at < end && text.length / 4 <= width) {
        const char *after = skip_blank(at, end);
        if (after == at)
            text_append(&text, after++, 1);
        else if (text.length && text.bytes[text.length - 1] != ' ')
            text_add(&text, " ");
        at = after;
    }
    return string_clip(arena, string_printable(arena, text_string(&text)), width);
}

const char *span_place(Arena *arena, Span span) {
    const Position position = span_start(span);
    return string_format(arena, "%s:%zu:%zu", string_printable(arena, span.source->path),
                         position.line, position.column);
}
