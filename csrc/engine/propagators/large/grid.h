// Finds the items near an area of the plane, by hashing the cells of a grid. Backtracking takes
// items out again.
#ifndef ENGINE_PROPAGATORS_LARGE_GRID_H
#define ENGINE_PROPAGATORS_LARGE_GRID_H

#include "engine/propagators/large/large.h"

typedef struct {
    i64 begin[AXIS_COUNT], end[AXIS_COUNT];
} Area;

typedef struct Grid Grid;

// For about so many items, which are mostly no larger than a cell.
Grid *new_grid(Engine *e, u32 count, const i64 cell_size[AXIS_COUNT]);
void add_to_grid(Engine *e, Grid *grid, const Area *area, u32 item);

typedef struct {
    const Grid *grid;
    i64 first[AXIS_COUNT]; // the corner cell
    u32 width, cells_left;
    i64 link;
} GridWalk;

// Gives at least the items whose areas meet or touch this one, some more than once; then NONE.
GridWalk walk_grid(const Grid *grid, const Area *area);
u32 next_in_grid(Engine *e, GridWalk *walk);

#endif
