#include "post/call.h"

const Poster cumulative_posters[] = {
    {0},
};
