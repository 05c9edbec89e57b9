# `make results-NAME` runs what one figure of the docs needs, and rewrites its tables and plots here.
# It can be interrupted and repeated. Remove $(RESULTS) to start afresh.
RESULTS ?= $(BUILD)/results
PYTHON  ?= $(firstword $(wildcard /usr/bin/python3) python3)
FIGURES := limit high sum beta table variance hmc gain winding coverage defaults rings

.PHONY: $(addprefix results-,$(FIGURES)) results-two-loop
$(addprefix results-,$(FIGURES)): results-%: $(PROGRAM)
	$(PYTHON) -B docs/results/figures.py $(PROGRAM) $(RESULTS) $*

# The thermalization and the step-size bias, each from pairs of chains with the same noise.
TWINS := $(BUILD)/twins
$(TWINS): docs/results/twins.c $(LIBRARY)
	$(CC) $(SOURCE_FLAGS) $(WARNINGS) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(DEPENDENCY_LIBS) $(LDLIBS)

.PHONY: results-settling results-step-bias
results-settling results-step-bias: results-%: $(TWINS)
	$(PYTHON) docs/results/twins.py $(TWINS) $(RESULTS) $(subst -,_,$*)

results-two-loop:
	$(PYTHON) docs/results/two_loop.py 4 1 1 2 3 4 > docs/results/two_loop.csv
