// Checks reasons, conflicts and wake-ups against known solutions.
//
// Each solution is first extended to a "witness": a value for every variable of the engine. A valid
// reason holds in all of them, so a witness that meets the premises but not the conclusion exposes
// it. Random dives then produce reasons of every kind, learnt clauses among them.
#include "adaptive/consistency/enforcer.h"
#include "audit/api.h"
#include "engine/core/activity.h"
#include "engine/core/analyze.h"
#include "engine/core/edges.h"
#include "engine/core/propagate.h"
#include "engine/core/propagator.h"
#include "engine/core/screening.h"
#include "engine/core/variables.h"
#include "engine/relaxation/relaxation.h"
#include "engine/search/search.h"

typedef struct {
    const Audit *given;
    i64 *integers; // a row per witness
    bool *booleans;
    u32 int_count, bool_count;
} Witnesses;

static _Noreturn void report(Engine *e, const char *fault, const Propagator *culprit) {
    const char *name = culprit ? culprit->type->name : "";
    char *text = ALLOCATE(e, char, strlen(fault) + strlen(name) + 2);
    memcpy(text, fault, strlen(fault) + 1);
    text[strlen(fault)] = ' ';
    memcpy(text + strlen(fault) + 1, name, strlen(name) + 1);
    refuse(e, text);
}

static bool holds_in(const Engine *e, const Witnesses *all, u32 witness, Atom atom) {
    if (!atom.is_bound && !has_role(e, atom.subject, ROLE_BOUND | ROLE_EQUALS | ROLE_DIFFERS))
        return all->booleans[(size_t)witness * all->bool_count + (atom.subject >> 1)] !=
               (atom.subject & 1);
    Meaning meaning =
        atom.is_bound ? (Meaning){atom.bound, atom.subject, 0} : meaning_of(e, atom.subject);
    i64 value = all->integers[(size_t)witness * all->int_count + (meaning.var >> 1)];
    value = meaning.var & 1 ? -value : value;
    if (atom.is_bound || has_role(e, atom.subject, ROLE_BOUND))
        return value >= meaning.value;
    return (value == meaning.value) == has_role(e, atom.subject, ROLE_EQUALS);
}

// Whether some witness meets the antecedents from `start` on, and not the conclusion.
static bool has_counterexample(const Engine *e, const Witnesses *all, u32 start, Atom conclusion) {
    for (u32 witness = 0; witness < all->given->solution_count; witness++) {
        bool exposed = !holds_in(e, all, witness, conclusion);
        for (u32 i = start; exposed && i < antecedent_count(e); i++) {
            Atom premise = atom_at(e, antecedent_at(e, i).position);
            premise.bound = antecedent_at(e, i).bound;
            exposed = holds_in(e, all, witness, premise);
        }
        if (exposed)
            return true;
    }
    return false;
}

static void check_entry(Engine *e, const Witnesses *all, u32 position) {
    Reason reason = entry_at(e, position).reason;
    bool is_lazy = reason.kind == REASON_LAZY || reason.kind == REASON_LAZY_LITERAL;
    const Propagator *culprit = is_lazy ? all_propagators(e)->items[reason.owner] : NULL;
    Atom conclusion = atom_at(e, position);
    if (conclusion.is_bound && random_below(e, 2))
        conclusion.bound =
            (i64)((u64)conclusion.bound -
                  random_below(e, (u64)conclusion.bound - (u64)bound_before(e, position)));
    u32 start = antecedent_count(e);
    explain_entry(e, position, conclusion.bound);
    for (u32 i = start; i < antecedent_count(e); i++)
        if (antecedent_at(e, i).position >= position)
            report(e, "a reason uses what came later:", culprit);
    if (has_counterexample(e, all, start, conclusion))
        report(e, "a reason does not imply its conclusion:", culprit);
    truncate_antecedents(e, start);
}

static i64 column_value(const Engine *e, const Witnesses *all, u32 witness, LpColumn column) {
    if (column.kind == COLUMN_INTEGER)
        return all->integers[(size_t)witness * all->int_count + (column.subject >> 1)];
    if (column.kind == COLUMN_LITERAL)
        return holds_in(e, all, witness, literal_atom(column.subject));
    const Lit *literal = e->relaxation->conjunctions.items + column.subject;
    while (*literal != NONE && holds_in(e, all, witness, literal_atom(*literal)))
        literal++;
    return *literal == NONE;
}

