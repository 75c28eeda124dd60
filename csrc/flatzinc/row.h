// The meaning of one constraint, for code that cannot see the checker's own types.
#pragma once

#include "flatzinc/flatzinc.h"

size_t fzn_scratch_size(const FznModel *model);
// Reads only the values of the constraint's own terms.
bool fzn_row_holds(const FznModel *model, const FznGroup *group, const FznArgument *arguments,
                   const int64_t *values, void *scratch);
