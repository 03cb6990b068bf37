# make install                 the build for this processor, into $(DESTDIR)$(PREFIX)
# make install PORTABLE=yes    one for any x86-64, with a second pair of solvers for AVX2 (core/processor.h)
# make deb                     that as a Debian package
# make test-package            installs from the package and from a clone, and runs them as another user

PREFIX ?= /usr/local
PORTABLE ?= no
MAINTAINER ?= The bladerow project <bladerow@example.invalid>
VERSION := $(shell sed -n 's/.*BLADEROW_VERSION "\(.*\)"/\1/p' core/program.h)

programs = bladerow $(addprefix bladerow-,geom flow adjoint meshdef)
solvers = bladerow-flow bladerow-adjoint
manual = README.md $(wildcard docs/*.md docs/images/* cases/*.yaml)
built = $(if $(filter yes,$(PORTABLE)),$(BUILD)/x86-64,$(BUILD))
to = "$(DESTDIR)$(PREFIX)"

.PHONY: install uninstall portable generated-docs deb test-package

portable:
	$(MAKE) BUILD=$(BUILD)/x86-64 ARCH="-march=x86-64 -Wno-psabi" all generated-docs
	$(MAKE) BUILD=$(BUILD)/x86-64-v3 ARCH=-march=x86-64-v3 $(solvers:%=$(BUILD)/x86-64-v3/bin/%)

generated-docs: $(programs:%=$(BUILD)/share/%.1) $(BUILD)/share/bladerow.schema.json

# A page's one-line name is the first clause of the program's purpose.
$(BUILD)/share/%.1: $(BUILD)/bin/% packaging/manual.h2m
	@mkdir -p $(@D)
	help2man --no-info --include packaging/manual.h2m --output $@ $< \
	  --name "$$($< --help | tail -n +3 | tr '\n' ' ' | sed 's/[.,].*//; s/./\l&/')"

$(BUILD)/share/bladerow.schema.json: $(BUILD)/bin/bladerow
	@mkdir -p $(@D)
	$< schema >$@

# An earlier installation's solvers for AVX2 must not outlive it.
install: $(if $(filter yes,$(PORTABLE)),portable,all generated-docs)
	rm -f $(solvers:%=$(to)/lib/bladerow/x86-64-v3/%)
	install -D -t $(to)/bin $(programs:%=$(built)/bin/%)
ifeq ($(PORTABLE),yes)
	install -D -t $(to)/lib/bladerow/x86-64-v3 $(solvers:%=$(BUILD)/x86-64-v3/bin/%)
endif
	install -D -m 644 -t $(to)/share/man/man1 $(programs:%=$(built)/share/%.1)
	install -D -m 644 -t $(to)/share/bladerow $(built)/share/bladerow.schema.json
	for name in $(programs); do \
	  install -D -m 644 packaging/completion.bash $(to)/share/bash-completion/completions/$$name || exit; done
	@for file in $(manual); do install -D -m 644 $$file $(to)/share/doc/bladerow/$$file || exit; done

uninstall:
	rm -f $(programs:%=$(to)/bin/%) $(programs:%=$(to)/share/man/man1/%.1) \
	  $(programs:%=$(to)/share/bash-completion/completions/%)
	rm -rf $(to)/lib/bladerow $(to)/share/bladerow $(to)/share/doc/bladerow

deb:
	rm -rf $(BUILD)/deb
	$(MAKE) install PORTABLE=yes PREFIX=/usr DESTDIR=$(BUILD)/deb/debian/bladerow
	packaging/make-deb $(BUILD)/deb $(VERSION) "$(MAINTAINER)" $(BUILD)

test-package: deb
	BLADEROW_DEB=$(abspath $(BUILD))/bladerow_$(VERSION)_amd64.deb $(PYTHON) -m pytest -q tests/package
