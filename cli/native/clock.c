/* The preload behind `relicgl run --fixed-time`: clocks that show what the program has done, not
 * how long it took.
 *
 * - A frame ends one step after the frame before it, or later if the program has waited longer.
 * - A sleep, or a wait that times out, really happens, and then counts for exactly its timeout.
 * - One that a signal cuts short counts for as long as it really took.
 * - A thread that keeps reading the clock without a frame is waiting for it, and is given steps.
 *
 * Waiting moves only the waiting thread's clock, so that a sound or timer thread cannot disturb
 * the one that draws. relicgl itself gets real time. This file is C because that exemption needs
 * the caller's address. */
#include "clock.h"

#include "beside.h"

#include <aio.h>
#include <link.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/sem.h>
#include <sys/time.h>
#include <sys/timeb.h>
#include <sys/times.h>
#include <unistd.h>

#ifndef CLOCK_TAI
#define CLOCK_TAI 11
#endif
#define FAR_FUTURE (INT64_MAX / 4) /* leaves room to add */
#define READS_PER_STEP 1000

uintptr_t library_start, library_size;
static nanoseconds step;
static _Atomic nanoseconds frame_time;
static _Thread_local nanoseconds thread_time;
static _Thread_local nanoseconds counted_frame_time;
static _Thread_local unsigned reads; /* since counted_frame_time */
static _Thread_local nanoseconds timer_time, timer_fires;

void *find_real(const char *name)
{
    /* Before glibc 2.36, dlsym would give the condition variables of before 2.3.2. */
    bool twice = !strcmp(name, "pthread_cond_timedwait");
    void *function = twice ? dlvsym(RTLD_NEXT, name, "GLIBC_2.3.2") : NULL;
    return function ? function : dlsym(RTLD_NEXT, name);
}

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
    char path[PATH_MAX];
    void *library = dlopen(beside(path, LIBRARY), RTLD_LAZY | RTLD_LOCAL);
    if (library)
        dl_iterate_phdr(find_library, dlsym(library, "OSMesaGetCurrentContext"));
}

nanoseconds elapsed(void) { return later(thread_time, frame_time); }
void reach(nanoseconds time) { thread_time = later(thread_time, time); }
void reach_later(nanoseconds time, nanoseconds when) { timer_time = time, timer_fires = when; }
static void pass(nanoseconds time) { thread_time = elapsed() + later(time, 0); }

/* relicgl calls this at the end of each frame. */
void relicgl_clock_step(void) { frame_time = later(thread_time, frame_time + step); }

nanoseconds from_timespec(const struct timespec *time)
{
    if (time->tv_sec >= FAR_FUTURE / SECOND)
        return FAR_FUTURE;
    return later(time->tv_sec, 0) * SECOND + time->tv_nsec;
}

struct timespec to_timespec(nanoseconds time)
{
    return (struct timespec){time / SECOND, time % SECOND};
}

static nanoseconds start_of(clockid_t clock)
{
    bool wall = clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE ||
                clock == CLOCK_REALTIME_ALARM || clock == CLOCK_TAI;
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
    if (timer_time > thread_time && real_time(CLOCK_MONOTONIC) >= timer_fires)
        reach(timer_time);
    return start_of(clock) + elapsed();
}

/* Reading. */

int clock_gettime(clockid_t clock, struct timespec *time)
{
    int result = REAL(clock_gettime)(clock, time);
    if (result == 0 && FROM_PROGRAM)
        *time = to_timespec(read_clock(clock));
    return result;
}

int timespec_get(struct timespec *time, int base)
{
    *time = to_timespec(read_clock(CLOCK_REALTIME));
    return base;
}

#if __GLIBC_PREREQ(2, 31)
int gettimeofday(struct timeval *time, void *zone)
#else
int gettimeofday(struct timeval *time, struct timezone *zone)
#endif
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

clock_t times(struct tms *used)
{
    clock_t ticks = read_clock(CLOCK_MONOTONIC) / (SECOND / sysconf(_SC_CLK_TCK));
    if (used)
        *used = (struct tms){.tms_utime = ticks};
    return ticks;
}

int ftime(struct timeb *time)
{
    nanoseconds now = read_clock(CLOCK_REALTIME);
    *time = (struct timeb){.time = now / SECOND, .millitm = now % SECOND / MILLISECOND};
    return 0;
}

/* Waiting for a length of time. */

nanoseconds real_time(clockid_t clock)
{
    struct timespec now = {0};
    REAL(clock_gettime)(clock, &now);
    return from_timespec(&now);
}

/* Makes a call, and passes on its `result`. The test `ran_out` tells whether its time was up. */
#define WAIT_UNLESS(timeout, call, ran_out)                                 \
    ({                                                                      \
        nanoseconds length = (timeout), began = real_time(CLOCK_MONOTONIC); \
        int result = (call);                                                \
        if ((ran_out) && FROM_PROGRAM)                                      \
            pass(length);                                                   \
        else if (result == -1 && errno == EINTR && FROM_PROGRAM)            \
            pass(real_time(CLOCK_MONOTONIC) - began);                       \
        result;                                                             \
    })
