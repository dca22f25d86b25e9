/* As in PCx, this has a file of its own: the linker wraps only calls between files. */
int ComputeADAT(MMTtype *a, double *scale, MMTtype *aat);
extern int products_formed;
