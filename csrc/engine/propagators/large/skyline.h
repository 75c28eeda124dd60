// A step function over the integers that backtracking restores. It is zero at first. Changes and
// searches take logarithmic time.
#ifndef ENGINE_PROPAGATORS_LARGE_SKYLINE_H
#define ENGINE_PROPAGATORS_LARGE_SKYLINE_H

#include "engine/core/view.h"

typedef struct Skyline Skyline;

// Beyond every narrow number, and safe to add one to.
#define NOWHERE (4 * NARROW_LIMIT)

// For a sum of up to so many blocks.
Skyline *new_skyline(Engine *e, u32 blocks);
// Adds `height` from `begin` to just before `end`. A negative one takes such a block away.
void add_block(Engine *e, Skyline *skyline, i64 begin, i64 end, i64 height);
i64 peak_of(Engine *e, Skyline *skyline);

// The first place from `from` on that is higher than `height`, or that is not; else NOWHERE. With a
// `step` of -1 it is the mirror image that is searched, in which place p stands for -p.
i64 first_above(Engine *e, Skyline *skyline, i64 step, i64 from, i64 height);
i64 first_at_most(Engine *e, Skyline *skyline, i64 step, i64 from, i64 height);

#endif
