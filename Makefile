# make            the five programs, in build/bin
# make demo       hub contouring of the bundled axial stage
# make test       unit and end-to-end tests
# make install    into PREFIX (default /usr/local); make uninstall takes it out again
# make deb        a Debian package for any x86-64, in build/
# make fuzz       the readers of users' files under libFuzzer
# make lint       formatting, clang-tidy, flake8 and mypy; make format mends the first
# make docs       the tables of keys in docs/case-file.md, after a change to core/schema
# make validate   the long runs behind docs/validation.md
# make bench      the timings behind docs/performance.md

BUILD ?= build
ARCH ?= -march=native
OPTIMISE ?= -O2 -g
SANITIZE ?=
PYTHON ?= /usr/bin/python3
INSTALL_PACKAGES ?= yes

ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(shell nproc) --no-print-directory
endif

# Missing packages are installed while this file is read, so before anything asks pkg-config.
goals = $(or $(MAKECMDGOALS),all)
package_groups = $(if $(filter-out clean uninstall,$(goals)),build) \
                 $(if $(filter test unit-tests lint validate bench fuzz test-package,$(goals)),test) \
                 $(if $(filter install deb test test-package,$(goals)),install) \
                 $(if $(filter deb test-package,$(goals)),deb) \
                 $(filter fuzz test-package,$(goals)) \
                 $(if $(filter lint format,$(goals)),lint)
ifeq ($(INSTALL_PACKAGES),yes)
ifneq ($(shell tools/install-packages $(package_groups) && echo done),done)
$(error Packages are missing. To build with libraries installed another way, use INSTALL_PACKAGES=no)
endif
endif

LIBRARIES = PETSc mpi hdf5 yaml-0.1 jansson libpng
WARNINGS = -Wall -Wextra -Werror
CPPFLAGS := -I. -I$(BUILD) -D_GNU_SOURCE $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(LIBRARIES)))
CFLAGS = -std=c11 $(OPTIMISE) $(ARCH) $(WARNINGS) $(SANITIZE) -ffp-contract=fast -fno-math-errno
LDFLAGS = $(SANITIZE) -Wl,--as-needed
LDLIBS := $(shell pkg-config --libs $(LIBRARIES)) -lcgns -lnlopt -lm

# Each folder is a library of everything but its main.c.
objects = $(patsubst %.c,$(BUILD)/%.o,$(filter-out %/main.c,$(wildcard $(1)/*.c $(1)/*/*.c)))
library = $(patsubst %,$(BUILD)/lib%.a,$(1))

.PHONY: all demo docs clean
.SECONDARY:
.SECONDEXPANSION:
.DELETE_ON_ERROR:

all: $(addprefix $(BUILD)/bin/bladerow,-geom -flow -adjoint -meshdef) $(BUILD)/bin/bladerow

$(BUILD)/bin/bladerow: $(BUILD)/driver/main.o $(call library,driver report geom core)
$(BUILD)/bin/bladerow-geom: $(BUILD)/geom/main.o $(call library,geom core)
$(BUILD)/bin/bladerow-geom: LDLIBS += -lgmsh
$(BUILD)/bin/bladerow-meshdef: $(BUILD)/meshdef/main.o $(call library,meshdef core)
$(BUILD)/bin/bladerow-flow: $(BUILD)/flow/main.o $(call library,flow kernels core)
$(BUILD)/bin/bladerow-adjoint: $(BUILD)/adjoint/main.o $(call library,adjoint flow kernels core)

# The files that core/embed.h puts into the programs.
$(BUILD)/driver/init.o: $(wildcard cases/*.yaml) driver/own_mesh.yaml.in
$(BUILD)/report/report.o: report/style.css

$(BUILD)/bin/%:
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) -o $@ $^ $(LDLIBS)

$(BUILD)/lib%.a: $$(call objects,$$*)
	@rm -f $@
	$(AR) rcs $@ $^

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

demo: all
	$(BUILD)/bin/bladerow optimize cases/axial_stage.yaml -n 2 $(DEMO_OPTIONS)

$(BUILD)/tools/case_reference: %: %.o $(call library,core)
	$(CC) $(LDFLAGS) -o $@ $^ $(LDLIBS)

docs: $(BUILD)/tools/case_reference
	$< docs/case-file.md

clean:
	rm -rf $(BUILD)

-include tools/kernelgen/rules.mk
include tests/rules.mk
include tools/lint.mk
include packaging/rules.mk
-include tools/rules.mk
-include $(wildcard $(BUILD)/*/*.d $(BUILD)/*/*/*.d)
