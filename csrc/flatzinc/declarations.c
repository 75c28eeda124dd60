// Declarations of parameters, variables and predicates.
#include "flatzinc/reader.h"
#include "flatzinc/sets.h"

#include <math.h>

typedef struct {
    FznParameter shape;
    Domain domain;  // of a number, or the universe of a set
    int64_t length; // of an array; -1 where a predicate's parameter leaves it open
} Type;

static void expect_word(FznReader *reader, const char *word, const char *quoted) {
    if (!take_word(reader, word))
        fzn_expected(reader, quoted);
}

static int64_t parse_index_set(FznReader *reader, bool in_predicate) {
    if (in_predicate && take_word(reader, "int"))
        return -1;
    Token low = expect(reader, INTEGER, "an index set such as 1..3");
    expect(reader, DOT_DOT, "'..'");
    int64_t high = expect(reader, INTEGER, "an integer").integer;
    if (low.integer != 1)
        fzn_fail(reader, low.line, "an array's index set must start at 1");
    return high < 0 ? 0 : high;
}

static Domain real_interval(double low, double high) {
    return (Domain){{bits_of(low), bits_of(high)}, -1};
}

// Of the set of floats that starts at this node. Anything but a range is marked by a `set`.
static Domain take_real_domain(FznReader *reader, size_t first_node, bool is_listed) {
    const FznNode *list = reader->float_nodes.items + first_node;
    reader->float_nodes.count = first_node;
    return is_listed || list->children != 2 ? (Domain){.set = 0}
                                            : real_interval(list[1].real, list[2].real);
}

// `int`, `float`, or a domain of either. Returns whether it is one of integers.
static bool parse_number_type(FznReader *reader, Domain *domain, const char *what) {
    if (take_word(reader, "int"))
        return true;
    if (take_word(reader, "float")) {
        *domain = real_interval(-INFINITY, INFINITY);
        return false;
    }
    int type = reader->token.type;
    if (type != INTEGER && type != FLOAT && type != '{' && !token_is(&reader->token, "-infinity"))
        fzn_expected(reader, what);
    int64_t integer;
    size_t first_node = reader->float_nodes.count;
    int kind = fzn_parse_literal(reader, &integer);
    if (kind == FZN_SET)
        *domain = fzn_domain_of_scratch(reader);
    else if (kind == FLOAT_SET_KIND)
        *domain = take_real_domain(reader, first_node, type == '{');
    else
        fzn_expected(reader, "'..'");
    return kind == FZN_SET;
}

static Type parse_type(FznReader *reader, bool in_predicate) {
    Type type = {.domain = ANY_INTEGER};
    if (take_word(reader, "array")) {
        type.shape.is_array = true;
        expect(reader, '[', "'['");
        do
            type.length = parse_index_set(reader, in_predicate);
        while (in_predicate && take(reader, ','));
        expect(reader, ']', "']'");
        expect_word(reader, "of", "'of'");
    }
    type.shape.is_variable = take_word(reader, "var");
    bool starts_item = !in_predicate && !type.shape.is_array && !type.shape.is_variable;
    if (take_word(reader, "bool")) {
        type.shape.kind = FZN_BOOL;
    } else if (take_word(reader, "set")) {
        expect_word(reader, "of", "'of'");
        bool integers = parse_number_type(reader, &type.domain, "a type");
        type.shape.kind = integers ? FZN_SET : FLOAT_SET_KIND;
    } else {
        const char *what = starts_item ? "a declaration, a constraint or the solve item" : "a type";
        type.shape.kind = parse_number_type(reader, &type.domain, what) ? FZN_INT : FZN_REAL;
    }
    return type;
}

void fzn_parse_predicate(FznReader *reader) {
    expect(reader, NAME, "the predicate's name");
    expect(reader, '(', "'('");
    for (size_t count = 0; list_continues(reader, count, ')'); count++) {
        parse_type(reader, true);
        expect(reader, ':', "':'");
        expect(reader, NAME, "the parameter's name");
        fzn_skip_annotations(reader);
    }
    fzn_skip_annotations(reader);
}

static int32_t term_count(Value value) {
    return value.is_array ? value.at.length : 1;
}

static int32_t term_at(const FznReader *reader, Value value, int32_t i) {
    return value.is_array ? reader->model.pool.items[value.at.first + i] : value.at.first;
}