static void check_rows(Engine *e, const Witnesses *all, u32 witness) {
    const Relaxation *relaxation = e->relaxation;
    VEC_EACH (row, relaxation->rows) {
        i64 total = 0;
        for (u32 i = row->first; i < row->first + row->count; i++) {
            RowEntry entry = relaxation->entries.items[i];
            LpColumn column = relaxation->columns.items[entry.column];
            total += entry.coefficient * (column_value(e, all, witness, column) - column.origin);
        }
        if (total < row->lower || total > row->upper)
            report(e, "a row of the relaxation cuts off a solution", NULL);
    }
}

static void check_fixpoint(Engine *e) {
    if (e->creep.is_holding)
        return;
    u32 size = e->trail_size;
    for (u32 i = 0; i < all_propagators(e)->size; i++) {
        schedule(e, all_propagators(e)->items[i]);
        if (!propagate(e) || e->trail_size != size)
            report(e, "a wake-up was missed:", all_propagators(e)->items[i]);
    }
    for (Var x = 0; x < 2 * e->int_count; x++)
        if (!is_open(e, x) && (!propagate_edges(e, x) || e->trail_size != size))
            report(e, "a wake-up was missed: edge", NULL);
}

static void check_supports(Engine *e, const Audit *audit) {
    bool *alive = SCRATCH(e, bool, audit->solution_count);
    for (u32 row = 0; row < audit->solution_count; row++) {
        alive[row] = true;
        for (u32 i = 0; i < audit->term_count; i++)
            alive[row] &= operand_contains(e, operand_of(e, audit->terms[i]),
                                           audit->solutions[row * audit->term_count + i]);
    }
    for (u32 i = 0; i < audit->term_count; i++) {
        Operand x = operand_of(e, audit->terms[i]);
        for (i64 value = operand_lb(e, x); value != INT64_MAX;
             value = operand_next_value(e, x, value + 1)) {
            bool supported = false;
            for (u32 row = 0; row < audit->solution_count && !supported; row++)
                supported = alive[row] && audit->solutions[row * audit->term_count + i] == value;
            if (!supported)
                report(e, "a value without support was kept", NULL);
        }
    }
}

static bool random_decision(Engine *e, Atom *decision) {
    Var x = (Var)random_below(e, 2 * (u64)e->int_count);
    if (!var_is_fixed(e, x) && random_below(e, 3)) {
        i64 value = var_value_of_rank(e, x, 1 + (i64)random_below(e, (u64)var_size(e, x) - 1));
        Lit equals = find_eq_literal(e, x, value);
        *decision = equals != NONE && random_below(e, 2)
                        ? literal_atom(equals ^ (random_below(e, 3) > 0))
                        : bound_atom(x, value);
        return true;
    }
    *decision = literal_atom((Lit)random_below(e, 2 * (u64)e->bool_count));
    return !is_assigned(e, decision->subject);
}

static bool any_decision(Engine *e, Atom *decision) {
    for (u32 attempt = 0; attempt < 20; attempt++)
        if (random_decision(e, decision))
            return true;
    return choose_decision(e, &(Slice){0}, decision);
}

static void open_level_one(Engine *e) {
    backtrack(e, 0);
    propagate_root(e);
    while (e->creep.is_holding && !e->has_open_bounds)
        propagate_root(e);
    if (e->has_open_bounds)
        assume_guard(e);
}

// Depth first and without learning, so that no reason has a say in what a witness is.
static bool complete_assignment(Engine *e) {
    u32 base = e->level;
    for (Atom decision;;) {
        if (propagate(e)) {
            if (!choose_decision(e, &(Slice){0}, &decision))
                return true;
            decide(e, decision);
        } else if (e->level > base) {
            decision = decision_at(e, e->level);
            backtrack(e, e->level - 1);
            set_atom(e, negate_atom(decision), fact_reason());
        } else {
            return false;
        }
    }
}

