// Bounded variable elimination (Eén and Biere, 2005). A Boolean goes only if that leaves fewer
// clauses and no more literals. A gate, which is a reified clause, goes only with its own output,
// so every variable that stays keeps its definition.
#include "model/origins.h"
#include "model/postsolve.h"
#include "presolve/presolver.h"

enum { MOST_USES = 16, LONGEST_CLAUSE = 64 };

typedef struct {
    u32 constraint, next; // the latter is counted from 1
} Occurrence;

// Of a variable: its gate, other gates that read it, and the clauses with each of its literals.
typedef struct {
    u32 gate, reader, reader_count;
    u32 clauses[2][MOST_USES], counts[2];
} Surroundings;

typedef struct {
    u32 size, origins[2];
} Resolvent;

typedef struct {
    Presolver *presolver;
    bool *is_candidate; // per term
    u32 *heads;         // per term, counted from 1
    VEC(Occurrence) occurrences;
    bool *is_marked; // per literal
    // The resolvents so far, and how many more clauses and literals they may have.
    VEC(Resolvent) resolvents;
    VEC(Literal) literals;
    i64 spare_clauses, spare_literals;
} Eliminator;

// The literals of a clause, apart from the variable that is resolved away.
typedef struct {
    const Literal *literals;
    u32 count, origin;
} Antecedent;

static void connect(Eliminator *e, u32 index) {
    Model *m = e->presolver->model;
    EACH_TERM (term, m, constraint_at(m, index)) {
        if (!e->is_candidate[term])
            continue;
        SCRATCH_PUSH(m, e->occurrences, (Occurrence){index, e->heads[term]});
        e->heads[term] = e->occurrences.size;
    }
}

static Literal find_literal(const Model *m, const Constraint *c, Term root) {
    for (u32 i = 0; i < c->count; i++)
        if (term_of(literals_of(m, c)[i]) == root)
            return literals_of(m, c)[i];
    return NONE;
}

// False if the variable is used too much, or has no proper gate.
static bool survey(const Eliminator *e, Term root, Surroundings *around) {
    Model *m = e->presolver->model;
    *around = (Surroundings){.gate = NONE};
    u32 uses = 0;
    for (u32 at = e->heads[root]; at; at = e->occurrences.items[at - 1].next) {
        u32 index = e->occurrences.items[at - 1].constraint;
        const Constraint *c = constraint_at(m, index);
        m->ticks += 4;
        if (c->is_removed)
            continue;
        if (++uses > MOST_USES || c->count > LONGEST_CLAUSE)
            return false;
        if (!c->is_reified) {
            bool sign = is_negative(find_literal(m, c, root));
            around->clauses[sign][around->counts[sign]++] = index;
        } else if (term_of(c->enforcement) != root) {
            around->reader = index;
            around->reader_count++;
        } else if (around->gate == NONE && find_literal(m, c, root) == NONE) {
            around->gate = index;
        } else {
            return false;
        }
    }
    return uses > 0;
}

static Antecedent antecedent_of(const Model *m, u32 index) {
    const Constraint *c = constraint_at(m, index);
    return (Antecedent){literals_of(m, c), c->count, c->origin};
}

// Notes the resolvent, unless it is a tautology.
static void resolve(Eliminator *e, Term root, Antecedent a, Antecedent b) {
    Model *m = e->presolver->model;
    u32 first = e->literals.size;
    bool is_tautology = false;
    for (u32 i = 0; i < a.count + b.count && !is_tautology; i++) {
        Literal literal = i < a.count ? a.literals[i] : b.literals[i - a.count];
        if (term_of(literal) == root || e->is_marked[literal])
            continue;
        is_tautology = e->is_marked[negation(literal)];
        e->is_marked[literal] = true;
        SCRATCH_PUSH(m, e->literals, literal);
    }
    u32 size = e->literals.size - first;
    for (u32 i = 0; i < size; i++)
        e->is_marked[e->literals.items[first + i]] = false;
    m->ticks += 4 + a.count + b.count;
    if (is_tautology) {
        e->literals.size = first;
        return;
    }
    SCRATCH_PUSH(m, e->resolvents, (Resolvent){size, {a.origin, b.origin}});
    e->spare_clauses--;
    e->spare_literals -= size;
}

static bool shrinks(const Eliminator *e) {
    return e->spare_clauses > 0 && e->spare_literals >= 0;
}

