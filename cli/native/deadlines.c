/* Every call of glibc that takes a deadline. The program has worked that out from our clock, so
 * the real call gets a deadline as far ahead on the real one. */
#include "clock.h"

#include <linux/futex.h>
#include <mqueue.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdarg.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <unistd.h>

typedef const struct timespec *when;

enum { THRD_TIMEDOUT = 4, FUTEX_LOCK_PI_MONOTONIC = 13 };

/* Its size tells which clock a deadline is on; a condition variable or a timer would not. */
static bool is_a_date(when time) { return from_timespec(time) > WALL_CLOCK_START / 2; }
static clockid_t clock_of(when time) { return is_a_date(time) ? CLOCK_REALTIME : CLOCK_MONOTONIC; }

static nanoseconds since_start(when time)
{
    return from_timespec(time) - (is_a_date(time) ? WALL_CLOCK_START : OTHER_CLOCK_START);
}

static nanoseconds until(when time) { return later(since_start(time) - elapsed(), 0); }

/* A missing or malformed deadline stays, for the C library to deal with. */
static when translate(when time, clockid_t clock, struct timespec *room)
{
    if (!time || time->tv_nsec < 0 || time->tv_nsec >= SECOND)
        return time;
    *room = to_timespec(real_time(clock) + until(time));
    return room;
}

/* The body of a function with the parameter `time`, a deadline on `clock`. */
#define WAIT_UNTIL(clock, call, timed_out)            \
    {                                                 \
        struct timespec room;                         \
        when asked = time;                            \
        if (FROM_PROGRAM)                             \
            time = translate(asked, clock, &room);    \
        __auto_type result = call;                    \
        if (time != asked && (timed_out))             \
            reach(since_start(asked));                \
        return result;                                \
    }
#define RETURNING_ERROR(clock, call) WAIT_UNTIL(clock, call, result == ETIMEDOUT)
#define SETTING_ERRNO(clock, call) WAIT_UNTIL(clock, call, result < 0 && errno == ETIMEDOUT)
#define OF_C11(call) WAIT_UNTIL(CLOCK_REALTIME, call, result == THRD_TIMEDOUT)

int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex, when time)
    RETURNING_ERROR(clock_of(time), REAL(pthread_cond_timedwait)(condition, mutex, time))

int pthread_cond_clockwait(pthread_cond_t *condition, pthread_mutex_t *mutex, clockid_t clock,
                           when time)
    RETURNING_ERROR(clock, REAL(pthread_cond_clockwait)(condition, mutex, clock, time))

int pthread_mutex_timedlock(pthread_mutex_t *mutex, when time)
    RETURNING_ERROR(CLOCK_REALTIME, REAL(pthread_mutex_timedlock)(mutex, time))

int pthread_mutex_clocklock(pthread_mutex_t *mutex, clockid_t clock, when time)
    RETURNING_ERROR(clock, REAL(pthread_mutex_clocklock)(mutex, clock, time))

int pthread_rwlock_timedrdlock(pthread_rwlock_t *lock, when time)
    RETURNING_ERROR(CLOCK_REALTIME, REAL(pthread_rwlock_timedrdlock)(lock, time))

int pthread_rwlock_timedwrlock(pthread_rwlock_t *lock, when time)
    RETURNING_ERROR(CLOCK_REALTIME, REAL(pthread_rwlock_timedwrlock)(lock, time))

int pthread_rwlock_clockrdlock(pthread_rwlock_t *lock, clockid_t clock, when time)
    RETURNING_ERROR(clock, REAL(pthread_rwlock_clockrdlock)(lock, clock, time))

int pthread_rwlock_clockwrlock(pthread_rwlock_t *lock, clockid_t clock, when time)
    RETURNING_ERROR(clock, REAL(pthread_rwlock_clockwrlock)(lock, clock, time))

int pthread_timedjoin_np(pthread_t thread, void **value, when time)
    RETURNING_ERROR(CLOCK_REALTIME, REAL(pthread_timedjoin_np)(thread, value, time))

int pthread_clockjoin_np(pthread_t thread, void **value, clockid_t clock, when time)
    RETURNING_ERROR(clock, REAL(pthread_clockjoin_np)(thread, value, clock, time))

int sem_timedwait(sem_t *semaphore, when time)
    SETTING_ERRNO(CLOCK_REALTIME, REAL(sem_timedwait)(semaphore, time))