static bool impose(Engine *e, Atom atom) {
    if (!propagate(e) || atom_is_true(e, negate_atom(atom)))
        return false;
    if (!atom_is_true(e, atom))
        decide(e, atom);
    return true;
}

static void find_witness(Engine *e, Witnesses *all, u32 row, Lit spare) {
    const Audit *audit = all->given;
    open_level_one(e);
    bool found = impose(e, literal_atom(spare));
    for (u32 i = 0; i < audit->term_count && found; i++) {
        Operand x = operand_of(e, audit->terms[i]);
        i64 value = audit->solutions[row * audit->term_count + i];
        found = impose(e, ge_atom(x, value)) && impose(e, le_atom(x, value));
    }
    if (!found || !complete_assignment(e))
        report(e, "a solution was lost", NULL);
    for (u32 i = 0; i < all->int_count; i++)
        all->integers[(size_t)row * all->int_count + i] = var_lb(e, 2 * i);
    for (u32 i = 0; i < all->bool_count; i++)
        all->booleans[(size_t)row * all->bool_count + i] = is_true(e, 2 * i);
}

// Singleton levels skip the root and some nodes, so that they have work left further down.
static bool propagate_in_dive(Engine *e) {
    if (!e->enforcer)
        return propagate(e) &&
               (e->level == 0 || !has_relaxation(e) || propagate_relaxation(e, NODE_TICKS));
    close_nodes(e);
    return propagate_with_relations(e) &&
           (e->level == 0 || random_below(e, 2) || enforce_singletons(e));
}

static void dive(Engine *e, const Witnesses *all, bool learns) {
    open_level_one(e);
    bool is_screened_out = false;
    for (u32 checked = e->trail_size;;) {
        bool consistent = !is_screened_out && propagate_in_dive(e);
        is_screened_out = false;
        for (; checked < e->trail_size; checked++)
            if (entry_at(e, checked).reason.kind != REASON_DECISION)
                check_entry(e, all, checked);
        if (!consistent) {
            if (has_counterexample(e, all, e->reason_start, literal_atom(LIT_FALSE)))
                report(e, "a conflict holds in a solution", NULL);
            if (!learns)
                return;
            set_proving(e, random_below(e, 2));
            learn_from_conflict(e);
            checked = e->trail_size - 1;
            if (e->level == 0)
                return;
            continue;
        }
        check_fixpoint(e);
        if (all->given->domain_consistent)
            check_supports(e, all->given);
        Atom decision;
        if (!any_decision(e, &decision))
            return;
        if (has_screens(e) && e->level && random_below(e, 4)) {
            is_screened_out = !screen_decision(e, decision);
            if (is_screened_out || checked < e->trail_size)
                continue;
        }
        decide(e, decision);
        if (e->enforcer)
            open_node(e);
    }
}

// Not inlined, which keeps its variables out of the frame that calls setjmp.
__attribute__((noinline)) static void run_audit(Engine *e, const Audit *audit) {
    // Assumed first, so that the refutations on the way to a witness never reach the root.
    Lit spare = new_literal(e);
    Witnesses all = {audit, ALLOCATE(e, i64, (size_t)audit->solution_count * e->int_count),
                     ALLOCATE(e, bool, (size_t)audit->solution_count * e->bool_count), e->int_count,
                     e->bool_count};
    for (u32 row = 0; row < audit->solution_count; row++) {
        find_witness(e, &all, row, spare);
        if (has_relaxation(e))
            check_rows(e, &all, row);
    }
    // Learnt clauses would hide the propagators' own work, so they come last.
    for (u32 i = 0; i < audit->dives; i++) {
        dive(e, &all, 3 * i >= 2 * audit->dives);
        release_scratch(e);
    }
    for (u32 row = 0; row < audit->solution_count && has_relaxation(e); row++)
        check_rows(e, &all, row); // with the cuts of the dives
    backtrack(e, 0);
}

void engine_suspect_creep(Engine *e) {
    e->creep.is_eager = true;
}

void engine_ignore_creep(Engine *e) {
    e->creep.is_blind = true;
}

Outcome engine_audit(Engine *e, const Audit *audit) {
    ENTER(e);
    run_audit(e, audit);
    return OUTCOME_OK;
}
