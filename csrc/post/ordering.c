#include "post/call.h"

const Poster ordering_posters[] = {
    {0},
};