int sem_clockwait(sem_t *semaphore, clockid_t clock, when time)
    SETTING_ERRNO(clock, REAL(sem_clockwait)(semaphore, clock, time))

int mq_timedsend(mqd_t queue, const char *message, size_t size, unsigned priority, when time)
    SETTING_ERRNO(CLOCK_REALTIME, REAL(mq_timedsend)(queue, message, size, priority, time))

ssize_t mq_timedreceive(mqd_t queue, char *message, size_t size, unsigned *priority, when time)
    SETTING_ERRNO(CLOCK_REALTIME, REAL(mq_timedreceive)(queue, message, size, priority, time))

int cnd_timedwait(void *condition, void *mutex, when time)
    OF_C11(REAL(cnd_timedwait)(condition, mutex, time))

int mtx_timedlock(void *mutex, when time) OF_C11(REAL(mtx_timedlock)(mutex, time))

int clock_nanosleep(clockid_t clock, int flags, when time, struct timespec *left)
{
    if (!FROM_PROGRAM)
        return REAL(clock_nanosleep)(clock, flags, time, left);
    if (!(flags & TIMER_ABSTIME))
        return nanosleep(time, left) ? errno : 0;
    WAIT_UNTIL(CLOCK_MONOTONIC, REAL(clock_nanosleep)(CLOCK_MONOTONIC, flags, time, left), !result)
}

/* A timer for a deadline becomes one for a length of time, which suits any clock. The thread that
 * set it finds its clock at the deadline once it has fired. */
static const struct itimerspec *translate_timer(const struct itimerspec *setting, int *flags,
                                                struct itimerspec *room)
{
    _Static_assert(TIMER_ABSTIME == TFD_TIMER_ABSTIME, "one flag serves both kinds");
    when time = &setting->it_value;
    if (!setting || time->tv_nsec < 0 || time->tv_nsec >= SECOND)
        return setting;
    if (!time->tv_sec && !time->tv_nsec) {
        reach_later(0, 0);
        return setting;
    }
    if (!(*flags & TIMER_ABSTIME))
        return setting;
    *flags &= ~TIMER_ABSTIME;
    reach_later(since_start(time), real_time(CLOCK_MONOTONIC) + until(time));
    /* A length of 0 would stop the timer. */
    *room = (struct itimerspec){setting->it_interval, to_timespec(later(until(time), 1))};
    return room;
}

int timer_settime(timer_t timer, int flags, const struct itimerspec *setting,
                  struct itimerspec *old)
{
    struct itimerspec room;
    setting = translate_timer(setting, &flags, &room);
    return REAL(timer_settime)(timer, flags, setting, old);
}

int timerfd_settime(int timer, int flags, const struct itimerspec *setting, struct itimerspec *old)
{
    struct itimerspec room;
    setting = translate_timer(setting, &flags, &room);
    return REAL(timerfd_settime)(timer, flags, setting, old);
}

/* Rust's standard library, C++'s futures, GLib and Qt wait on futexes through this function. */
long syscall(long number, ...)
{
    long a[6];
    va_list list;
    va_start(list, number);
    for (int i = 0; i < 6; i++)
        a[i] = va_arg(list, long);
    va_end(list);
#define CALL(fourth) REAL(syscall)(number, a[0], a[1], a[2], fourth, a[4], a[5])

    when time = (when)a[3];
    if (number != SYS_futex || !time || !FROM_PROGRAM)
        return CALL(a[3]);
    switch (a[1] & FUTEX_CMD_MASK) {
    case FUTEX_WAIT: { /* takes a length of time */
        long result = CALL(time);
        if (result < 0 && errno == ETIMEDOUT)
            reach(elapsed() + from_timespec(time));
        return result;
    }
    case FUTEX_LOCK_PI:
        SETTING_ERRNO(CLOCK_REALTIME, CALL(time))
    case FUTEX_WAIT_BITSET:
    case FUTEX_WAIT_REQUEUE_PI:
    case FUTEX_LOCK_PI_MONOTONIC:
        SETTING_ERRNO(a[1] & FUTEX_CLOCK_REALTIME ? CLOCK_REALTIME : CLOCK_MONOTONIC, CALL(time))
    default:
        return CALL(a[3]);
    }
}
