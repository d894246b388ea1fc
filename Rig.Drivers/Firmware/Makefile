# make                          build the firmware for an Arduino Uno
# make flash PORT=/dev/ttyACM1  write it to the board
# make simulator                build the simavr harness that the tests drive
# make lint                     check the format, and run cppcheck

BUILD ?= build

SOURCES := $(wildcard *.c)
HEADERS := $(wildcard *.h)
HARNESS := simulator/harness.c
WARNINGS := -std=gnu11 -Wall -Wextra -Wshadow -Wstrict-prototypes -Werror
SIMAVR_INCLUDE ?= /usr/include/simavr

.PHONY: all flash simulator lint clean
.DELETE_ON_ERROR:

all: $(BUILD)/rig-uno.hex

simulator: $(BUILD)/harness $(BUILD)/rig-uno.elf

# There is no default port, because the table's controller is an Uno too.
flash: $(BUILD)/rig-uno.hex
	$(if $(PORT),,$(error Name the acquisition board's port: make flash PORT=/dev/serial/by-id/...))
	avrdude -p atmega328p -c arduino -b 115200 -P "$(PORT)" -U flash:w:$<:i

lint:
	clang-format --dry-run --Werror $(SOURCES) $(HEADERS) $(HARNESS)
	cppcheck --quiet --error-exitcode=1 --enable=warning,style,performance,portability --platform=avr8 --library=avr $(SOURCES)
	cppcheck --quiet --error-exitcode=1 --enable=warning,style,performance,portability --library=posix $(HARNESS)

clean:
	rm -f $(BUILD)/rig-uno.hex $(BUILD)/rig-uno.elf $(BUILD)/harness

$(BUILD)/rig-uno.elf: $(SOURCES) $(HEADERS) Makefile | $(BUILD)
	avr-gcc -mmcu=atmega328p -DF_CPU=16000000UL -O2 -flto $(WARNINGS) -o $@ $(SOURCES)

$(BUILD)/rig-uno.hex: $(BUILD)/rig-uno.elf
	avr-objcopy -O ihex -j .text -j .data $< $@

$(BUILD)/harness: $(HARNESS) Makefile | $(BUILD)
	$(CC) -O2 $(WARNINGS) -isystem $(SIMAVR_INCLUDE) -o $@ $< -lsimavr

$(BUILD):
	mkdir -p $@
