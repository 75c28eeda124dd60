#include "lower/forms.h"

#include <stdlib.h>

#include "engine/encodings/linear.h"

// A longer array is known by its place in the pool, as many rows may share it.
enum { LONGEST_SPELT_ARRAY = 32, INSERTION_SORT_PAIRS = 16 };

typedef enum { COMPARISON, WEIGHTED_SUM, DISJUNCTION, FUNCTION } Shape;

enum {
    NEGATED = 1,
    EQUATION = 2,
    STRICT = 4,
    NOT_FIRST = 8, // of a disjunction's two arguments
    NOT_SECOND = 16,
    GATE = 32, // reified without a suffix
    ONE_ARGUMENT = 64,
    COMMUTES = 128,
    RESULT_FIRST = 256
};

struct Rule {
    const char *predicate;
    Shape shape;
    unsigned traits;
};

static const Rule RULES[] = {
    {"int_le", COMPARISON, 0},
    {"int_lt", COMPARISON, STRICT},
    {"int_eq", COMPARISON, EQUATION},
    {"int_ne", COMPARISON, EQUATION | NEGATED},
    {"bool_eq", COMPARISON, EQUATION},
    {"bool_xor", COMPARISON, EQUATION | NEGATED | GATE},
    {"bool2int", COMPARISON, EQUATION},
    {"int_lin_le", WEIGHTED_SUM, 0},
    {"int_lin_eq", WEIGHTED_SUM, EQUATION},
    {"int_lin_ne", WEIGHTED_SUM, EQUATION | NEGATED},
    {"bool_lin_le", WEIGHTED_SUM, 0},
    {"bool_lin_eq", WEIGHTED_SUM, EQUATION},
    {"bool_clause", DISJUNCTION, NOT_SECOND},
    {"bool_le", DISJUNCTION, NOT_FIRST},
    {"bool_lt", DISJUNCTION, NOT_SECOND | NEGATED},
    {"bool_or", DISJUNCTION, GATE},
    {"bool_and", DISJUNCTION, GATE | NOT_FIRST | NOT_SECOND | NEGATED},
    {"array_bool_or", DISJUNCTION, GATE | ONE_ARGUMENT},
    {"array_bool_and", DISJUNCTION, GATE | ONE_ARGUMENT | NOT_FIRST | NEGATED},
    {"int_plus", FUNCTION, COMMUTES},
    {"int_times", FUNCTION, COMMUTES},
    {"int_min", FUNCTION, COMMUTES},
    {"int_max", FUNCTION, COMMUTES},
    {"int_abs", FUNCTION, 0},
    {"int_div", FUNCTION, 0},
    {"int_mod", FUNCTION, 0},
    {"int_pow", FUNCTION, 0},
    {"int_pow_fixed", FUNCTION, 0},
    {"set_card", FUNCTION, 0},
    {"array_int_element", FUNCTION, 0},
    {"array_bool_element", FUNCTION, 0},
    {"array_var_int_element", FUNCTION, 0},
    {"array_var_bool_element", FUNCTION, 0},
    {"array_int_minimum", FUNCTION, RESULT_FIRST},
    {"array_int_maximum", FUNCTION, RESULT_FIRST},
};

static bool ends_with(const char *text, const char *suffix) {
    return strlen(text) > strlen(suffix) && !strcmp(text + strlen(text) - strlen(suffix), suffix);
}

Source new_source(const Constraints *constraints, u32 id, u8 *redundant) {
    const char *name = constraints->predicate;
    Source source = {constraints, redundant, NULL, id, false, ends_with(name, "_imp")};
    source.controlled = source.half || ends_with(name, "_reif");
    size_t length = source.controlled ? (size_t)(strrchr(name, '_') - name) : strlen(name);
    for (const Rule *rule = RULES; rule < RULES + sizeof RULES / sizeof *RULES; rule++) {
        if (strlen(rule->predicate) == length && !strncmp(rule->predicate, name, length)) {
            source.rule = rule;
            source.controlled |= (rule->traits & GATE) != 0;
        }
    }
    return source;
}

bool holds_disequalities(const Source *source) {
    return source->rule && !source->controlled && source->rule->traits == (EQUATION | NEGATED);
}

NormalForm new_form(Engine *e, const Source *sources, u32 count) {
    size_t most = 0;
    for (const Source *source = sources; source < sources + count; source++) {
        for (u32 row = 0; row < source->constraints->rows; row++) {
            Call call = call_in_row(source->constraints, row);
            size_t words = SUM_HEADER_WORDS;
            for (u32 i = 0; i < source->constraints->arity; i++)
                words += 2 + 2 * (size_t)arg_length(&call, i);
            most = words > most ? words : most;
        }
    }
    return (NormalForm){.words = SCRATCH(e, i64, most)};
}

static void append_pair(NormalForm *form, i64 first, i64 second) {
    form->words[form->size++] = first;
    form->words[form->size++] = second;
}

typedef struct {
    i64 key, value;
} Pair;

static int by_key(const void *a, const void *b) {
    const Pair *left = a;
    const Pair *right = b;
    return (left->key > right->key) - (left->key < right->key);
}

static void sort_pairs(Pair *pairs, u32 count) {
    for (u32 i = 1; i < count; i++) {
        Pair pair = pairs[i];
        if (i >= INSERTION_SORT_PAIRS && pairs[i - 1].key > pair.key) {
            qsort(pairs, count, sizeof(Pair), by_key);
            return;
        }
        u32 j = i;
        for (; j && pairs[j - 1].key > pair.key; j--)
            pairs[j] = pairs[j - 1];
        pairs[j] = pair;
    }
}

// Sorts the pairs after the header, adds up the values of equal keys, and drops the zeros.
static bool merge_pairs(NormalForm *form) {
    Pair *pairs = (Pair *)(form->words + SUM_HEADER_WORDS);
    u32 count = (form->size - SUM_HEADER_WORDS) / 2;
    sort_pairs(pairs, count);
    form->size = SUM_HEADER_WORDS;
    for (u32 i = 0; i < count;) {
        i64 key = pairs[i].key;
        i128 value = 0;
        for (; i < count && pairs[i].key == key; i++)
            value += pairs[i].value;
        if (abs128(value) > NARROW_LIMIT)
            return false;
        if (value)
            append_pair(form, key, (i64)value);
    }
    return true;
}

static bool add_term(Engine *e, NormalForm *form, i64 weight, i32 term) {
    Link link = resolve_term(e, term);
    i128 constant = form->words[1] + (i128)weight * link.offset;
    i128 coefficient = (i128)weight * link.scale;
    form->words[1] = (i64)constant;
    if (coefficient)
        append_pair(form, link.parent, (i64)coefficient);
    return abs128(constant) <= NARROW_LIMIT && abs128(coefficient) <= NARROW_LIMIT;
}

// Makes the coefficients coprime, and the first positive.
static void scale_sum(NormalForm *form) {
    i64 *words = form->words;
    i64 divisor = 0;
    for (u32 i = SUM_HEADER_WORDS + 1; i < form->size && divisor != 1; i += 2)
        divisor = common_divisor(divisor, llabs(words[i]));
    if (divisor > 1 && (words[0] == SUM_AT_MOST || words[1] % divisor == 0)) {
        words[1] = (i64)ceil_div(words[1], divisor);
        for (u32 i = SUM_HEADER_WORDS + 1; i < form->size; i += 2)
            words[i] /= divisor;
    }
    if (form->size == SUM_HEADER_WORDS || words[SUM_HEADER_WORDS + 1] > 0)
        return;
    for (u32 i = 1; i < form->size; i += 2)
        words[i] = -words[i];
    if (words[0] == SUM_AT_MOST) {
        words[1]++;
        form->negated = !form->negated;
    }
}

static bool read_sum(Engine *e, const Rule *rule, const Call *call, NormalForm *form) {
    append_pair(form, rule->traits & EQUATION ? SUM_EQUALS : SUM_AT_MOST,
                (rule->traits & STRICT) != 0);
    bool is_weighted = rule->shape == WEIGHTED_SUM;
    TermArray weights = arg_array(call, 0);
    TermArray terms = arg_array(call, is_weighted);
    for (u32 i = 0; i < terms.count; i++)
        if (!add_term(e, form, is_weighted ? term_constant(e, weights.terms[i]) : 1,
                      terms.terms[i]))
            return false;
    if (!add_term(e, form, -1, arg_term(call, 1 + is_weighted)) || !merge_pairs(form))
        return false;
    scale_sum(form);
    return true;
}

// The keys are literals, numbered like the engine's but over the roots.
static void read_disjunction(Engine *e, const Rule *rule, const Call *call, NormalForm *form) {
    append_pair(form, ANY_OF, 0);
    for (u32 side = 0; side < (rule->traits & ONE_ARGUMENT ? 1 : 2); side++) {
        TermArray inputs = arg_array(call, side);
        bool negated = rule->traits & (side ? NOT_SECOND : NOT_FIRST);
        for (u32 i = 0; i < inputs.count; i++) {
            Link link = resolve_term(e, inputs.terms[i]);
            if (link.scale)
                append_pair(form, 2 * (i64)link.parent + ((link.scale < 0) != negated), 1);
            else
                form->words[1] |= link.offset != negated;
        }
    }
    merge_pairs(form);
}

static void append_term(Engine *e, NormalForm *form, i32 term) {
    Link link = is_set_term(e, term) ? (Link){0, 1, term} : resolve_term(e, term);
    append_pair(form, (i64)link.parent << 32 | (u32)link.scale, link.offset);
}

// Any other constraint, argument by argument.
static void read_call(Engine *e, const Source *source, const Call *call, NormalForm *form) {
    u32 first = 0;
    u32 end = source->constraints->arity - source->controlled;
    unsigned traits = source->rule ? source->rule->traits : 0;
    if (source->rule)
        form->result = arg_term(call, traits & RESULT_FIRST ? first++ : --end);
    append_pair(form, FIRST_PREDICATE + source->id, 0);
    for (u32 index = first; index < end; index++) {
        const i32 *argument = call->arguments + 2 * (size_t)index;
        bool is_long = argument[1] > LONGEST_SPELT_ARRAY;
        if (argument[1] >= 0)
            append_pair(form, argument[1], is_long ? argument[0] : 0);
        TermArray array = arg_array(call, index);
        for (u32 i = 0; i < array.count && !is_long; i++)
            append_term(e, form, array.terms[i]);
    }
    if (traits & COMMUTES)
        sort_pairs((Pair *)(form->words + SUM_HEADER_WORDS), 2);
}

bool read_form(Engine *e, const Source *source, u32 row, NormalForm *form) {
    const Rule *rule = source->rule;
    Call call = call_in_row(source->constraints, row);
    *form = (NormalForm){form->words, 0, TERM_TRUE, rule && rule->traits & NEGATED, source->half};
    if (source->controlled)
        form->result = arg_term(&call, source->constraints->arity - 1);
    if (!rule || rule->shape == FUNCTION)
        read_call(e, source, &call, form);
    else if (rule->shape == DISJUNCTION)
        read_disjunction(e, rule, &call, form);
    else
        return read_sum(e, rule, &call, form);
    return true;
}
