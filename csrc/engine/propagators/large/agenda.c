#include "engine/propagators/large/agenda.h"

void *new_agenda(Engine *e, const PropagatorType *type, size_t size, u32 count) {
    assert(size >= sizeof(Agenda) && type->notice == add_to_agenda && type->cancel == clear_agenda);
    Agenda *agenda = new_propagator(e, type, size);
    agenda->pending = ALLOCATE(e, u32, count);
    agenda->is_pending = ALLOCATE(e, bool, count);
    for (u32 item = 0; item < count; item++)
        add_to_agenda(e, &agenda->base, item);
    return agenda;
}

bool add_to_agenda(Engine *e, Propagator *self, u32 item) {
    (void)e;
    Agenda *agenda = (Agenda *)self;
    if (!agenda->is_pending[item])
        agenda->pending[agenda->pending_count++] = item;
    agenda->is_pending[item] = true;
    return true;
}

void clear_agenda(Propagator *self) {
    Agenda *agenda = (Agenda *)self;
    while (agenda->pending_count)
        agenda->is_pending[agenda->pending[--agenda->pending_count]] = false;
}

bool work_through(Engine *e, Propagator *self, bool (*revise)(Engine *, Propagator *, u32 item)) {
    Agenda *agenda = (Agenda *)self;
    bool consistent = true;
    for (u32 i = 0; i < agenda->pending_count && consistent; i++) {
        e->stats.ticks += 2;
        consistent = revise(e, self, agenda->pending[i]);
    }
    clear_agenda(self);
    return consistent;
}

void *grow_lasting(Engine *e, void *items, size_t size, size_t *capacity, size_t item_size) {
    if (size < *capacity)
        return items;
    *capacity = 2 * size + 16;
    void *moved = allocate(e, *capacity, item_size);
    return size ? memcpy(moved, items, size * item_size) : moved;
}
