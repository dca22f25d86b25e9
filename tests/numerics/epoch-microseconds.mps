NAME t
ROWS
 N cost
 G r0
 G r1
 G r2
 G r3
 G r4
 G r5
 G r6
 G r7
 G r8
 G r9
 L r10
COLUMNS
 x0 cost -1.0
 x0 r0 -1.0
 x0 r4 -1.0
 x0 r5 -1.0
 x0 r7 -1.0
 x0 r9 1.0
 x1 cost 0.0
 x1 r0 1.0
 x1 r1 -1.0
 x1 r8 -1.0
 x2 cost 0.0
 x2 r1 1.0
 x2 r2 -1.0
 x2 r4 1.0
 x2 r5 1.0
 x2 r6 -1.0
 x2 r8 1.0
 x3 cost 0.0
 x3 r2 1.0
 x3 r3 -1.0
 x3 r6 1.0
 x4 cost 1.0
 x4 r3 1.0
 x4 r7 1.0
 x4 r10 1.0
RHS
 rhs cost 0.0
 rhs r0 3966.0
 rhs r1 650.0
 rhs r2 505.0
 rhs r3 2064.0
 rhs r4 3966.0
 rhs r5 3966.0
 rhs r6 505.0
 rhs r7 3966.0
 rhs r8 650.0
 rhs r9 1700000000000000.0
 rhs r10 1700000000007184.0
RANGES
BOUNDS
 MI b x0
 MI b x1
 MI b x2
 MI b x3
 MI b x4
ENDATA
