#include "post/call.h"

const Poster counting_posters[] = {
    {0},
};
