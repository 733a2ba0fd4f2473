MODULE_big = qcron
OBJS = $(patsubst %.c,%.o,$(wildcard src/*.c src/*/*.c))
EXTENSION = qcron
DATA_built = qcron--1.0.sql
REGRESS = $(sort $(basename $(notdir $(wildcard sql/*.sql))))
PG_CPPFLAGS = -Isrc

PG_CONFIG ?= pg_config
include $(shell $(PG_CONFIG) --pgxs)

qcron--1.0.sql: $(sort $(wildcard sql/extension/[0-9]*.sql))
	cat $^ > $@
