// The bound literals of a variable form a list by strength. Read backwards and negated, it is the
// list of the variable's other side, so one link per literal serves both directions.
#include "engine/core/domain.h"
#include "engine/core/limits.h"
#include "engine/core/variables.h"

// On narrower domains a literal is worth keeping for its activity.
enum { TRANSIENT_WIDTH = 256 };

static void link_side(Engine *e, Lit literal, Var x, i64 bound, Lit weaker, Lit stronger) {
    Side *side = &e->sides[x];
    e->role[literal] |= ROLE_BOUND;
    e->meaning[literal] = (Meaning){bound, x, stronger};
    if (weaker != LIT_TRUE)
        e->meaning[weaker].stronger = literal;
    if (bound <= e->lb[x])
        mark_true(e, literal, position_of_bound(e, x, bound));
    if (side->strongest != weaker)
        return;
    if (bound <= e->lb[x])
        side->strongest = literal;
    else
        side->pending = literal;
}

void link_bound_literal(Engine *e, Lit literal, Var x, i64 bound, Lit weaker, Lit stronger) {
    assert(!has_role(e, literal, ROLE_BOUND) && !is_assigned(e, literal));
    assert(meaning_of(e, weaker).value < bound && bound < meaning_of(e, stronger).value);
    link_side(e, literal, x, bound, weaker, stronger);
    link_side(e, negate(literal), negate(x), root_value_at_least(e, negate(x), 1 - bound),
              negate(stronger), negate(weaker));
    if (e->has_best_values)
        e->best_phase[literal >> 1] = (literal & 1) ^ (var_best(e, x) < bound);
}

static void unlink_side(Engine *e, Lit literal, Lit weaker, Lit stronger) {
    Side *side = &e->sides[e->meaning[literal].var];
    if (weaker != LIT_TRUE)
        e->meaning[weaker].stronger = stronger;
    if (side->strongest == literal)
        side->strongest = weaker;
    if (side->pending == literal)
        side->pending = stronger;
}

void unlink_bound_literal(Engine *e, Lit literal) {
    assert(has_role(e, literal, ROLE_TRANSIENT));
    Lit weaker = weaker_literal(e, literal);
    Lit stronger = e->meaning[literal].stronger;
    unlink_side(e, literal, weaker, stronger);
    unlink_side(e, negate(literal), negate(stronger), negate(weaker));
    integer_of(e, e->meaning[literal].var)->finger = LIT_TRUE;
}

// The literals on either side of `bound`: weaker.value < bound <= stronger.value. The walk starts
// from the last lookup or from a current bound, whichever is nearest.
static void locate(Engine *e, Var x, i64 bound, Lit *weaker, Lit *stronger) {
    Lit finger = integer_of(e, x)->finger;
    Lit starts[] = {finger == LIT_TRUE ? LIT_TRUE : finger ^ (x & 1), e->sides[x].strongest,
                    e->sides[x].pending, negate(e->sides[negate(x)].pending)};
    Lit at = LIT_FALSE;
    i128 nearest = 0;
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
        i128 distance = abs128((i128)e->meaning[starts[i]].value - bound);
        if (starts[i] > LIT_FALSE && (at == LIT_FALSE || distance < nearest)) {
            at = starts[i];
            nearest = distance;
        }
    }
    *weaker = at == LIT_FALSE ? LIT_TRUE : weaker_literal(e, at);
    *stronger = at;
    for (; e->meaning[*stronger].value < bound; e->stats.ticks++) {
        *weaker = *stronger;
        *stronger = e->meaning[*stronger].stronger;
    }
    for (; e->meaning[*weaker].value >= bound; e->stats.ticks++) {
        *stronger = *weaker;
        *weaker = weaker_literal(e, *weaker);
    }
}

static Lit find_or_make(Engine *e, Var x, i64 bound, bool *made) {
    *made = false;
    if (bound <= var_root_lb(e, x)) {
        e->limit_reached |= is_open(e, x);
        return LIT_TRUE;
    }
    if (bound > var_root_ub(e, x)) {
        e->limit_reached |= is_open(e, negate(x));
        return LIT_FALSE;
    }
    Lit weaker;
    Lit literal;
    locate(e, x, weakest_equivalent_bound(e, x, bound), &weaker, &literal);
    bound = root_value_at_least(e, x, bound);
    if (e->meaning[literal].value > bound) {
        Lit stronger = literal;
        // A positive literal is a lower bound of the positive side.
        literal = new_literal(e) ^ (x & 1);
        link_bound_literal(e, literal, x, bound, weaker, stronger);
        *made = true;
    }
    integer_of(e, x)->finger = literal ^ (x & 1);
    return literal;
}

Lit var_ge_literal(Engine *e, Var x, i64 bound) {
    bool made;
    Lit literal = find_or_make(e, x, bound, &made);
    e->role[literal] &= ~ROLE_TRANSIENT;
    e->role[negate(literal)] &= ~ROLE_TRANSIENT;
    return literal;
}

Lit transient_ge_literal(Engine *e, Var x, i64 bound) {
    bool made;
    Lit literal = find_or_make(e, x, bound, &made);
    if (made && (i128)var_root_ub(e, x) - var_root_lb(e, x) > TRANSIENT_WIDTH) {
        e->role[literal] |= ROLE_TRANSIENT;
        e->role[negate(literal)] |= ROLE_TRANSIENT;
    }
    return literal;
}
