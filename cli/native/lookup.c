/* A preload of `relicgl run`: dlsym(RTLD_DEFAULT, "glClear") finds relicgl even if the program has
 * not linked with it. Preloading relicgl itself would do that too, but its functions would then
 * replace the variables that old libraries name after them. */
#define _GNU_SOURCE
#include "beside.h"

#include <link.h>
#include <stdbool.h>

#if defined __x86_64__
#define FIRST_GLIBC "GLIBC_2.2.5"
#elif defined __aarch64__
#define FIRST_GLIBC "GLIBC_2.17"
#else
#define FIRST_GLIBC "GLIBC_2.0"
#endif

static void *(*real_dlsym)(void *, const char *);

/* Sanitizers call dlsym before their own string functions work. */
static bool starts_with(const char *text, const char *start)
{
    while (*start && *text == *start)
        text++, start++;
    return !*start;
}

static bool is_of_the_api(const char *name)
{
    const char *rest = starts_with(name, "gl") ? name + 2 : starts_with(name, "egl") ? name + 3 : "";
    return (*rest >= 'A' && *rest <= 'Z') || starts_with(name, "OSMesa");
}

/* Not inlined: its array would keep dlsym from ending in a jump. */
__attribute__((noinline)) static void *find_in_relicgl(const char *name)
{
    char path[PATH_MAX];
    void *library = dlopen(beside(path, LIBRARY), RTLD_LAZY | RTLD_LOCAL);
    return library ? real_dlsym(library, name) : NULL;
}

void *dlsym(void *handle, const char *name)
{
    if (!real_dlsym)
        real_dlsym = dlvsym(RTLD_NEXT, "dlsym", FIRST_GLIBC);
    bool everywhere = handle == RTLD_DEFAULT || handle == _r_debug.r_map;
    if (everywhere && is_of_the_api(name) && !real_dlsym(handle, name)) {
        void *function = find_in_relicgl(name);
        if (function)
            return function;
    }
    /* This must compile to a jump, since RTLD_NEXT depends on the caller's address. */
    return real_dlsym(handle, name);
}
