# `make results-NAME` runs what one figure of the docs needs, and rewrites its tables and plots here.
# It can be interrupted and repeated. Remove $(RESULTS) to start afresh.
RESULTS ?= $(BUILD)/results
PYTHON  ?= $(firstword $(wildcard /usr/bin/python3) python3)
FIGURES := self-energy self-energy-flowed limit high sum beta table variance hmc gain winding coverage rings \
           step-bias twin-cost twin-seeds scan overrelax study-seeds

.PHONY: $(addprefix results-,$(FIGURES)) results-two-loop
$(addprefix results-,$(FIGURES)): results-%: $(PROGRAM)
	$(PYTHON) -B docs/results/figures.py $(PROGRAM) $(RESULTS) $*

# The thermalization, from a cold start beside a settled chain with the same noise.
SETTLING := $(BUILD)/settling
$(SETTLING): docs/results/settling.c $(LIBRARY)
	$(CC) $(SOURCE_FLAGS) $(WARNINGS) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(DEPENDENCY_LIBS) $(LDLIBS)

.PHONY: results-settling
results-settling: $(SETTLING)
	$(PYTHON) docs/results/settling.py $(SETTLING) $(RESULTS)

results-two-loop:
	$(PYTHON) docs/results/two_loop.py 4 1 1 2 3 4 > docs/results/two_loop.csv
