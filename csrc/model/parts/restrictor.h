// What the files on parts share.
#ifndef MODEL_PARTS_RESTRICTOR_H
#define MODEL_PARTS_RESTRICTOR_H

#include "model/parts/api.h"
#include "model/uses.h"

struct Restrictor {
    const Model *whole;
    Uses uses;
    Term *defined;     // per constraint: the root that it defines, or NONE
    bool *is_total;    // per constraint: it only adds up the objective, or some of it
    i64 *trial_values; // per term
    Context context;
};

// The variables and constraints of a part.
typedef struct {
    const Restrictor *restrictor;
    const i64 *values;
    u8 *openness;   // OPEN_ALWAYS for exactly the open roots
    bool *is_taken; // per constraint
    TermVec open;
} Reach;

// In the part's scratch memory, and charged to its ticks.
Reach find_reach(Model *part, const Restrictor *r, const Restriction *restriction);

static inline bool is_open(const Reach *reach, Term term) {
    return reach->openness[root_of(reach->restrictor->whole, term)] == OPEN_ALWAYS;
}

// The item of an element constraint whose index cannot change; NONE for any other constraint.
Term selected_item(const Reach *reach, const Constraint *c);

#endif
