#include "core/fuse.h"

enum { WIDE_DOMAIN = 1 << 10 };

static bool check_fuse(Engine *e, Propagator *self) {
    Fuse *fuse = (Fuse *)self;
    fuse->blown = e->level && e->stats.ticks > fuse->deadline;
    return !fuse->blown;
}

static const PropagatorType FUSE = {.name = "fuse", .propagate = check_fuse};

Fuse *attach_fuse(Engine *e, u64 deadline) {
    Fuse *fuse = ALLOCATE(e, Fuse, 1);
    *fuse = (Fuse){{.type = &FUSE, .priority = PRIORITY_CHEAP}, deadline, false};
    for (Var x = 0; x < 2 * e->int_count; x++)
        if ((i128)var_ub(e, x) - var_lb(e, x) > WIDE_DOMAIN)
            subscribe_lb(e, &fuse->base, view_of_var(x), WAKE_ALWAYS);
    return fuse;
}

void detach_fuse(Engine *e, Fuse *fuse) {
    fuse->base.retired = true;
    unsubscribe_retired(e);
}
