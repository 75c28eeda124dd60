// A float is kept in the 64 bits that an integer would take.
#pragma once

#include <stdint.h>
#include <string.h>

static inline double real_of(int64_t bits) {
    double real;
    memcpy(&real, &bits, sizeof real);
    return real;
}

static inline int64_t bits_of(double real) {
    int64_t bits;
    memcpy(&bits, &real, sizeof bits);
    return bits;
}
