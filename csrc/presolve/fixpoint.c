// Runs each constraint's rule, and again when one of its variables changes.
#include "presolve/presolver.h"

// Bounds can creep round a cycle for ever, so after so many visits a constraint hears only of
// variables that are fixed or merged. The engine finishes the propagation.
enum { PATIENT_VISITS = 12 };
// Each of n constraints may narrow a variable that all of them have. So after this many changes
// they hear of it only when that number has doubled.
enum { EAGER_CHANGES = 64 };

#define KIND_RULE(NAME, name, parameters, traits, meaning, rule, ...) {rule, "the rule for " name},
static const struct {
    Rule *apply;
    const char *name;
} RULES[] = {KINDS(KIND_RULE)};

void revisit(Presolver *p, u32 constraint) {
    // One without a standing is new, and will be queued anyway.
    if (constraint >= p->standings.size || p->standings.items[constraint].is_queued)
        return;
    p->standings.items[constraint].is_queued = true;
    VEC_PUSH(p->model, p->queue, constraint);
}

// Returns whether the constraint is still there.
static bool wake(Presolver *p, u32 constraint, bool is_urgent) {
    p->model->ticks++;
    if (constraint_at(p->model, constraint)->is_removed)
        return false;
    if (is_urgent || p->standings.items[constraint].visits < PATIENT_VISITS)
        revisit(p, constraint);
    return true;
}

// Those from the time when it was a root. Returns whether any is left.
static bool wake_own_users(Presolver *p, Term term, bool is_urgent) {
    bool has_user = false;
    if (term < p->first_term_count)
        EACH_USE (index, &p->first_uses, term)
            has_user |= wake(p, index, is_urgent);
    for (u32 use = p->wakers.items[term].late_uses; use != NONE; use = p->late_uses.items[use].next)
        has_user |= wake(p, p->late_uses.items[use].constraint, is_urgent);
    p->model->ticks++;
    return has_user;
}

// A view without users leaves the ring, or a chain of merges would take quadratic time.
static void wake_users(Presolver *p, Term changed, bool is_urgent) {
    Wakers *wakers = p->wakers.items;
    u32 changes = ++wakers[changed].changes;
    if (!is_urgent && changes > EAGER_CHANGES && changes & (changes - 1))
        return;
    wake_own_users(p, changed, is_urgent);
    for (Term *link = &wakers[changed].next_merged; *link != changed;) {
        if (wake_own_users(p, *link, is_urgent))
            link = &wakers[*link].next_merged;
        else
            *link = wakers[*link].next_merged;
    }
}

// So that every rule on literals applies to it.
static void make_boolean_if_two_valued(Presolver *p, Term root) {
    Model *m = p->model;
    if (!is_variable(m, root) || is_boolean(m, root))
        return;
    Range bounds = bounds_of(m, root);
    if (bounds.low < -AFFINE_LIMIT / 2 || bounds.high > AFFINE_LIMIT / 2 ||
        term_next_value(m, root, bounds.low + 1) < bounds.high)
        return;
    Term boolean = term_of(append_boolean(m));
    require(m, link_terms(m, 1, root, bounds.low - bounds.high, boolean, bounds.low));
    record(p, TWO_VALUED_INTEGER);
}

static void admit_terms(Presolver *p) {
    while (p->wakers.size < p->model->terms.size) {
        Term term = p->wakers.size;
        VEC_PUSH(p->model, p->wakers, (Wakers){term, NONE, 0});
        make_boolean_if_two_valued(p, term);
    }
}

static void admit_constraints(Presolver *p) {
    Model *m = p->model;
    while (p->standings.size < m->constraints.size) {
        u32 index = p->standings.size;
        VEC_PUSH(m, p->standings, (Standing){0});
        revisit(p, index);
        EACH_TERM (term, m, constraint_at(m, index)) {
            if (term_is_fixed(m, term))
                continue;
            u32 *first = &p->wakers.items[root_of(m, term)].late_uses;
            VEC_PUSH(m, p->late_uses, (LateUse){index, *first});
            *first = p->late_uses.size - 1;
        }
    }
}

static void notice_changes(Presolver *p) {
    Model *m = p->model;
    admit_terms(p);
    while (m->changed.size) {
        Term term = m->changed.items[--m->changed.size];
        m->terms.items[term].has_changed = false;
        Term root = root_of(m, term);
        bool is_fixed = term_is_fixed(m, term);
        record(p, root != term ? MERGED_VARIABLE : is_fixed ? FIXED_VARIABLE : NARROWED_DOMAIN);
        wake_users(p, term, root != term || is_fixed);
        // Swapping two successors joins their rings. A term becomes a view only once.
        Term after = p->wakers.items[term].next_merged;
        p->wakers.items[term].next_merged = p->wakers.items[root].next_merged;
        p->wakers.items[root].next_merged = after;
        make_boolean_if_two_valued(p, root);
        admit_terms(p);
    }
    admit_constraints(p);
}

static void forget_changes(Model *m) {
    VEC_EACH (term, m->changed)
        m->terms.items[*term].has_changed = false;
    m->changed.size = 0;
}

void start_fixpoint(Presolver *p) {
    Model *m = p->model;
    forget_changes(m);
    p->first_uses = list_uses(m, &m->context);
    p->first_term_count = m->terms.size;
    m->ticks += m->terms.size + 2 * (u64)p->first_uses.starts[m->terms.size];
    VEC_RESERVE(m, p->standings, m->constraints.size);
    VEC_RESERVE(m, p->queue, m->constraints.size);
    VEC_RESERVE(m, p->wakers, m->terms.size);
    for (u32 index = 0; index < m->constraints.size; index++) {
        VEC_PUSH(m, p->standings, (Standing){0});
        revisit(p, index);
    }
}

static void apply_rule(Presolver *p, u32 index) {
    Model *m = p->model;
    Constraint *c = constraint_at(m, index);
    Kind kind = c->kind;
    m->origin = c->origin;
    m->ticks += 8 + 2 * (u64)c->count;
    c->enforcement = root_literal(m, c->enforcement);
    c->is_reified &= !is_unconditional(c);
    Arena mark = m->context.scratch;
    if (c->enforcement == LITERAL_FALSE && !c->is_reified)
        remove_constraint(p, c, SETTLED_CONSTRAINT);
    else if (is_unconditional(c) || traits_of(kind) & REIFIABLE)
        RULES[kind].apply(p, c);
    rewind_arena(&m->context.scratch, mark);
    check_known_solution(p, RULES[kind].name, index);
}

bool reach_fixpoint(Presolver *p) {
    notice_changes(p);
    for (u32 next = 0; next < p->queue.size; next++) {
        if (is_out_of_ticks(p))
            return false;
        u32 index = p->queue.items[next];
        Standing *standing = &p->standings.items[index];
        *standing = (Standing){standing->visits + (standing->visits < PATIENT_VISITS), false};
        const Constraint *c = constraint_at(p->model, index);
        if (!c->is_removed && !c->breaks_symmetry) {
            apply_rule(p, index);
            notice_changes(p);
        }
    }
    p->queue.size = 0;
    return !is_out_of_ticks(p);
}
