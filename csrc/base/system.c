#include "base/system.h"

#include <string.h>
#include <time.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif
#ifdef _WIN32
#include <windows.h> // nowhere else: it takes names such as `near` and `far`
#endif

typedef struct {
    size_t size;
    int (*compare)(const void *, const void *);
    char *spare; // room for half of the items
} Sorter;

// NOLINTNEXTLINE(misc-no-recursion): each call halves the count
static void sort_run(const Sorter *sorter, char *items, size_t count) {
    if (count < 2)
        return;
    size_t size = sorter->size, half = count / 2;
    char *right = items + half * size, *end = items + count * size;
    sort_run(sorter, items, half);
    sort_run(sorter, right, count - half);
    if (sorter->compare(right - size, right) <= 0)
        return;
    char *left = memcpy(sorter->spare, items, half * size), *left_end = left + half * size;
    for (; left < left_end && right < end; items += size) {
        char **least = sorter->compare(left, right) <= 0 ? &left : &right;
        memcpy(items, *least, size);
        *least += size;
    }
    memcpy(items, left, (size_t)(left_end - left));
}

void merge_sort(void *items, size_t count, size_t size,
                int (*compare)(const void *, const void *)) {
    _Alignas(16) char nearby[1024];
    size_t bytes = count / 2 * size;
    char *spare = bytes <= sizeof nearby ? nearby : malloc(bytes);
    if (spare)
        sort_run(&(Sorter){size, compare, spare}, items, count);
    else
        (qsort)(items, count, size, compare); // the system's own, which can do without memory
    if (spare != nearby)
        free(spare);
}

double thread_nanoseconds(void) {
#ifdef _WIN32
    LARGE_INTEGER count, per_second;
    QueryPerformanceCounter(&count);
    QueryPerformanceFrequency(&per_second);
    return 1e9 * (double)count.QuadPart / (double)per_second.QuadPart;
#else
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
#endif
}

void trim_heap(void) {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}
