// Making up moves, and trying them.
#ifndef LOCAL_MOVES_H
#define LOCAL_MOVES_H

#include "local/evaluate.h"

static inline void clear_trial(LocalSearch *ls) {
    ls->trial.changes.size = 0;
    ls->trial.vouched = NULL;
}

// These fill the trial move, and are false if they find none.
// The variable takes the value, and others may change so that a global stays true.
bool propose_value(LocalSearch *ls, u32 variable, i64 value);
// For a violated node, or for the cost if that is null.
bool propose_remedy(LocalSearch *ls, Node *node);
bool propose_at_random(LocalSearch *ls);

// The values among which a variable's best one is likely to be. Returns their number.
enum { MOST_JUMPS = 24 };
u32 list_jumps(LocalSearch *ls, u32 variable, i64 *values);

// Until it is committed or rolled back.
void apply_move(LocalSearch *ls, const Move *move);

#endif
