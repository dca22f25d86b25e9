PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
CARGO ?= cargo
MODEL ?= examples/models/sawmill.mps

VERSION := $(shell sed -n '/^version = /{s/.*"\(.*\)"/\1/p;q;}' Cargo.toml)
OUT := $(or $(CARGO_TARGET_DIR),target)/release
RELEASE := --release --features free-lists
STRICT := -std=c99 -Wall -Wextra -pedantic -Werror
STATIC := $(OUT)/libcerne.a -lm -lpthread -ldl
FILL = sed -e 's|@TO_PREFIX@|$(shell realpath -ms --relative-to='$(LIBDIR)' '$(PREFIX)')|g' \
	-e 's|@VERSION@|$(VERSION)|g' \
	-e 's|@POINTER_SIZE@|$(if $(findstring ELF32,$(shell readelf -h $(OUT)/libcerne.so)),4,8)|g'

# Two ranks that talk through shared memory on this host, and through nothing else.
MPIRUN ?= mpirun -n 2 --oversubscribe --host localhost:2 --mca pml ob1 --mca btl self,vader \
	--mca oob_tcp_if_include lo $(if $(filter 0,$(shell id -u)),--allow-run-as-root)

.PHONY: all example test install uninstall mumps generate clean

all:
	$(CARGO) build $(RELEASE)
	sh packaging/hide-libm.sh $(OUT)/libcerne.a
	$(CC) $(STRICT) -O2 -shared -fPIC -Iinclude ipopt/pardiso.c $(OUT)/libcerne.so '-Wl,-rpath,$$ORIGIN' \
		-o $(OUT)/libcerne_ipopt.so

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
	sh packaging/hide-libm.sh '$(DESTDIR)$(LIBDIR)/libcerne.a'
	install -m 755 $(OUT)/libcerne.so '$(DESTDIR)$(LIBDIR)/libcerne.so.$(VERSION)'
	install -m 755 $(OUT)/libcerne_ipopt.so '$(DESTDIR)$(LIBDIR)'
	ln -sf libcerne.so.$(VERSION) '$(DESTDIR)$(LIBDIR)/libcerne.so.1'
	ln -sf libcerne.so.1 '$(DESTDIR)$(LIBDIR)/libcerne.so'
	$(FILL) packaging/cerne.pc.in > '$(DESTDIR)$(LIBDIR)/pkgconfig/cerne.pc'
	for file in CerneConfig CerneConfigVersion; do \
		$(FILL) packaging/$$file.cmake.in > '$(DESTDIR)$(LIBDIR)/cmake/Cerne/'$$file.cmake || exit; done

uninstall:
	cd '$(DESTDIR)$(PREFIX)' && rm -f bin/cerne include/cerne.h include/cerne.f90
	cd '$(DESTDIR)$(LIBDIR)' && rm -rf libcerne.a libcerne.so libcerne.so.1 libcerne.so.$(VERSION) \
		libcerne_ipopt.so pkgconfig/cerne.pc cmake/Cerne

mumps: all
	@mkdir -p build
	mpicc $(STRICT) -Iinclude examples/c/mumps.c $(MUMPS_EXTRA) $(STATIC) -ldmumps -o build/mumps
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(MPIRUN) build/mumps $(MODEL)

# Rewrites include/cerne.h, include/cerne.f90 and docs/options.md from the source.
generate:
	CERNE_REGENERATE=1 $(CARGO) test $(RELEASE) --test suite generated

clean:
	$(CARGO) clean
	rm -rf build
