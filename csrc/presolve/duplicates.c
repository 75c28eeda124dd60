// Hash-consing. Of two constraints with the same body one stays, and their results or their
// reifying literals become one.
#include "model/origins.h"
#include "presolve/hashing.h"
#include "presolve/presolver.h"

// A longer array is known by its place in the pool, as many constraints may share it.
enum { LONGEST_SPELT_ARRAY = 32 };

// The literals that imply a body, and its negation.
typedef struct {
    Literal holds_if, fails_if;
} Conditions;

// A sum's body is that it is at most, or equal to, this, with its first weight positive.
static i128 oriented_bound(const Model *m, const Constraint *c) {
    return orientation(m, c) > 0 ? c->bound : -(i128)c->bound - (c->comparison == AT_MOST);
}

static bool is_negated(const Model *m, const Constraint *c) {
    return c->kind == KIND_LINEAR &&
           (c->comparison == AT_MOST ? orientation(m, c) < 0 : c->comparison == NOT_EQUAL);
}

static Conditions conditions_of(const Model *m, const Constraint *c) {
    Literal opposite = c->is_reified ? negation(c->enforcement) : LITERAL_FALSE;
    return is_negated(m, c) ? (Conditions){opposite, c->enforcement}
                            : (Conditions){c->enforcement, opposite};
}

// A constant has no root.
static Link resolve(const Model *m, Term term) {
    return term_is_fixed(m, term) ? (Link){term_min(m, term), 0, NONE} : link_of(m, term);
}

static u64 hash_term(const Model *m, Term term) {
    Link link = resolve(m, term);
    return extend_hash(extend_hash(link.parent, (u64)link.scale), (u64)link.offset);
}

static bool are_same_terms(const Model *m, Term a, Term b) {
    Link left = resolve(m, a), right = resolve(m, b);
    return left.parent == right.parent && left.scale == right.scale && left.offset == right.offset;
}

static u32 input_count(const Constraint *c) {
    return c->count - ((traits_of(c->kind) & FUNCTIONAL) != 0);
}

static bool is_spelt_out(const Argument *argument) {
    return argument->type != ARGUMENT_SET && argument->count <= LONGEST_SPELT_ARRAY;
}

static u64 hash_body(const Model *m, const Constraint *c) {
    u64 hash = extend_hash(c->kind, c->strength);
    if (c->kind == KIND_LINEAR)
        return extend_hash(hash + hash_direction(m, c), (u64)oriented_bound(m, c));
    for (u32 i = 0; !has_arguments(c) && i < c->count; i++)
        hash = extend_hash(hash, literals_of(m, c)[i]);
    for (u32 index = 0; has_arguments(c) && index < input_count(c); index++) {
        const Argument *argument = argument_at(m, c, index);
        if (!is_spelt_out(argument))
            hash = extend_hash(hash, argument->first);
        for (u32 i = 0; is_spelt_out(argument) && i < argument->count; i++) {
            u64 item = hash_term(m, array_argument(m, c, index).terms[i]);
            hash = traits_of(c->kind) & COMMUTATIVE ? hash + item : extend_hash(hash, item);
        }
    }
    return hash;
}

static bool are_same_arguments(const Model *m, const Constraint *a, const Constraint *b,
                               u32 index) {
    const Argument *left = argument_at(m, a, index), *right = argument_at(m, b, index);
    if (left->count != right->count || !is_spelt_out(left))
        return left->count == right->count && left->first == right->first;
    for (u32 i = 0; i < left->count; i++)
        if (!are_same_terms(m, array_argument(m, a, index).terms[i],
                            array_argument(m, b, index).terms[i]))
            return false;
    return true;
}

// A commutative function's two inputs; false if it has another number of them.
static bool get_pair(const Model *m, const Constraint *c, Term *pair) {
    if (!(traits_of(c->kind) & COMMUTATIVE))
        return false;
    TermArray first = array_argument(m, c, 0), last = array_argument(m, c, input_count(c) - 1);
    if (first.count * input_count(c) != 2)
        return false;
    pair[0] = first.terms[0];
    pair[1] = last.terms[last.count - 1];
    return true;
}

static bool have_same_body(const Model *m, const Constraint *a, const Constraint *b) {
    if (a->kind != b->kind || a->strength != b->strength || a->count != b->count)
        return false;
    if (a->kind == KIND_LINEAR)
        return (a->comparison == AT_MOST) == (b->comparison == AT_MOST) &&
               oriented_bound(m, a) == oriented_bound(m, b) && are_parallel(m, a, b);
    if (!has_arguments(a))
        return !memcmp(literals_of(m, a), literals_of(m, b), a->count * sizeof(Literal));
    Term x[2], y[2];
    if (get_pair(m, a, x) && get_pair(m, b, y) && are_same_terms(m, x[0], y[1]) &&
        are_same_terms(m, x[1], y[0]))
        return true;
    for (u32 index = 0; index < input_count(a); index++)
        if (!are_same_arguments(m, a, b, index))
            return false;
    return true;
}

// Removes `dropped` if `kept` can speak for both.
static bool absorb(Presolver *p, u32 kept, u32 dropped) {
    Model *m = p->model;
    Constraint *c = constraint_at(m, kept), *other = constraint_at(m, dropped);
    Conditions own = conditions_of(m, c), theirs = conditions_of(m, other);
    bool is_full = own.holds_if == negation(own.fails_if);
    if (traits_of(c->kind) & FUNCTIONAL) {
        if (!is_unconditional(c) || !is_unconditional(other) ||
            !link_terms(m, 1, result_of(m, c), -1, result_of(m, other), 0))
            return false;
    } else if (!is_full && (own.holds_if != theirs.holds_if || own.fails_if != theirs.fails_if)) {
        // Two halves can make a whole.
        if (other->is_reified || other->enforcement != negation(c->enforcement) ||
            is_negated(m, c) == is_negated(m, other))
            return false;
        c->is_reified = true;
        revisit(p, kept);
    }
    c->origin = join_origins(m, c->origin, other->origin);
    remove_constraint(p, other, DUPLICATE_CONSTRAINT);
    if (is_full && theirs.holds_if == negation(theirs.fails_if)) {
        equate_literals(m, own.holds_if, theirs.holds_if);
    } else if (is_full) {
        APPEND_CLAUSE(m, negation(theirs.holds_if), own.holds_if);
        APPEND_CLAUSE(m, negation(theirs.fails_if), own.fails_if);
    }
    return true;
}

void merge_duplicates(Presolver *p) {
    Model *m = p->model;
    SlotTable table = new_slot_table(m, m->constraints.size);
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        if (is_out_of_ticks(p))
            return;
        if (!c->count)
            continue;
        m->ticks += 10 + c->count;
        u64 hash = hash_body(m, c), position = hash;
        Slot *slot;
        while ((slot = next_slot(table, hash, &position))->entry &&
               !have_same_body(m, constraint_at(m, slot->entry - 1), c)) {
        }
        if (!slot->entry || !absorb(p, slot->entry - 1, index)) {
            if (slot->entry)
                absorb(p, index, slot->entry - 1);
            slot->entry = index + 1;
        }
    }
}
