# Tests and linters. Every tests/*/test_NAME.c is one Check program. Those named mpi_NAME.c are
# run under mpirun, and those in tests/cli start the program itself.
TEST_SOURCES := $(wildcard tests/*/test_*.c tests/*/mpi_*.c)
TESTS        := $(patsubst %.c,$(BUILD)/%,$(TEST_SOURCES))
UNIT_TESTS   := $(filter-out $(BUILD)/tests/cli/%,$(TESTS))
TEST_SUPPORT := $(BUILD)/tests/libsupport.a

$(BUILD)/tests/%.o: tests/%.c
	@mkdir -p $(@D)
	$(call step,CC,$<) $(CC) $(SOURCE_FLAGS) $(TEST_FLAGS) -Wall -Wextra $(COMPILE_FLAGS) -MMD -MP -c -o $@ $<

$(TEST_SUPPORT): $(call object,$(wildcard tests/support/*.c))
	$(call step,AR) $(RM) $@ && $(AR) rcs $@ $^

$(TESTS): %: %.o $(TEST_SUPPORT) $(LIBRARY)
	$(call step,LINK) $(LINK) -o $@ $^ $(CHECK_LIBS) $(DEPENDENCY_LIBS) $(LDLIBS)

# `make check ONLY=series` runs the programs whose path holds that word.
selected = $(if $(ONLY),$(foreach t,$(1),$(if $(findstring $(ONLY),$(t:$(BUILD)/%=%)),$(t))),$(1))
RUN_TESTS = TEKNSPT='$(abspath $(PROGRAM))' MPIRUN='$(MPIRUN)' tests/run.sh

.PHONY: check check-unit lint lint-format lint-tidy lint-shell lint-warnings lint-layers
check: all $(call selected,$(TESTS))
	@$(RUN_TESTS) $(call selected,$(TESTS))

check-unit: $(call selected,$(UNIT_TESTS))
	@$(RUN_TESTS) $^

# Benchmarks that need the library's insides, as in `make benchmark-polar`.
benchmark-%: $(BUILD)/tests/benchmarks/%.o $(LIBRARY)
	$(call step,LINK) $(LINK) -o $(<:.o=) $^ $(DEPENDENCY_LIBS) $(LDLIBS)
	@$(<:.o=)

# Another compiler, another MPI, and flags that ask for unsafe arithmetic.
.PHONY: check-mpich
check-mpich: $(PROGRAM)
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/mpich MPI_FAMILY=mpich CC=clang CFLAGS=-Ofast all
	@tests/other_mpi.sh '$(abspath $(BUILD)/mpich/teknspt)' mpirun.mpich '$(abspath $(PROGRAM))'

.PHONY: check-latex
check-latex: $(PROGRAM)
	@tests/latex.sh '$(abspath $(PROGRAM))'

# The fuzzers, under the sanitizers. The same seed gives the same cases.
FUZZ_SEED  ?= 1
FUZZ_TEXTS ?= 30000
FUZZ_FILES ?= 300
FUZZ_FORMULAS ?= 40000
FUZZ := $(BUILD)/fuzz
.PHONY: check-fuzz
check-fuzz:
	@$(MAKE) --no-print-directory BUILD=$(FUZZ) CC=clang $(FUZZ)/teknspt $(FUZZ)/tests/fuzz/text \
	    $(FUZZ)/tests/fuzz/formula \
	    CFLAGS='-O1 -g1 -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all'
	@tests/fuzz/text.sh $(FUZZ)/tests/fuzz/text $(FUZZ_SEED) $(FUZZ_TEXTS)
	@tests/fuzz/formula.sh $(FUZZ)/tests/fuzz/formula $(FUZZ_SEED) $(FUZZ_FORMULAS)
	@$(PYTHON) tests/fuzz/files.py $(FUZZ)/teknspt $(FUZZ_SEED) $(FUZZ_FILES)

$(BUILD)/tests/fuzz/text $(BUILD)/tests/fuzz/formula: %: %.o $(LIBRARY)
	$(call step,LINK) $(LINK) -fsanitize=fuzzer -o $@ $^ $(DEPENDENCY_LIBS) $(LDLIBS)

# `make lint FILES="a.c b.h"` checks those C files alone.
FILES ?= $(wildcard src/*/*.[ch] include/*/*.h tests/*/*.[ch] docs/*/*.c)
SHELL_FILES = .ci/run $(shell find .ci tests $(wildcard jobscripts docs input) -type f \
                \( -name '*.sh' -o -name '*.slurm' -o -name '*.pbs' \))
lint: lint-layers lint-format lint-tidy lint-shell lint-warnings

lint-layers:
	$(call step,LINT,layers) tests/layers.sh

lint-format:
	$(call step,LINT,format) clang-format --dry-run --Werror $(FILES)

lint-tidy: $(addprefix tidy/,$(filter %.c,$(FILES)))
tidy/%: FORCE
	$(call step,TIDY,$*) clang-tidy --quiet $* -- $(SOURCE_FLAGS) $(TEST_FLAGS) $(VERSION_FLAGS) \
	    -fno-caret-diagnostics

lint-shell:
	$(call step,LINT,scripts) shellcheck -x $(SHELL_FILES)

lint-warnings: $(addprefix strict/,$(filter src/%.c include/%.h,$(FILES)))
strict/%: FORCE
	$(call step,STRICT,$*) $(CC) $(SOURCE_FLAGS) $(VERSION_FLAGS) $(WARNINGS) -Werror -O2 -x c -S -o /dev/null $*
