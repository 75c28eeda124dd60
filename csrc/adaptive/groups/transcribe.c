// The inputs are numbered, and shifted, as they are first read. So f(x - 3, y) and f(z, x + 5) get
// the same formula.
#include "adaptive/groups/transcribe.h"

#include "model/definitions.h"

typedef struct {
    const Model *model;
    const Cut *cut;
    Transcript *out;
    Term roots[MAX_NODES]; // those that have been read, and what they are
    Affine values[MAX_NODES];
    u32 root_count, input_count;
    bool fits;
} Scribe;

static Affine affine(Scribe *s, i128 scale, u32 slot, i128 offset) {
    s->fits &= abs128(scale) <= FORMULA_LIMIT && abs128(offset) <= FORMULA_LIMIT;
    return s->fits ? (Affine){(i64)scale, (i64)offset, scale ? slot : 0} : (Affine){0};
}

static Affine constant(Scribe *s, i128 value) {
    return affine(s, 0, 0, value);
}

static Affine scaled(Scribe *s, Affine a, i64 factor, i128 offset) {
    return affine(s, (i128)a.scale * factor, a.slot, (i128)a.offset * factor + offset);
}

static Affine emit(Scribe *s, Operation operation) {
    Formula *formula = &s->out->formula;
    s->fits &= formula->count < MAX_OPERATIONS;
    if (s->fits)
        formula->operations[formula->count++] = operation;
    return affine(s, 1, INPUT_COUNT + formula->count - 1, 0);
}

static Affine apply(Scribe *s, Operator op, Affine left, Affine right) {
    return emit(s, (Operation){.op = op, .left = left, .right = right});
}

// The offsets stay outside, where they do not tell formulas apart.
static Affine add(Scribe *s, Affine a, Affine b) {
    i128 offset = (i128)a.offset + b.offset;
    if (!a.scale || !b.scale || a.slot == b.slot)
        return affine(s, (i128)a.scale + b.scale, a.scale ? a.slot : b.slot, offset);
    a.offset = b.offset = 0;
    return scaled(s, apply(s, OP_ADD, a, b), 1, offset);
}

// In a solution there is no remainder.
static Affine divided(Scribe *s, Affine a, i128 divisor) {
    return abs128(divisor) == 1 ? scaled(s, a, (i64)divisor, 0)
                                : apply(s, OP_DIVIDE, a, constant(s, divisor));
}

static Affine read_term(Scribe *s, Term term);

static Affine solve_equation(Scribe *s, const Constraint *c, Term root) {
    Affine rest = constant(s, -(i128)c->bound);
    i128 weight = 0;
    for (u32 i = 0; i < c->count; i++) {
        WeightedTerm summand = weighted_terms_of(s->model, c)[i];
        Link link = link_of(s->model, summand.term);
        weight += link.parent == root ? (i128)summand.weight * link.scale : 0;
        Affine value = link.parent == root ? constant(s, link.offset) : read_term(s, summand.term);
        rest = add(s, rest, scaled(s, value, summand.weight, 0));
    }
    return divided(s, rest, -weight);
}

static Affine read_function(Scribe *s, const Constraint *c) {
    const Model *m = s->model;
    TermArray firsts = array_argument(m, c, 0);
    Affine x = read_term(s, firsts.terms[0]), result = x;
    switch (c->kind) {
    case KIND_ABSOLUTE:
        return apply(s, OP_MAXIMUM, x, scaled(s, x, -1, 0));
    case KIND_ELEMENT:
        return emit(s, (Operation){OP_LOOK_UP, x, x, array_argument(m, c, 1)});
    case KIND_POWER:
        for (i64 i = 1; i < constant_argument(m, c, 1); i++)
            result = apply(s, OP_MULTIPLY, result, x);
        return result;
    case KIND_MAXIMUM:
    case KIND_MINIMUM: {
        i64 sign = c->kind == KIND_MAXIMUM ? 1 : -1;
        result = scaled(s, x, sign, 0);
        for (u32 i = 1; i < firsts.count; i++)
            result =
                apply(s, OP_MAXIMUM, result, scaled(s, read_term(s, firsts.terms[i]), sign, 0));
        return scaled(s, result, sign, 0);
    }
    default: {
        Operator op = c->kind == KIND_PRODUCT    ? OP_MULTIPLY
                      : c->kind == KIND_QUOTIENT ? OP_DIVIDE
                                                 : OP_REMAINDER;
        return apply(s, op, x, read_term(s, term_argument(m, c, 1)));
    }
    }
}

// The root of a term that is read for the first time.
static Affine read_root(Scribe *s, Link link) {
    if (link.parent == s->cut->inputs[0] || link.parent == s->cut->inputs[1]) {
        Link input = abs128(link.scale) == 1 ? link : (Link){0, 1, link.parent};
        s->out->inputs[s->input_count] = input;
        return affine(s, input.scale, s->input_count++, -(i128)input.scale * input.offset);
    }
    const Constraint *c = definition_of(s->model, link.parent);
    assert(c && is_arithmetic(s->model, c));
    if (c->kind == KIND_LINEAR)
        return solve_equation(s, c, link.parent);
    Link result = link_of(s->model, result_of(s->model, c));
    return divided(s, scaled(s, read_function(s, c), 1, -result.offset), result.scale);
}

static Affine read_term(Scribe *s, Term term) {
    if (term_is_fixed(s->model, term))
        return constant(s, term_min(s->model, term));
    Link link = link_of(s->model, term);
    u32 place = 0;
    while (place < s->root_count && s->roots[place] != link.parent)
        place++;
    if (place == s->root_count) {
        assert(place < MAX_NODES);
        s->roots[s->root_count++] = link.parent;
        s->values[place] = read_root(s, link);
    }
    return scaled(s, s->values[place], link.scale, link.offset);
}

bool transcribe(const Model *m, const Cut *cut, Transcript *transcript) {
    Scribe s = {.model = m, .cut = cut, .out = transcript, .fits = true};
    transcript->formula = (Formula){.operations = transcript->operations};
    transcript->inputs[0] = transcript->inputs[1] = (Link){0};
    Affine total = {0};
    for (const WeightedTerm *at = cut->within; at < cut->within + cut->within_count; at++)
        total = add(&s, total, scaled(&s, read_term(&s, at->term), at->weight, 0));
    transcript->constant = total.offset;
    transcript->formula.result = (Affine){total.scale, 0, total.slot};
    return s.fits;
}
