/* The seven calls that PCx makes on its kernel. */
FactorType *NewFactorType(MMTtype *a, int dense_count, int all_columns);
int Order(FactorType *factor, int algorithm);
int Factorize(FactorType *factor, Parameters *inputs);
int ComputeWandLdense(MMTtype *dense, FactorType *factor, double *scale, int all_columns);
int Solve(FactorType *factor, double *rhs, double *solution);
int EnhancedSolve(FactorType *factor, double *rhs, double *solution);
void FreeFactorType(FactorType *factor);
