# Every target does its own set-up: system packages, virtual environment and C build.
#
#   make demo       solve the example models through MiniZinc
#   make test       run the tests, with assertions on (ARGS goes to pytest)
#   make sanitize   run the tests of the C code under ASan and UBSan
#   make races      run the tests of parallel search under ThreadSanitizer
#   make windows    cross-compile with MinGW, and run tests under Wine (needs micromamba)
#   make fuzz       fuzz TARGET (flatzinc, indexicals or profile) under ASan for SECONDS
#   make packages   build an sdist and a wheel, and try them and an installation from git
#   make lint       ruff, mypy, clang-format and clang-tidy
#   make format     apply ruff's and clang-format's layout
#   make bench      run the benchmarks (ARGS goes to benchmarks/run_suite.py)
#   make build      compile what changed; PROFILE=quick skips link-time optimisation and keeps assertions
#
# With CI set, compiler warnings are errors, and the tests also try mznlib and the docs with
# MiniZinc 2.10. They do so too once `make newest-minizinc` has installed its WebAssembly build, or
# if NEWEST_MINIZINC names a native one. The report is tried in Chromium, which CI installs, if that is
# on the PATH.

PYTHON ?= python3
PROFILE ?= release
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
ifeq ($(MAKELEVEL),0)
MAKEFLAGS += --jobs=$(JOBS) --no-print-directory
endif

BIN := .venv/bin
VENV := .venv/.installed
REQUIRE := tools/require.sh
SOURCES := $(sort $(shell find csrc -name '*.c'))
HEADERS := $(sort $(shell find csrc -name '*.h'))

FLAGS_release := $(shell cat csrc/release_flags.txt)
FLAGS_quick := -std=gnu11 -O2 -g -fvisibility=hidden -DCOSTLY_ASSERTIONS
# GCC's warnings about data flow misfire on instrumented code. The other profiles keep them.
FLAGS_sanitize := -std=gnu11 -O1 -g -fvisibility=hidden -fno-omit-frame-pointer -DCOSTLY_ASSERTIONS \
	-fsanitize=address,undefined -fno-sanitize-recover=all -Wno-clobbered -Wno-maybe-uninitialized
FLAGS_races := -std=gnu11 -O1 -g -fvisibility=hidden -fsanitize=thread -Wno-clobbered \
	-Wno-maybe-uninitialized
FLAGS_fuzz := -std=gnu11 -O1 -g -fvisibility=hidden -fsanitize=address,undefined,fuzzer-no-link \
	-fsanitize-undefined-trap-on-error -fno-sanitize-link-runtime
FLAGS_windows := -std=gnu11 -O0 -DMS_WIN64
FLAGS := $(FLAGS_$(PROFILE)) -fPIC -Icsrc -Wall -Wextra $(if $(CI),-Werror) $(CFLAGS)

OUT := build/$(PROFILE)
OBJECTS := $(SOURCES:%.c=$(OUT)/%.o) $(OUT)/wrapper.o
EXTENSION := fzn_adaptive/engine/_native.abi3.so
SANITIZED_TESTS := tests/engine tests/consistency tests/flatzinc tests/advisors/test_metrics.py \
	tests/presolve tests/local tests/search/test_random_models.py tests/search/test_threads.py
WINDOWS_TESTS := tests/system
SECONDS ?= 600