// With a gate, only its clauses have to meet the others.
static void resolve_with_gate(Eliminator *e, Term root, const Surroundings *around) {
    const Model *m = e->presolver->model;
    Antecedent gate = antecedent_of(m, around->gate);
    bool sign = is_negative(constraint_at(m, around->gate)->enforcement);
    e->spare_clauses += gate.count + 1;
    e->spare_literals += 3 * (i64)gate.count + 1;
    for (u32 i = 0; i < around->counts[sign] && shrinks(e); i++)
        resolve(e, root, antecedent_of(m, around->clauses[sign][i]), gate);
    for (u32 i = 0; i < around->counts[!sign]; i++)
        for (u32 j = 0; j < gate.count && shrinks(e); j++)
            resolve(e, root, antecedent_of(m, around->clauses[!sign][i]),
                    (Antecedent){&(Literal){negation(gate.literals[j])}, 1, gate.origin});
}

static void resolve_all(Eliminator *e, Term root, const Surroundings *around) {
    const Model *m = e->presolver->model;
    for (u32 sign = 0; sign < 2; sign++) {
        e->spare_clauses += around->counts[sign];
        for (u32 i = 0; i < around->counts[sign]; i++)
            e->spare_literals += constraint_at(m, around->clauses[sign][i])->count;
    }
    if (around->gate != NONE) {
        resolve_with_gate(e, root, around);
        return;
    }
    for (u32 i = 0; i < around->counts[0]; i++)
        for (u32 j = 0; j < around->counts[1] && shrinks(e); j++)
            resolve(e, root, antecedent_of(m, around->clauses[0][i]),
                    antecedent_of(m, around->clauses[1][j]));
}

static void append_resolvents(Eliminator *e, Literal enforcement) {
    Model *m = e->presolver->model;
    const Literal *literals = e->literals.items;
    VEC_EACH (resolvent, e->resolvents) {
        if (!resolvent->size)
            has_no_solution(m);
        m->origin = join_origins(m, resolvent->origins[0], resolvent->origins[1]);
        enforce(append_literals(m, KIND_CLAUSE, literals, resolvent->size), enforcement,
                enforcement != LITERAL_TRUE);
        literals += resolvent->size;
        connect(e, m->constraints.size - 1);
    }
    record(e->presolver, ELIMINATED_BOOLEAN);
}

// A disjunction that is read only by another disjunction becomes part of that.
static void inline_gate(Eliminator *e, Term root, const Surroundings *around) {
    Model *m = e->presolver->model;
    if (around->gate == NONE || around->reader_count > 1 || around->counts[0] || around->counts[1])
        return;
    Constraint *reader = constraint_at(m, around->reader);
    if (find_literal(m, reader, root) != constraint_at(m, around->gate)->enforcement)
        return;
    resolve(e, root, antecedent_of(m, around->reader), antecedent_of(m, around->gate));
    if (!e->resolvents.size)
        return;
    reader->is_removed = true;
    eliminate_defined(m, around->gate, root);
    append_resolvents(e, reader->enforcement);
}

static void try_to_eliminate(Eliminator *e, Term root) {
    Model *m = e->presolver->model;
    Surroundings around;
    if (!survey(e, root, &around))
        return;
    e->resolvents.size = e->literals.size = 0;
    e->spare_clauses = e->spare_literals = 0;
    if (around.reader_count) {
        inline_gate(e, root, &around);
        return;
    }
    resolve_all(e, root, &around);
    if (!shrinks(e))
        return;
    if (around.gate != NONE)
        eliminate_defined(m, around.gate, root);
    else if (!around.counts[0])
        eliminate_in_clause(m, NONE, positive(root));
    for (u32 sign = 0; sign < 2; sign++) {
        for (u32 i = 0; i < around.counts[sign]; i++) {
            if (around.gate == NONE && !sign)
                eliminate_in_clause(m, around.clauses[sign][i], positive(root));
            constraint_at(m, around.clauses[sign][i])->is_removed = true;
        }
    }
    append_resolvents(e, LITERAL_TRUE);
}

void eliminate_booleans(Presolver *p) {
    Model *m = p->model;
    u32 terms = m->terms.size;
    Eliminator e = {.presolver = p,
                    .is_candidate = SCRATCH(m, bool, terms),
                    .heads = SCRATCH(m, u32, terms),
                    .is_marked = SCRATCH(m, bool, 2 * (size_t)terms)};
    for (Term term = 0; term < terms; term++)
        e.is_candidate[term] = is_boolean(m, term) && may_eliminate(m, term);
    m->ticks += terms + m->constraints.size;
    EACH_CONSTRAINT (index, m) {
        if (constraint_at(m, index)->kind == KIND_CLAUSE)
            continue;
        EACH_TERM (term, m, constraint_at(m, index)) {
            e.is_candidate[root_of(m, term)] = false;
            m->ticks++;
        }
    }
    EACH_CONSTRAINT (index, m) {
        if (constraint_at(m, index)->kind == KIND_CLAUSE) {
            connect(&e, index);
            m->ticks += constraint_at(m, index)->count;
        }
    }
    for (Term root = 0; root < terms; root++)
        if (e.heads[root] && !is_out_of_ticks(p))
            try_to_eliminate(&e, root);
}
