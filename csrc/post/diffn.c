#include "post/call.h"

const Poster diffn_posters[] = {
    {0},
};
