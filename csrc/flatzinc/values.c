// Expressions: literals, names and arrays of those, and their types.
#include "flatzinc/reader.h"

#include <math.h>
#include <stdio.h>

static bool at_infinity(const FznReader *reader) {
    return token_is(&reader->token, "infinity") || token_is(&reader->token, "-infinity");
}

// An integer, or the infinity that MiniZinc writes at the open end of a range.
static int64_t parse_bound(FznReader *reader) {
    if (!at_infinity(reader))
        return expect(reader, INTEGER, "an integer").integer;
    return *expect(reader, NAME, "infinity").text == '-' ? INT64_MIN : INT64_MAX;
}

static void parse_float(FznReader *reader) {
    Token token = reader->token;
    if (token.type != FLOAT && !at_infinity(reader))
        fzn_expected(reader, "a float");
    double real = token.type == FLOAT  ? fzn_float_of(token)
                  : *token.text == '-' ? -INFINITY
                                       : INFINITY;
    PUSH(reader, reader->float_nodes, (FznNode){.type = FZN_FLOAT, .real = real});
    fzn_advance(reader);
}

// Makes the floats from `first` on a list, by putting a node in front of them.
static void enclose_floats(FznReader *reader, size_t first, size_t children) {
    FznNodes *nodes = &reader->float_nodes;
    RESERVE(reader, *nodes, nodes->count + 1);
    memmove(nodes->items + first + 1, nodes->items + first,
            (nodes->count++ - first) * sizeof *nodes->items);
    nodes->items[first] = (FznNode){.type = FZN_LIST, .children = (int32_t)children};
}

static int parse_braces(FznReader *reader) {
    bool floats = reader->token.type == FLOAT;
    size_t first = reader->float_nodes.count, count = 0;
    reader->scratch.count = 0;
    for (; list_continues(reader, count, '}'); count++) {
        if (floats) {
            parse_float(reader);
        } else {
            int64_t element = expect(reader, INTEGER, "an integer").integer;
            PUSH(reader, reader->scratch, (FznRange){element, element});
        }
    }
    if (floats)
        enclose_floats(reader, first, count);
    return floats ? FLOAT_SET_KIND : FZN_SET;
}

static int parse_float_or_range(FznReader *reader) {
    size_t first = reader->float_nodes.count;
    parse_float(reader);
    if (!take(reader, DOT_DOT))
        return FLOAT_KIND;
    parse_float(reader);
    enclose_floats(reader, first, 2);
    return FLOAT_SET_KIND;
}

// Takes a literal and returns its kind, or -1 if there is none. It makes no term: a Boolean or an
// integer is left in `integer`, a set in `scratch`, and floats at the end of `float_nodes`.
int fzn_parse_literal(FznReader *reader, int64_t *integer) {
    bool is_integer = reader->token.type == INTEGER;
    if (is_integer || at_infinity(reader)) {
        *integer = parse_bound(reader);
        if (is_integer && reader->token.type != DOT_DOT)
            return FZN_INT;
        expect(reader, DOT_DOT, "'..'");
        reader->scratch.count = 0;
        PUSH(reader, reader->scratch, (FznRange){*integer, parse_bound(reader)});
        return FZN_SET;
    }
    if (take(reader, '{'))
        return parse_braces(reader);
    if (reader->token.type == FLOAT)
        return parse_float_or_range(reader);
    *integer = token_is(&reader->token, "true");
    return take_word(reader, "true") || take_word(reader, "false") ? FZN_BOOL : -1;
}

static Value float_value(const FznReader *reader, uint8_t kinds, size_t first_node) {
    int32_t nodes = (int32_t)(reader->float_nodes.count - first_node);
    return (Value){.at = {(int32_t)first_node, nodes}, .kinds = kinds};
}

// The value of the literal that `fzn_parse_literal` has just taken.
Value fzn_literal_value(FznReader *reader, int kind, int64_t integer, size_t first_float_node) {
    if (kind >= FLOAT_KIND)
        return float_value(reader, 1 << kind, first_float_node);
    int32_t term = kind == FZN_BOOL  ? (int32_t)integer
                   : kind == FZN_INT ? fzn_integer_term(reader, integer)
                                     : fzn_set_term(reader, fzn_intern_scratch(reader));
    return (Value){.at = {term, -1}, .kinds = 1 << kind};
}

static Value parse_name_or_literal(FznReader *reader) {
    Value value;
    bool is_variable;
    if (reader->token.type == NAME && fzn_look_up(reader, &reader->token, &value, &is_variable)) {
        fzn_advance(reader);
        return value;
    }
    size_t first_float_node = reader->float_nodes.count;
    int64_t integer = 0;
    int kind = fzn_parse_literal(reader, &integer);
    if (kind >= 0)
        return fzn_literal_value(reader, kind, integer, first_float_node);
    // A name that the end of the file may have cut short is reported as that end.
    Token name = expect(reader, NAME, "a value");
    if (reader->token.type == END)
        fzn_expected(reader, "the rest of the item");
    fzn_fail(reader, name.line, "unknown identifier '%.*s'", QUOTED(name));
}

static Value parse_array(FznReader *reader) {
    FznIds *pool = &reader->model.pool;
    FznNodes *floats = &reader->float_nodes;
    Value array = {.at = {(int32_t)pool->count, 0}, .is_array = true};
    size_t first_float_node = floats->count, count = 0;
    for (; list_continues(reader, count, ']'); count++) {
        uint32_t line = reader->token.line;
        size_t floats_before = floats->count;
        Value element = parse_name_or_literal(reader);
        if (element.is_array)
            fzn_fail(reader, line, "an array cannot hold an array");
        array.kinds |= element.kinds;
        array.has_variable |= element.has_variable;
        if (!has_floats(element))
            PUSH(reader, *pool, element.at.first);
        else if (floats->count == floats_before) // a name, whose nodes lie elsewhere
            for (int32_t i = 0; i < element.at.length; i++)
                PUSH(reader, *floats, floats->items[element.at.first + i]);
    }
    array.at.length = (int32_t)pool->count - array.at.first;
    if (has_floats(array)) {
        enclose_floats(reader, first_float_node, count - (size_t)array.at.length);
        array.at = float_value(reader, array.kinds, first_float_node).at;
    }
    return array;
}

Value fzn_parse_value(FznReader *reader) {
    return take(reader, '[') ? parse_array(reader) : parse_name_or_literal(reader);
}

static const char *kind_name(int kind) {
    static const char *const names[] = {"bool", "int", "set of int", "float", "set of float"};
    return names[kind];
}

// Fails unless the value suits argument `position` of `owner`, or `owner` itself for position 0.
void fzn_check_value(FznReader *reader, Value value, FznParameter wanted, Token owner,
                     int position) {
    unsigned wrong_kinds = value.kinds & ~(1u << wanted.kind);
    if (!wrong_kinds && value.is_array == wanted.is_array &&
        (wanted.is_variable || !value.has_variable))
        return;
    char place[32] = "the value";
    if (position)
        snprintf(place, sizeof place, "argument %d", position);
    unsigned shown = wrong_kinds ? wrong_kinds : value.kinds;
    fzn_fail(reader, owner.line, "type error: %s of '%.*s' must be %s%s%s, not %s%s%s", place,
             QUOTED(owner), wanted.is_array ? "array of " : "", wanted.is_variable ? "var " : "",
             kind_name(wanted.kind), value.is_array && shown ? "array of " : "",
             value.has_variable ? "var " : "", shown ? kind_name(__builtin_ctz(shown)) : "[]");
}