# Of the Python that the extension is for.
WINDOWS_PYTHON := build/windows-python
ifeq ($(PROFILE),windows)
PYTHON_HEADERS := $(WINDOWS_PYTHON)/include
LIBRARIES := -static -L$(WINDOWS_PYTHON)/libs -lpython3
else
PYTHON_HEADERS = $$($(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("include"))')
LIBRARIES := -lm $(if $(filter Darwin,$(shell uname)),-undefined dynamic_lookup)
endif

# This version of the npm package holds MiniZinc 2.10.0, compiled to WebAssembly.
NPM_MINIZINC := minizinc@4.5.1
WASM_MINIZINC := build/npm/$(NPM_MINIZINC).installed

.PHONY: build demo test sanitize races windows fuzz packages lint format bench
.PHONY: minizinc newest-minizinc browser clang-tools library clean FORCE
.DELETE_ON_ERROR:

# Bytecode is written here so that a solve starts quickly even under PYTHONDONTWRITEBYTECODE.
build: library
	@cmp -s $(OUT)/native.so $(EXTENSION) || { rm -f $(EXTENSION); cp $(OUT)/native.so $(EXTENSION); }
	@$(BIN)/python -m compileall -q fzn_adaptive

demo: build minizinc
	@for model in examples/*.mzn; do \
		echo "minizinc --solver ./solver.msc $$model"; \
		minizinc --solver ./solver.msc "$$model" || exit 1; \
	done

# An instrumented extension sits in a tree of links to the package, so the normal one stays in place.
define instrument
@$(MAKE) library PROFILE=$(1) $(2)
@rm -rf build/$(1)/site && mkdir build/$(1)/site && cp -rs "$(CURDIR)/fzn_adaptive" build/$(1)/site
@find build/$(1)/site -name __pycache__ -prune -exec rm -r {} +
@rm -f build/$(1)/site/$(EXTENSION) && cp build/$(1)/native.so build/$(1)/site/$(EXTENSION)
@$(BIN)/python -m compileall -q build/$(1)/site
endef

# The commands that the tests start inherit the path, and so have assertions too.
test: build minizinc $(if $(CI),newest-minizinc browser)
	$(call instrument,quick)
	PYTHONPATH="$(CURDIR)/build/quick/site" $(BIN)/pytest -n $(JOBS) $(ARGS)

# Python itself leaks by design, and a sanitiser's report must not vanish in pytest's capture.
sanitize: $(VENV) minizinc $(if $(CI),newest-minizinc)
	$(call instrument,sanitize)
	PYTHONPATH="$(CURDIR)/build/sanitize/site" PYTHONMALLOC=malloc \
	LD_PRELOAD="$$($(CC) -print-file-name=libasan.so)" \
	ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 UBSAN_OPTIONS=print_stacktrace=1 \
	$(BIN)/pytest --capture=sys $(or $(ARGS),-n $(JOBS) $(SANITIZED_TESTS))

# ThreadSanitizer needs the address space laid out as it expects, hence setarch.
# Without -P, Python would take the package in this folder, whose extension is not instrumented.
races: $(VENV)
	$(call instrument,races)
	PYTHONPATH="$(CURDIR)/build/races/site" OPENBLAS_NUM_THREADS=1 \
	TSAN_OPTIONS="halt_on_error=1 suppressions=$(CURDIR)/tools/races.suppressions" \
	setarch -R env LD_PRELOAD="$$($(CC) -print-file-name=libtsan.so)" \
	$(BIN)/python -P -m pytest --capture=sys tests/search tests/api/test_solve.py -k thread

windows: $(WINDOWS_PYTHON)/.installed
	@$(REQUIRE) gcc-mingw-w64-x86-64-win32 x86_64-w64-mingw32-gcc --version
	@$(REQUIRE) wine wine --version
	@$(MAKE) library PROFILE=windows CC=x86_64-w64-mingw32-gcc
	tools/check_windows.sh $(WINDOWS_PYTHON) build/windows/native.so $(or $(ARGS),$(WINDOWS_TESTS))

# The packages are the wheels that a user of Windows gets. `lib` holds conda's, and would clash with `Lib`.
$(WINDOWS_PYTHON)/.installed: | $(VENV)
	@command -v micromamba >/dev/null || { echo "micromamba is missing: put it on PATH" >&2; exit 1; }
	rm -rf $(@D)
	micromamba create --quiet --yes --prefix "$(CURDIR)/$(@D)" --platform win-64 \
		--override-channels --channel conda-forge python=3.11
	rm -rf $(@D)/lib
	$(BIN)/pip install --quiet --target $(@D)/Lib/site-packages --only-binary :all: \
		--platform win_amd64 --python-version 3.11 'numpy>=2' cffi psutil pytest colorama distlib
	@touch $@

fuzz: $(VENV)
	@$(REQUIRE) clang clang --version
	@$(BIN)/pip install --quiet atheris
	$(call instrument,fuzz,CC=clang)
	PYTHONPATH="$(CURDIR)/build/fuzz/site" PYTHONMALLOC=malloc OPENBLAS_NUM_THREADS=1 \
	LD_PRELOAD="$$($(BIN)/python -c 'import atheris; print(atheris.path())')/asan_with_fuzzer.so" \
	ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
	$(BIN)/python tools/fuzz.py $(TARGET) -max_total_time=$(SECONDS) -timeout=30 -rss_limit_mb=6000

packages: $(VENV) minizinc
	tools/check_packages.sh

lint: $(VENV) clang-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	@echo clang-format && clang-format --dry-run --Werror $(SOURCES) $(HEADERS)
	@echo clang-tidy && echo $(SOURCES) | \
		xargs -n 4 -P $(JOBS) sh -c 'clang-tidy --quiet "$$@" -- -std=gnu11 -Icsrc -fno-caret-diagnostics' -

format: $(VENV) clang-tools
	$(BIN)/ruff check --quiet --fix-only .
	$(BIN)/ruff format .
	@clang-format -i $(SOURCES) $(HEADERS)

bench: build minizinc
	$(BIN)/python benchmarks/run_suite.py $(ARGS)

clean:
	rm -rf build $(EXTENSION)

# System packages wait for the virtual environment, because apt runs one installation at a time.
minizinc: | $(VENV)
	@$(REQUIRE) minizinc minizinc --version

# The first run unpacks the standard library.
newest-minizinc: $(WASM_MINIZINC)
	@tools/wasm/minizinc --version >/dev/null

$(WASM_MINIZINC): | minizinc
	@$(REQUIRE) npm npm --version
	npm install --prefix $(@D) --silent --no-audit --no-package-lock --ignore-scripts $(NPM_MINIZINC)
	@touch $@

browser: | newest-minizinc
	@$(REQUIRE) chromium chromium --version

clang-tools: | $(VENV)
	@$(REQUIRE) clang-format clang-format --version
	@$(REQUIRE) clang-tidy clang-tidy --version

# The compat mode is a plain path entry. The default mode's import hook slows every start.
$(VENV): pyproject.toml
	@$(REQUIRE) build-essential $(CC) --version
	@$(REQUIRE) python3-venv $(PYTHON) -c 'import ensurepip'
	@$(REQUIRE) python3-dev $(PYTHON) -c \
		'import os, sysconfig; os.stat(sysconfig.get_path("include") + "/Python.h")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	FZN_ADAPTIVE_COMPILED_BY_MAKE=1 $(BIN)/pip install --quiet --editable '.[bench,cluster,learn,report,dev]' \
		--config-settings editable_mode=compat
	@touch $@

library: $(OUT)/native.so
	@:

$(OUT)/native.so: $(OBJECTS) $(OUT)/objects.txt
	@echo "link $@"
	@$(CC) $(FLAGS) -shared $(OBJECTS) $(LIBRARIES) -o $@

$(OUT)/%.o: %.c $(OUT)/flags.txt | $(VENV)
	@echo "compile $<"
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) -MMD -MP -c $< -o $@

# The generated wrapper gains nothing from optimisation, and would only lengthen every link.
$(OUT)/wrapper.o: tools/native.py $(filter %api.h %/flatzinc.h,$(HEADERS)) \
		$(OUT)/flags.txt | $(VENV)
	@echo "compile the cffi wrapper"
	@$(BIN)/python tools/native.py $(OUT)/wrapper.c >/dev/null
	@$(CC) $(FLAGS) -O1 -fno-lto -w -c $(OUT)/wrapper.c -o $@ -I"$(PYTHON_HEADERS)"

# These two files are rewritten only when their text changes, so that other flags recompile and a
# deleted source relinks.
remember = @mkdir -p $(@D) && echo '$(1)' | cmp -s - $@ || echo '$(1)' >$@

$(OUT)/flags.txt: FORCE
	$(call remember,$(CC) $(FLAGS))

$(OUT)/objects.txt: FORCE
	$(call remember,$(OBJECTS))

-include $(OBJECTS:.o=.d)
