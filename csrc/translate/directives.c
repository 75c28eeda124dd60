// Predicates that speak to the search. fzn_adaptive/flatzinc/directives.py reads them, and all that
// the model gets of them is what holds at every restart.
#include "model/restate.h"
#include "translate/translator.h"

enum { FIRST_STATUS = 1, LAST_STATUS = 5 };

static void translate_nothing(const Translation *t) {
    (void)t;
}

static void translate_status(const Translation *t) {
    confine_term(t->model, given_term(t, 0), FIRST_STATUS, LAST_STATUS);
}

static void translate_uniform(const Translation *t) {
    const int64_t *value_of = t->source->lower.items;
    confine_term(t->model, given_term(t, 2), value_of[given_term(t, 0)],
                 value_of[given_term(t, 1)]);
}

const Predicate directive_predicates[] = {
    {"fzn_assume", "var bool[]", FORM_PLAIN, translate_nothing, 0},
    {"fzn_on_restart_status", "var int", FORM_PLAIN, translate_status, 0},
    {"fzn_on_restart_complete", "var bool", FORM_PLAIN, translate_nothing, 0},
    {"fzn_on_restart_uniform_int", "int, int, var int", FORM_PLAIN, translate_uniform, 0},
    {"fzn_on_restart_sol_int", "var int, var int", FORM_PLAIN, translate_nothing, 0},
    {"fzn_on_restart_sol_bool", "var bool, var bool", FORM_PLAIN, translate_nothing, 0},
    {"fzn_on_restart_last_val_int", "var int, var int", FORM_PLAIN, translate_nothing, 0},
    {"fzn_on_restart_last_val_bool", "var bool, var bool", FORM_PLAIN, translate_nothing, 0},
    {0},
};
