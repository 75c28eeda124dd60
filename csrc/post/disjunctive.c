#include "post/call.h"

const Poster disjunctive_posters[] = {
    {0},
};
