# An entry for the MiniZinc Challenge 2026: its image, with this solver as MiniZinc's default.
# The rules give that image as Ubuntu 24.04, whose Python is 3.12.
ARG CHALLENGE_IMAGE=minizinc/mznc2026:latest

FROM ${CHALLENGE_IMAGE} AS builder
ARG DEBIAN_FRONTEND=noninteractive
RUN apt-get update \
    && apt-get install --yes --no-install-recommends build-essential python3-dev python3-venv
COPY . /source
RUN python3 -m venv /opt/fzn-adaptive \
    && /opt/fzn-adaptive/bin/pip install --no-cache-dir /source

FROM ${CHALLENGE_IMAGE}
ARG DEBIAN_FRONTEND=noninteractive
RUN apt-get update \
    && apt-get install --yes --no-install-recommends python3 \
    && rm -rf /var/lib/apt/lists/*
COPY --from=builder /opt/fzn-adaptive /opt/fzn-adaptive
RUN /opt/fzn-adaptive/bin/fzn-adaptive register \
    && echo '{"tagDefaults": [["", "org.fzn-adaptive.adaptive"]]}' > ~/.minizinc/Preferences.json

# The build fails unless this solver answers the commands of the fixed, free and parallel classes.
RUN for class in "" "-f" "-p 4"; do \
        echo 'var 1..2: x; solve maximize x;' \
        | MEMORY_LIMIT=16384 minizinc -i --output-mode dzn --output-objective $class -s --input-from-stdin \
        | grep -Pzq '(?s)_objective = 2;.*==========.*ticks=' || exit 1; \
    done
