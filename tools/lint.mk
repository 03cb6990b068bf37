# make lint      checks formatting and runs clang-tidy, flake8 and mypy
# make format    formats the C and C++ in place
# One file:      make build/core/case.tidy

SOURCE_FOLDERS = core geom meshdef flow adjoint driver report tests tools
sources = $(sort $(shell find $(SOURCE_FOLDERS) -name '*.$(1)'))
FORMATTED = $(foreach kind,c h cpp hpp,$(call sources,$(kind)))

.PHONY: lint lint-format lint-python format
lint: lint-format lint-python $(patsubst %.c,$(BUILD)/%.tidy,$(call sources,c))

lint-format:
	@clang-format --dry-run --Werror $(FORMATTED)

lint-python:
	flake8 tests tools
	mypy --strict --cache-dir $(BUILD)/mypy $(wildcard tools/*.py tools/studies/*.py)

# The object file stands for the headers that the source includes.
$(BUILD)/%.tidy: %.c $(BUILD)/%.o .clang-tidy
	@echo clang-tidy $<
	@clang-tidy --quiet $< -- $(CPPFLAGS) -std=c11 $(ARCH) >$@.log 2>&1 || \
	  { grep -E 'error:|warning:' $@.log; echo "How each comes about: $@.log"; false; }
	@touch $@

format:
	clang-format -i $(FORMATTED)
