#ifndef LOWER_TABULATE_H
#define LOWER_TABULATE_H

#include "lower/call.h"

// Honours a `domain` annotation on a function of one or two integers, with a table beside the
// constraint itself. Arguments with too many values keep bounds reasoning only.
void tabulate_on_request(Engine *e, const Call *call);

#endif
