// The terms, and the way from a predicate's name to its row.
#include <stdio.h>

#include "translate/members.h"

#define GLOBAL_PREDICATE(NAME, name, parameters, ...)                                              \
    {"adaptive_" name, parameters, FORM_ENFORCEABLE, translate_call, KIND_##NAME},

// The kinds without parameters are no globals, and are passed over.
static const Predicate global_predicates[] = {KINDS(GLOBAL_PREDICATE){0}};
static const Predicate *const FAMILIES[] = {integer_predicates,   boolean_predicates,
                                            set_predicates,       global_predicates,
                                            directive_predicates, NULL};

#define EACH_PREDICATE(row)                                                                        \
    for (const Predicate *const *family = FAMILIES; *family; family++)                             \
        for (const Predicate *row = *family; row->name; row++)                                     \
            if (*row->parameters)

typedef struct {
    const char *suffix;
    bool has_control, is_reified;
} Spelling;

static const Spelling SPELLINGS[][4] = {
    [FORM_PLAIN] = {{"", false, false}},
    [FORM_ENFORCEABLE] = {{"", false, false}, {"_imp", true, false}},
    [FORM_REIFIABLE] = {{"", false, false}, {"_reif", true, true}, {"_imp", true, false}},
    [FORM_GATE] = {{"", true, true}, {"_imp", true, false}},
};

#define EACH_SPELLING(spelling, row)                                                               \
    for (const Spelling *spelling = SPELLINGS[(row)->form]; spelling->suffix; spelling++)

size_t list_predicates(char *text, size_t capacity) {
    size_t length = (size_t)snprintf(text, capacity, "bool_xor = bool_not\n");
    EACH_PREDICATE (row) {
        EACH_SPELLING (spelling, row) {
            bool fits = length < capacity;
            length += (size_t)snprintf(fits ? text + length : NULL, fits ? capacity - length : 0,
                                       "%s%s: %s%s\n", row->name, spelling->suffix, row->parameters,
                                       spelling->has_control ? ", var bool" : "");
        }
    }
    return length;
}

static u32 variable_parameters(const char *parameters) {
    u32 mask = 0;
    for (u32 index = 0; parameters; index++) {
        parameters += strspn(parameters, ", ");
        mask |= (u32)!strncmp(parameters, "var ", 4) << index;
        parameters = strchr(parameters, ',');
    }
    return mask;
}

void translate_call(const Translation *t) {
    Argument arguments[FZN_MAX_ARITY];
    for (u32 i = 0; i < t->arity; i++) {
        FznArgument given = t->arguments[i];
        if (given.length >= 0) // the model's pool begins with FlatZinc's
            arguments[i] = (Argument){given.length ? (u32)given.first : 0, (u32)given.length,
                                      t->variables >> i & 1 ? ARGUMENT_TERMS : ARGUMENT_CONSTANTS};
        else if (t->source->kind.items[given.first] == FZN_SET)
            arguments[i] = as_set(t->source->domain.items[given.first] + 1);
        else
            arguments[i] = as_term((Term)given.first);
    }
    apply_control(t, append_call(t->model, (Kind)t->variant, arguments, t->arity));
}

static void translate_rows(Model *m, const FznModel *source, const FznGroup *group,
                           const Predicate *row, Spelling spelling, const u8 *is_left_out) {
    Translation t = {m,
                     source,
                     group->arguments.items,
                     (u32)group->arity - spelling.has_control,
                     row->variant,
                     variable_parameters(row->parameters),
                     LITERAL_TRUE,
                     spelling.is_reified};
    for (size_t i = 0; i < group->lines.count; i++, m->origin++, t.arguments += group->arity) {
        if (is_left_out && is_left_out[m->origin])
            continue;
        if (spelling.has_control)
            t.control = root_literal(m, positive(given_term(&t, t.arity)));
        t.is_reified = spelling.is_reified && t.control != LITERAL_TRUE;
        u32 first = m->constraints.size;
        row->translate(&t);
        for (u32 index = first; index < m->constraints.size; index++)
            constraint_at(m, index)->strength = group->strength.items[i];
        release_scratch(m);
        poll_stop(m);
    }
}

static void translate_group(Model *m, const FznModel *source, const FznGroup *group,
                            const u8 *is_left_out) {
    const char *name = source->text.items + group->name.start;
    EACH_PREDICATE (row) {
        size_t stem = strlen(row->name);
        EACH_SPELLING (spelling, row) {
            if (group->name.length == stem + strlen(spelling->suffix) &&
                !memcmp(name, row->name, stem) &&
                !memcmp(name + stem, spelling->suffix, group->name.length - stem)) {
                translate_rows(m, source, group, row, *spelling, is_left_out);
                return;
            }
        }
    }
    require(m, !"the reader took a predicate that has no translation");
}

// FlatZinc's set s is the model's set s + 1.
static void copy_sets(Model *m, const FznModel *source) {
    VEC_PUSH(m, m->set_starts, 0);
    append_set(m, (Ranges){NULL, 0});
    VEC_RESERVE(m, m->ranges, source->ranges.count + 1);
    for (size_t i = 0; i < source->ranges.count; i++)
        m->ranges.items[m->ranges.size++] =
            (Range){source->ranges.items[i].low, source->ranges.items[i].high};
    for (size_t i = 1; i < source->set_starts.count; i++)
        VEC_PUSH(m, m->set_starts, source->set_starts.items[i]);
}

// A set's own term is the constant zero: its members hold its value.
static void copy_terms(Model *m, const FznModel *source) {
    VEC_RESERVE(m, m->terms, source->kind.count + source->kind.count / 16);
    for (size_t i = 0; i < source->kind.count; i++) {
        bool is_set = source->kind.items[i] == FZN_SET;
        i64 lower = is_set ? 0 : source->lower.items[i],
            upper = is_set ? 0 : source->upper.items[i];
        if (lower < upper && (lower >= VALUE_LIMIT || upper <= -VALUE_LIMIT))
            refuse(m, "a domain lies at the very end of the 64-bit range");
        Term term = append_variable(m, lower, upper);
        TermRecord *record = &m->terms.items[term];
        u8 flags = source->flags.items[i];
        record->flags = (flags & (FZN_INTRODUCED | FZN_CONSTANT) ? TERM_INTRODUCED : 0) |
                        (flags & FZN_DEFINED ? TERM_DEFINED : 0);
        if (!is_set && source->domain.items[i] >= 0)
            record->holes = (u32)source->domain.items[i] + 1;
    }
}

Outcome model_translate(Model *m, const FznModel *source, const uint8_t *is_left_out) {
    ENTER(m);
    assert(!m->terms.size);
    copy_sets(m, source);
    copy_terms(m, source);
    append_array(m, (const Term *)source->pool.items, (u32)source->pool.count);
    m->objective = source->objective < 0 ? NONE : (Term)source->objective;
    m->maximizes = source->goal == FZN_MAXIMIZE;
    size_t rows = 0;
    for (size_t i = 0; i < source->groups.count; i++)
        rows += source->groups.items[i].lines.count;
    VEC_RESERVE(m, m->constraints, rows + rows / 16);
    m->source_count = (u32)rows;
    for (size_t i = 0; i < source->groups.count; i++)
        if (source->groups.items[i].lines.count)
            translate_group(m, source, &source->groups.items[i], is_left_out);
    assert(m->origin == m->source_count);
    order_listed_sets(m, source);
    return OUTCOME_OK;
}
