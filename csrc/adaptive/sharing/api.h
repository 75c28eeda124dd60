// What engines that have loaded the same model can pass to one another. They share no memory: the
// caller carries the messages. cffi parses this header too.
//
// All of it holds for the solutions that are better than the best one which any of them has found.
#ifndef ADAPTIVE_SHARING_API_H
#define ADAPTIVE_SHARING_API_H

#include "engine/api.h"

// Right after loading, while all the engines' variables still have the same numbers.
Outcome engine_start_sharing(Engine *e);

// Ends the run. The root facts and good clauses since the last call, until the next call.
Outcome engine_export(Engine *e, const int64_t **message, uint32_t *length);
// Ends the run.
Outcome engine_import(Engine *e, const int64_t *message, uint32_t length);

// Ends the run. Divides what lies within the cube's bounds into `term <= value` and the rest. The
// term is -1 if there is nothing to divide, or if a refutation might rest on the 64-bit limit.
Outcome engine_choose_split(Engine *e, const Assumption *cube, uint32_t count, int32_t *term,
                            int64_t *value);

#endif
