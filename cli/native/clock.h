/* What clock.c and deadlines.c share. They build against glibc 2.17, and serve later ones too. */
#define _GNU_SOURCE
#undef _FORTIFY_SOURCE /* it would define some of the functions inline */
#include <dlfcn.h>
#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <time.h>

typedef int64_t nanoseconds;

#define MICROSECOND INT64_C(1000)
#define MILLISECOND (1000 * MICROSECOND)
#define SECOND (1000 * MILLISECOND)
#define WALL_CLOCK_START (946684800 * SECOND) /* 2000-01-01 00:00 UTC */
#define OTHER_CLOCK_START SECOND              /* programs take 0 to mean "never" */

/* The C library's function of that name. */
#define REAL(name)                             \
    ({                                         \
        static __typeof__(name) *_Atomic real; \
        if (!real)                             \
            real = find_real(#name);           \
        real;                                  \
    })

#define FROM_PROGRAM ((uintptr_t)__builtin_return_address(0) - library_start >= library_size)

#pragma GCC visibility push(hidden)
extern uintptr_t library_start, library_size; /* of relicgl's code */

void *find_real(const char *name);
nanoseconds from_timespec(const struct timespec *time);
struct timespec to_timespec(nanoseconds time);
nanoseconds real_time(clockid_t clock);
/* What the calling thread's clock shows, counted from the program's start. */
nanoseconds elapsed(void);
/* Moves that clock on to `time`, and never back. */
void reach(nanoseconds time);
/* The same, once the real monotonic clock has passed `when`. It replaces an earlier such order. */
void reach_later(nanoseconds time, nanoseconds when);
#pragma GCC visibility pop

static inline nanoseconds later(nanoseconds a, nanoseconds b) { return a > b ? a : b; }
