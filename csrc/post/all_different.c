#include "post/call.h"

const Poster all_different_posters[] = {
    {0},
};