static void impose_domain(FznReader *reader, Value value, Type type, uint32_t line) {
    Domain domain = type.domain;
    if (domain.set < 0 && domain.bounds.low == INT64_MIN && domain.bounds.high == INT64_MAX)
        return;
    for (int32_t i = 0; i < term_count(value); i++) {
        int32_t term = term_at(reader, value, i);
        if (!fzn_narrow(reader, term, domain))
            fzn_add_binary(reader, type.shape.kind == FZN_SET ? "set_subset" : "set_in", term,
                           fzn_set_term(reader, fzn_set_of_domain(reader, domain)), line);
    }
}

static void impose_real_domain(FznReader *reader, Value value, Domain domain, uint32_t line) {
    double low = real_of(domain.bounds.low), high = real_of(domain.bounds.high);
    for (int32_t i = 0; i < term_count(value); i++) {
        int32_t term = term_at(reader, value, i);
        if (real_of(reader->model.lower.items[term]) < low)
            fzn_add_binary(reader, "float_le", fzn_real_term(reader, low), term, line);
        if (real_of(reader->model.upper.items[term]) > high)
            fzn_add_binary(reader, "float_le", term, fzn_real_term(reader, high), line);
    }
}

static Value parse_assigned_value(FznReader *reader, Type type, Token name) {
    Value value = fzn_parse_value(reader);
    Value checked = value;
    if (type.shape.kind == FLOAT_SET_KIND) // `{}` is a set of floats too
        checked.kinds &= ~(1 << FZN_SET);
    fzn_check_value(reader, checked, type.shape, name, 0);
    if (value.is_array) {
        int32_t length = has_float_sets(value) ? reader->float_nodes.items[value.at.first].children
                                               : value.at.length;
        if (length != type.length)
            fzn_fail(reader, name.line, "'%.*s' is declared with %lld elements but given %d",
                     QUOTED(name), (long long)type.length, length);
    }
    if (type.shape.kind == FZN_REAL)
        impose_real_domain(reader, value, type.domain, name.line);
    else if (type.shape.kind != FLOAT_SET_KIND)
        impose_domain(reader, value, type, name.line);
    return value;
}

static void add_output(FznReader *reader, Token name, Value value, size_t first_index_set) {
    FznModel *model = &reader->model;
    size_t dimensions = model->index_sets.count - first_index_set;
    __int128 size = 1;
    for (size_t i = first_index_set; i < model->index_sets.count; i++)
        size = (size > INT32_MAX ? (__int128)INT32_MAX + 1 : size) *
               range_size(model->index_sets.items[i]);
    if (value.is_array != (dimensions > 0) || size != term_count(value))
        fzn_fail(reader, name.line, "the output annotation of '%.*s' does not match its size",
                 QUOTED(name));
    FznText kept = fzn_keep_text(reader, &model->text, name.text, name.length);
    PUSH(reader, model->outputs,
         (FznOutput){kept, value.at, (uint32_t)first_index_set, (uint32_t)dimensions});
    for (int32_t i = 0; i < term_count(value); i++)
        fzn_mark_output(reader, term_at(reader, value, i));
}

static Token parse_declared_name(FznReader *reader) {
    const Token *token = &reader->token;
    if (token_is(token, "true") || token_is(token, "false") || token_is(token, "infinity") ||
        token_is(token, "-infinity"))
        fzn_expected(reader, "a name");
    return expect(reader, NAME, "a name");
}

void fzn_parse_declaration(FznReader *reader) {
    Type type = parse_type(reader, false);
    expect(reader, ':', "':'");
    Token name = parse_declared_name(reader);
    size_t first_index_set = reader->model.index_sets.count;
    DeclarationNotes notes = fzn_parse_declaration_annotations(reader);
    bool is_output = notes.output_var || notes.output_array;
    bool is_empty = type.shape.is_array && !type.length; // MiniZinc 2.6 keeps such arrays
    if (type.shape.kind == FLOAT_SET_KIND && (type.shape.is_variable || is_output) && !is_empty)
        fzn_fail(reader, name.line, "a set of floats such as '%.*s' cannot be a variable or output",
                 QUOTED(name));
    if (type.shape.kind == FZN_REAL && type.domain.set >= 0)
        fzn_fail(reader, name.line, "the domain of the float '%.*s' must be a range", QUOTED(name));

    Value value;
    if (type.shape.is_variable && !type.shape.is_array && reader->token.type != '=') {
        int32_t term = fzn_new_variable(reader, type.shape.kind, type.domain, notes.flags, name);
        value = term_value(&reader->model, term);
    } else {
        expect(reader, '=', "'=' and a value");
        value = parse_assigned_value(reader, type, name);
    }
    if (reader->token.type != ';')
        fzn_expected(reader, "';'");
    fzn_bind(reader, name, value, type.shape.is_variable);
    if (is_output)
        add_output(reader, name, value, first_index_set);
}
