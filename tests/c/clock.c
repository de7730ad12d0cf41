/* For --fixed-time. Waits in the way that the argument names, three times, with a frame after each
 * wait, and prints the milliseconds from each frame to the next. */
#define _GNU_SOURCE
#include "check.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <sys/select.h>
#include <sys/time.h>
#include <threads.h>
#include <time.h>
#include <unistd.h>

enum { WAIT_MS = 30 };

static long long microseconds(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

static struct timespec deadline(clockid_t clock, int ms)
{
    long long due = microseconds(clock) + 1000 * ms;
    return (struct timespec){due / 1000000, due % 1000000 * 1000};
}

static sem_t semaphore;

static void *post_soon(void *unused)
{
    usleep(1000 * WAIT_MS);
    sem_post(&semaphore);
    return unused;
}

/* What _FORTIFY_SOURCE turns poll into. */
int __poll_chk(struct pollfd *files, nfds_t count, int timeout, size_t room);

static void ignore(int signal) { (void)signal; }

static void wait_by(const char *way)
{
    static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    struct timespec wall = deadline(CLOCK_REALTIME, WAIT_MS);
    struct timespec steady = deadline(CLOCK_MONOTONIC, WAIT_MS);
    long long due = microseconds(CLOCK_MONOTONIC) + 1000 * WAIT_MS;
    if (!strcmp(way, "nap")) {
        usleep(1000);
    } else if (!strcmp(way, "spin")) {
        while (microseconds(CLOCK_MONOTONIC) < due) {}
    } else if (!strcmp(way, "doze")) {
        while (microseconds(CLOCK_MONOTONIC) < due)
            nanosleep(&(struct timespec){0, 5000000}, NULL);
    } else if (!strcmp(way, "until")) {
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &steady, NULL);
    } else if (!strcmp(way, "poll")) {
        poll(NULL, 0, WAIT_MS);
    } else if (!strcmp(way, "checked-poll")) {
        __poll_chk(NULL, 0, WAIT_MS, 0);
    } else if (!strcmp(way, "c11")) {
        thrd_sleep(&(struct timespec){0, 1000000 * WAIT_MS}, NULL);
    } else if (!strcmp(way, "interrupted")) {
        signal(SIGALRM, ignore);
        ualarm(5000, 5000);
        for (int sleeps = 0; microseconds(CLOCK_MONOTONIC) < due; sleeps++) {
            CHECK(sleeps < 500);
            usleep(900000);
        }
        ualarm(0, 0);
    } else if (!strcmp(way, "select")) {
        select(0, NULL, NULL, NULL, &(struct timeval){0, 1000 * WAIT_MS});
    } else if (!strcmp(way, "condition")) {
        pthread_mutex_lock(&mutex);
        while (pthread_cond_timedwait(&condition, &mutex, &wall) != ETIMEDOUT) {}
        pthread_mutex_unlock(&mutex);
    } else {
        /* The deadline must not pass early, and the other thread's sleep must not count. */
        CHECK(!strcmp(way, "thread"));
        pthread_t thread;
        pthread_create(&thread, NULL, post_soon, NULL);
        wall = deadline(CLOCK_REALTIME, 60000);
        CHECK_EQUAL(sem_timedwait(&semaphore, &wall), 0);
        pthread_join(thread, NULL);
    }
}

int main(int argc, char **argv)
{
    CHECK_EQUAL(argc, 2);
    CHECK_EQUAL(time(NULL), 946684800);
    CHECK_EQUAL(clock_gettime(9999, &(struct timespec){0}), -1);
    sem_init(&semaphore, 0, 0);
    start_osmesa(OSMESA_RGBA, 256, 256);
    for (int frame = 0; frame < 3; frame++) {
        struct timeval before, after;
        gettimeofday(&before, NULL);
        wait_by(argv[1]);
        glRecti(0, 0, 256, 256);
        glFinish();
        gettimeofday(&after, NULL);
        printf("%g ", (after.tv_usec - before.tv_usec) / 1000.0);
    }
    return 0;
}
