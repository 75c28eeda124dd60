// FlatZinc in, text out: the reader, the solution checker and the solution formatter.
// cffi parses this header too, so it holds plain declarations only.
// fzn_adaptive/flatzinc/model.py describes the model's layout.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The bounds and the value of an FZN_REAL, which FlatZinc calls a float, are the bits of doubles.
enum { FZN_BOOL, FZN_INT, FZN_SET, FZN_REAL };
enum { FZN_CONSTANT = 1, FZN_INTRODUCED = 2, FZN_DEFINED = 4, FZN_OUTPUT = 8, FZN_LISTED = 128 };
enum { FZN_ANY_STRENGTH, FZN_BOUNDS, FZN_DOMAIN, FZN_VALUE_PROPAGATION };
enum { FZN_SATISFY, FZN_MINIMIZE, FZN_MAXIMIZE };
enum { FZN_MAX_ARITY = 16, FZN_MAX_NESTING = 200, FZN_MAX_UNIVERSE = 1048576 };
enum { FZN_WIDE_UNIVERSE = 4096, FZN_MAX_LISTED = 1024 };
enum { FZN_MAX_ENTRIES = 268435456, FZN_MAX_MEMBERS = 16777216 }; // of one table; of all sets

typedef struct {
    int64_t low, high; // inclusive
} FznRange;

// An array is a slice of the pool. A scalar is a term, with length -1.
typedef struct {
    int32_t first, length;
} FznArgument;

// A slice of the model's text.
typedef struct {
    uint32_t start, length;
} FznText;

typedef struct {
    FznText name;
    FznArgument value;
    uint32_t first_index_set, dimensions;
} FznOutput;

// The name that the model gave a constraint.
typedef struct {
    int32_t group;
    uint32_t row;
    FznText name;
} FznLabel;

typedef struct {
    int32_t term;
    FznText name;
} FznName;

// Annotations are stored in prefix order: a node's `children` subtrees follow it.
enum { FZN_CALL, FZN_LIST, FZN_TERMS, FZN_BOOLEAN, FZN_INTEGER, FZN_FLOAT, FZN_STRING };
typedef struct {
    int32_t type, children;
    union {
        FznText text;      // FZN_CALL, FZN_STRING
        FznArgument terms; // FZN_TERMS
        int64_t integer;   // FZN_BOOLEAN, FZN_INTEGER
        double real;       // FZN_FLOAT
    };
} FznNode;

// clang-format off
typedef struct { char *items; size_t count, capacity; } FznChars;
typedef struct { uint8_t *items; size_t count, capacity; } FznBytes;
typedef struct { int32_t *items; size_t count, capacity; } FznIds;
typedef struct { uint32_t *items; size_t count, capacity; } FznPositions;
typedef struct { int64_t *items; size_t count, capacity; } FznIntegers;
typedef struct { FznRange *items; size_t count, capacity; } FznRanges;
typedef struct { FznArgument *items; size_t count, capacity; } FznArguments;
typedef struct { FznOutput *items; size_t count, capacity; } FznOutputs;
typedef struct { FznLabel *items; size_t count, capacity; } FznLabels;
typedef struct { FznName *items; size_t count, capacity; } FznNames;
typedef struct { FznNode *items; size_t count, capacity; } FznNodes;
// clang-format on

// All constraints of one predicate.
typedef struct {
    FznText name;
    int32_t arity;
    FznArguments arguments;
    FznBytes strength;
    FznPositions lines;
    const struct FznRule *rule; // this and `reification` belong to the checker
    int32_t reification;
} FznGroup;

// clang-format off
typedef struct { FznGroup *items; size_t count, capacity; } FznGroups;
// clang-format on

typedef struct {
    FznBytes kind, flags; // one entry per term, as in the next two lines
    FznIntegers lower, upper;
    FznIds domain, members;
    FznPositions set_starts;
    FznRanges ranges;
    FznIds pool;
    FznGroups groups;
    FznOutputs outputs;
    FznRanges index_sets;
    FznNodes annotations;
    FznLabels labels;
    FznNames assumed; // the variables that fzn_assume lists
    FznChars text;
    int32_t goal, objective;
    uint32_t solve_line;
    bool has_extreme_bound; // a range is written with an end that otherwise stands for infinity
    int32_t longest_array;  // among the constraints' arguments; it belongs to the checker
} FznModel;

typedef struct {
    uint8_t kind;
    bool is_variable, is_array;
    uint8_t length_class; // arrays of one class other than 0 must be equally long
} FznParameter;

// Reading: declare the predicates, feed the text in pieces cut anywhere, finish. After a call has
// failed, all that remains is to ask for the error and to free the reader.
typedef struct FznReader FznReader;
FznReader *fzn_reader_new(void);
void fzn_reader_free(FznReader *reader);
// Calls of `name` with this many arguments go into the group called `group`.
bool fzn_reader_declare(FznReader *reader, const char *name, const char *group, int32_t arity,
                        const FznParameter *parameters);
// Before the first piece, if the text is FlatZinc in JSON.
void fzn_reader_expect_json(FznReader *reader);
bool fzn_reader_feed(FznReader *reader, const char *text, size_t length);
// The caller owns the model, which does not need the reader. NULL on failure.
FznModel *fzn_reader_finish(FznReader *reader);
// Instead of the first pieces, with the predicates that `model` was read with: goes on from a copy
// of it, less its solve item, in which each float is the integer 0 and no constraint has one. Term
// t has the name X_INTRODUCED_t_. The constraints that follow count as being on the given lines.
bool fzn_reader_resume(FznReader *reader, const FznModel *model, const uint32_t *lines,
                       size_t line_count);
const char *fzn_reader_error(const FznReader *reader);
uint32_t fzn_reader_error_line(const FznReader *reader);
void fzn_model_free(FznModel *model);

// Checking and formatting take one value per term.
enum { FZN_SATISFIED, FZN_OUTSIDE_DOMAIN, FZN_VIOLATED, FZN_NO_RULE, FZN_NO_MEMORY };
typedef struct {
    int32_t outcome;
    int32_t group;
    size_t index; // the term that is outside its domain, or the group's row
} FznVerdict;
FznVerdict fzn_check(const FznModel *model, const int64_t *values);
// For tests.
bool fzn_can_check(const char *predicate);

// `text` needs room for `fzn_format_capacity` bytes. Returns how many were written.
size_t fzn_format(const FznModel *model, const int64_t *values, char *text);
size_t fzn_format_capacity(const FznModel *model);
