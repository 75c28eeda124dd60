// All that the C asks of a system beyond gnu11: glibc's, macOS's or MinGW's.
#ifndef BASE_SYSTEM_H
#define BASE_SYSTEM_H

#include <float.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

// setjmp and longjmp at their cheapest: no signal mask is saved, and on Windows, given no frame,
// the jump does not walk the stack for handlers.
#ifdef _WIN32
#define set_escape(point) _setjmp(point, NULL)
#define take_escape(point) longjmp(point, 1)
#else
#define set_escape(point) _setjmp(point)
#define take_escape(point) _longjmp(point, 1)
#endif

// For the `format` attribute. To MinGW, `printf` means Microsoft's, which has no %zu.
#ifdef __MINGW_PRINTF_FORMAT
#define PRINTF_FORMAT __MINGW_PRINTF_FORMAT
#else
#define PRINTF_FORMAT printf
#endif

// That of arithmetic on long doubles. Windows has the processor round them to doubles, and on
// Apple's processors they are doubles.
#ifdef _WIN32
#define LONG_DOUBLE_EPSILON DBL_EPSILON
#else
#define LONG_DOUBLE_EPSILON LDBL_EPSILON
#endif

// Keeps equal items in their order, as glibc's qsort does. Elsewhere it takes the place of qsort,
// so that ties steer the search in the way that was tested.
void merge_sort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));
#ifndef __GLIBC__
#define qsort(items, count, size, compare) merge_sort(items, count, size, compare)
#endif

// This thread's processor time. On Windows, which counts that in steps of 16 ms, the time elapsed.
double thread_nanoseconds(void);
// Gives freed memory back to the system, where the allocator does not do so by itself.
void trim_heap(void);

#endif
