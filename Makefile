# Builds the program and the library. docs/building.md explains the variables.
VERSION := 1.2.0
BUILD   ?= build
PREFIX  ?= /usr/local
CFLAGS  ?= -O2 -g
PKG_CONFIG ?= pkg-config

# $(call step,CC) before a command prints one short line in its place, and the command with V=1.
ifneq ($(V),1)
step = @$(if $(findstring s,$(firstword -$(MAKEFLAGS))),,printf '  %-7s %s\n' $(1) '$(or $(2),$@)';)
endif

# MPI, HDF5 and ScaLAPACK must be of one family: openmpi or mpich.
ifeq ($(origin MPI_FAMILY),undefined)
MPI_FAMILY := $(shell { ! $(PKG_CONFIG) --exists ompi-c && $(PKG_CONFIG) --exists mpich; } \
                  2>/dev/null && echo mpich || echo openmpi)
endif
MPIRUN ?= $(if $(and $(filter mpich,$(MPI_FAMILY)),$(wildcard /usr/bin/mpirun.mpich)),mpirun.mpich,mpirun)

# Each dependency has NAME_CFLAGS and NAME_LIBS, taken from the first package that pkg-config knows.
package = $(shell for p in $(2); do $(PKG_CONFIG) --$(1) $$p 2>/dev/null && break; done)
define dependency
ifeq ($$(origin $(1)_CFLAGS),undefined)
$(1)_CFLAGS := $$(patsubst -I%,-isystem %,$$(call package,cflags,$(2)))
endif
ifeq ($$(origin $(1)_LIBS),undefined)
$(1)_LIBS := $$(call package,libs,$(2))
endif
endef
# Debian's scalapack-mpich.pc brings in the default MPI, which may be Open MPI.
ifeq ($(MPI_FAMILY)$(shell $(PKG_CONFIG) --exists scalapack-mpich 2>/dev/null && echo +),mpich+)
SCALAPACK_CFLAGS ?=
SCALAPACK_LIBS   ?= -lscalapack-mpich
endif
# In C++, mpi.h may bring in bindings that need a library of their own.
ifeq ($(origin MPI_LIBS),undefined)
MPI_CXX_LIBS := $(filter -l%cxx,$(call package,libs,$(MPI_FAMILY:openmpi=ompi-cxx)))
endif
$(eval $(call dependency,MPI,$(MPI_FAMILY:openmpi=ompi-c)))
$(eval $(call dependency,SCALAPACK,scalapack-$(MPI_FAMILY) scalapack))
$(eval $(call dependency,BLAS,openblas))
$(eval $(call dependency,HDF5,hdf5-$(MPI_FAMILY) hdf5))
$(eval $(call dependency,INIH,inih))
$(eval $(call dependency,GSL,gsl))
$(eval $(call dependency,JANSSON,jansson))
$(eval $(call dependency,ZLIB,zlib))
$(eval $(call dependency,CHECK,check))
RANDOM123_CFLAGS ?=

# ScaLAPACK and GSL each bring a BLAS of their own, and the first one named is the one used. Ours
# comes again after ScaLAPACK, whose calls a static library would otherwise not serve.
DEPENDENCIES := HDF5 BLAS SCALAPACK GSL MPI INIH JANSSON ZLIB RANDOM123
DEPENDENCY_CFLAGS := $(foreach d,$(DEPENDENCIES),$($(d)_CFLAGS))
DEPENDENCY_LIBS   := $(foreach d,$(DEPENDENCIES:SCALAPACK=SCALAPACK BLAS),$($(d)_LIBS)) -lm -ldl -pthread

# The program needs IEEE arithmetic (src/base/arithmetic.h), which Intel's compiler leaves out by
# default. At link time these flags would make every program that loads us flush tiny numbers to 0.
ieee = $(patsubst -Ofast,-O3,$(filter-out -ffast-math -funsafe-math-optimizations -mdaz-ftz,$(1)))
COMPILE_FLAGS = $(call ieee,$(CFLAGS)) -fno-fast-math
LINK = $(CC) $(call ieee,$(CFLAGS) $(LDFLAGS)) -fno-fast-math

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
            -Wmissing-prototypes -Wformat=2 -Wundef -Wvla -Wwrite-strings
SOURCE_FLAGS := -std=c11 -D_GNU_SOURCE -Iinclude -Isrc $(DEPENDENCY_CFLAGS) $(CPPFLAGS)
TEST_FLAGS   := -Itests $(CHECK_CFLAGS)
ifeq ($(KERNELS),no)
SOURCE_FLAGS += -DTEK_NO_KERNELS
endif

