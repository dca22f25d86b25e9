PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
CARGO ?= cargo
MODEL ?= examples/models/sawmill.mps

VERSION := $(shell sed -n '/^version = /{s/.*"\(.*\)"/\1/p;q;}' Cargo.toml)
OUT := $(or $(CARGO_TARGET_DIR),target)/release
RELEASE := --release --features free-lists
STRICT := -std=c99 -Wall -Wextra -pedantic -Werror

# For Linux and macOS. On Windows, use CMake.
ifeq ($(shell uname -s),Darwin)
SHARED := libcerne.dylib
SONAME := libcerne.1.dylib
VERSIONED := libcerne.$(VERSION).dylib
SHIM := libcerne_ipopt.dylib
SYSTEM_LIBS := -liconv
ORIGIN := @loader_path
HIDE_LIBM := :
else
SHARED := libcerne.so
SONAME := libcerne.so.1
VERSIONED := libcerne.so.$(VERSION)
SHIM := libcerne_ipopt.so
SYSTEM_LIBS := -lm -lpthread -ldl
ORIGIN := $$ORIGIN
HIDE_LIBM := sh packaging/hide-libm.sh
endif

STATIC := $(OUT)/libcerne.a $(SYSTEM_LIBS)
FILL = sed -e 's|@TO_PREFIX@|$(shell sh packaging/relative.sh '$(LIBDIR)' '$(PREFIX)')|g' \
	-e 's|@VERSION@|$(VERSION)|g' -e 's|@SYSTEM_LIBS@|$(SYSTEM_LIBS)|g' -e 's|@STATIC@|libcerne.a|g' \
	-e 's|@SHARED@|$(VERSIONED)|g' -e 's|@IMPLIB@|$(SHARED)|g' -e 's|@SONAME@|$(SONAME)|g' \
	-e 's|@POINTER_SIZE@|$(strip $(shell echo __SIZEOF_POINTER__ | $(CC) -E -P -))|g'

# Two ranks that talk through shared memory on this host, and through nothing else.
MPIRUN ?= mpirun -n 2 --oversubscribe --host localhost:2 --mca pml ob1 --mca btl self,vader \
	--mca oob_tcp_if_include lo $(if $(filter 0,$(shell id -u)),--allow-run-as-root)

.PHONY: all example test install uninstall mumps generate site clean

all:
	$(CARGO) build $(RELEASE)
	$(HIDE_LIBM) $(OUT)/libcerne.a
	$(CC) $(STRICT) -O2 -shared -fPIC -Iinclude ipopt/pardiso.c $(OUT)/$(SHARED) '-Wl,-rpath,$(ORIGIN)' \
		-o $(OUT)/$(SHIM)

example: all
	@mkdir -p build
	$(CC) $(STRICT) -Iinclude examples/c/solve.c $(STATIC) -o build/solve
	build/solve $(MODEL)

test: all
	$(CARGO) test $(RELEASE) $(if $(CERNE_DATA),-- --include-ignored)
	CERNE_BUILD=$(abspath $(OUT)) CC='$(CC)' MAKE='$(MAKE)' bash tests/native.sh

# `sudo make install` often has no cargo, so it then takes what `make` has built.
install: $(if $(shell command -v $(CARGO)),all)
	install -d '$(DESTDIR)$(PREFIX)/bin' '$(DESTDIR)$(PREFIX)/include' \
		'$(DESTDIR)$(LIBDIR)/pkgconfig' '$(DESTDIR)$(LIBDIR)/cmake/Cerne'
	install -m 755 $(OUT)/cerne '$(DESTDIR)$(PREFIX)/bin'
	install -m 644 include/cerne.h include/cerne.f90 '$(DESTDIR)$(PREFIX)/include'
	install -m 644 $(OUT)/libcerne.a '$(DESTDIR)$(LIBDIR)'
	$(HIDE_LIBM) '$(DESTDIR)$(LIBDIR)/libcerne.a'
	install -m 755 $(OUT)/$(SHARED) '$(DESTDIR)$(LIBDIR)/$(VERSIONED)'
	install -m 755 $(OUT)/$(SHIM) '$(DESTDIR)$(LIBDIR)'
	ln -sf $(VERSIONED) '$(DESTDIR)$(LIBDIR)/$(SONAME)'
	ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/$(SHARED)'
	$(FILL) packaging/cerne.pc.in > '$(DESTDIR)$(LIBDIR)/pkgconfig/cerne.pc'
	for file in CerneConfig CerneConfigVersion; do \
		$(FILL) packaging/$$file.cmake.in > '$(DESTDIR)$(LIBDIR)/cmake/Cerne/'$$file.cmake || exit; done

uninstall:
	cd '$(DESTDIR)$(PREFIX)' && rm -f bin/cerne include/cerne.h include/cerne.f90
	cd '$(DESTDIR)$(LIBDIR)' && rm -rf libcerne.a $(SHARED) $(SONAME) $(VERSIONED) \
		$(SHIM) pkgconfig/cerne.pc cmake/Cerne

mumps: all
	@mkdir -p build
	mpicc $(STRICT) -Iinclude examples/c/mumps.c $(MUMPS_EXTRA) $(STATIC) -ldmumps -o build/mumps
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(MPIRUN) build/mumps $(MODEL)

# Rewrites include/cerne.h, include/cerne.f90, docs/options.md and docs/reference.md from the source.
generate:
	CERNE_REGENERATE=1 $(CARGO) test $(RELEASE) --test suite generated

# The manual as a searchable site, in build/site.
site:
	python3 -m venv build/mkdocs
	build/mkdocs/bin/pip install --quiet --disable-pip-version-check mkdocs==1.6.1
	build/mkdocs/bin/mkdocs build --strict

clean:
	$(CARGO) clean
	rm -rf build
