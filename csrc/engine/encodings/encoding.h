// What every encoding works with.
//
// An encoding works at the root. It need not check for failure: a failed fact ends the search and
// unwinds to the API call.
#ifndef ENGINE_ENCODINGS_ENCODING_H
#define ENGINE_ENCODINGS_ENCODING_H

#include "engine/core/clause.h"
#include "engine/core/operand.h"
#include "engine/core/propagate.h"
#include "engine/core/propagator.h"
#include "engine/core/size_limits.h"

#endif
