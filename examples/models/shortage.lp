\ Two plants cannot meet the demand together.
Minimize
 cost: 3 north + 4 south
Subject To
 demand: north + south >= 100
 trucks: north + 2 south <= 400
Bounds
 north <= 60
 south <= 30
End
