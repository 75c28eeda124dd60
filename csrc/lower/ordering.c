// Lexicographic order, precedence of values, and the place of an extreme. Their inner literals and
// variables are functions of the arguments, and give learnt clauses something to speak of.
#include "engine/core/variables.h"
#include "engine/encodings/gates.h"
#include "engine/encodings/linear.h"
#include "engine/encodings/maximum.h"
#include "engine/propagators/large/large.h"
#include "lower/all_different.h"

// Beyond so many pairs of a place and a value, running maxima replace the clauses.
enum { MAX_CHAIN_LITERALS = 20000 };

static bool are_alike_literals(Operand x, Operand y) {
    return is_literal(x) && is_literal(y) && same_view(x.view, y.view);
}

// `tied` says that all earlier places are equal, and `still_tied` that this one is too.
static void post_lex_place(Engine *e, Operand x, Operand y, Lit tied, Lit still_tied) {
    post_gap(e, x, 0, y, tied);
    post_gap(e, y, 0, x, still_tied);
    ADD_CLAUSE(e, negate(still_tied), tied);
    if (are_alike_literals(x, y)) {
        ADD_CLAUSE(e, negate(tied), still_tied, negate(x.literal));
        ADD_CLAUSE(e, negate(tied), still_tied, y.literal);
    } else {
        post_gap(e, x, 1, y, gate_and(e, tied, negate(still_tied)));
    }
}

void lower_lex(Engine *e, const Call *call) {
    const Operand *xs = arg_operands(e, call, 0);
    const Operand *ys = arg_operands(e, call, 1);
    u32 common = (u32)min64(arg_length(call, 0), arg_length(call, 1));
    bool may_tie = arg_length(call, 0) + arg_constant(e, call, 2) <= arg_length(call, 1);
    Lit tied = LIT_TRUE;
    for (u32 i = 0; i < common && !is_false(e, tied); i++) {
        if (xs[i].literal == ys[i].literal && same_view(xs[i].view, ys[i].view))
            continue;
        if (i + 1 == common) {
            post_gap(e, xs[i], !may_tie, ys[i], tied);
            return;
        }
        Lit still_tied = new_literal(e);
        post_lex_place(e, xs[i], ys[i], tied, still_tied);
        tied = still_tied;
    }
    if (!may_tie)
        add_fact(e, negate(tied));
}

// seen[k] says that values[k] occurs before the present place (Law and Lee, 2004). Where the values
// are 1, 2, ... and none is greater, `is_sequence` lets bounds stand in for them.
static void post_chain(Engine *e, const Operand *xs, u32 count, const i64 *values, u32 length,
                       bool is_sequence) {
    Lit *seen = SCRATCH(e, Lit, length);
    for (u32 k = 0; k < length; k++)
        seen[k] = LIT_FALSE;
    for (u32 i = 0; i < count; i++) {
        if (!is_literal(xs[i]) && is_encodable(e, xs[i].view))
            encode(e, xs[i].view);
        for (u32 k = length; k--;) {
            Lit earlier = k ? seen[k - 1] : LIT_TRUE;
            Lit here = operand_eq_literal(e, xs[i], values[k]);
            Lit reaches = is_sequence ? literal_of_atom(e, ge_atom(xs[i], values[k])) : here;
            ADD_CLAUSE(e, negate(reaches), earlier);
            if (i + 1 == count || k + 1 == length)
                continue;
            Lit before = seen[k];
            seen[k] = gate_or(e, before, here);
            if (seen[k] != before && seen[k] != here)
                ADD_CLAUSE(e, negate(seen[k]), earlier);
        }
    }
}

static bool post_if_large_chain(Engine *e, const Call *call, u32 argument, const i64 *values,
                                u32 length, i64 usual_pairs) {
    TermArray items = arg_array(call, argument);
    if (!is_large(e, (i128)items.count * length, usual_pairs))
        return false;
    for (u32 i = 0; i < items.count; i++)
        if (!term_is_narrow(call->model, items.terms[i]))
            return false;
    Ranked *sorted = SCRATCH(e, Ranked, length);
    for (u32 rank = 0; rank < length; rank++)
        sorted[rank] = (Ranked){values[rank], rank};
    sort_ranking(sorted, length);
    for (u32 i = 0; i < length; i++)
        if (abs128(sorted[i].key) > NARROW_LIMIT || (i && sorted[i].key == sorted[i - 1].key))
            return false;
    add_large_precedence(e, arg_views(e, call, argument), items.count, sorted, length);
    return true;
}

void lower_value_precede(Engine *e, const Call *call) {
    const i64 *values = arg_constants(e, call, 0);
    if (post_if_large_chain(e, call, 1, values, arg_length(call, 0), USUAL_ARCS / 2))
        return;
    post_chain(e, arg_operands(e, call, 1), arg_length(call, 1), values, arg_length(call, 0),
               false);
}

