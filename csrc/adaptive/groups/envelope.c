// The lower half of Andrew's monotone chain.
#include "adaptive/groups/envelope.h"

static bool lies_below(Vertex left, Vertex middle, Vertex right) {
    return (i128)(middle.value - left.value) * (right.input - left.input) <
           (i128)(right.value - left.value) * (middle.input - left.input);
}

Envelope learn_envelope(Engine *e, const Grid *grid, i64 sign) {
    if (width_of(grid->box[1]) > 1)
        return (Envelope){0};
    u32 count = 0, points = width_of(grid->box[0]);
    Vertex *vertices = ALLOCATE(e, Vertex, points);
    for (u32 i = 0; i < points; i++) {
        if (grid->values[i] == UNDEFINED)
            continue;
        Vertex next = {grid->box[0].low + i, sign * grid->values[i]};
        while (count > 1 && !lies_below(vertices[count - 2], vertices[count - 1], next))
            count--;
        vertices[count++] = next;
    }
    e->stats.ticks += points;
    return (Envelope){vertices, count};
}
