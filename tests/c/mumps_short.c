/* Linked with --wrap=dmumps_c, this makes the first four factorizations report too little space. */
#include <dmumps_c.h>

void __real_dmumps_c(DMUMPS_STRUC_C *mumps);
void __wrap_dmumps_c(DMUMPS_STRUC_C *mumps);

void __wrap_dmumps_c(DMUMPS_STRUC_C *mumps) {
    static const int errors[] = {-8, -9, -17, -20};
    static int count;
    __real_dmumps_c(mumps);
    if (mumps->job == 2 && count < 4) mumps->infog[0] = errors[count++];
}
