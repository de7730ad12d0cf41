/* For --fixed-time. Lets each call that takes a deadline time out. Each must really wait, and must
 * leave the clock exactly at its deadline. */
#define _GNU_SOURCE
#include "check.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/futex.h>
#include <mqueue.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <threads.h>
#include <unistd.h>

enum { SECOND = 1000000000, WAIT = SECOND / 50 };

static long long count(struct timespec time) { return (long long)time.tv_sec * SECOND + time.tv_nsec; }

static long long now(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    return count(time);
}

static long long really_now(void)
{
    struct timespec time;
    syscall(SYS_clock_gettime, CLOCK_MONOTONIC, &time);
    return count(time);
}

/* `timed_out` makes the call, with the deadline `due` on the clock `on`. */
#define TIMES_OUT(clock, timed_out)                                          \
    do {                                                                     \
        clockid_t on = CLOCK_##clock;                                        \
        long long start = really_now(), end = now(on) + WAIT;                \
        struct timespec *due = &(struct timespec){end / SECOND, end % SECOND}; \
        (void)due;                                                           \
        CHECK(timed_out);                                                    \
        CHECK(really_now() - start >= WAIT);                                 \
        CHECK(now(on) == end);                                               \
    } while (0)
#define ON_BOTH(timed_out)            \
    TIMES_OUT(REALTIME, timed_out);   \
    TIMES_OUT(MONOTONIC, timed_out)
#define FAILS(call) ((call) < 0 && errno == ETIMEDOUT)

static pthread_mutex_t taken = PTHREAD_MUTEX_INITIALIZER;
static pthread_rwlock_t written = PTHREAD_RWLOCK_INITIALIZER;
static mtx_t c11_taken;
static sem_t ready;

static void *hold(void *unused)
{
    pthread_mutex_lock(&taken);
    pthread_rwlock_wrlock(&written);
    mtx_lock(&c11_taken);
    sem_post(&ready);
    pause();
    return unused;
}

static int tell_time(void *time)
{
    *(long long *)time = now(CLOCK_MONOTONIC);
    return 7;
}

static void *tell_time_too(void *time) { return tell_time(time), time; }

static int timerfd_fires(clockid_t clock, struct timespec *due)
{
    int timer = timerfd_create(clock, 0);
    timerfd_settime(timer, TFD_TIMER_ABSTIME, &(struct itimerspec){.it_value = *due}, NULL);
    return read(timer, &(long long){0}, 8) == 8;
}

static int timer_fires(clockid_t clock, struct timespec *due, sigset_t *alarm)
{
    timer_t timer;
    timer_create(clock, NULL, &timer);
    timer_settime(timer, TIMER_ABSTIME, &(struct itimerspec){.it_value = *due}, NULL);
    return sigwaitinfo(alarm, NULL) == SIGALRM;
}

int main(void)
{
    sigset_t alarm;
    sigemptyset(&alarm);
    sigaddset(&alarm, SIGALRM);
    sigprocmask(SIG_BLOCK, &alarm, NULL);
    pthread_t holder;
    mtx_init(&c11_taken, mtx_timed);
    sem_init(&ready, 0, 0);
    pthread_create(&holder, NULL, hold, NULL);
    sem_wait(&ready);

    TIMES_OUT(REALTIME, pthread_mutex_timedlock(&taken, due) == ETIMEDOUT);
    TIMES_OUT(REALTIME, pthread_rwlock_timedrdlock(&written, due) == ETIMEDOUT);
    TIMES_OUT(REALTIME, pthread_rwlock_timedwrlock(&written, due) == ETIMEDOUT);
    TIMES_OUT(REALTIME, pthread_timedjoin_np(holder, NULL, due) == ETIMEDOUT);
    TIMES_OUT(REALTIME, mtx_timedlock(&c11_taken, due) == thrd_timedout);
    TIMES_OUT(REALTIME, FAILS(sem_timedwait(&ready, due)));
    ON_BOTH(pthread_mutex_clocklock(&taken, on, due) == ETIMEDOUT);
    ON_BOTH(pthread_rwlock_clockrdlock(&written, on, due) == ETIMEDOUT);
    ON_BOTH(pthread_rwlock_clockwrlock(&written, on, due) == ETIMEDOUT);
    ON_BOTH(pthread_clockjoin_np(holder, NULL, on, due) == ETIMEDOUT);
    ON_BOTH(FAILS(sem_clockwait(&ready, on, due)));
    ON_BOTH(clock_nanosleep(on, TIMER_ABSTIME, due, NULL) == 0);
    ON_BOTH(timerfd_fires(on, due));
    ON_BOTH(timer_fires(on, due, &alarm));

    pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    pthread_cond_t condition = PTHREAD_COND_INITIALIZER, steady;
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&steady, &attributes);
    pthread_mutex_lock(&mutex);
    TIMES_OUT(REALTIME, pthread_cond_timedwait(&condition, &mutex, due) == ETIMEDOUT);
    TIMES_OUT(MONOTONIC, pthread_cond_timedwait(&steady, &mutex, due) == ETIMEDOUT);
    ON_BOTH(pthread_cond_clockwait(&condition, &mutex, on, due) == ETIMEDOUT);
    mtx_t c11_mutex;
    cnd_t c11_condition;
    mtx_init(&c11_mutex, mtx_plain);
    cnd_init(&c11_condition);
    mtx_lock(&c11_mutex);
    TIMES_OUT(REALTIME, cnd_timedwait(&c11_condition, &c11_mutex, due) == thrd_timedout);

    int word = 0;
    struct timespec length = {0, WAIT};
    ON_BOTH(FAILS(syscall(SYS_futex, &word,
                          FUTEX_WAIT_BITSET | (on == CLOCK_REALTIME ? FUTEX_CLOCK_REALTIME : 0), 0,
                          due, NULL, FUTEX_BITSET_MATCH_ANY)));
    TIMES_OUT(MONOTONIC, FAILS(syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, 0, &length)));
    TIMES_OUT(MONOTONIC, sigtimedwait(&alarm, NULL, &length) < 0);

    char name[40], message = 0;
    sprintf(name, "/relicgl-test-%d", getpid());
    mqd_t queue = mq_open(name, O_RDWR | O_CREAT, 0600, &(struct mq_attr){.mq_maxmsg = 1, .mq_msgsize = 1});
    CHECK(queue >= 0 || errno == ENOSYS); /* a kernel may be built without them */
    if (queue >= 0) {
        mq_unlink(name);
        TIMES_OUT(REALTIME, FAILS(mq_timedreceive(queue, &message, 1, NULL, due)));
        mq_send(queue, &message, 1, 0);
        TIMES_OUT(REALTIME, FAILS(mq_timedsend(queue, &message, 1, 0, due)));
    }

    CHECK_EQUAL(pthread_mutex_timedlock(&taken, &(struct timespec){0, SECOND}), EINVAL);

    long long theirs = 0;
    int result;
    pthread_t thread;
    pthread_create(&thread, NULL, tell_time_too, &theirs);
    CHECK_EQUAL(pthread_timedjoin_np(thread, NULL, NULL), 0);
    CHECK(theirs == now(CLOCK_MONOTONIC));
    theirs = 0;
    thrd_t c11_thread;
    thrd_create(&c11_thread, tell_time, &theirs);
    thrd_join(c11_thread, &result);
    CHECK(result == 7 && theirs == now(CLOCK_MONOTONIC));
    return 0;
}
