// The reader's state, and what its files share.
//
// It is a recursive-descent parser with one token of lookahead. Any error leaves through
// `fzn_fail`, a long jump to the entry point; so every allocation hangs off the reader.
#pragma once

#include "base/system.h"
#include "flatzinc/flatzinc.h"
#include "flatzinc/index.h"
#include "flatzinc/reals.h"

// A punctuation mark is its own character.
enum { END = 256, NAME, INTEGER, FLOAT, STRING, DOT_DOT, COLON_COLON };

typedef struct {
    int type;
    uint32_t line;
    const char *text; // valid until the end of the item
    size_t length;
    int64_t integer;
} Token;

// Sets of floats never become terms. They are kept as nodes, as only annotations can use them.
enum { FLOAT_SET_KIND = FZN_REAL + 1 };

// What an expression stands for.
typedef struct {
    FznArgument at; // for sets of floats, a slice of `float_nodes`
    uint8_t kinds;  // bit k is set if it is, or has an element, of kind k
    bool is_array, has_variable;
} Value;

typedef struct {
    FznText name; // in `names`
    int32_t binding;
} Symbol;

typedef struct {
    FznText name; // in `names`
    int32_t group, arity;
    FznParameter parameters[FZN_MAX_ARITY];
} Predicate;

#define VECTOR(type)                                                                               \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

// A set variable that has yet to get its members.
typedef struct {
    int32_t term;
    uint32_t line;
    FznText name;
} WideSet;

struct FznReader {
    FznModel model;

    FznChars pending; // text that is not parsed yet, with a NUL after it
    size_t split;     // up to here, `pending` is known to hold no end of an item
    size_t bytes_fed;
    const char *cursor, *end;
    uint32_t line; // of the cursor
    Token token;

    FznChars names;
    VECTOR(Symbol) symbols;
    FznIds numbered; // bindings of the compiler's numbered names, by number
    VECTOR(Value) named_values;
    FznNodes float_nodes;
    VECTOR(Predicate) predicates;
    FznPositions given_lines; // of the constraints to come, the next one last
    FznIds set_terms;         // per set, its constant or -1
    VECTOR(WideSet) wide_sets;
    FznIntegers greatest; // per term, while those are laid out
    FznRanges scratch;
    size_t member_count; // of all set variables
    Index symbol_index, predicate_index, integer_index, real_index, set_index;

    bool is_json;
    FznChars json, json_string; // the whole file; room to decode one string
    Index output_index;

    jmp_buf on_error;
    uint32_t error_line;
    char error[320];
};

// reader.c
_Noreturn void fzn_fail(FznReader *reader, uint32_t line, const char *format, ...)
    __attribute__((format(PRINTF_FORMAT, 3, 4), cold));
void *fzn_grow(FznReader *reader, void *items, size_t *capacity, size_t needed, size_t item_size);
FznText fzn_keep_text(FznReader *reader, FznChars *store, const char *text, size_t length);
void fzn_parse_pending(FznReader *reader, size_t length);
void fzn_add_to_index(FznReader *reader, Index *index, uint32_t hash, size_t id);

// No vector outgrows an int32_t.
#define RESERVE(reader, vector, needed)                                                            \
    ((needed) <= (vector).capacity                                                                 \
         ? (void)0                                                                                 \
         : (void)((vector).items = fzn_grow(reader, (vector).items, &(vector).capacity, needed,    \
                                            sizeof *(vector).items)))

#define PUSH(reader, vector, ...)                                                                  \
    do {                                                                                           \
        __typeof__(*(vector).items) pushed = __VA_ARGS__;                                          \
        RESERVE(reader, vector, (vector).count + 1);                                               \
        (vector).items[(vector).count++] = pushed;                                                 \
    } while (0)

// The arguments of "%.*s" that quote a token in a message.
#define QUOTED(token) ((token).length < 80 ? (int)(token).length : 80), (token).text

// lexer.c
void fzn_advance(FznReader *reader);
_Noreturn void fzn_expected(FznReader *reader, const char *what) __attribute__((cold));
size_t fzn_complete_items(FznReader *reader);
double fzn_float_of(Token token);

static inline bool token_is(const Token *token, const char *word) {
    return token->type == NAME && token->length == strlen(word) &&
           !memcmp(token->text, word, strlen(word));
}