CLI_SOURCES := $(wildcard src/cli/*.c)
LIB_SOURCES := $(filter-out $(CLI_SOURCES),$(wildcard src/*/*.c))
object = $(patsubst %.c,$(BUILD)/%.o,$(1))
PROGRAM := $(BUILD)/teknspt
LIBRARY := $(BUILD)/libteknspt.a
# The soname changes only if a program built on an earlier release would break.
SONAME  := libteknspt.so.1
SHARED  := $(BUILD)/libteknspt.so.$(VERSION)

.PHONY: all demo install dist check-cluster clean FORCE
.DELETE_ON_ERROR:
all: $(PROGRAM) $(LIBRARY) $(SHARED)

$(LIBRARY): $(call object,$(LIB_SOURCES))
	$(call step,AR) $(RM) $@ && $(AR) rcs $@ $^

$(SHARED): $(call object,$(LIB_SOURCES)) $(BUILD)/exports.map
	$(call step,LINK) $(LINK) -shared -Wl,-soname,$(SONAME) -Wl,--version-script,$(BUILD)/exports.map \
	    -o $@ $(filter %.o,$^) $(DEPENDENCY_LIBS) $(LDLIBS)

# The shared library exports the functions that the public headers declare, and nothing else.
$(BUILD)/exports.map: $(wildcard include/teknspt/*.h) | $(BUILD)/found/MPI
	$(call step,GEN) { echo '{ global:'; cat $^ | $(CC) $(SOURCE_FLAGS) -E -P - | grep -v '^typedef' | \
	    grep -o 'tek_[a-z0-9_]*(' | sort -u | tr '(' ';'; echo 'local: *; };'; } > $@

$(PROGRAM): $(call object,$(CLI_SOURCES)) $(LIBRARY)
	$(call step,LINK) $(LINK) -o $@ $^ $(DEPENDENCY_LIBS) $(LDLIBS)

$(BUILD)/src/%.o: src/%.c
	@mkdir -p $(@D)
	$(call step,CC,$<) $(CC) $(SOURCE_FLAGS) $(WARNINGS) $(COMPILE_FLAGS) -fPIC -MMD -MP -c -o $@ $<

# A tarball has no git history, so `make dist` leaves the commit in .commit.
COMMIT := $(shell cat .commit 2>/dev/null || git describe --always --dirty 2>/dev/null || echo unknown)
VERSION_FLAGS := -DTEK_VERSION='"$(VERSION)"' -DTEK_COMMIT='"$(COMMIT)"'
$(BUILD)/src/base/version.o: SOURCE_FLAGS += $(VERSION_FLAGS)
$(BUILD)/src/base/version.o: $(BUILD)/commit
$(BUILD)/commit: FORCE
	@mkdir -p $(@D)
	@echo '$(VERSION) $(COMMIT)' | cmp -s - $@ || echo '$(VERSION) $(COMMIT)' > $@

# Before anything is compiled, each dependency must give a header and a function that links.
MPI_PROBE       := mpi.h MPI_Init
HDF5_PROBE      := hdf5.h H5Pset_fapl_mpio
BLAS_PROBE      := stddef.h zgemm_
SCALAPACK_PROBE := stddef.h pzgemm_
GSL_PROBE       := gsl/gsl_multifit.h gsl_multifit_wlinear
INIH_PROBE      := ini.h ini_parse_stream
JANSSON_PROBE   := jansson.h json_dumpf
ZLIB_PROBE      := zlib.h gzopen
RANDOM123_PROBE := Random123/philox.h main
CHECK_PROBE     := check.h srunner_create
HDF5_HINT       := (it must be built with MPI)
$(BUILD)/found/%:
	@mkdir -p $(@D)
	@printf '#include <%s>\nvoid zgemm_(void), pzgemm_(void);\n%s%s; return !f; }\n' \
	    $(word 1,$($*_PROBE)) 'int main(void) { void *volatile f = ' '(void *)$(word 2,$($*_PROBE))' > $@.c
	@$(CC) $(SOURCE_FLAGS) $($*_CFLAGS) $(LDFLAGS) -o $@ $@.c $($*_LIBS) $(DEPENDENCY_LIBS) $(LDLIBS) || { \
	    echo 'Cannot build with $(strip $* $($*_HINT)). On Debian or Ubuntu, run .ci/install-dependencies.sh.'; \
	    echo 'Elsewhere, extend PKG_CONFIG_PATH or set $*_CFLAGS and $*_LIBS: see docs/building.md.'; \
	    exit 1; } >&2
$(BUILD)/found/HDF5: | $(BUILD)/found/MPI
$(call object,$(CLI_SOURCES) $(LIB_SOURCES)): | $(addprefix $(BUILD)/found/,$(DEPENDENCIES))
$(call object,$(wildcard tests/*/*.c)): | $(BUILD)/found/CHECK

