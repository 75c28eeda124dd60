// The state of the consistency levels.
#ifndef ADAPTIVE_CONSISTENCY_ENFORCER_H
#define ADAPTIVE_CONSISTENCY_ENFORCER_H

#include "adaptive/consistency/api.h"
#include "adaptive/consistency/reviser.h"

typedef struct {
    u32 level; // of the engine
    u32 depth;
    double started;
    u64 probe_ticks, quality_before;
    bool is_refuted; // by the relaxation
} OpenNode;

typedef struct {
    Batch batch;
    u32 left; // of its nodes
} DepthSlot;

// A fact behind one of the removals that all branches of a variable share.
typedef struct {
    u32 removal;
    Antecedent antecedent;
} Premise;

typedef struct Ledger Ledger;

struct Enforcer {
    Enforcement settings;
    LevelCounts counts[CONSISTENCY_COUNT];
    i64 level;        // of the present node (trailed)
    Reviser *reviser; // null until some relation takes part
    IndexVec shaved;  // the variables to which LPP gave BSAC

    // adaptive/consistency/depths.c
    VEC(OpenNode) open; // the nodes of the branch whose level was chosen
    VEC(DepthSlot) slots;

    Ledger *ledger; // null until it is first opened

    bool is_refuting; // the relaxation, at its last call

    // adaptive/consistency/singleton.c
    u32 cursor;
    u64 settled_epoch, settled_root_facts;
    u32 settled_size;
    AtomVec common;
    VEC(Premise) premises;
};

// adaptive/consistency/setup.c
Enforcer *enforcer_of(Engine *e);
// Until the next backtrack, or another call.
void apply_level(Engine *e, Consistency level);

// adaptive/consistency/depths.c
// After a decision: gives its node a level.
void open_node(Engine *e);
// After backtracking: charges the nodes that were left with the cost of their subtrees.
void close_nodes(Engine *e);

// adaptive/consistency/ledger.c: after a propagation that took these ticks. A conflict stays as it
// is.
void book_node(Engine *e, bool consistent, u64 ticks);

// adaptive/consistency/lp.c: at a fixpoint, if the node has CONSISTENCY_LP. False on conflict.
bool enforce_relaxation(Engine *e);

// adaptive/consistency/singleton.c
typedef enum { PROBED_IN_VAIN, PROBED_WITH_EFFECT, PROBED_TO_CONFLICT } Probed;

// At a fixpoint: enforces the node's singleton level, if it has one. False on conflict, which with
// learning may be that of a probe, one level further down.
bool enforce_singletons(Engine *e);
// One round of BSAC on one variable, without learning.
Probed shave_bounds(Engine *e, u32 variable);
// Propagates what is new, the relations first if they lead.
bool propagate_with_relations(Engine *e);

#endif
