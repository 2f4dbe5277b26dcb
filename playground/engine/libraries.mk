# Builds the libraries that the engine needs, from Debian's sources in $(SOURCES), into the current
# folder. tools/build-playground runs it.

include $(dir $(lastword $(MAKEFILE_LIST)))compiler.mk

ABSEIL := $(SOURCES)/libabsl-dev
GMP := $(SOURCES)/libgmp-dev
RE2 := $(SOURCES)/libre2-dev
UTF8PROC := $(SOURCES)/libutf8proc-dev
ZLIB := $(SOURCES)/zlib1g-dev

# These are compiled by the hundred, and the linker takes few. It names any that is missing.
ABSEIL_FOLDERS := base container crc debugging hash log numeric profiling status strings \
  synchronization time types
ABSEIL_SOURCES := $(shell cd $(ABSEIL) && find $(ABSEIL_FOLDERS:%=absl/%) -name '*.cc' 2>/dev/null | \
  grep -vE 'test|benchmark|fuzz|mock|matchers|_win|print_hash_of|gentables|/log/flags')
RE2_SOURCES := $(wildcard $(RE2)/re2/*.cc) $(RE2)/util/rune.cc $(RE2)/util/strutil.cc
GMP_SOURCES := $(wildcard gmp/mpn/*.c $(GMP)/mpz/*.c $(GMP)/mpq/*.c $(GMP)/rand/*.c) \
  $(addprefix $(GMP)/,assert.c errno.c extract-dbl.c invalid.c memory.c nextprime.c primesieve.c \
    tal-reent.c) $(wildcard $(GMP)/mp_*.c)

OBJECTS := $(patsubst $(SOURCES)/%,%,$(GMP_SOURCES:=.o)) utf8proc.o \
  $(patsubst %,zlib_%.o,adler32 crc32 inffast inflate inftrees zutil) \
  $(patsubst $(SOURCES)/%,c++/%.o,$(ABSEIL_SOURCES:%=$(ABSEIL)/%) $(RE2_SOURCES))
GMP_FLAGS = -O2 -w -DHAVE_CONFIG_H -D__GMP_WITHIN_GMP -DOPERATION_$(basename $(<F)) -Igmp -Igmp/mpn \
  -I$(GMP) -I$(GMP)/mpn

# Debian has taken out RE2's generated tables. The lists above are complete once all is generated.
.PHONY: all
all: gmp/configured
	PATH=/usr/bin:$$PATH $(MAKE) -C $(RE2) REBUILD_TABLES=1 \
	  $(patsubst %,re2/%.cc,perl_groups unicode_casefold unicode_groups)
	$(MAKE) -f $(firstword $(MAKEFILE_LIST)) libraries.a

# GMP's portable C, configured for the host: both have words of 64 bits, the lowest byte first.
# Debian has taken out the manual, which `configure` still asks for.
gmp/configured:
	mkdir -p gmp $(GMP)/doc
	touch $(GMP)/doc/Makefile.in
	cd gmp && $(GMP)/configure CC=clang-19 CFLAGS=-std=gnu17 M4=m4-not-needed --disable-assembly \
	  --disable-shared >configure.log 2>&1 || { tail configure.log; false; }
	cd gmp && $(MAKE) -s -o Makefile -o config.status fac_table.h fib_table.h mp_bases.h trialdivtab.h \
	  mpn/fib_table.c mpn/mp_bases.c mpn/jacobitab.h mpn/perfsqr.h $$(grep -om1 'sieve_table\.h' Makefile)
	touch $@

# The headers of libedit and RapidJSON are the host's.
libraries.a: $(OBJECTS)
	mkdir -p include
	ln -sf $(ABSEIL)/absl $(RE2)/re2 $(UTF8PROC)/utf8proc.h ../gmp/gmp.h $(ZLIB)/zconf.h $(ZLIB)/zlib.h \
	  /usr/include/histedit.h /usr/include/rapidjson include
	rm -f $@
	emar qcs $@ $^

gmp/%.c.o: gmp/%.c
	$(CLANG) $(GMP_FLAGS) -c $< -o $@

libgmp-dev/%.c.o: $(GMP)/%.c
	mkdir -p $(@D)
	$(CLANG) $(GMP_FLAGS) -c $< -o $@

# With these pointers, only a semaphore fits the room that an older Abseil leaves for a waiting thread.
WAITER := $(if $(wildcard $(ABSEIL)/absl/*/internal/sem_waiter.h),,-DABSL_FORCE_WAITER_MODE=1)
COMPILE := $(CLANG) -std=c++20 -Os -w $(WAITER) -I$(ABSEIL) -I$(RE2)

# Reading these again for each file would double the time.
standard.pch:
	printf '#include <%s>\n' algorithm atomic chrono functional map memory mutex ostream semaphore.h \
	  sstream string vector >standard.h
	$(COMPILE) -fpch-instantiate-templates -x c++-header standard.h -o $@

c++/%.cc.o: $(SOURCES)/%.cc standard.pch
	mkdir -p $(@D)
	$(COMPILE) -include-pch standard.pch -c $< -o $@

zlib_%.o: $(ZLIB)/%.c
	$(CLANG) -Os -w -c $< -o $@

utf8proc.o: $(UTF8PROC)/utf8proc.c
	$(CLANG) -Os -w -c $< -o $@
