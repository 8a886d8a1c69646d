NAME knapsack
ROWS
 N value
 L weight
COLUMNS
 a value -10 weight 5
 b value -13 weight 7
 c value -7 weight 4
RHS
 rhs weight 10
BOUNDS
 BV bound a
 BV bound b
 BV bound c
ENDATA
