// Affine relations between terms, as a union-find structure.
#include "model/terms.h"

// With path halving. A concluded model has no long path, so threads never get here.
Link shorten_path(const Model *m, Term term) {
    Link total = {0, 1, term};
    for (Link *link; (link = &m->terms.items[total.parent].link)->parent != total.parent;) {
        Link above = m->terms.items[link->parent].link;
        *link = (Link){link->scale * above.offset + link->offset, link->scale * above.scale,
                       above.parent};
        total = (Link){total.scale * link->offset + total.offset, total.scale * link->scale,
                       link->parent};
    }
    return m->terms.items[term].link = total;
}

static bool is_small(const Model *m, Term term) {
    Range bounds = bounds_of(m, term);
    return bounds.low >= -AFFINE_LIMIT && bounds.high <= AFFINE_LIMIT;
}

Term append_view(Model *m, Term term, i64 scale, i64 offset) {
    assert(scale);
    Range bounds = bounds_of(m, term);
    i128 first = (i128)scale * bounds.low + offset, last = (i128)scale * bounds.high + offset;
    if (!is_small(m, term) || max128(abs128(first), abs128(last)) > AFFINE_LIMIT)
        return NONE;
    if (first == last)
        return append_constant(m, (i64)first);
    Link link = link_of(m, term);
    Term view = append_variable(m, 0, 0);
    m->terms.items[view].link =
        (Link){scale * link.offset + offset, (i32)(scale * link.scale), link.parent};
    return view;
}

// What the modeller wrote outweighs what the compiler introduced.
static u8 merged_flags(u8 a, u8 b) {
    const u8 of_both = TERM_INTRODUCED;
    return ((a | b) & ~of_both) | (a & b & of_both);
}

static bool confine_parent(Model *m, Term child, Link link) {
    // The child's own record stands in for the view, until it is known that the view can stay.
    TermRecord record = m->terms.items[child];
    m->terms.items[child].link = link;
    bool is_confined = narrow_term(m, child, record.lower, record.upper);
    if (is_confined && record.holes != NONE)
        is_confined = restrict_term(m, child, set_at(m, record.holes));
    m->terms.items[child].link = record.link;
    return is_confined;
}

// child = scale * parent + offset, for two roots.
static bool attach(Model *m, Term child, i128 scale, Term parent, i128 offset) {
    bool is_copy = abs128(scale) == 1 && offset == 0;
    if (abs128(scale) > AFFINE_LIMIT || abs128(offset) > NARROW_LIMIT ||
        !(is_copy || is_small(m, child)))
        return false;
    Link link = {(i64)offset, (i32)scale, parent};
    if (!confine_parent(m, child, link))
        return false;
    if (term_is_fixed(m, parent)) {
        i128 value = scale * term_min(m, parent) + offset;
        return narrow_term(m, child, value, value);
    }
    if (!is_copy && !is_small(m, parent))
        return false;
    TermRecord *records = m->terms.items;
    records[child].link = link;
    records[parent].flags = merged_flags(records[child].flags, records[parent].flags);
    note_change(m, child);
    return true;
}

// Whether a * term = c now holds.
static bool solve_for(Model *m, i128 a, Term term, i128 c) {
    if (a ? c % a != 0 : c != 0)
        has_no_solution(m);
    return !a || narrow_term(m, term, c / a, c / a);
}

bool link_terms(Model *m, i64 a, Term x, i64 b, Term y, i64 c) {
    if (abs128(a) > AFFINE_LIMIT || abs128(b) > AFFINE_LIMIT)
        return false;
    Link left = link_of(m, x), right = link_of(m, y);
    x = left.parent;
    y = right.parent;
    i128 p = (i128)a * left.scale, q = (i128)b * right.scale;
    i128 rest = c - (i128)a * left.offset - (i128)b * right.offset;
    if (x == y)
        return solve_for(m, p + q, x, rest);
    if (!p || term_is_fixed(m, x))
        return solve_for(m, q, y, rest - p * term_min(m, x));
    if (!q || term_is_fixed(m, y))
        return solve_for(m, p, x, rest - q * term_min(m, y));
    bool x_can = q % p == 0 && rest % p == 0;
    bool y_can = p % q == 0 && rest % q == 0;
    // A literal needs a Boolean root. Otherwise the earlier one is more likely the modeller's own.
    bool x_yields = is_boolean(m, x) == is_boolean(m, y) ? x > y : is_boolean(m, y);
    if (x_can && (!y_can || x_yields))
        return attach(m, x, -q / p, y, rest / p);
    return y_can && attach(m, y, -p / q, x, rest / q);
}

void equate_literals(Model *m, Literal a, Literal b) {
    bool opposite = is_negative(a) != is_negative(b);
    bool is_linked = link_terms(m, 1, term_of(a), opposite ? 1 : -1, term_of(b), opposite);
    require(m, is_linked);
}
