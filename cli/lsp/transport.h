// Framed JSON messages on a descriptor: from and to the editor, and from a check to the server.
//
// Nothing here waits on a descriptor that poll has called ready, so a peer that stops reading or
// writing cannot hang the server. A Queue's memory is in the region that was current when it was
// made.
#ifndef SPC_CLI_LSP_TRANSPORT_H
#define SPC_CLI_LSP_TRANSPORT_H

#include <jansson.h>

#include "base/hash.h"

typedef struct {
    int descriptor;
    char *bytes;
    size_t start, end, capacity; // of what is waiting
    size_t searched;             // no header but the first ends before this
    Slice taken;                 // the bytes of the last message, until the queue is next filled
    bool is_closed;              // the other end has gone
} Queue;

Queue queue_new(int descriptor);
// It leaves the descriptor open.
void queue_free(Queue *queue);

// Reads once.
void queue_fill(Queue *queue);
// Takes the next whole message, if there is one, and passes over whatever is none. `*message` is
// NULL if its body is not JSON.
bool queue_take(Queue *queue, json_t **message);

void queue_put(Queue *queue, const json_t *message);
// Writes once, no more than a pipe that is ready will take.
void queue_drain(Queue *queue);
// Writes it all, however long that takes.
void queue_flush(Queue *queue);

static inline bool queue_is_empty(const Queue *queue) {
    return queue->start == queue->end;
}

#endif
