// Recovering the binary network. cffi parses this header too.
#ifndef ADAPTIVE_RELATIONS_API_H
#define ADAPTIVE_RELATIONS_API_H

#include "engine/api.h"

typedef struct {
    uint32_t values;    // larger domains are left out; at most 1024
    uint64_t words;     // of all matrices
    uint64_t triangles; // if there are more, there are none
    uint64_t ticks;
} RecoveryLimits;

typedef struct {
    uint32_t relations;
    uint32_t wide_variables; // those that were left out
    bool too_large;          // for the limit on words or ticks; nothing was kept
    bool has_triangles;
} Recovery;

// Ends the run. It needs the network, and succeeds at most once.
Outcome engine_recover_relations(Engine *e, const RecoveryLimits *limits, Recovery *result);

typedef struct {
    uint32_t triangles;
    bool is_indirect; // it passes through an introduced integer
    bool is_encoded;  // all the values of both have literals
} RelationSummary;

void engine_describe_relations(const Engine *e, RelationSummary *summaries);

#endif
