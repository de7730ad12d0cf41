/* The preload behind `relicgl run --fixed-time`: clocks that show what the program has done, not
 * how long it took.
 *
 * - A frame ends one step after the frame before it, or later if the program has waited longer.
 * - A sleep, or a wait that times out, really happens, and then counts for exactly its timeout.
 * - A thread that keeps reading the clock without a frame is waiting for it, and is given steps.
 *
 * Waiting moves only the waiting thread's clock, so that a sound or timer thread cannot disturb
 * the one that draws. relicgl itself gets real time. This file is C because that exemption needs
 * the caller's address. */
#define _GNU_SOURCE
#undef _FORTIFY_SOURCE /* it would define some of these functions inline */
#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

typedef int64_t nanoseconds;

#define MICROSECOND INT64_C(1000)
#define MILLISECOND (1000 * MICROSECOND)
#define SECOND (1000 * MILLISECOND)
#define WALL_CLOCK_START (946684800 * SECOND) /* 2000-01-01 00:00 UTC */
#define OTHER_CLOCK_START SECOND              /* programs take 0 to mean "never" */
#define FAR_FUTURE (INT64_MAX / 4)            /* leaves room to add */
#define READS_PER_STEP 1000

/* The C library's function of that name. */
#define REAL(name)                             \
    ({                                         \
        static __typeof__(name) *_Atomic real; \
        if (!real)                             \
            real = dlsym(RTLD_NEXT, #name);    \
        real;                                  \
    })

#define FROM_PROGRAM ((uintptr_t)__builtin_return_address(0) - library_start >= library_size)

static uintptr_t library_start, library_size; /* of relicgl's code */
static nanoseconds step;
static _Atomic nanoseconds frame_time;
static _Thread_local nanoseconds thread_time;
static _Thread_local nanoseconds counted_frame_time;
static _Thread_local unsigned reads; /* since counted_frame_time */

static int find_library(struct dl_phdr_info *object, size_t size, void *function)
{
    (void)size;
    for (int i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        uintptr_t start = object->dlpi_addr + segment->p_vaddr;
        if (segment->p_type == PT_LOAD && (uintptr_t)function - start < segment->p_memsz) {
            library_start = start;
            library_size = segment->p_memsz;
        }
    }
    return 0;
}

__attribute__((constructor)) static void start(void)
{
    const char *text = getenv("RELICGL_CLOCK_STEP");
    step = text ? atoll(text) : SECOND / 60;
    dl_iterate_phdr(find_library, dlsym(RTLD_NEXT, "OSMesaGetCurrentContext"));
}

static nanoseconds later(nanoseconds a, nanoseconds b) { return a > b ? a : b; }
static nanoseconds elapsed(void) { return later(thread_time, frame_time); }
static void pass(nanoseconds time) { thread_time = elapsed() + later(time, 0); }

/* relicgl calls this at the end of each frame. */
void relicgl_clock_step(void) { frame_time = later(thread_time, frame_time + step); }

static nanoseconds from_timespec(const struct timespec *time)
{
    if (time->tv_sec >= FAR_FUTURE / SECOND)
        return FAR_FUTURE;
    return later(time->tv_sec, 0) * SECOND + time->tv_nsec;
}

static struct timespec to_timespec(nanoseconds time)
{
    return (struct timespec){time / SECOND, time % SECOND};
}

static nanoseconds start_of(clockid_t clock)
{
    bool wall = clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE || clock == CLOCK_TAI;
    return wall ? WALL_CLOCK_START : OTHER_CLOCK_START;
}

static nanoseconds read_clock(clockid_t clock)
{
    if (counted_frame_time != frame_time) {
        counted_frame_time = frame_time;
        reads = 0;
    }
    if (++reads % READS_PER_STEP == 0)
        pass(step);
    return start_of(clock) + elapsed();
}

/* Reading. */

int clock_gettime(clockid_t clock, struct timespec *time)
{
    if (!FROM_PROGRAM)
        return REAL(clock_gettime)(clock, time);
    *time = to_timespec(read_clock(clock));
    return 0;
}

int timespec_get(struct timespec *time, int base)
{
    *time = to_timespec(read_clock(CLOCK_REALTIME));
    return base;
}

int gettimeofday(struct timeval *time, void *zone)
{
    int result = REAL(gettimeofday)(time, zone);
    /* The header calls it non-null, but the C library accepts null. */
    struct timeval *volatile wanted = time;
    nanoseconds now = read_clock(CLOCK_REALTIME);
    if (wanted)
        *wanted = (struct timeval){now / SECOND, now % SECOND / MICROSECOND};
    return result;
}

time_t time(time_t *copy)
{
    time_t seconds = read_clock(CLOCK_REALTIME) / SECOND;
    if (copy)
        *copy = seconds;
    return seconds;
}

clock_t clock(void) { return read_clock(CLOCK_PROCESS_CPUTIME_ID) / (SECOND / CLOCKS_PER_SEC); }

/* Waiting for a length of time. */

/* Passes on the result of a call that returns 0 when its time is up. */
static int waited(int result, bool from_program, nanoseconds timeout)
{
    if (result == 0 && from_program)
        pass(timeout);
    return result;
}

int nanosleep(const struct timespec *time, struct timespec *left)
{
    nanoseconds length = from_timespec(time);
    int result = REAL(nanosleep)(time, left);
    if (result && errno == EINTR && left && FROM_PROGRAM)
        pass(length - from_timespec(left));
    return waited(result, FROM_PROGRAM, length);
}

int usleep(useconds_t time) { return waited(REAL(usleep)(time), FROM_PROGRAM, time * MICROSECOND); }

unsigned sleep(unsigned seconds)
{
    unsigned left = REAL(sleep)(seconds);
    pass((seconds - left) * SECOND);
    return left;
}

int poll(struct pollfd *files, nfds_t count, int timeout)
{
    return waited(REAL(poll)(files, count, timeout), FROM_PROGRAM, timeout * MILLISECOND);
}

int ppoll(struct pollfd *files, nfds_t count, const struct timespec *timeout, const sigset_t *mask)
{
    nanoseconds length = timeout ? from_timespec(timeout) : 0;
    return waited(REAL(ppoll)(files, count, timeout, mask), FROM_PROGRAM, length);
}

int epoll_wait(int set, struct epoll_event *events, int count, int timeout)
{
    int result = REAL(epoll_wait)(set, events, count, timeout);
    return waited(result, FROM_PROGRAM, timeout * MILLISECOND);
}

int select(int count, fd_set *in, fd_set *out, fd_set *other, struct timeval *timeout)
{
    nanoseconds length = 0;
    if (timeout)
        length = from_timespec(&(struct timespec){timeout->tv_sec, timeout->tv_usec * MICROSECOND});
    return waited(REAL(select)(count, in, out, other, timeout), FROM_PROGRAM, length);
}

int pselect(int count, fd_set *in, fd_set *out, fd_set *other, const struct timespec *timeout,
            const sigset_t *mask)
{
    nanoseconds length = timeout ? from_timespec(timeout) : 0;
    return waited(REAL(pselect)(count, in, out, other, timeout, mask), FROM_PROGRAM, length);
}

/* Waiting until a deadline, which the program has worked out from our clock. */

struct deadline {
    nanoseconds elapsed;
    struct timespec real; /* on CLOCK_MONOTONIC */
};

/* Its size tells which clock a deadline is on; a condition variable would not. */
static struct deadline translate(const struct timespec *time)
{
    nanoseconds due = from_timespec(time);
    due -= due > WALL_CLOCK_START / 2 ? WALL_CLOCK_START : OTHER_CLOCK_START;
    struct timespec now;
    REAL(clock_gettime)(CLOCK_MONOTONIC, &now);
    return (struct deadline){due, to_timespec(from_timespec(&now) + later(due - elapsed(), 0))};
}

static void reach(struct deadline deadline) { thread_time = later(thread_time, deadline.elapsed); }

int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time, struct timespec *left)
{
    if (!FROM_PROGRAM)
        return REAL(clock_nanosleep)(clock, flags, time, left);
    if (!(flags & TIMER_ABSTIME))
        return nanosleep(time, left) ? errno : 0;
    struct deadline deadline = translate(time);
    int result = REAL(clock_nanosleep)(CLOCK_MONOTONIC, flags, &deadline.real, left);
    if (result == 0)
        reach(deadline);
    return result;
}

int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                           const struct timespec *time)
{
    struct deadline deadline = translate(time);
    int result = REAL(pthread_cond_clockwait)(condition, mutex, CLOCK_MONOTONIC, &deadline.real);
    if (result == ETIMEDOUT)
        reach(deadline);
    return result;
}

int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex, clockid_t clock,
                           const struct timespec *time)
{
    (void)clock;
    return pthread_cond_timedwait(condition, mutex, time);
}

int sem_timedwait(sem_t *semaphore, const struct timespec *time)
{
    struct deadline deadline = translate(time);
    int result = REAL(sem_clockwait)(semaphore, CLOCK_MONOTONIC, &deadline.real);
    if (result && errno == ETIMEDOUT)
        reach(deadline);
    return result;
}

int sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *time)
{
    (void)clock;
    return sem_timedwait(semaphore, time);
}
