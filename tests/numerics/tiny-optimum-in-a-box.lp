\ The dual of a support vector machine on the points 1.9e7 and 2.1e7, with C = 1.
Minimize
 dual: - a - b + [ 3.61e14 a ^ 2 - 7.98e14 a * b + 4.41e14 b ^ 2 ] / 2
Subject To
 balance: a - b = 0
Bounds
 a <= 1
 b <= 1
End