static inline bool same_text(const FznChars *store, FznText kept, const char *text, size_t length) {
    return kept.length == length && !memcmp(store->items + kept.start, text, length);
}

static inline bool take(FznReader *reader, int type) {
    if (reader->token.type != type)
        return false;
    fzn_advance(reader);
    return true;
}

static inline bool take_word(FznReader *reader, const char *word) {
    return token_is(&reader->token, word) && take(reader, NAME);
}

static inline Token expect(FznReader *reader, int type, const char *what) {
    Token token = reader->token;
    if (!take(reader, type))
        fzn_expected(reader, what);
    return token;
}

// Drives a loop over a comma-separated list whose opening bracket has been taken.
static inline bool list_continues(FznReader *reader, size_t elements_so_far, char closing) {
    if (elements_so_far && !take(reader, ',') && reader->token.type != closing)
        fzn_expected(reader, closing == ')'   ? "',' or ')'"
                             : closing == ']' ? "',' or ']'"
                                              : "',' or '}'");
    return !take(reader, closing);
}

// terms.c. A set is built by filling `scratch` with ranges, in any order.
void fzn_start_terms(FznReader *reader);
int32_t fzn_integer_term(FznReader *reader, int64_t value);
int32_t fzn_real_term(FznReader *reader, double value);
int32_t fzn_set_term(FznReader *reader, int32_t set);
int32_t fzn_intern_scratch(FznReader *reader);

// A declared domain: the interval `bounds`, narrowed to `set` unless that is -1. That of a float
// is an interval, with the bits of its ends.
typedef struct {
    FznRange bounds;
    int32_t set;
} Domain;
#define ANY_INTEGER ((Domain){{INT64_MIN, INT64_MAX}, -1})

Domain fzn_domain_of_scratch(FznReader *reader);
int32_t fzn_set_of_domain(FznReader *reader, Domain domain);
int32_t fzn_new_variable(FznReader *reader, int kind, Domain domain, uint8_t flags, Token name);
// These give a set variable a Boolean per value, or its size and `capacity` elements.
void fzn_add_members(FznReader *reader, int32_t set, uint32_t line);
void fzn_list_members(FznReader *reader, int32_t set, int64_t capacity);
void fzn_lay_out_wide_sets(FznReader *reader);
bool fzn_narrow(FznReader *reader, int32_t term, Domain domain);
void fzn_mark_output(FznReader *reader, int32_t term);

// symbols.c
void fzn_bind(FznReader *reader, Token name, Value value, bool is_variable);
bool fzn_look_up(const FznReader *reader, const Token *name, Value *value, bool *is_variable);

// values.c
Value fzn_parse_value(FznReader *reader);
int fzn_parse_literal(FznReader *reader, int64_t *integer);
Value fzn_literal_value(FznReader *reader, int kind, int64_t integer, size_t first_float_node);
void fzn_check_value(FznReader *reader, Value value, FznParameter wanted, Token owner,
                     int position);

static inline Value term_value(const FznModel *model, int32_t term) {
    return (Value){.at = {term, -1},
                   .kinds = 1 << model->kind.items[term],
                   .has_variable = !(model->flags.items[term] & FZN_CONSTANT)};
}

static inline bool has_float_sets(Value value) {
    return value.kinds >> FLOAT_SET_KIND;
}

// annotations.c
typedef struct {
    uint8_t flags;
    bool output_var, output_array;
} DeclarationNotes;
DeclarationNotes fzn_parse_declaration_annotations(FznReader *reader);
void fzn_skip_annotations(FznReader *reader);
// Of the group's next row. Returns the propagation strength that they ask for.
uint8_t fzn_parse_constraint_annotations(FznReader *reader, int32_t group);
void fzn_parse_solve_annotations(FznReader *reader);

// assumptions.c
void fzn_name_assumptions(FznReader *reader);

// json_items.c
void fzn_collect_json(FznReader *reader, const char *text, size_t length);
void fzn_read_json(FznReader *reader);

// declarations.c
void fzn_parse_declaration(FznReader *reader);
void fzn_parse_predicate(FznReader *reader);

// constraints.c
void fzn_declare_predicate(FznReader *reader, const char *name, const char *group, int32_t arity,
                           const FznParameter *parameters);
void fzn_parse_constraint(FznReader *reader);
void fzn_add_binary(FznReader *reader, const char *name, int32_t a, int32_t b, uint32_t line);
