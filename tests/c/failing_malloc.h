/* Takes the place of the C library's allocator, for relicgl too, and fails when it is told to.
 * The program must have one thread. */
#ifndef FAILING_MALLOC_H
#define FAILING_MALLOC_H

#include <errno.h>
#include <malloc.h>
#include <stdint.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t), __libc_free(void *);

static struct {
    long requests, blocks;
    size_t bytes;
    /* No more than this may be in use. */
    size_t limit;
    /* The request that fails, or 0. */
    long failing;
    /* Whether that sets the limit to what is then in use. If not, it fails again only if it is
     * repeated at once. */
    int exhausts;
    /* The size of the request that failed, and whether its repeat has. */
    size_t refused;
    int refused_again;
} heap = {.limit = SIZE_MAX};

static int grants(size_t size, size_t freed)
{
    int fails = ++heap.requests == heap.failing;
    if (fails)
        heap.refused = size;
    if (fails && heap.exhausts)
        heap.limit = heap.bytes;
    if (!heap.exhausts && heap.requests == heap.failing + 1 && size == heap.refused)
        fails = heap.refused_again = 1;
    fails |= size > freed && (size > heap.limit || heap.bytes - freed > heap.limit - size);
    if (fails)
        errno = ENOMEM;
    return !fails;
}

static void *counted(void *block)
{
    heap.blocks += block != NULL;
    heap.bytes += malloc_usable_size(block);
    return block;
}

static void *uncounted(void *block)
{
    heap.blocks -= block != NULL;
    heap.bytes -= malloc_usable_size(block);
    return block;
}

void *malloc(size_t size)
{
    return grants(size, 0) ? counted(__libc_malloc(size)) : NULL;
}

void *calloc(size_t count, size_t size)
{
    return grants(count * size, 0) ? counted(__libc_calloc(count, size)) : NULL;
}

void *realloc(void *block, size_t size)
{
    /* A block that grows may have to move, and then needs room beside the old one. */
    size_t old = malloc_usable_size(block);
    return grants(size, size <= old ? old : 0) ? counted(__libc_realloc(uncounted(block), size)) : NULL;
}

int posix_memalign(void **block, size_t alignment, size_t size)
{
    *block = grants(size, 0) ? counted(__libc_memalign(alignment, size)) : NULL;
    return *block ? 0 : ENOMEM;
}

void free(void *block)
{
    __libc_free(uncounted(block));
}

#endif
