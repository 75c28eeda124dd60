// Expressions: literals, names and arrays of those, and their types.
#include "flatzinc/reader.h"

#include <math.h>
#include <stdio.h>

// MiniZinc writes an infinity at the open end of a range.
static bool is_number(const Token *token) {
    return token->type == INTEGER || token->type == FLOAT || token_is(token, "infinity") ||
           token_is(token, "-infinity");
}

static Token expect_number(FznReader *reader) {
    if (!is_number(&reader->token))
        fzn_expected(reader, "a number");
    return expect(reader, reader->token.type, "a number");
}

static int64_t bound_of(Token number) {
    return number.type == INTEGER ? number.integer : *number.text == '-' ? INT64_MIN : INT64_MAX;
}

static void add_float(FznReader *reader, Token number) {
    double real = number.type == FLOAT     ? fzn_float_of(number)
                  : number.type == INTEGER ? (double)number.integer
                  : *number.text == '-'    ? -INFINITY
                                           : INFINITY;
    PUSH(reader, reader->float_nodes, (FznNode){.type = FZN_FLOAT, .real = real});
}

// Makes the floats from `first` on a list, by putting a node in front of them.
static void enclose_floats(FznReader *reader, size_t first, size_t children) {
    FznNodes *nodes = &reader->float_nodes;
    RESERVE(reader, *nodes, nodes->count + 1);
    memmove(nodes->items + first + 1, nodes->items + first,
            (nodes->count++ - first) * sizeof *nodes->items);
    nodes->items[first] = (FznNode){.type = FZN_LIST, .children = (int32_t)children};
}

static void parse_range_from(FznReader *reader, Token low) {
    expect(reader, DOT_DOT, "'..'");
    Token high = expect_number(reader);
    if (low.type == FLOAT || high.type == FLOAT) {
        add_float(reader, low);
        add_float(reader, high);
    } else {
        reader->model.has_extreme_bound |= (low.type == INTEGER && low.integer == INT64_MIN) ||
                                           (high.type == INTEGER && high.integer == INT64_MAX);
        PUSH(reader, reader->scratch, (FznRange){bound_of(low), bound_of(high)});
    }
}

static void parse_elements(FznReader *reader) {
    for (size_t count = 0; list_continues(reader, count, '}'); count++) {
        Token element = expect_number(reader);
        if (element.type == INTEGER)
            PUSH(reader, reader->scratch, (FznRange){element.integer, element.integer});
        else
            add_float(reader, element);
    }
}

// A set that starts with `first`, a number or a brace, which has been taken. Beyond the grammar,
// MiniZinc 2.6 writes an infinite set with gaps as in `-infinity..0 union {2} union 5..infinity`.
static int parse_set(FznReader *reader, Token first) {
    size_t first_float = reader->float_nodes.count;
    reader->scratch.count = 0;
    for (;;) {
        if (first.type == '{')
            parse_elements(reader);
        else
            parse_range_from(reader, first);
        if (!take_word(reader, "union"))
            break;
        first = reader->token.type == '{' ? expect(reader, '{', "'{'") : expect_number(reader);
    }
    if (reader->float_nodes.count == first_float)
        return FZN_SET;
    enclose_floats(reader, first_float, reader->float_nodes.count - first_float);
    return FLOAT_SET_KIND;
}

// Takes a literal and returns its kind, or -1 if there is none. It makes no term: a Boolean or an
// integer is left in `integer`, a set in `scratch`, and floats at the end of `float_nodes`.
int fzn_parse_literal(FznReader *reader, int64_t *integer) {
    if (reader->token.type != '{' && !is_number(&reader->token)) {
        *integer = token_is(&reader->token, "true");
        return take_word(reader, "true") || take_word(reader, "false") ? FZN_BOOL : -1;
    }
    Token first = reader->token;
    fzn_advance(reader);
    if (first.type == '{' || reader->token.type == DOT_DOT)
        return parse_set(reader, first);
    *integer = first.integer;
    if (first.type == INTEGER)
        return FZN_INT;
    add_float(reader, first);
    return FZN_REAL;
}

static Value float_value(const FznReader *reader, uint8_t kinds, size_t first_node) {
    int32_t nodes = (int32_t)(reader->float_nodes.count - first_node);
    return (Value){.at = {(int32_t)first_node, nodes}, .kinds = kinds};
}

// The value of the literal that `fzn_parse_literal` has just taken.
Value fzn_literal_value(FznReader *reader, int kind, int64_t integer, size_t first_float_node) {
    if (kind == FLOAT_SET_KIND)
        return float_value(reader, 1 << kind, first_float_node);
    if (kind == FZN_REAL) {
        double real = reader->float_nodes.items[--reader->float_nodes.count].real;
        return term_value(&reader->model, fzn_real_term(reader, real));
    }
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
        if (!has_float_sets(element))
            PUSH(reader, *pool, element.at.first);
        else if (floats->count == floats_before) // a name, whose nodes lie elsewhere
            for (int32_t i = 0; i < element.at.length; i++)
                PUSH(reader, *floats, floats->items[element.at.first + i]);
    }
    array.at.length = (int32_t)pool->count - array.at.first;
    if (has_float_sets(array)) {
        // Other elements pass the type check only as `{}` among sets of floats.
        for (int32_t i = 0; i < array.at.length; i++)
            PUSH(reader, *floats, (FznNode){.type = FZN_LIST});
        enclose_floats(reader, first_float_node, count);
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
