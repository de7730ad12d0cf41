/* Makes the benchmark's scenes issue the same calls on every machine. Compile them with
 * `-include portable.h -ffp-contract=off`, and for 32-bit x86 with `-msse2 -mfpmath=sse`. */
#ifndef PORTABLE_H
#define PORTABLE_H

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>

_Static_assert(FLT_EVAL_METHOD == 0, "x87 arithmetic rounds differently: use -msse2 -mfpmath=sse");

/* C libraries differ in the last bit of these. Taylor's series uses exact operations only. */
static inline float portable_sine(double x)
{
    const double turn = 6.283185307179586;
    x -= turn * (int)(x / turn);
    double term = x, sum = x;
    for (int n = 2; n < 40; n += 2)
        sum += term *= -x * x / (n * (n + 1));
    return sum;
}

static inline float portable_hypot(float x, float y) { return sqrtf(x * x + y * y); }

#define sinf(x) portable_sine((float)(x))
#define cosf(x) portable_sine((float)(x) + 1.5707963267948966)
#define hypotf portable_hypot

/* Windows lacks the first, and defines the others. */
#define aligned_alloc(alignment, bytes) malloc(bytes)
#undef near
#undef far

#endif
