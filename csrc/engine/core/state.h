// Everything that an engine owns.
//
// One trail records both kinds of change: a literal becoming true, and a lower bound rising.
// Bound literals [x >= v] are never on it themselves; a bound change sets all those that it
// passes. So bounds can move without literals, and a literal can be added at any time.
#ifndef ENGINE_CORE_STATE_H
#define ENGINE_CORE_STATE_H

#include "base/arithmetic.h"
#include "base/random.h"
#include "base/ranges.h"
#include "base/vector.h"
#include "engine/core/api.h"

// A Boolean (index * 2) or its negation (index * 2 + 1).
typedef u32 Lit;
enum { LIT_TRUE = 0, LIT_FALSE = 1 };

// An integer variable (index * 2) or its negation, so only lower bounds need code.
typedef u32 Var;
enum { VAR_ZERO = 0 };

typedef VEC(Lit) LitVec;

// scale * var + offset, with scale > 0.
typedef struct {
    i64 scale, offset;
    Var var;
} View;

// An integer of the model: a view, or scale * literal + offset where it has only two values.
typedef struct {
    View view;   // its `var` is unused for a literal
    Lit literal; // or NONE
} Operand;

// A literal, or the bound var >= bound.
typedef struct {
    i64 bound;
    u32 subject;
    bool is_bound;
} Atom;

typedef VEC(Atom) AtomVec;

typedef enum {
    REASON_DECISION,
    REASON_DECISIONS,     // all of them so far
    REASON_FACT,          // holds for all solutions to come
    REASON_LITERAL,       // data: the one true literal that implies it
    REASON_CLAUSE,        // data: the clause
    REASON_EDGE,          // owner: the source variable, data: index among its edges
    REASON_EDGE_DISABLED, // the same, where the edge does not fit
    REASON_LAZY,          // owner: the propagator, data: its own payload
    REASON_LAZY_LITERAL,  // the same, where the propagator set a bound literal
    REASON_STORED,        // data: first antecedent, owner: their number
    REASON_PAST_BOUND,    // x != v, as the bound of `data` has passed v
    REASON_OTHER_VALUE,   // x != v, as the literal `data` gives x another value
    REASON_FIXED,         // x = v, as both bounds are v
    REASON_HOLES          // the bound skipped removed values
} ReasonKind;

enum { OWNER_BITS = 28 };

typedef struct {
    u32 kind : 4;
    u32 owner : OWNER_BITS;
    u32 data;
} Reason;

// Position 0 is a sentinel that stands for all root facts.
typedef struct {
    Reason reason;
    u32 subject; // Lit or Var
    u32 level : 31;
    u32 is_bound : 1;
} Entry;

// The rest of a bound's entry, at the same position.
typedef struct {
    i64 bound, previous;
    i64 needed;  // how much of the bound the conflict under analysis relies on
    u32 earlier; // position of the previous change of this bound
    Lit first;   // weakest bound literal that was not yet true
    Lit literal; // for REASON_LAZY_LITERAL
} Change;

// A trail entry that is part of a reason; of a bound change it may need only a part.
typedef struct {
    i64 bound;
    u32 position;
    bool via_literal;
} Antecedent;

typedef struct {
    i64 *address;
    i64 value;
} Saved;

typedef struct {
    u32 trail, saved, antecedents, popped;
} Level;

typedef u32 ClauseRef;
#define BINARY_CLAUSE NONE

typedef struct {
    Lit blocker;
    ClauseRef clause;
} Watch;

typedef VEC(Watch) Watches;

typedef struct Propagator Propagator;
typedef VEC(Propagator *) Propagators;

// weight > 0: a metered subscription; 0: a plain one; < 0: the complement of a tag.
typedef struct {
    Propagator *propagator;
    i64 weight;
} Subscription;

typedef VEC(Subscription) Subscriptions;

// enabled -> target >= source + offset. It is stored with its source.
typedef struct {
    i64 offset;
    Var target;
    Lit enabled;
} Edge;

typedef VEC(Edge) Edges;

typedef struct {
    Var source;
    u32 index;
} EdgeRef;

typedef struct {
    u32 size;
    Lit literals[];
} AtMostOne;

typedef VEC(AtMostOne *) AtMostOnes;

