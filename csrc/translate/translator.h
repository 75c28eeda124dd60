// One FlatZinc constraint, on its way into the model.
#ifndef TRANSLATE_TRANSLATOR_H
#define TRANSLATE_TRANSLATOR_H

#include "model/constraints.h"
#include "translate/api.h"

typedef struct {
    Model *model;
    const FznModel *source;
    const FznArgument *arguments;
    u32 arity;       // without the control
    int variant;     // from the predicate's row
    u32 variables;   // bit i is set if parameter i takes variables
    Literal control; // enforces the constraint
    bool is_reified; // the constraint also enforces the control
} Translation;

typedef enum {
    FORM_PLAIN,
    FORM_ENFORCEABLE, // NAME_imp takes a control as one more argument
    FORM_REIFIABLE,   // so does NAME_reif
    FORM_GATE         // NAME has that argument and is reified; NAME_imp is half-reified
} Form;

typedef struct {
    const char *name;
    const char *parameters; // without the control
    Form form;
    void (*translate)(const Translation *t);
    int variant;
} Predicate;

// Each ends in an empty row.
extern const Predicate integer_predicates[], boolean_predicates[], set_predicates[];
extern const Predicate directive_predicates[];

// Passes the arguments on as they are, to the kind that is the variant.
void translate_call(const Translation *t);

static inline Term given_term(const Translation *t, u32 index) {
    assert(t->arguments[index].length < 0);
    return (Term)t->arguments[index].first;
}

// A scalar counts as an array of one.
static inline TermArray given_array(const Translation *t, u32 index) {
    const FznArgument *argument = &t->arguments[index];
    if (argument->length <= 0)
        return (TermArray){(const Term *)&argument->first, argument->length < 0};
    return (TermArray){(const Term *)t->source->pool.items + argument->first,
                       (u32)argument->length};
}

static inline void apply_control(const Translation *t, Constraint *c) {
    enforce(c, t->control, t->is_reified);
}

// translate/booleans.c. The constraint is that some input is true; if `negated`, that none is.
// There must be room for one more input.
void translate_disjunction(const Translation *t, Literal *inputs, u32 count, bool negated);

#endif
