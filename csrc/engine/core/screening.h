// Propagation on demand, for constraints over thousands of variables.
//
// To prune all the others after each decision takes quadratic time and trail. A large constraint
// instead checks its variables as they become fixed, and puts a *screen* on each. Just before the
// search branches on a variable, its bounds move past the values that any of its screens bars. That
// takes one entry on the trail, however often the screens take turns.
#ifndef ENGINE_CORE_SCREENING_H
#define ENGINE_CORE_SCREENING_H

#include "engine/core/propagator.h"

// The callbacks see the engine at a fixpoint, and an item that is not fixed there.
typedef struct {
    // Goes from `value` in steps of 1 or -1, over barred values only. Returns `value` itself just
    // if that is not barred. It may stop early, or beyond the item's bounds.
    i64 (*skip_barred)(Engine *e, Propagator *self, u32 item, i64 value, i64 step);
    // Explains all those among the values that were barred before `position`.
    void (*because_barred)(Engine *e, Propagator *self, u32 item, Range values, u32 position);
    // Optional: finds something open that a free search had better decide before the item.
    bool (*find_prerequisite)(Engine *e, Propagator *self, u32 item, Operand *found);
} ScreenType;

// At the root. `x` is narrow, and `item` is what the callbacks know it by.
void add_screen(Engine *e, Propagator *owner, const ScreenType *type, View x, u32 item);

static inline bool has_screens(const Engine *e) {
    return e->screening != NULL;
}

// At a fixpoint: prunes the variable that the decision is about. False on conflict. If the trail
// has grown, the decision may be out of date.
bool screen_decision(Engine *e, Atom decision);
// What to decide on the way to `x`, which is open: a prerequisite, or `x` itself.
Operand first_to_decide(Engine *e, Operand x);

// The `propagate` of one that only owns reasons, or passes notices on.
bool propagate_nothing(Engine *e, Propagator *self);

#endif
