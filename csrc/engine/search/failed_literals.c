// Failed-literal probing: an atom whose propagation fails is false, and what follows both from an
// atom and from its negation is true.
#include "engine/core/implied.h"
#include "engine/core/phases.h"
#include "engine/core/propagate.h"

// All in ticks. Probing starts with a little credit and earns more with every fruitful probe, up
// to a cap that grows with the model.
enum {
    FIRST_CREDIT = 300000,
    CREDIT_PER_FIND = 100000,
    LEAST_CAP = 1000000,
    CAP_PER_ITEM = 50,
    GREATEST_CAP = 20000000
};

// A prime above any number of candidates, so stepping by it visits each once, in scattered order.
static const u64 STRIDE = 4294967311U;

typedef struct {
    u32 bool_count;
    Atom *implied; // by the atom under trial; then those that its negation implies too
    u32 count;
} Prober;

// Each literal and each bound once, so all of them fit.
static void record_implied(Engine *e, Prober *prober) {
    for (u32 position = 1; position < e->trail_size; position++) {
        Atom atom = atom_at(e, position);
        if (is_final_entry(e, position) &&
            (atom.is_bound || atom.subject >> 1 < prober->bool_count))
            prober->implied[prober->count++] = atom;
    }
}

// Returns whether it found anything.
static bool probe(Engine *e, Prober *prober, Atom atom) {
    assert(e->level == 0);
    prober->count = 0;
    for (u32 side = 0; side < 2; side++, atom = negate_atom(atom)) {
        decide(e, atom);
        bool holds = propagate(e);
        if (holds && side)
            prober->count = keep_common(e, prober->implied, prober->count);
        else if (holds)
            record_implied(e, prober);
        backtrack(e, 0);
        if (!holds) {
            prober->implied[0] = negate_atom(atom);
            prober->count = !e->propagation_limit.reached;
            break;
        }
    }
    for (u32 i = 0; i < prober->count; i++)
        if (!set_atom(e, prober->implied[i], fact_reason()))
            exhaust(e);
    if (prober->count)
        propagate_root(e);
    return prober->count;
}

// The Booleans, then the halves of the integers. False if that one is settled.
static bool candidate(const Engine *e, const Prober *prober, u64 index, Atom *atom) {
    if (index < prober->bool_count) {
        *atom = literal_atom(2 * (Lit)index);
        return !is_assigned(e, atom->subject);
    }
    Var x = 2 * (Var)(index - prober->bool_count);
    *atom = bound_atom(x, (i64)ceil_div((i128)var_lb(e, x) + var_ub(e, x), 2));
    return !var_is_fixed(e, x);
}

static void probe_candidates(Engine *e) {
    u64 candidates = (u64)e->bool_count + e->int_count;
    i64 items = (i64)(candidates + e->stats.clauses + e->stats.propagators);
    u64 cap = e->stats.ticks + (u64)min64(LEAST_CAP + CAP_PER_ITEM * items, GREATEST_CAP);
    u64 deadline = e->stats.ticks + FIRST_CREDIT;
    e->propagation_limit.deadline = cap;
    Prober prober = {e->bool_count, SCRATCH(e, Atom, candidates + e->int_count), 0};
    u64 index = 0;
    for (u64 fruitless = 0; fruitless < candidates; fruitless++) {
        if (e->stats.ticks > deadline || e->stats.ticks > cap)
            break;
        index = (index + STRIDE) % candidates;
        e->stats.ticks++;
        Atom atom;
        if (candidate(e, &prober, index, &atom) && probe(e, &prober, atom)) {
            deadline += CREDIT_PER_FIND;
            fruitless = 0;
        }
    }
    e->propagation_limit = NO_PROPAGATION_LIMIT;
}

Outcome engine_probe_failed_literals(Engine *e) {
    ENTER(e);
    if (!e->settings.simplify || !e->settings.learning || e->has_open_bounds)
        return OUTCOME_OK;
    name_debug_step(e, "failed-literal probing");
    PhaseCopy phases = copy_phases(e);
    probe_candidates(e);
    restore_phases(e, phases);
    return OUTCOME_OK;
}
