// How hard to propagate: per node, per relation and per variable. cffi parses this header too.
#ifndef ADAPTIVE_CONSISTENCY_API_H
#define ADAPTIVE_CONSISTENCY_API_H

#include "engine/api.h"

// Each comes on top of the constraints' own propagators. Up to maxRPC they act on the recovered
// relations, in rising strength; the singleton levels act on the network's variables.
typedef enum {
    CONSISTENCY_PLAIN,
    CONSISTENCY_BC,
    CONSISTENCY_LPP, // what engine_assign_levels has said
    CONSISTENCY_AC,
    CONSISTENCY_H12,
    CONSISTENCY_MAXRPC,
    CONSISTENCY_BSAC,
    CONSISTENCY_SAC,
    CONSISTENCY_POAC,
    CONSISTENCY_LP, // the linear relaxation, once engine_relax has built it
    CONSISTENCY_COUNT
} Consistency;

// A call is the revision of an arc, or a probe. A probe's work includes the revisions within it.
typedef struct {
    uint64_t nodes, calls, removals, ticks;
} LevelCounts;

// The next nodes at one depth. The chooser reads what the last batch cost, and sets up the next.
typedef struct {
    Consistency level;
    uint32_t nodes;
    uint64_t tick_limit;   // per node, for singleton probes or the relaxation
    double cost, greatest; // of their subtrees, in all and singly
    uint64_t probe_ticks;
    uint64_t clause_quality; // by LBD, of the clauses that were learnt in them
    uint32_t refuted;        // nodes, by the relaxation
} Batch;

typedef void (*Chooser)(void *context, uint32_t depth, Batch *batch);

typedef struct {
    Consistency level;         // at the root, and wherever the chooser is not asked
    Consistency within_probes; // for the relations, at the nodes of a singleton level
    Consistency beside_lp;     // and at those of CONSISTENCY_LP
    bool relations_lead;       // they see each decision before the constraints that they stand for
    bool encode_all;           // every value gets a literal, so that it can be probed
    Chooser choose;
    void *context;
    uint32_t chosen_depths; // from depth 1 on
    bool cost_in_time;      // nanoseconds of processor time; otherwise ticks
} Enforcement;

// These calls end the run. They need the network, and use the relations if there are any.
Outcome engine_enforce(Engine *e, const Enforcement *enforcement);
// A level from plain to maxRPC per relation, and whether each variable gets BSAC. A relation that
// has never been given more than plain takes no part in any level.
Outcome engine_assign_levels(Engine *e, const uint8_t *relations, const uint8_t *variables);

// Null until one of those was called; then one per level.
const LevelCounts *engine_level_counts(const Engine *e);

// Random probing (Stamatatos and Stergiou, 2009).
enum { STAGE_BC, STAGE_AC, STAGE_MAXRPC, STAGE_BSAC, STAGE_COUNT };

typedef struct {
    uint64_t revisions, fruitful;
    uint64_t fruitful_by_stage[STAGE_COUNT], deletions[STAGE_COUNT];
} RelationCounts;

typedef struct {
    uint64_t calls, fruitful, ticks;
} TrialCounts;

typedef struct {
    uint32_t probes, nodes; // nodes per probe
    uint32_t bsac_period;   // one node in so many gets BSAC; 0 for none
    uint64_t ticks;
    // To be added to.
    RelationCounts *relations;
    TrialCounts *variables; // of BSAC
    TrialCounts *switches;  // four for each of engine_switches, by strength
    uint64_t total_nodes;
} RandomProbes;

Outcome engine_probe_randomly(Engine *e, RandomProbes *request);
// Frees the search from the offered propagators that are still asleep.
Outcome engine_withdraw_offers(Engine *e);

// What a propagator's strength has added to its weakest one while the ledger was open.
typedef struct {
    uint64_t ticks;
    uint64_t conflicts; // of those that were traced: how many rested on it
} Account;

// For the next `ticks` of propagation. Then each propagator is back at the strength that it has
// now. It needs learning. Until it is closed, nothing may be probed, offered or withdrawn.
Outcome engine_open_ledger(Engine *e, uint64_t ticks);
// The account of all propagation, clauses included.
Account engine_ledger_total(const Engine *e);
// Fills in one account for each of engine_switches.
void engine_close_ledger(Engine *e, Account *accounts);

// For tests: whether each term can take the value beside it, at the node where the search stands.
void engine_contains(const Engine *e, const int32_t *terms, const int64_t *values, uint32_t count,
                     bool *answers);

#endif
