NAME unbounded
ROWS
 N cost
 G floor
COLUMNS
 x cost -1 floor 1
RHS
 rhs floor 1
ENDATA