#define WAIT(timeout, call) WAIT_UNLESS(timeout, call, result == 0)
#define WAIT_OR_TRY_AGAIN(timeout, call) WAIT_UNLESS(timeout, call, result < 0 && errno == EAGAIN)

static nanoseconds length_of(const struct timespec *time) { return time ? from_timespec(time) : 0; }

int nanosleep(const struct timespec *time, struct timespec *left)
{
    return WAIT(length_of(time), REAL(nanosleep)(time, left));
}

int thrd_sleep(const struct timespec *time, struct timespec *left)
{
    return nanosleep(time, left) == 0 ? 0 : errno == EINTR ? -1 : -2;
}

int usleep(useconds_t time) { return WAIT(time * MICROSECOND, REAL(usleep)(time)); }

unsigned sleep(unsigned seconds)
{
    struct timespec left = {seconds, 0};
    return nanosleep(&left, &left) ? left.tv_sec : 0;
}

int poll(struct pollfd *files, nfds_t count, int timeout)
{
    return WAIT(timeout * MILLISECOND, REAL(poll)(files, count, timeout));
}

int ppoll(struct pollfd *files, nfds_t count, const struct timespec *timeout, const sigset_t *mask)
{
    return WAIT(length_of(timeout), REAL(ppoll)(files, count, timeout, mask));
}

/* What _FORTIFY_SOURCE turns those two into. */
int __poll_chk(struct pollfd *files, nfds_t count, int timeout, size_t room)
{
    return WAIT(timeout * MILLISECOND, REAL(__poll_chk)(files, count, timeout, room));
}

int __ppoll_chk(struct pollfd *files, nfds_t count, const struct timespec *timeout,
                const sigset_t *mask, size_t room)
{
    return WAIT(length_of(timeout), REAL(__ppoll_chk)(files, count, timeout, mask, room));
}

int epoll_wait(int set, struct epoll_event *events, int count, int timeout)
{
    return WAIT(timeout * MILLISECOND, REAL(epoll_wait)(set, events, count, timeout));
}

int epoll_pwait(int set, struct epoll_event *events, int count, int timeout, const sigset_t *mask)
{
    return WAIT(timeout * MILLISECOND, REAL(epoll_pwait)(set, events, count, timeout, mask));
}

int select(int count, fd_set *in, fd_set *out, fd_set *other, struct timeval *timeout)
{
    struct timespec time = {0};
    if (timeout)
        time = (struct timespec){timeout->tv_sec, timeout->tv_usec * MICROSECOND};
    return WAIT(from_timespec(&time), REAL(select)(count, in, out, other, timeout));
}

int pselect(int count, fd_set *in, fd_set *out, fd_set *other, const struct timespec *timeout,
            const sigset_t *mask)
{
    return WAIT(length_of(timeout), REAL(pselect)(count, in, out, other, timeout, mask));
}

int epoll_pwait2(int set, struct epoll_event *events, int count, const struct timespec *timeout,
                 const sigset_t *mask)
{
    return WAIT(length_of(timeout), REAL(epoll_pwait2)(set, events, count, timeout, mask));
}

int sigtimedwait(const sigset_t *signals, siginfo_t *info, const struct timespec *timeout)
{
    return WAIT_OR_TRY_AGAIN(length_of(timeout), REAL(sigtimedwait)(signals, info, timeout));
}

int semtimedop(int set, struct sembuf *changes, size_t count, const struct timespec *timeout)
{
    return WAIT_OR_TRY_AGAIN(length_of(timeout), REAL(semtimedop)(set, changes, count, timeout));
}

int aio_suspend(const struct aiocb *const jobs[], int count, const struct timespec *timeout)
{
    return WAIT_OR_TRY_AGAIN(length_of(timeout), REAL(aio_suspend)(jobs, count, timeout));
}

/* A new thread's clock starts where its parent's stands. */

struct birth {
    void *(*routine)(void *);
    int (*c11_routine)(void *);
    void *argument;
    nanoseconds time;
};

static void *begin_thread(void *given)
{
    struct birth birth = *(struct birth *)given;
    free(given);
    reach(birth.time);
    return birth.routine ? birth.routine(birth.argument)
                         : (void *)(intptr_t)birth.c11_routine(birth.argument);
}

static int create_thread(pthread_t *thread, const pthread_attr_t *attributes, struct birth birth)
{
    struct birth *copy = malloc(sizeof birth);
    if (!copy)
        return EAGAIN;
    *copy = birth;
    int result = REAL(pthread_create)(thread, attributes, begin_thread, copy);
    if (result)
        free(copy);
    return result;
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*routine)(void *),
                   void *argument)
{
    return create_thread(thread, attributes, (struct birth){routine, NULL, argument, elapsed()});
}

int thrd_create(pthread_t *thread, int (*routine)(void *), void *argument)
{
    enum { SUCCESS = 0, ERROR = 2 };
    struct birth birth = {NULL, routine, argument, elapsed()};
    return create_thread(thread, NULL, birth) ? ERROR : SUCCESS;
}
