#include "model/restate.h"

void confine_term(Model *m, Term term, i64 low, i64 high) {
    const i128 far = (i128)1 << 100;
    if (low > INT64_MIN && !narrow_term(m, term, low, far))
        append_linear(m, &(WeightedTerm){-1, term}, 1, AT_MOST, -low);
    if (high < INT64_MAX && !narrow_term(m, term, -far, high))
        append_linear(m, &(WeightedTerm){1, term}, 1, AT_MOST, high);
}

Outcome model_restate(Model *m, int32_t objective, bool maximizes, const int64_t *rows,
                      uint32_t count) {
    ENTER(m);
    m->objective = objective < 0 ? NONE : (Term)objective;
    m->maximizes = maximizes;
    m->origin = NONE;
    for (size_t i = 0; i < 3 * (size_t)count; i += 3)
        confine_term(m, (Term)rows[i], rows[i + 1], rows[i + 2]);
    return OUTCOME_OK;
}
