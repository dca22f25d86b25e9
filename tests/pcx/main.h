/* The few declarations that pcx/mysolver.c needs from its host, for tests without PCx. */
enum { NO, YES };
enum { MEMORY_ERROR = 2, FACTORIZE_ERROR = 6 };

/* By column. Every index counts from 1, and pEndRow is the last entry of its column. */
typedef struct {
    int NumRows, NumCols;
    int *pBeginRow, *pEndRow, *Row;
    double *Value;
} MMTtype;

typedef struct {
    MMTtype *AAT;
    void *ptr;
    char *FactorizationCode;
    int *Perm, *InvPerm, *maskDense;
    int N, Ndense, NonzerosL, SmallDiagonals;
} FactorType;

typedef struct Parameters Parameters;
