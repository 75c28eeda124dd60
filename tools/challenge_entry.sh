#!/bin/sh
# The solver's command in the Challenge's image. MEMORY_LIMIT is the container's, in MiB, and a
# tenth of it is left to MiniZinc. Near its limit the solver gives up learnt clauses to go on.
exec "$(dirname "$0")/fzn-adaptive" ${MEMORY_LIMIT:+--memory-limit $((MEMORY_LIMIT * 9 / 10))} "$@"
