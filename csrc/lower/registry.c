// From a predicate's name to its poster. Each family lists its own, ending in an empty row.
#include "lower/call.h"

extern const Poster all_different_posters[];
extern const Poster arithmetic_posters[];
extern const Poster boolean_posters[];
extern const Poster circuit_posters[];
extern const Poster comparison_posters[];
extern const Poster counting_posters[];
extern const Poster cumulative_posters[];
extern const Poster diffn_posters[];
extern const Poster disjunctive_posters[];
extern const Poster element_posters[];
extern const Poster indexical_posters[];
extern const Poster ordering_posters[];
extern const Poster set_posters[];
extern const Poster table_posters[];

static const Poster *const FAMILIES[] = {
    all_different_posters, arithmetic_posters, boolean_posters,    circuit_posters,
    comparison_posters,    counting_posters,   cumulative_posters, diffn_posters,
    disjunctive_posters,   element_posters,    indexical_posters,  ordering_posters,
    set_posters,           table_posters,
};

typedef struct {
    const Poster *poster;
    bool controlled, equivalent;
} Match;

static Match match_poster(const Poster *poster, const char *predicate) {
    size_t length = strlen(poster->predicate);
    if (strncmp(predicate, poster->predicate, length) != 0)
        return (Match){0};
    const char *suffix = predicate + length;
    if (!*suffix)
        return (Match){poster, poster->form == FORM_GATE, poster->form == FORM_GATE};
    if (poster->form != FORM_PLAIN && strcmp(suffix, "_imp") == 0)
        return (Match){poster, true, false};
    if (poster->form == FORM_REIFIABLE && strcmp(suffix, "_reif") == 0)
        return (Match){poster, true, true};
    return (Match){0};
}

static Match find_poster(Engine *e, const char *predicate) {
    for (size_t family = 0; family < sizeof FAMILIES / sizeof(const Poster *); family++) {
        for (const Poster *poster = FAMILIES[family]; poster->predicate; poster++) {
            Match match = match_poster(poster, predicate);
            if (match.poster)
                return match;
        }
    }
    refuse(e, "the engine has no such constraint");
}

static Call matched_call(const Constraints *constraints, Match match, u32 row) {
    Call call = call_in_row(constraints, row);
    call.variant = match.poster->variant;
    call.equivalent = match.equivalent;
    if (match.controlled)
        call.control = arg_term(&call, constraints->arity - 1);
    return call;
}

Outcome engine_unify(Engine *e, const Constraints *constraints) {
    ENTER(e);
    e->row = 0;
    Match match = find_poster(e, constraints->predicate);
    for (; match.poster->unify && e->row < constraints->rows; e->row++) {
        Call call = matched_call(constraints, match, e->row);
        if (call.control == TERM_TRUE)
            match.poster->unify(e, &call);
    }
    return OUTCOME_OK;
}

Outcome engine_post(Engine *e, const Constraints *constraints) {
    ENTER(e);
    e->row = 0;
    seal_terms(e);
    Match match = find_poster(e, constraints->predicate);
    for (; e->row < constraints->rows; e->row++) {
        Call call = matched_call(constraints, match, e->row);
        match.poster->post(e, &call);
        release_scratch(e);
        poll_stop(e);
    }
    // Later constraints choose their encodings by the domains that these leave.
    propagate_root(e);
    return OUTCOME_OK;
}
