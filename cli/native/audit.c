/* The LD_AUDIT library of `relicgl run`. When the loader looks for a GL library, this answers with
 * the file of that name in its own directory, before RPATH and LD_LIBRARY_PATH have their say.
 * relicgl then stands exactly where the system's driver would, and hides no other symbol. */
#define _GNU_SOURCE
#include "beside.h"

#include <fcntl.h>
#include <link.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

static char **arguments;
static bool started;

__attribute__((constructor)) static void keep_arguments(int count, char **given)
{
    (void)count;
    arguments = given;
}

unsigned la_version(unsigned version) { return version < LAV_CURRENT ? version : LAV_CURRENT; }

/* Writes the path of our file for libGL.so, libGL.so.1.7.0 or a wheel's libGL-0123abcd.so.1. */
static bool find_ours(char path[PATH_MAX], const char *file)
{
    size_t stem = strcspn(file, ".-");
    const char *ending = file + stem;
    if (*ending == '-' && strspn(ending + 1, "0123456789abcdef") == 8)
        ending += 9;
    if (strcmp(ending, ".so") && strncmp(ending, ".so.", 4))
        return false;
    char name[NAME_MAX];
    snprintf(name, sizeof name, "%.*s.so", (int)stem, file);
    return access(beside(path, name), F_OK) == 0;
}

/* Browsers and their kin open a private libEGL.so, with no version, that sits on top of GL. */
static bool is_a_driver(const char *path)
{
    static char real[PATH_MAX];
    return !strcmp(basename(path), LIBRARY) ||
           (realpath(path, real) && strstr(basename(real), ".so."));
}

char *la_objsearch(const char *name, uintptr_t *cookie, unsigned flag)
{
    static char path[PATH_MAX]; /* the loader's lock is held, and it copies the result */
    (void)cookie;
    bool ours = flag == LA_SER_ORIG && find_ours(path, basename(name)) &&
                (!strchr(name, '/') || is_a_driver(name));
    return ours ? path : (char *)name;
}

/* Under any auditor, glibc sizes static thread-local storage before it has seen the program's
 * libraries. One that needs much of it (jemalloc, ThreadSanitizer) could not be loaded, so such a
 * program is started again, before any of its code has run, with the names preloaded instead. */

static bool may_use_static_storage(const struct link_map *library)
{
#ifdef __aarch64__ /* its linkers leave the flag out */
    (void)library;
    return true;
#else
    for (const ElfW(Dyn) *entry = library->l_ld; entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == DT_FLAGS)
            return entry->d_un.d_val & DF_STATIC_TLS;
    return false;
#endif
}

static size_t thread_local_bytes(const char *path)
{
    size_t bytes = 0;
    ElfW(Ehdr) header;
    ElfW(Phdr) segment;
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return 0;
    if (read(file, &header, sizeof header) == sizeof header)
        for (int i = 0; i < header.e_phnum; i++)
            if (pread(file, &segment, sizeof segment, header.e_phoff + i * sizeof segment) > 0 &&
                segment.p_type == PT_TLS)
                bytes = segment.p_memsz;
    close(file);
    return bytes;
}

static void start_again_with_preloads(void)
{
    static char program[PATH_MAX];
    const char *names = getenv("RELICGL_NAMES"), *others = getenv("LD_PRELOAD");
    char *preloads;
    if (names && realpath("/proc/self/exe", program) &&
        asprintf(&preloads, "%s:%s", others ? others : "", names) > 0) {
        setenv("LD_PRELOAD", preloads, true);
        unsetenv("LD_AUDIT");
        execv(program, arguments);
    }
}

unsigned la_objopen(struct link_map *library, Lmid_t space, uintptr_t *cookie)
{
    static size_t needed;
    (void)cookie;
    if (!started && space == LM_ID_BASE && library->l_ld && may_use_static_storage(library)) {
        needed += thread_local_bytes(library->l_name);
        if (needed > SPARE_THREAD_LOCAL_BYTES)
            start_again_with_preloads();
    }
    return 0;
}

void la_activity(uintptr_t *cookie, unsigned activity)
{
    (void)cookie;
    started |= activity == LA_ACT_CONSISTENT;
}
