/* Finding the other files of the directory that `relicgl run` unpacks. */
#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

#define LIBRARY "librelicgl.so"

/* Writes the path of the file `name` in this library's directory, and returns it. */
static char *beside(char path[PATH_MAX], const char *name)
{
    Dl_info self;
    dladdr(beside, &self);
    int length = strrchr(self.dli_fname, '/') - self.dli_fname;
    snprintf(path, PATH_MAX, "%.*s/%s", length, self.dli_fname, name);
    return path;
}