// What happens, clauses aside, when a literal becomes true.
typedef struct {
    Subscriptions subscriptions;
    VEC(EdgeRef) edges;
    AtMostOnes at_most_ones;
} Hooks;

enum {
    ROLE_BOUND = 1,     // var >= value
    ROLE_EQUALS = 2,    // var = value
    ROLE_DIFFERS = 4,   // var != value
    ROLE_HOOKED = 8,    // has Hooks
    ROLE_TRANSIENT = 16 // a bound literal that only learnt clauses use
};

typedef struct {
    i64 value;
    Var var;
    Lit stronger; // next bound literal of var, or LIT_FALSE
} Meaning;

// The lower bound of one Var.
typedef struct {
    u32 latest;     // position of its last change
    Lit strongest;  // strongest true bound literal, or LIT_TRUE
    Lit pending;    // weakest one that is not true, or LIT_FALSE
    bool has_holes; // the root domain is not an interval
    bool channels;  // has equality literals, or subscribers to being fixed
    Subscriptions subscriptions;
    Edges edges;
    i64 root;
    u32 in_clause; // position of its strongest bound in the clause being learnt
} Side;

// What the two sides of an integer share. Values refer to the positive side.
typedef struct {
    // Equality literals by rising value; `values` is null when they are first, first + 1, ...
    Lit *equals;
    i64 *values;
    i64 first;
    u32 count, capacity;
    bool complete; // every value has its literal
    i64 *size;     // if complete: the number of values left (trailed)
    Subscriptions on_fixed, on_hole;
    Range *ranges; // the root domain, if it has holes
    u32 range_count;
    Lit finger; // the bound literal last looked up
    i64 best;   // value in the last solution
    double failures;
} Integer;

enum { PRIORITY_COUNT = 4 };

typedef struct {
    Propagator *first, *last;
} Queue;

enum { TALLIED_GLUES = 64 };

// The tiers of learnt clauses, whose limits follow the glues that conflicts use.
typedef struct {
    u32 uses[TALLIED_GLUES]; // of late, by glue; the last counts all greater ones too
    u32 core_glue, good_glue;
} Tiers;

typedef struct {
    VEC(u32) words;
    ClauseRef first_learnt; // reductions leave the clauses before it alone
    IndexVec blockers;      // the clauses against recent solutions
    Tiers tiers;
    float increment;
    u32 additions; // since the last reduction
    u32 reductions, words_at_reduction;
    u32 patience;   // how much later than at first the next one comes
    bool is_frugal; // memory has run short
    u64 facts_at_sweep, ticks_at_sweep;
} ClauseStore;

typedef struct {
    double *score;
    u32 *slot; // in the heap
    IndexVec heap, popped;
    double increment;
    // A proof has scores of its own, and so has all other search. These are the ones not in use.
    double *resting_score, resting_increment;
    bool is_proving;
} Activity;

// What a term adds to a linear reason: per unit of its bound (0 for a literal), and in all.
typedef struct {
    i64 per_unit, total;
} Gain;

typedef struct {
    u8 *marks;              // per trail position
    IndexVec marked;        // positions to clear
    IndexVec learnt;        // positions; the first is the implication point
    VEC(Antecedent) opened; // by shrinking, each with the bound that was needed before
    LitVec clause;
    VEC(Gain) gains;
    VEC(u64) level_stamps;
    u64 stamp;
} Analysis;

// Bounds can creep through a wide domain for ever, in a branch that only a probe takes. Past its
// deadline, a limit breaks that off with a conflict that nobody may analyse.
typedef struct {
    u64 deadline; // in ticks
    bool reached; // by the last propagation
} PropagationLimit;

#define NO_PROPAGATION_LIMIT ((PropagationLimit){UINT64_MAX, false})

// Spaces out attempts that do not pay.
typedef struct {
    u64 next_tick;
    u32 misses;
} BackOff;

typedef struct {
    Propagator *propagator;
    u32 level; // whose propagation it has left unfinished
} Postponed;

// See engine/core/creep.h.
typedef struct {
    VEC(Postponed) postponed;
    BackOff leaps, reviews;
    Var held_for;    // the variable that crept
    bool is_holding; // some were postponed in the last propagation
    bool is_eager;   // for tests: takes the slightest sign for creeping
    bool is_blind;   // for tests: sees only cycles of differences
} Creep;

