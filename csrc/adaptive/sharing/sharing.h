#ifndef ADAPTIVE_SHARING_SHARING_H
#define ADAPTIVE_SHARING_SHARING_H

#include "adaptive/sharing/api.h"
#include "engine/core/trail.h"

struct Sharing {
    u32 int_count, bool_count; // those that all engines have
    i64 *sent_bounds;          // per Var
    bool *sent_booleans;
    VEC(i64) message;
    bool is_delivered; // the message is still being read
};

#endif
