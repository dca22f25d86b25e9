/* Wine 8 lacks bcryptprimitives.dll, from which Rust's standard library takes one function. Windows 10 has it. */
#include <windows.h>
#include <ntsecapi.h>

BOOL WINAPI ProcessPrng(BYTE *data, SIZE_T size) { return RtlGenRandom(data, (ULONG)size); }
