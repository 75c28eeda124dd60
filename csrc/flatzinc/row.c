#include "flatzinc/row.h"

#include "flatzinc/check.h"

size_t fzn_scratch_size(const FznModel *model) {
    return (2 * (size_t)model->longest_array + 1) * sizeof(Entry);
}

bool fzn_row_holds(const FznModel *model, const FznGroup *group, const FznArgument *arguments,
                   const int64_t *values, void *scratch) {
    Call call = {model, values, arguments, scratch};
    if (group->reification == 0)
        return group->rule->holds(&call);
    bool control = scalar(&call, group->arity - 1);
    return (group->reification == 2 && !control) || group->rule->holds(&call) == control;
}
