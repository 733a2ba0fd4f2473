# Builds the programs that link the engine without a server, under ASan and UBSan.
# Run from the top of the checkout, by test/run and test/fuzz/run.

ENGINE := $(wildcard src/cron/*/*.c src/calendar/ical/*.c src/jobs/rules/*.c)
UNIT_SUPPORT := $(filter-out test/unit/test_%,$(wildcard test/unit/*.c))
FUZZ_SUPPORT := $(filter-out test/fuzz/fuzz_%,$(wildcard test/fuzz/*.c))

FLAGS = -g -O1 -Wall -Wextra -Isrc -D_GNU_SOURCE -DCRON_ASSERTIONS -fno-omit-frame-pointer \
	-fsanitize=address,undefined -fno-sanitize-recover=all
CLANG ?= clang

build/unit/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(FLAGS) -MMD -MP -c -o $@ $<

build/unit/test_%: $(patsubst %.c,build/unit/%.o,$(ENGINE) $(UNIT_SUPPORT)) build/unit/test/unit/test_%.o
	$(CC) $(FLAGS) -o $@ $^ -lm

build/fuzz/%.o: %.c
	@mkdir -p $(@D)
	$(CLANG) $(FLAGS) -fsanitize=fuzzer-no-link -MMD -MP -c -o $@ $<

build/fuzz/fuzz_%: $(patsubst %.c,build/fuzz/%.o,$(ENGINE) $(FUZZ_SUPPORT)) build/fuzz/test/fuzz/fuzz_%.o
	$(CLANG) $(FLAGS) -fsanitize=fuzzer -o $@ $^ -lm

-include $(wildcard build/unit/*/*/*.d build/unit/*/*/*/*.d build/fuzz/*/*/*.d build/fuzz/*/*/*/*.d)

.SECONDARY:
