// Preloaded into a process, this gives its pseudo-terminals the modem lines of a USB adapter. Each
// change adds a line to the file that MODEM_LINES_FILE names: D or - for DTR, then R or - for RTS.
#define _GNU_SOURCE
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

// The kernel raises both when a port is opened.
static int lines = TIOCM_DTR | TIOCM_RTS;

static int set_lines(int wanted) {
    lines = wanted;
    FILE *file = fopen(getenv("MODEM_LINES_FILE"), "a");
    if (file == NULL) {
        return -1;
    }
    fprintf(file, "%c%c\n", (lines & TIOCM_DTR) ? 'D' : '-', (lines & TIOCM_RTS) ? 'R' : '-');
    return fclose(file);
}

int ioctl(int descriptor, unsigned long request, ...) {
    va_list rest;
    va_start(rest, request);
    int *argument = va_arg(rest, int *);
    va_end(rest);
    switch (request) {
    case TIOCMGET:
        *argument = lines;
        return 0;
    case TIOCMSET:
        return set_lines(*argument);
    case TIOCMBIS:
        return set_lines(lines | *argument);
    case TIOCMBIC:
        return set_lines(lines & ~*argument);
    default:
        return (int)syscall(SYS_ioctl, descriptor, request, argument);
    }
}