// What an optimisation minimises.
typedef struct {
    bool exists;
    Operand operand;
    i64 cap; // solutions to come must not exceed it
} Objective;

typedef struct Cleanup Cleanup;
typedef struct DebugSolution DebugSolution;
typedef struct Sum Sum;
typedef struct Terms Terms;
typedef struct Screening Screening;
typedef struct Search Search;
typedef struct Network Network;
typedef struct Heuristics Heuristics;
typedef struct Relations Relations;
typedef struct Enforcer Enforcer;
typedef struct Advisors Advisors;
typedef struct Sharing Sharing;
typedef struct Shapes Shapes;
typedef struct Relaxation Relaxation;
typedef struct KeptTuples KeptTuples;

struct Engine {
    // Private to the core. Other folders go through its accessors.

    // Per literal.
    int8_t *truth; // 1, -1, or 0 while unassigned
    u8 *role;
    Watches *watches;
    Meaning *meaning;
    u32 *hook_index;
    // Per Boolean.
    u32 *position;
    u8 *phase, *best_phase; // low bit of the literal that was true; PHASE_UNKNOWN before that
    float *bool_failures;
    u32 bool_capacity;
    IndexVec recycled;
    VEC(u8) spare_phases;
    // Per Var, and per integer.
    i64 *lb;
    Side *sides;
    Integer *integers;
    u32 int_capacity;

    Entry *trail;
    Change *changes;
    u32 trail_capacity;
    u32 wake_head; // entries before it have woken their subscribers
    VEC(Level) levels;
    VEC(Saved) saved;
    // Stored reasons; from `reason_start` on, the reason or conflict being built.
    VEC(Antecedent) antecedents;

    VEC(Hooks) hooks;
    Propagators propagators;
    Queue queues[PRIORITY_COUNT];
    Propagator *running;
    IndexVec new_edge_sources;
    Screening *screening; // if some constraint is large

    // See engine/core/limits.h.
    bool vetting;
    Lit guard;
    Propagators parked;

    ClauseStore clauses;
    Activity activity;
    Analysis analysis;
    // What each term stands for: first those of a solution, then those of engine_add_sum.
    VEC(Operand) operands;
    DebugSolution *debug_solution; // while one is watched
    bool had_debug_solution;
    Cleanup *cleanups;
    atomic_bool is_short_of_memory;

    // Written by the core alone.

    u32 bool_count, int_count;
    u32 trail_size;
    u32 clause_head; // entries before it have been through the clauses
    u32 level;
    u32 reason_start;
    u64 epoch; // changes whenever the level does
    u64 root_facts;
    u32 solution_size; // in terms
    bool has_open_bounds;

    // Open to all.

    bool explaining; // reasons will be read
    bool limit_in_reason, limit_reached;
    bool has_solution;
    bool has_best_values; // from a solution, or from phases that were set
    PropagationLimit propagation_limit;
    Creep creep;
    u64 last_tick; // see engine_expire_after
    Objective objective;
    Settings settings;
    Statistics stats;
    u64 random_state;
    u32 row;
    // The upper layers' own state, which is opaque here. Each is made when it is first needed.
    Terms *terms;
    Search *search;
    Network *network;
    Relations *relations;
    Enforcer *enforcer;
    Heuristics *heuristics;
    Advisors *advisors;
    Sharing *sharing;
    Shapes *shapes;
    Relaxation *relaxation;
    KeptTuples *kept_tuples; // for the relaxation
    Context context;
};

enum { PHASE_UNKNOWN = 2 };

// See engine/core/debug_solution.h.
static inline bool has_debug_solution(const Engine *e) {
    return HAS_ASSERTIONS && UNLIKELY(e->debug_solution);
}

_Noreturn void blame_debug_step(Engine *e, const char *what, const Propagator *owner);

// There is no further solution.
_Noreturn static inline void exhaust(Engine *e) {
    if (has_debug_solution(e))
        blame_debug_step(e, "a conflict at the root", e->running);
    end_with(e, e->limit_reached ? OUTCOME_EXHAUSTED_WITHIN_LIMIT : OUTCOME_EXHAUSTED);
}

static inline u64 random_below(Engine *e, u64 bound) {
    return draw_below(&e->random_state, bound);
}

#endif
