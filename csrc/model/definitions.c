// A constraint defines its last unknown variable, if it determines that. Where none does, another
// variable is taken as given. So there is no cycle, whatever defines_var claims.
#include "model/definitions.h"

#include "model/uses.h"

// Functions and reifications go first, as an equation could be solved for the wrong variable.
enum { BY_FUNCTION, BY_EQUATION, RANK_COUNT };

typedef struct {
    Model *model;
    Uses uses;   // its degrees count the unknown variables
    Term *lasts; // per constraint, the xor of its unknown variables
    bool *is_known, *is_definable;
    u32 *ready[RANK_COUNT], heads[RANK_COUNT], tails[RANK_COUNT];
} Agenda;

// The term that a reification or a function determines, or NONE.
static Term outcome_of(const Model *m, const Constraint *c) {
    if (!is_unconditional(c))
        return c->is_reified ? term_of(c->enforcement) : NONE;
    return traits_of(c->kind) & FUNCTIONAL ? result_of(m, c) : NONE;
}

static i128 weight_in(const Model *m, const Constraint *c, Term root) {
    const WeightedTerm *terms = weighted_terms_of(m, c);
    for (u32 i = 0; i < c->count; i++)
        if (root_of(m, terms[i].term) == root)
            return (i128)terms[i].weight * link_of(m, terms[i].term).scale;
    return 0;
}

bool determines(const Model *m, const Constraint *c, Term root) {
    Term outcome = outcome_of(m, c);
    if (is_equation(c) ? !weight_in(m, c, root) : outcome == NONE || root_of(m, outcome) != root)
        return false;
    u32 occurrences = 0;
    EACH_TERM (term, m, c)
        occurrences += root_of(m, term) == root;
    return occurrences == 1;
}

static double reach(const Model *m, WeightedTerm item) {
    Range bounds = bounds_of(m, item.term);
    return (double)abs128(item.weight) * ((double)bounds.high - (double)bounds.low);
}

// An equation is for a variable that was made to stand for its value: one that the compiler says
// is defined, the objective, or a total that varies more than any of its parts.
static void mark_definable_by_equation(Agenda *agenda, const Constraint *c) {
    const Model *m = agenda->model;
    const WeightedTerm *terms = weighted_terms_of(m, c);
    u32 widest = NONE;
    double most = 0;
    for (u32 i = 0; i < c->count; i++) {
        Term root = root_of(m, terms[i].term);
        bool is_objective = m->objective != NONE && root == root_of(m, m->objective);
        if (is_objective || m->terms.items[root].flags & TERM_DEFINED)
            agenda->is_definable[root] = true;
        if (reach(m, terms[i]) >= most)
            widest = reach(m, terms[i]) > most ? i : NONE;
        most = reach(m, terms[i]) > most ? reach(m, terms[i]) : most;
    }
    if (widest != NONE && abs128(terms[widest].weight) == 1)
        agenda->is_definable[root_of(m, terms[widest].term)] = true;
}

static void propose(Agenda *agenda, u32 index) {
    const Constraint *c = constraint_at(agenda->model, index);
    if (is_equation(c) || outcome_of(agenda->model, c) != NONE) {
        u32 rank = is_equation(c) ? BY_EQUATION : BY_FUNCTION;
        agenda->ready[rank][agenda->tails[rank]++] = index;
    }
}

static void make_known(Agenda *agenda, Term root) {
    assert(!agenda->is_known[root]);
    agenda->is_known[root] = true;
    EACH_USE (index, &agenda->uses, root) {
        agenda->lasts[index] ^= root;
        if (--agenda->uses.degrees[index] == 1)
            propose(agenda, index);
    }
}

static void define_what_follows(Agenda *agenda) {
    Model *m = agenda->model;
    for (u32 rank = 0; rank < RANK_COUNT;) {
        if (agenda->heads[rank] == agenda->tails[rank]) {
            rank++;
            continue;
        }
        u32 index = agenda->ready[rank][agenda->heads[rank]++];
        Term root = agenda->lasts[index];
        if (agenda->uses.degrees[index] != 1 || !determines(m, constraint_at(m, index), root))
            continue;
        m->definitions.constraints[root] = index;
        m->definitions.order[m->definitions.count++] = root;
        make_known(agenda, root);
        rank = 0;
    }
}

static Agenda new_agenda(Model *m) {
    Agenda agenda = {.model = m,
                     .uses = list_uses(m, &m->context),
                     .lasts = SCRATCH(m, Term, m->constraints.size),
                     .is_known = SCRATCH(m, bool, m->terms.size),
                     .is_definable = SCRATCH(m, bool, m->terms.size)};
    for (u32 rank = 0; rank < RANK_COUNT; rank++)
        agenda.ready[rank] = SCRATCH(m, u32, m->constraints.size);
    for (Term root = 0; root < m->terms.size; root++)
        EACH_USE (index, &agenda.uses, root)
            agenda.lasts[index] ^= root;
    EACH_CONSTRAINT (index, m) {
        const Constraint *c = constraint_at(m, index);
        if (is_equation(c))
            mark_definable_by_equation(&agenda, c);
        else if (outcome_of(m, c) != NONE)
            agenda.is_definable[root_of(m, outcome_of(m, c))] = true;
        if (agenda.uses.degrees[index] == 1)
            propose(&agenda, index);
    }
    m->ticks += 6 * (u64)agenda.uses.starts[m->terms.size] + m->terms.size;
    return agenda;
}

// Where a cycle has to be broken, the search's own variables are given first.
static u32 reluctance(const Model *m, Term root) {
    u8 flags = m->terms.items[root].flags;
    if (m->objective != NONE && root == root_of(m, m->objective))
        return 3;
    return flags & TERM_KEPT ? 0 : flags & TERM_DEFINED ? 2 : 1;
}

void find_definitions(Model *m) {
    u32 count = m->terms.size;
    m->definitions = (Definitions){memset(ALLOCATE(m, u32, count), 0xff, count * sizeof(u32)),
                                   ALLOCATE(m, Term, count), 0};
    Agenda agenda = new_agenda(m);
    for (Term root = 0; root < count; root++)
        if (is_variable(m, root) && !agenda.is_definable[root])
            make_known(&agenda, root);
    define_what_follows(&agenda);
    for (u32 turn = 0; turn <= 3; turn++) {
        for (Term root = 0; root < count; root++) {
            if (agenda.is_known[root] || !is_variable(m, root) || reluctance(m, root) != turn)
                continue;
            make_known(&agenda, root);
            define_what_follows(&agenda);
        }
    }
}
