// Predicates that speak to the search. What they say of earlier restarts is not in a solution.
#include "flatzinc/check.h"

static bool all_assumed(const Call *call) {
    for (int32_t i = 0; i < length(call, 0); i++)
        if (!element(call, 0, i))
            return false;
    return true;
}

static bool is_status(const Call *call) {
    return 1 <= scalar(call, 0) && scalar(call, 0) <= 5;
}

static bool is_drawn(const Call *call) {
    return scalar(call, 0) <= scalar(call, 2) && scalar(call, 2) <= scalar(call, 1);
}

static bool anything(const Call *call) {
    (void)call;
    return true;
}

const FznRule fzn_directive_rules[] = {
    {"fzn_assume", all_assumed, false},
    {"fzn_on_restart_status", is_status, false},
    {"fzn_on_restart_complete", anything, false},
    {"fzn_on_restart_uniform_int", is_drawn, false},
    {"fzn_on_restart_sol_int", anything, false},
    {"fzn_on_restart_sol_bool", anything, false},
    {"fzn_on_restart_last_val_int", anything, false},
    {"fzn_on_restart_last_val_bool", anything, false},
    {0},
};
