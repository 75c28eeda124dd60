// Subsumption and self-subsuming resolution (Eén and Biere, 2005). Clauses take their turn from the
// shortest on, and each then waits under just one of its variables (Zhang, 2005). The clauses of
// gates and of exactly-ones shorten and remove others, but stay as they are.
#include "model/origins.h"
#include "presolve/presolver.h"

enum { LONGEST_CLAUSE = 64, STEPS_PER_LITERAL = 20, FREE_STEPS = 100000 };

// A clause of a constraint: `count` of the model's literals, and then up to two others.
typedef struct {
    u32 constraint, first;
    u8 count, size;
    Literal others[2];
} Part;

typedef struct {
    Part part;
    u32 signature; // a bit for each of its variables
    u32 next;      // under the same variable; counted from 1
} Subsumer;

typedef struct {
    Presolver *presolver;
    VEC(Part) parts[LONGEST_CLAUSE + 1]; // by size
    VEC(Subsumer) subsumers;
    u32 *occurrences, *heads; // per term
    bool *is_marked;          // per literal
    i64 effort;
} Subsumption;

static Literal literal_in(const Model *m, Part part, u32 i) {
    return i < part.count ? m->literals.items[part.first + i] : part.others[i - part.count];
}

static u32 signature_of(const Model *m, Part part) {
    u32 signature = 0;
    for (u32 i = 0; i < part.size; i++)
        signature |= 1U << term_of(literal_in(m, part, i)) % 32;
    return signature;
}

static void add_part(Subsumption *s, Part part) {
    Model *m = s->presolver->model;
    SCRATCH_PUSH(m, s->parts[part.size], part);
    for (u32 i = 0; i < part.size; i++)
        s->occurrences[term_of(literal_in(m, part, i))]++;
    s->effort += STEPS_PER_LITERAL * (i64)part.size;
    m->ticks += 8 + 4 * (u64)part.size;
}

static bool is_plain_clause(const Constraint *c) {
    return c->kind == KIND_CLAUSE && is_unconditional(c);
}

static void add_whole(Subsumption *s, u32 index, const Constraint *c) {
    if (c->count < LONGEST_CLAUSE)
        add_part(s, (Part){index,
                           c->first,
                           (u8)c->count,
                           (u8)(c->count + c->is_reified),
                           {negation(c->enforcement)}});
}

// Of two equal clauses the later goes, so the plain ones come last. False if there are none.
static bool list_parts(Subsumption *s) {
    Model *m = s->presolver->model;
    IndexVec plain = {0};
    EACH_CONSTRAINT (index, m)
        if (is_plain_clause(constraint_at(m, index)))
            SCRATCH_PUSH(m, plain, index);
    m->ticks += m->constraints.size;
    if (!plain.size)
        return false;
    s->occurrences = SCRATCH(m, u32, m->terms.size);
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        bool is_gate = c->kind == KIND_CLAUSE && c->is_reified;
        if (is_gate || (c->kind == KIND_EXACTLY_ONE && is_unconditional(c)))
            add_whole(s, index, c);
        for (u32 i = 0; is_gate && i < c->count; i++)
            add_part(s, (Part){index, 0, 0, 2, {negation(literals_of(m, c)[i]), c->enforcement}});
    }
    VEC_EACH (index, plain)
        add_whole(s, *index, constraint_at(m, *index));
    return true;
}

// What the part does to the marked clause: LITERAL_TRUE if it subsumes it, the literal that it
// resolves away, or NONE.
static Literal effect_of(Subsumption *s, Part part) {
    Literal effect = LITERAL_TRUE;
    for (u32 i = 0; i < part.size; i++) {
        Literal literal = literal_in(s->presolver->model, part, i);
        s->effort--;
        if (s->is_marked[literal])
            continue;
        if (effect != LITERAL_TRUE || !s->is_marked[negation(literal)])
            return NONE;
        effect = negation(literal);
    }
    return effect;
}

// Unmarks the literals that the clause can do without. Returns whether it is subsumed.
static bool apply_subsumers(Subsumption *s, Part part) {
    Model *m = s->presolver->model;
    Constraint *c = constraint_at(m, part.constraint);
    u32 signature = signature_of(m, part);
    for (u32 i = 0; i < part.size; i++) {
        for (u32 at = s->heads[term_of(literal_in(m, part, i))]; at;) {
            const Subsumer *other = &s->subsumers.items[at - 1];
            at = other->next;
            s->effort--;
            Literal effect = other->signature & ~signature ? NONE : effect_of(s, other->part);
            if (effect == LITERAL_TRUE)
                return true;
            if (effect == NONE)
                continue;
            s->is_marked[effect] = false;
            c->origin =
                join_origins(m, c->origin, constraint_at(m, other->part.constraint)->origin);
        }
    }
    return false;
}

static void simplify(Subsumption *s, Part *part) {
    Presolver *p = s->presolver;
    Constraint *c = constraint_at(p->model, part->constraint);
    Literal *literals = literals_of(p->model, c);
    for (u32 i = 0; i < c->count; i++)
        s->is_marked[literals[i]] = true;
    bool is_subsumed = apply_subsumers(s, *part);
    u8 kept = 0;
    for (u32 i = 0; i < c->count; i++) {
        Literal literal = literals[i];
        if (s->is_marked[literal])
            literals[kept++] = literal;
        s->is_marked[literal] = false;
    }
    if (is_subsumed) {
        remove_constraint(p, c, SUBSUMED_CLAUSE);
    } else if (kept < c->count) {
        record(p, STRENGTHENED_CLAUSE);
        revisit(p, part->constraint);
    }
    c->count = part->count = part->size = kept;
}

static void connect(Subsumption *s, Part part) {
    Model *m = s->presolver->model;
    if (!part.size)
        has_no_solution(m);
    Term rarest = term_of(literal_in(m, part, 0));
    for (u32 i = 1; i < part.size; i++)
        if (s->occurrences[term_of(literal_in(m, part, i))] < s->occurrences[rarest])
            rarest = term_of(literal_in(m, part, i));
    SCRATCH_PUSH(m, s->subsumers, (Subsumer){part, signature_of(m, part), s->heads[rarest]});
    s->heads[rarest] = s->subsumers.size;
}

void subsume_clauses(Presolver *p) {
    Model *m = p->model;
    Subsumption s = {.presolver = p, .effort = FREE_STEPS};
    if (!list_parts(&s))
        return;
    s.heads = SCRATCH(m, u32, m->terms.size);
    s.is_marked = SCRATCH(m, bool, 2 * (size_t)m->terms.size);
    for (u32 size = 0; size <= LONGEST_CLAUSE; size++) {
        VEC_EACH (part, s.parts[size]) {
            if (s.effort < 0 || is_out_of_ticks(p))
                return;
            i64 before = s.effort;
            const Constraint *c = constraint_at(m, part->constraint);
            if (is_plain_clause(c))
                simplify(&s, part);
            if (!c->is_removed)
                connect(&s, *part);
            m->ticks += 2 * (u64)(before - s.effort);
        }
    }
}
