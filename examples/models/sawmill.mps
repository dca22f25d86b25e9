* A sawmill plans one week: how many cubic metres of beams, boards, veneer and chips to make.
* Logs, saw hours and kiln space are limited; a contract calls for 40 to 90 of boards and veneer
* together; and every product leaves offcuts, which are the only source of chips.
NAME          SAWMILL
OBJSENSE
    MAX
ROWS
 N  PROFIT
 L  LOGS
 L  SAW
 L  KILN
 G  CONTRACT
 L  OFFCUTS
COLUMNS
    BEAMS     PROFIT    90             LOGS      1.5
    BEAMS     SAW       0.5            OFFCUTS   -0.25
    BOARDS    PROFIT    150            LOGS      2
    BOARDS    SAW       1              KILN      1
    BOARDS    CONTRACT  1              OFFCUTS   -0.5
    VENEER    PROFIT    310            LOGS      2.5
    VENEER    SAW       3              KILN      2
    VENEER    CONTRACT  1              OFFCUTS   -0.5
    CHIPS     PROFIT    20             OFFCUTS   1
RHS
    RHS       LOGS      300            SAW       160
    RHS       KILN      100            CONTRACT  40
RANGES
    RANGE     CONTRACT  50
BOUNDS
 UP BOUND     VENEER    20
ENDATA
