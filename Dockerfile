# An entry for the MiniZinc Challenge: its image, with this solver as MiniZinc's default.
ARG CHALLENGE_IMAGE=minizinc/mznc2025:latest

FROM ${CHALLENGE_IMAGE} AS builder
RUN apt-get update \
    && apt-get install --yes --no-install-recommends build-essential python3-dev python3-venv
COPY . /source
RUN python3 -m venv /opt/fzn-adaptive && /opt/fzn-adaptive/bin/pip install --no-cache-dir /source

FROM ${CHALLENGE_IMAGE}
RUN apt-get update \
    && apt-get install --yes --no-install-recommends python3 \
    && rm -rf /var/lib/apt/lists/*
COPY --from=builder /opt/fzn-adaptive /opt/fzn-adaptive
RUN /opt/fzn-adaptive/bin/fzn-adaptive register \
    && echo '{"tagDefaults": [["", "org.fzn-adaptive.adaptive"]]}' > ~/.minizinc/Preferences.json \
    && echo 'var 1..2: x; solve maximize x;' | minizinc -s --input-from-stdin | grep -q 'ticks='
