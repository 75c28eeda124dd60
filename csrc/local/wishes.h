// From what is wrong to a variable that could mend it, backwards through the definitions.
#ifndef LOCAL_WISHES_H
#define LOCAL_WISHES_H

#include "local/measure.h"

// Draws a wish for a searched variable that would help a violated node, or the cost if it is null.
bool draw_wish(LocalSearch *ls, Node *node, Wish *wish);
// Mostly the nearest value that grants it.
i64 value_for(LocalSearch *ls, Wish wish);

#endif
