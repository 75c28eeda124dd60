// The parts of a global that may be at fault, so that finding one does not cost a pass over all.
//
// A part is listed when a change leaves it at fault, and dropped when it is drawn and found not to
// be.
#ifndef LOCAL_MEASURES_SUSPECTS_H
#define LOCAL_MEASURES_SUSPECTS_H

#include "local/state.h"

typedef struct {
    u32 *parts, count;
    bool *is_listed;
} Suspects;

static inline Suspects new_suspects(LocalSearch *ls, u32 parts) {
    return (Suspects){ALLOCATE(ls, u32, parts), 0, ALLOCATE(ls, bool, parts)};
}

static inline void suspect(Suspects *suspects, u32 part) {
    if (!suspects->is_listed[part])
        suspects->parts[suspects->count++] = part;
    suspects->is_listed[part] = true;
}

static inline u32 drop_suspect(Suspects *suspects, u32 place) {
    u32 part = suspects->parts[place];
    suspects->is_listed[part] = false;
    suspects->parts[place] = suspects->parts[--suspects->count];
    return part;
}

// NONE if no part is at fault.
static inline u32 draw_culprit(LocalSearch *ls, Node *node, Suspects *suspects,
                               bool (*is_at_fault)(LocalSearch *, Node *, u32)) {
    while (suspects->count) {
        u32 place = draw(ls, suspects->count);
        spend(ls, 2);
        if (is_at_fault(ls, node, suspects->parts[place]))
            return suspects->parts[place];
        drop_suspect(suspects, place);
    }
    return NONE;
}

#endif