static void post_running_maxima(Engine *e, const View *xs, u32 count, u32 greatest) {
    View highest = constant_view(0);
    for (u32 i = 0; i < count; i++) {
        View next = view_of_var(new_variable(e, 0, min64(i + 1, greatest)));
        post_maximum(e, next, (View[]){highest, xs[i]}, 2);
        post_precedence(e, next, -1, highest, LIT_TRUE);
        highest = next;
    }
}

void lower_seq_precede(Engine *e, const Call *call) {
    const Operand *xs = arg_operands(e, call, 0);
    u32 count = arg_length(call, 0);
    u32 greatest = 0;
    for (u32 i = 0; i < count; i++) {
        add_fact(e, negate(literal_of_atom(e, ge_atom(xs[i], (i64)greatest + 2))));
        greatest += operand_ub(e, xs[i]) > greatest;
    }
    i64 *values = SCRATCH(e, i64, greatest);
    for (u32 k = 0; k < greatest; k++)
        values[k] = k + 1;
    if (post_if_large_chain(e, call, 0, values, greatest, 2 * USUAL_ARCS))
        return;
    if ((i64)count * greatest > MAX_CHAIN_LITERALS)
        post_running_maxima(e, arg_views(e, call, 0), count, greatest);
    else
        post_chain(e, xs, count, values, greatest, true);
}

// The first place of the maximum, where `chosen` and `beyond` say place = i and place > i.
typedef struct {
    Lit chosen, beyond;
} Place;

static void post_first_true(Engine *e, const Lit *xs, const Place *places, u32 count) {
    for (u32 i = 0; i < count; i++) {
        ADD_CLAUSE(e, negate(xs[i]), negate(places[i].beyond));
        if (i) {
            ADD_CLAUSE(e, negate(places[i].chosen), xs[i]);
            ADD_CLAUSE(e, negate(places[0].chosen), negate(xs[i]), xs[0]);
        }
    }
}

// Breaks ties by turning xs[i] into count * xs[i] - i, unless that could overflow.
static bool break_ties(const Engine *e, View *xs, u32 count) {
    for (u32 i = 0; i < count; i++) {
        i128 reach = max128(abs128(lb(e, xs[i])), abs128(ub(e, xs[i])));
        if ((reach + abs128(xs[i].offset) + xs[i].scale) * count > NARROW_LIMIT)
            return false;
    }
    for (u32 i = 0; i < count; i++)
        xs[i] = (View){xs[i].scale * count, xs[i].offset * count - i, xs[i].var};
    return true;
}

// With ties broken, one bound of the maximum speaks of both its value and its place. But it then
// moves with almost every item, and each move visits them all.
static void post_first_maximum(Engine *e, View *xs, const Place *places, u32 count) {
    bool are_distinct = !is_large(e, count, USUAL_ITEMS) && break_ties(e, xs, count);
    Range hull = {-INT64_MAX, -INT64_MAX};
    for (u32 i = 0; i < count; i++)
        hull = (Range){max64(hull.low, lb(e, xs[i])), max64(hull.high, ub(e, xs[i]))};
    View maximum = view_of_var(new_variable(e, hull.low, hull.high));
    post_maximum(e, maximum, xs, count);
    for (u32 i = 0; i < count; i++) {
        post_precedence(e, maximum, 0, xs[i], places[i].chosen);
        post_precedence(e, xs[i], 1, maximum,
                        are_distinct ? negate(places[i].chosen) : places[i].beyond);
    }
}

static Place *place_literals(Engine *e, Operand place, i64 first, u32 count) {
    restrict_to_indices(e, place, first, count);
    if (!is_literal(place))
        encode(e, place.view);
    Place *places = SCRATCH(e, Place, count);
    for (u32 i = 0; i < count; i++) {
        i64 value = saturate((i128)first + i);
        places[i] = (Place){operand_eq_literal(e, place, value),
                            negate(literal_of_atom(e, le_atom(place, value)))};
    }
    return places;
}

static bool are_booleans(const Engine *e, const Operand *xs, u32 count) {
    for (u32 i = 0; i < count; i++)
        if (operand_lb(e, xs[i]) < 0 || operand_ub(e, xs[i]) > 1)
            return false;
    return true;
}

void lower_arg_extreme(Engine *e, const Call *call) {
    u32 count = arg_length(call, 0);
    const Place *places =
        place_literals(e, arg_operand(e, call, 2), arg_constant(e, call, 1), count);
    const Operand *operands = arg_operands(e, call, 0);
    if (are_booleans(e, operands, count)) {
        Lit *xs = SCRATCH(e, Lit, count);
        for (u32 i = 0; i < count; i++)
            xs[i] = literal_of_atom(e, ge_atom(operands[i], 1)) ^ (call->kind == KIND_ARG_MIN);
        post_first_true(e, xs, places, count);
        return;
    }
    View *views = arg_views(e, call, 0);
    for (u32 i = 0; i < count && call->kind == KIND_ARG_MIN; i++)
        views[i] = minus(views[i]);
    post_first_maximum(e, views, places, count);
}
