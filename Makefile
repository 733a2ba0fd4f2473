# A PGXS extension: make && make install && make installcheck. CONTRIBUTING.md has the other targets.

top := $(patsubst %/,%,$(dir $(firstword $(MAKEFILE_LIST))))
sources = $(sort $(patsubst $(top)/%,%,$(wildcard $(addprefix $(top)/,$(1)))))

# The version is named in qcron.control. test/t/version.pl holds the packages' files to it.
qcron_version := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" $(top)/qcron.control)

MODULE_big = qcron
stand_in := src/pgcron/stand_in/pg_cron
OBJS := $(filter-out $(stand_in).o,$(patsubst %.c,%.o,$(call sources,src/*.c src/*/*.c src/*/*/*.c)))
EXTENSION := $(basename $(call sources,*.control))
# The parts in sql/extension/NAME/VERSION/, in order, make the script NAME--VERSION.sql. Those in
# common/VERSION/ take their places among them, with NAME for @extension@.
common_parts := $(call sources,sql/extension/common/*/*.sql)
script_parts := $(call sources,$(EXTENSION:%=sql/extension/%/*/*.sql))
DATA_built := $(sort $(subst /,--,$(patsubst sql/extension/%/,%.sql,$(dir $(script_parts)))))
REGRESS := $(basename $(notdir $(call sources,sql/*.sql)))
REGRESS_OPTS = --load-extension=qcron --encoding=UTF8 --no-locale
PG_CPPFLAGS = -I$(top)/src -DQCRON_VERSION='"$(qcron_version)"'
PG_CFLAGS += -MMD -MP
EXTRA_CLEAN = $(OBJS:.o=.d) $(addprefix $(stand_in),.o .d $(DLSUFFIX) .sql) server.stamp sources.stamp build

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs 2>/dev/null)

# Without the server's headers, the targets that install them must still work.
server_header := $(wildcard $(shell $(PG_CONFIG) --includedir-server 2>/dev/null)/postgres.h)
ifdef server_header
include $(PGXS)
install: install-monitoring
uninstall: uninstall-monitoring
ifeq ($(PORTNAME)-$(MAJORVERSION),linux-15)
SHLIB_LINK += -Wl,--version-script=$(top)/src/exports.map
endif
else
all install installcheck install-pg-cron:
	$(error Found no PostgreSQL server headers through $(PG_CONFIG). Run test/setup, or set PG_CONFIG)
clean:
	rm -rf build
endif

$(DATA_built): %.sql: sources.stamp $(addprefix $(top)/,$(script_parts) $(common_parts))
	sed 's/@extension@/$(script_extension)/g' $(call by_name,$(wildcard $(script_folders:%=%/*.sql))) > $@
script_extension = $(firstword $(subst --, ,$*))
script_folders = $(foreach folder,$(script_extension) common,$(top)/sql/extension/$(folder)/$(*:$(script_extension)--%=%))
by_name = $(foreach name,$(sort $(notdir $(1))),$(filter %/$(name),$(1)))

# A stamp changes only with its text, so another server or a removed file causes a rebuild.
stamp = @text='$(1)'; [ "$$text" = "$$(cat $@ 2>/dev/null)" ] || echo "$$text" > $@
server.stamp: FORCE
	@mkdir -p $(sort $(dir $(OBJS) $(stand_in)))
	$(call stamp,$(VERSION) $(includedir_server) $(COPT) $(qcron_version))
sources.stamp: FORCE
	$(call stamp,$(OBJS) $(script_parts) $(common_parts))
$(OBJS) $(stand_in).o: server.stamp
$(OBJS:.o=.bc): %.bc: %.o
$(shlib): sources.stamp $(top)/src/exports.map
-include $(OBJS:.o=.d) $(stand_in).d

ifdef server_header
include $(top)/src/pgcron/stand_in/install.mk
endif

# PGXS would put these among every extension's scripts, where their names say nothing.
monitoring_files := $(call sources,monitoring/*.yaml)
monitoring_target = $(DESTDIR)$(datadir)/qcron/monitoring
install-monitoring:
	$(MKDIR_P) '$(monitoring_target)'
	$(INSTALL_DATA) $(addprefix $(top)/,$(monitoring_files)) '$(monitoring_target)'
uninstall-monitoring:
	rm -f $(foreach file,$(notdir $(monitoring_files)),'$(monitoring_target)/$(file)')

# The tests build out of tree without VPATH, which would also find the objects of a plain make.
vpath %.c $(top)
vpath %.control $(top)
vpath sql/% $(top)

VALGRIND_TAP ?= $(patsubst %,test/t/%.pl,scheduler handlers pools backfill run_later run_details current_run \
	pictures stat_views stand_in)

demo:
	@test/setup
	@test/with-cluster --bare psql -X -v ON_ERROR_STOP=1 -f test/demo.sql
test:
	@test/setup test
	@test/run
lint:
	@test/setup lint
	@test/lint
soak:
	@test/setup test soak
	@test/run -v test/soak/*.pl
test-valgrind:
	@test/setup test valgrind
	@test/run --valgrind regress $(VALGRIND_TAP)
bench:
	@test/setup bench
	@test/bench/run $(AGAINST:%=--against=%) $(PARTS)
fuzz:
	@test/setup fuzz
	@test/fuzz/run
test-drivers test-packages test-quartz: test-%:
	@test/setup $*
	@test/$*/run

# The archive and the Debian packages hold the last commit, and land in build/.
release = qcron-$(qcron_version).0
dist:
	@mkdir -p build
	git archive --prefix=$(release)/ --output=build/$(release).zip HEAD
deb:
	@test/setup packages
	rm -rf build/deb && mkdir -p build/deb
	git archive --prefix=$(release)/ HEAD | tar -x -C build/deb
	cd build/deb/$(release) && unset MAKEFLAGS PG_CONFIG && pg_buildext updatecontrol && \
		DEB_BUILD_OPTIONS=nocheck dpkg-buildpackage --build=binary --build-profiles=nocheck --no-sign
	mv build/deb/*.deb build

.PHONY: install-monitoring uninstall-monitoring
.PHONY: FORCE demo test lint soak test-valgrind bench fuzz test-drivers test-packages test-quartz dist deb
