#include "engine/encodings/maximum.h"

#include "engine/encodings/linear.h"
#include "engine/propagators/maximum.h"

void post_maximum(Engine *e, View result, const View *items, u32 count) {
    if (count == 0)
        exhaust(e);
    if (count == 1) {
        post_equal(e, view_operand(result), view_operand(items[0]), LIT_TRUE);
        return;
    }
    for (u32 i = 0; i < count; i++)
        post_precedence(e, items[i], 0, result, LIT_TRUE);
    add_maximum(e, result, items, count);
}
