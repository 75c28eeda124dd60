#include "post/call.h"

const Poster circuit_posters[] = {
    {0},
};