# Open MPI refuses root, and two ranks on one core, unless told; other MPIs ignore these.
DEMO := $(BUILD)/demo
demo: $(PROGRAM)
	@$(RM) -r $(DEMO) && mkdir -p $(DEMO)
	@OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
	    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_hwloc_base_binding_policy=none \
	    sh -xc '$(MPIRUN) -np 2 $(PROGRAM) run input/demo.ini output=$(DEMO)/demo.h5'
	$(PROGRAM) analyze $(DEMO)/demo.h5 --report $(DEMO)/report

# teknspt.pc names the dependencies too, for static linking and for programs that call them. Its
# run path lets a program find the shared library under any prefix.
TARGET = '$(DESTDIR)$(PREFIX)'
MAN_PAGE   = $(TARGET)/share/man/man1/teknspt.1
COMPLETION = $(TARGET)/share/bash-completion/completions/teknspt
MODULE     = $(TARGET)/share/modulefiles/teknspt/$(VERSION)
PC_FILE    = $(TARGET)/lib/pkgconfig/teknspt.pc
PC_LIBS    = $(call ieee,$(LDFLAGS)) $(MPI_CXX_LIBS) $(DEPENDENCY_LIBS) $(LDLIBS)
quiet = $(if $(filter 1,$(V)),,@)
install: all
	$(call step,INSTALL,$(DESTDIR)$(PREFIX)) install -d $(addprefix $(TARGET)/,bin lib/pkgconfig \
	    include/teknspt share/man/man1 share/bash-completion/completions share/modulefiles/teknspt)
	$(quiet)install -m 755 $(PROGRAM) $(TARGET)/bin
	$(quiet)install -m 644 $(LIBRARY) $(SHARED) $(TARGET)/lib
	$(quiet)ln -sf $(notdir $(SHARED)) $(TARGET)/lib/$(SONAME)
	$(quiet)ln -sf $(SONAME) $(TARGET)/lib/libteknspt.so
	$(quiet)install -m 644 include/teknspt/*.h $(TARGET)/include/teknspt
	$(quiet)for file in README.md $$(find input jobscripts docs -type f ! -name '*.h5*' ! -name '*.in'); do \
	    install -D -m 644 $$file $(TARGET)/share/teknspt/$$file || exit; done
	$(quiet)$(PROGRAM) help --man > $(MAN_PAGE)
	$(quiet)$(PROGRAM) help --bash-completion > $(COMPLETION)
	$(quiet)sed 's|@PREFIX@|$(subst &,\&,$(PREFIX))|; s|@VERSION@|$(VERSION)|' jobscripts/modulefile.in > $(MODULE)
	$(quiet)printf '%s\n' "prefix=$$(echo '$(PREFIX)' | sed 's/ /\\ /g')" '' 'Name: teknspt' \
	    'Description: NSPT for the twisted Eguchi-Kawai model' 'Version: $(VERSION)' \
	    'Cflags: -I$${prefix}/include $(MPI_CFLAGS)' \
	    'Libs: -L$${prefix}/lib -Wl,-rpath,$${prefix}/lib -lteknspt $(strip $(PC_LIBS))' \
	    > $(PC_FILE)
	$(quiet)chmod 644 $(MAN_PAGE) $(COMPLETION) $(MODULE) $(PC_FILE)

DIST    := teknspt-$(VERSION)
TARBALL ?= $(DIST).tar.gz
dist:
	$(RM) -r $(BUILD)/$(DIST) && mkdir -p $(BUILD)/$(DIST)
	$(if $(wildcard .git),git ls-files,echo $(wildcard Makefile README.md src include input \
	    jobscripts tests docs .ci .clang-* .gitignore)) > $(BUILD)/dist-files
	xargs cp -R -p --parents -t $(BUILD)/$(DIST) < $(BUILD)/dist-files
	echo '$(COMMIT)' > $(BUILD)/$(DIST)/.commit
	tar -czf '$(TARBALL)' --owner=0 --group=0 -C $(BUILD) $(DIST)
	$(RM) -r $(BUILD)/$(DIST)

check-cluster: $(PROGRAM)
	tests/cluster/run.sh '$(abspath $(PROGRAM))'

clean:
	$(RM) -r $(BUILD)

include tests/tests.mk docs/results/results.mk
-include $(wildcard $(BUILD)/*/*/*.d)
