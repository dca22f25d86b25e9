/* Linked with --wrap=dmumps_c, this makes the first two factorizations report too little space. */
#include <dmumps_c.h>

void __real_dmumps_c(DMUMPS_STRUC_C *mumps);
void __wrap_dmumps_c(DMUMPS_STRUC_C *mumps);

void __wrap_dmumps_c(DMUMPS_STRUC_C *mumps) {
    static int error = -8;
    __real_dmumps_c(mumps);
    if (mumps->job == 2 && error >= -9) mumps->infog[0] = error--;
}
