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
#include <sys/timeb.h>
#include <sys/times.h>
#include <threads.h>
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

static nanoseconds real_time(void)
{
    struct timespec now;
    REAL(clock_gettime)(CLOCK_MONOTONIC, &now);
    return from_timespec(&now);
}

/* Makes a call that returns 0 when its time is up, and passes on its result. */
#define WAIT(timeout, call)                                    \
    ({                                                         \
        nanoseconds length = (timeout), began = real_time();   \
        int result = (call);                                   \
        if (result == 0 && FROM_PROGRAM)                       \
            pass(length);                                      \
        else if (result < 0 && errno == EINTR && FROM_PROGRAM) \
            pass(real_time() - began);                         \
        result;                                                \
    })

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
    return (struct deadline){due, to_timespec(real_time() + later(due - elapsed(), 0))};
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
