#include "engine/propagators/large/stretches.h"

typedef struct {
    Shape shape;
    Stretch stretch;
} Slot;

struct Stretches {
    size_t mask;
    Slot slots[];
};

Stretches *new_stretches(Engine *e, u32 shapes) {
    size_t size = 2;
    while (size < shapes)
        size *= 2;
    Stretches *stretches = allocate(e, 1, sizeof(Stretches) + size * sizeof(Slot));
    stretches->mask = size - 1;
    return stretches;
}

// Each shape has two slots, so that two which collide do not keep displacing each other.
static size_t slot_of(const Stretches *stretches, const Shape *shape) {
    u64 hash = 0;
    for (u32 i = 0; i < SHAPE_SIZE; i++)
        hash = extend_hash(hash, (u64)shape->numbers[i]);
    size_t first = hash & stretches->mask, second = (hash >> 32) & stretches->mask;
    const Slot *a = &stretches->slots[first], *b = &stretches->slots[second];
    if (!memcmp(&a->shape, shape, sizeof(Shape)))
        return first;
    bool is_shorter = b->stretch.end - b->stretch.begin < a->stretch.end - a->stretch.begin;
    return is_shorter || !memcmp(&b->shape, shape, sizeof(Shape)) ? second : first;
}

Stretch recall_stretch(Engine *e, const Stretches *stretches, const Shape *shape) {
    const Slot *slot = &stretches->slots[slot_of(stretches, shape)];
    e->stats.ticks += 3;
    return memcmp(&slot->shape, shape, sizeof(Shape)) ? (Stretch){0} : slot->stretch;
}

static void update(Engine *e, i64 *cell, i64 value) {
    if (*cell != value)
        set_trailed(e, cell, value);
}

void remember_stretch(Engine *e, Stretches *stretches, const Shape *shape, Stretch stretch) {
    Stretch known = recall_stretch(e, stretches, shape);
    if (stretch.end - stretch.begin <= known.end - known.begin)
        return;
    Slot *slot = &stretches->slots[slot_of(stretches, shape)];
    for (u32 i = 0; i < SHAPE_SIZE; i++)
        update(e, &slot->shape.numbers[i], shape->numbers[i]);
    update(e, &slot->stretch.begin, stretch.begin);
    update(e, &slot->stretch.end, stretch.end);
    update(e, &slot->stretch.note, stretch.note);
}
