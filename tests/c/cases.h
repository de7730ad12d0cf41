/* For a program with several cases. Each runs in a process of its own, and a failure names it. */
#ifndef CASES_H
#define CASES_H

#include "check.h"

#include <sys/wait.h>
#include <unistd.h>

#define CASE(function) {#function, function}

typedef struct {
    const char *name;
    void (*run)(void);
} Case;

static inline int run_cases(void (*set_up)(void), const Case *cases, int count)
{
    int failed = 0;
    for (int i = 0; i < count; i++) {
        int status = -1;
        if (fork() == 0) {
            if (set_up)
                set_up();
            cases[i].run();
            exit(0);
        }
        wait(&status);
        if (status != 0) {
            fprintf(stderr, "%s failed with wait status %#x\n", cases[i].name, status);
            failed = 1;
        }
    }
    return failed;
}

#endif
