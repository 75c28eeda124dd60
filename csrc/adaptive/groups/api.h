// Propagators that are learned during a solve. cffi parses this header too.
//
// A *group* is a constraint with the definitions below it, where part of it is a function of one or
// two variables that reads something twice. Groups with the same function have the same *shape*.
#ifndef ADAPTIVE_GROUPS_API_H
#define ADAPTIVE_GROUPS_API_H

#include "engine/api.h"

// Once. It keeps what it has found when the ticks are spent, and leaves the search where it is.
Outcome engine_find_groups(Engine *e, uint64_t ticks, uint32_t *shape_count);

typedef struct {
    // Under the present root domains; all 0 if it cannot be learned on them.
    uint32_t groups;
    uint64_t cells, learning_ticks;
    uint64_t failures; // how often the groups' variables were in a conflict
    // Of its propagators, since it was learned.
    uint64_t fruitful_calls, ticks;
} ShapeSummary;

void engine_describe_shapes(Engine *e, ShapeSummary *summaries);

// These end the run, and make no variable.

// At most once per shape. The propagators run last, so they are fruitful only where others are not.
Outcome engine_learn_shape(Engine *e, uint32_t index, uint32_t *groups);
// From now on they run first.
Outcome engine_promote_shape(Engine *e, uint32_t index);
Outcome engine_withdraw_shape(Engine *e, uint32_t index);

#endif
