// The one propagator for all recovered relations, with a queue of variables.
#ifndef ADAPTIVE_CONSISTENCY_REVISER_H
#define ADAPTIVE_CONSISTENCY_REVISER_H

#include "adaptive/consistency/api.h"
#include "adaptive/relations/relations.h"
#include "engine/core/propagator.h"

typedef uint16_t ValueIndex;
enum { NO_SUPPORT = UINT16_MAX };

// A variable's values as a set, which may lag behind the engine but never lacks one that it has.
typedef struct {
    Lit *literals;  // per value; null if the variable takes no part
    Word *bits;     // trailed
    i64 size;       // trailed
    i64 revised_at; // the level that saw its last change (trailed)
    u32 words;
    u32 last_relation; // the last one that was revised for it
    bool is_stale, is_queued;
} BitDomain;

// What H12 knows of a relation, in revisions.
typedef struct {
    u32 since_wipe_out, since_deletion;
} History;

typedef struct {
    Propagator base;
    const Relations *relations;
    BitDomain *domains;
    u32 variable_count;
    u8 *levels;      // per relation, for CONSISTENCY_LPP
    bool *engaged;   // per relation: it takes part
    bool is_dormant; // none has more than plain, so no change is noticed
    History *histories;
    ValueIndex **residues; // per arc that has triangles: a maxRPC support of each value
    i64 level;             // in force (trailed)
    u32 *stale, stale_count;
    u32 *queue, head, queued; // a ring
    Triangle *tight;          // space for one relation's triangles
    LevelCounts *counts;
    RelationCounts *observed; // set while all stages run in turn, and are counted
} Reviser;

// adaptive/consistency/reviser.c
Reviser *new_reviser(Engine *e, LevelCounts *counts);
// At the root: lets a relation take part.
void engage_relation(Engine *e, Reviser *reviser, const RelationArc *arc);
void set_revision_level(Engine *e, Reviser *reviser, Consistency level);
// Has every variable revised again.
void revise_everything(Engine *e, Reviser *reviser);
// Runs on the entries that nothing has propagated yet. False on conflict.
bool revise_first(Engine *e, Reviser *reviser);
// A stage's removal; false on conflict.
bool remove_value(Engine *e, Reviser *reviser, const RelationArc *arc, u32 value,
                  Consistency stage);

// adaptive/consistency/maxrpc.c
// After a change of the arc's target: removes the values of its source that have lost their
// support there, or the witness for their support in a third variable.
bool revise_paths(Engine *e, Reviser *reviser, const RelationArc *arc);

// adaptive/consistency/explain.c
static inline u32 removal_payload(u32 arc, u32 value, bool by_paths) {
    return (arc << VALUE_BITS | value) << 1 | by_paths;
}

void explain_removal(Engine *e, Propagator *self, u32 payload, Goal goal);
// The variable had lost these values before `position`.
void because_lost(Engine *e, const Reviser *reviser, u32 variable, const Word *lost, u32 position);

enum { H12_WIPE_OUT_REVISIONS = 100, H12_DELETION_REVISIONS = 10 };

// One of plain, BC, AC and maxRPC. H12 is that of Stergiou (2008), with either condition enough.
static inline Consistency level_of_relation(const Reviser *reviser, u32 relation) {
    Consistency level = (Consistency)reviser->level;
    if (level == CONSISTENCY_LPP || !reviser->engaged[relation])
        level = reviser->levels[relation];
    if (level != CONSISTENCY_H12)
        return level;
    History history = reviser->histories[relation];
    return history.since_wipe_out <= H12_WIPE_OUT_REVISIONS ||
                   history.since_deletion <= H12_DELETION_REVISIONS
               ? CONSISTENCY_MAXRPC
               : CONSISTENCY_AC;
}

#endif
