// A message is a Content-Length header, perhaps others, an empty line, and that many bytes.
//
// No such header can stand in JSON, since a string has its line ends escaped. So the reader looks
// for one at every line end, and finds its way again after stray bytes or a length that is wrong.
#include "cli/lsp/transport.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/text.h"

enum { CHUNK = 1 << 16, LONGEST_HEADERS = 1024, LONGEST_BODY = 128 << 20 };

static const char FIELD[] = "Content-Length:";

Queue queue_new(int descriptor) {
    return (Queue){descriptor, memory_alloc(CHUNK, 1), .capacity = CHUNK};
}

void queue_free(Queue *queue) {
    memory_free(queue->bytes);
    *queue = (Queue){.descriptor = -1};
}

static void make_room(Queue *queue, size_t room) {
    if (queue->capacity - queue->end >= room) return;
    memmove(queue->bytes, queue->bytes + queue->start, queue->end - queue->start);
    queue->end -= queue->start;
    queue->searched -= queue->searched < queue->start ? queue->searched : queue->start;
    queue->start = 0;
    const size_t capacity = 2 * queue->end + room;
    queue->bytes = memory_resize(queue->bytes, capacity, 1);
    queue->capacity = capacity;
}

static bool should_try_again(void) {
    return errno == EINTR || errno == EAGAIN;
}

void queue_fill(Queue *queue) {
    make_room(queue, CHUNK);
    const ssize_t count = read(queue->descriptor, queue->bytes + queue->end, CHUNK);
    if (count > 0)
        queue->end += (size_t)count;
    else
        queue->is_closed = !count || !should_try_again();
}

// A line that ends in the field and a number.
typedef struct {
    size_t begin, line_end;
    size_t length;
} Header;

static bool ends_in_header(const Queue *queue, size_t line_end, Header *header) {
    const char *first = queue->bytes + queue->start, *at = queue->bytes + line_end;
    while (at > first && (at[-1] == '\r' || at[-1] == ' ')) at--;
    const char *after = at;
    while (at > first && isdigit((unsigned char)at[-1])) at--;
    const char *digits = at;
    while (at > first && at[-1] == ' ') at--;
    if (digits == after || (size_t)(at - first) < strlen(FIELD)) return false;
    at -= strlen(FIELD);
    *header = (Header){(size_t)(at - queue->bytes), line_end, strtoull(digits, NULL, 10)};
    return !strncasecmp(at, FIELD, strlen(FIELD));
}

static bool find_header(const Queue *queue, size_t from, Header *header) {
    while (from < queue->end) {
        const char *line_end = memchr(queue->bytes + from, '\n', queue->end - from);
        if (!line_end) break;
        from = (size_t)(line_end - queue->bytes) + 1;
        if (ends_in_header(queue, from - 1, header)) return true;
    }
    return false;
}

// Where the body begins, after the empty line; or 0 if that has not come.
static size_t find_body(const Queue *queue, const Header *header) {
    const char *bytes = queue->bytes;
    for (size_t at = header->line_end + 1;
         at < queue->end && at < header->line_end + LONGEST_HEADERS; at++)
        if (bytes[at] == '\n' &&
            (bytes[at - 1] == '\n' || (bytes[at - 1] == '\r' && bytes[at - 2] == '\n')))
            return at + 1;
    return 0;
}

// 0 or 1 for the escape of a high or a low half of a surrogate pair; otherwise -1.
static int surrogate_half(const char *at, const char *end) {
    if (end - at < 6 || at[0] != '\\' || at[1] != 'u' || tolower((unsigned char)at[2]) != 'd')
        return -1;
    const int digit = tolower((unsigned char)at[3]);
    return digit >= 'c' ? 1 : digit >= '8' ? 0 : -1;
}

// An editor's text may hold half a pair, or a stray byte. To drop the message for that would leave
// the server with an old text, so each becomes one other character.
static void mend_characters(char *at, const char *end) {
    while (at < end) {
        uint32_t character = 0;
        const size_t size = utf8_decode(at, (size_t)(end - at), &character);
        const int half = surrogate_half(at, end);
        const bool is_pair = half == 0 && surrogate_half(at + 6, end) == 1;
        if (!size) *at = '?';
        for (size_t i = 0; half >= 0 && !is_pair && i < 4; i++) at[2 + i] = "fffd"[i];
        at += is_pair ? 12 : *at == '\\' && end - at > 1 ? 2 : size ? size : 1;
    }
}

static json_t *parse_body(char *bytes, size_t length) {
    json_t *message = json_loadb(bytes, length, JSON_ALLOW_NUL | JSON_DECODE_ANY, NULL);
    if (message) return message;
    mend_characters(bytes, bytes + length);
    return json_loadb(bytes, length, JSON_ALLOW_NUL | JSON_DECODE_ANY, NULL);
}

bool queue_take(Queue *queue, json_t **message) {
    Header header, next;
    *message = NULL;
    queue->taken = (Slice){"", 0};
    if (!find_header(queue, queue->start, &header)) {
        if (queue->end - queue->start > LONGEST_HEADERS)
            queue->start = queue->end - LONGEST_HEADERS;
        return false;
    }
    const size_t body = find_body(queue, &header);
    if (header.length > LONGEST_BODY ||
        (!body && queue->end >= header.line_end + LONGEST_HEADERS)) {
        queue->start = header.line_end + 1;
        return true;
    }
    if (queue->searched <= header.line_end) queue->searched = header.line_end + 1;
    const bool has_next = find_header(queue, queue->searched, &next);
    queue->searched = has_next ? next.line_end : queue->end;
    if (has_next && (!body || next.begin < body + header.length)) {
        queue->taken = (Slice){queue->bytes + header.begin, next.begin - header.begin};
        queue->start = next.begin;
        return true;
    }
    if (!body || queue->end < body + header.length) return false;
    queue->taken = (Slice){queue->bytes + body, header.length};
    queue->start = body + header.length;
    *message = parse_body(queue->bytes + body, header.length);
    return true;
}

void queue_put(Queue *queue, const json_t *message) {
    char *body = json_dumps(message, JSON_COMPACT);
    assert(body);
    const size_t room = strlen(body) + LONGEST_HEADERS;
    make_room(queue, room);
    queue->end += (size_t)snprintf(queue->bytes + queue->end, room, "%s %zu\r\n\r\n%s", FIELD,
                                   strlen(body), body);
    memory_free(body);
}

void queue_drain(Queue *queue) {
    const size_t left = queue->end - queue->start;
    const ssize_t count =
        write(queue->descriptor, queue->bytes + queue->start, left < PIPE_BUF ? left : PIPE_BUF);
    if (count >= 0)
        queue->start += (size_t)count;
    else
        queue->is_closed = !should_try_again();
}

void queue_flush(Queue *queue) {
    while (!queue_is_empty(queue) && !queue->is_closed)
        if (poll(&(struct pollfd){queue->descriptor, POLLOUT, 0}, 1, -1) > 0)
            queue_drain(queue);
        else
            queue->is_closed = true;
}
