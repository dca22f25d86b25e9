NAME
ROWS
 N cost
 E r0
 G r1
 L r2
COLUMNS
 x0 cost -5 r0 3
 x0 r1 -2 r2 3.0000000037252903
 x1 cost -2 r0 -4
 x1 r1 -1 r2 -4
 x2 cost 2 r0 -2
 x2 r2 -2
 x3 cost 6 r1 3
 x4 r0 1 r2 1
RHS
 rhs r0 -11 r1 11
 rhs r2 -1
BOUNDS
 FR b x1
 FR b x4
ENDATA
