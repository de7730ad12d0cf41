/* bcryptprimitives.dll for Wine 8.0, which lacks it. Windows has it, and Rust needs it. */
#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T count)
{
    return RtlGenRandom(bytes, count);
}
