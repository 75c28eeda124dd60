#include "post/call.h"

const Poster table_posters[] = {
    {0},
};
