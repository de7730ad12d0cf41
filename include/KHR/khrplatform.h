/* The sized types that Khronos's interfaces share. The system's header is used if there is one. */
#if defined(__has_include) && defined(__has_include_next)
#if __has_include_next(<KHR/khrplatform.h>)
#pragma GCC system_header
#include_next <KHR/khrplatform.h>
#endif
#endif

#ifndef __khrplatform_h_
#define __khrplatform_h_

#include <stddef.h>
#include <stdint.h>

#define KHRONOS_APICALL
#define KHRONOS_APIATTRIBUTES
#ifdef _WIN32
#define KHRONOS_APIENTRY __stdcall
#else
#define KHRONOS_APIENTRY
#endif
#define KHRONOS_SUPPORT_FLOAT 1
#define KHRONOS_SUPPORT_INT64 1
#define KHRONOS_MAX_ENUM 0x7FFFFFFF

typedef int8_t khronos_int8_t;
typedef int16_t khronos_int16_t;
typedef int32_t khronos_int32_t;
typedef int64_t khronos_int64_t, khronos_stime_nanoseconds_t;
typedef uint8_t khronos_uint8_t;
typedef uint16_t khronos_uint16_t;
typedef uint32_t khronos_uint32_t;
typedef uint64_t khronos_uint64_t, khronos_utime_nanoseconds_t;
typedef intptr_t khronos_intptr_t;
typedef uintptr_t khronos_uintptr_t;
typedef ptrdiff_t khronos_ssize_t;
typedef size_t khronos_usize_t;
typedef float khronos_float_t;
typedef enum {
    KHRONOS_FALSE,
    KHRONOS_TRUE,
    KHRONOS_BOOLEAN_ENUM_FORCE_SIZE = KHRONOS_MAX_ENUM
} khronos_boolean_enum_t;

#endif
