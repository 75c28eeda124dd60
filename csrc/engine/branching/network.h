// The constraint network as the modeller sees it: the decision variables, and the distinct sets of
// them that constraints speak of once introduced variables are looked through.
#ifndef ENGINE_BRANCHING_NETWORK_H
#define ENGINE_BRANCHING_NETWORK_H

#include "engine/branching/api.h"
#include "engine/core/operand.h"

// List i is items[starts[i]] up to items[starts[i + 1]].
typedef struct {
    IndexVec starts, items;
} Lists;

typedef struct {
    const u32 *items;
    u32 count;
} List;

static inline List list_at(const Lists *lists, u32 index) {
    assert(index + 1 < lists->starts.size);
    u32 start = lists->starts.items[index];
    return (List){lists->items.items + start, lists->starts.items[index + 1] - start};
}

static inline u32 list_count(const Lists *lists) {
    return lists->starts.size ? lists->starts.size - 1 : 0;
}

typedef struct Meter Meter;

struct Network {
    Operand *variables;
    i32 *terms; // of the variables
    u32 variable_count;
    Lists scopes;    // per constraint, its variables. The first ones are the variables alone.
    Lists incidence; // per variable, its constraints of two or more
    u32 *support;    // per term, the scope that it depends on, or NONE
    u32 *of_integer, *of_boolean; // the variable that an engine object stands for, or NONE
    u32 integer_count, boolean_count;
    u32 *row_scopes, row_count; // per row of the model, its scope or NONE
    i64 *is_assigned; // under d-way branching, per variable: it has had its node (trailed)
    Meter *meter;     // if the rows' costs are counted
    Lists rows, uses; // while building: each constraint's root terms, and each term's constraints
};

// Whether the heuristics are done with the variable.
static inline bool is_valued(const Engine *e, u32 variable) {
    const Network *network = e->network;
    return network->is_assigned ? network->is_assigned[variable]
                                : operand_is_fixed(e, network->variables[variable]);
}

// The variable that a trail entry narrows, or NONE.
u32 variable_of_entry(const Engine *e, u32 position);
void free_lists(Lists *lists);
// Makes an empty one if there is none.
Network *network_of(Engine *e);

#endif
