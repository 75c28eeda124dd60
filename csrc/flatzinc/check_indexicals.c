// A program of indexicals, on values: each is an inequality. What cannot be read does not hold.
#include "flatzinc/check.h"

enum { VERSION, VARIABLES, LOWS, HIGHS, PROGRAM };

typedef struct {
    const Call *call;
    int32_t place;
    bool is_broken;
} Cursor;

static __int128 within_limit(Cursor *cursor, __int128 number) {
    const __int128 limit = (__int128)1 << 60;
    cursor->is_broken |= number < -limit || number > limit;
    return cursor->is_broken ? 0 : number;
}

static __int128 take_number(Cursor *cursor) {
    cursor->is_broken |= cursor->place == length(cursor->call, PROGRAM);
    if (cursor->is_broken)
        return 0;
    return within_limit(cursor, element(cursor->call, PROGRAM, cursor->place++));
}

static __int128 take_variable(Cursor *cursor) {
    __int128 side = take_number(cursor);
    int64_t number = (int64_t)(side < 0 ? -side : side);
    cursor->is_broken |= number == 0 || number > length(cursor->call, VARIABLES);
    if (cursor->is_broken)
        return 0;
    __int128 value = element(cursor->call, VARIABLES, number - 1);
    return side < 0 ? -value : value;
}

static __int128 take_sum(Cursor *cursor) {
    __int128 sum = take_number(cursor);
    __int128 count = take_number(cursor);
    cursor->is_broken |= count < 0;
    for (; count > 0 && !cursor->is_broken; count--) {
        __int128 weight = take_number(cursor);
        __int128 value = take_variable(cursor);
        __int128 low = take_number(cursor);
        __int128 high = take_number(cursor);
        value = value < high ? value : high;
        sum = within_limit(cursor, sum + (value > low ? weight * (value - low) : 0));
    }
    return sum;
}

static bool indexicals(const Call *call) {
    for (int32_t i = 0; i < length(call, VARIABLES); i++)
        if (element(call, VARIABLES, i) < element(call, LOWS, i) ||
            element(call, VARIABLES, i) > element(call, HIGHS, i))
            return false;
    Cursor cursor = {call, 0, scalar(call, VERSION) != 1};
    while (!cursor.is_broken && cursor.place < length(call, PROGRAM)) {
        __int128 target = take_variable(&cursor);
        __int128 offset = take_number(&cursor);
        __int128 numerator = take_sum(&cursor);
        if ((target - offset) * take_sum(&cursor) < numerator)
            return false;
    }
    return !cursor.is_broken;
}

const FznRule fzn_indexical_rules[] = {
    {"adaptive_indexicals", indexicals, false},
    {0},
};
