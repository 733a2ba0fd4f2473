# A PGXS extension: make && make install && make installcheck. CONTRIBUTING.md has the other targets.

top := $(patsubst %/,%,$(dir $(firstword $(MAKEFILE_LIST))))
sources = $(sort $(patsubst $(top)/%,%,$(wildcard $(addprefix $(top)/,$(1)))))

MODULE_big = qcron
OBJS := $(patsubst %.c,%.o,$(call sources,src/*.c src/*/*.c))
EXTENSION := $(basename $(call sources,*.control))
DATA := $(call sources,sql/extension/*--*--*.sql)
DATA_built := $(EXTENSION:%=%--1.0.sql)
REGRESS := $(basename $(notdir $(call sources,sql/*.sql)))
REGRESS_OPTS = --load-extension=qcron --encoding=UTF8 --no-locale
PG_CPPFLAGS = -I$(top)/src
PG_CFLAGS += -MMD -MP
EXTRA_CLEAN = $(OBJS:.o=.d) server.stamp sources.stamp build

PG_CONFIG ?= pg_config
PGXS := $(wildcard $(shell $(PG_CONFIG) --pgxs 2>/dev/null))

ifdef PGXS
include $(PGXS)
else
all install installcheck:
	@echo "$(PG_CONFIG) leads to no PGXS: install postgresql-server-dev-15, or set PG_CONFIG." >&2
	@exit 1
endif

# An install script is its parts in order.
qcron_parts := $(addprefix $(top)/,$(call sources,sql/extension/[0-9]*.sql))
qcron_compat_parts := $(addprefix $(top)/,$(call sources,sql/extension/compat/[0-9]*.sql))
qcron--1.0.sql: $(qcron_parts)
qcron_compat--1.0.sql: $(qcron_compat_parts)
$(DATA_built): sources.stamp
	cat /dev/null $(filter %.sql,$^) > $@

# A stamp changes only with its text, so another server or a removed file causes a rebuild.
stamp = @text='$(1)'; [ "$$text" = "$$(cat $@ 2>/dev/null)" ] || echo "$$text" > $@
server.stamp: FORCE
	@mkdir -p $(sort $(dir $(OBJS)))
	$(call stamp,$(VERSION) $(includedir_server) $(COPT))
sources.stamp: FORCE
	$(call stamp,$(OBJS) $(qcron_parts) $(qcron_compat_parts))
$(OBJS): server.stamp
$(OBJS:.o=.bc): %.bc: %.o
$(shlib): sources.stamp
-include $(OBJS:.o=.d)

# The tests build out of tree without VPATH, which would also find the objects of a plain make.
vpath %.c $(top)
vpath %.control $(top)
vpath sql/% $(top)

test:
	@test/run

.PHONY: FORCE test
