// Scalar types, and assertions in three tiers of cost.
#ifndef BASE_TYPES_H
#define BASE_TYPES_H

#include <assert.h>
#include <string.h>

#include "base/api.h"
#include "base/system.h"

typedef int32_t i32;
typedef int64_t i64;
typedef __int128 i128;
typedef uint8_t u8;
typedef uint32_t u32;
typedef uint64_t u64;

#define NONE UINT32_MAX

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

#ifdef NDEBUG
#define HAS_ASSERTIONS false
#else
#define HAS_ASSERTIONS true
#endif

// `assert` is for checks that take constant time, and `assert_costly` for those that walk a
// structure. A release has neither. `require` (base/context.h) is always on.
#if defined(COSTLY_ASSERTIONS) && !defined(NDEBUG)
#define assert_costly(condition) assert(condition)
#else
#define assert_costly(condition) ((void)sizeof(condition))
#endif

// By binary search: the first index below `count` for which `is_before` fails, or else `count`.
#define PARTITION_POINT(index, count, is_before)                                                   \
    ({                                                                                             \
        u32 index##_low = 0;                                                                       \
        for (u32 index##_high = (count); index##_low < index##_high;) {                            \
            u32 index = index##_low + (index##_high - index##_low) / 2;                            \
            if (is_before)                                                                         \
                index##_low = index + 1;                                                           \
            else                                                                                   \
                index##_high = index;                                                              \
        }                                                                                          \
        index##_low;                                                                               \
    })

#endif
