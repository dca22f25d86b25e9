* cerne: %XX in a name is a byte of UTF-8, and %~ ends the name
NAME STORED
OBJSENSE
    MAX
ROWS
 N  COST
 G  100%25
COLUMNS
    dry%20logs  COST      2.0
    dry%20logs  100%25    1.0
    dry%20logs%~2  COST      1.0
    dry%20logs%~2  100%25    1.0
RHS
    RHS       100%25    -0.7
    RHS       COST      -2.5
RANGES
    RANGE     100%25    1.6
* cerne: exact end of range: 100%25 0.9
BOUNDS
ENDATA
