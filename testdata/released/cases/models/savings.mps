* The model is a maximisation, written as the minimisation of its negative.
* The last column is fixed at 1 and carries the objective's constant.
NAME alm FREE
ROWS
 N  objective
 E  budget(n0)
 E  budget(n1)
 E  budget(n2)
 E  budget(n3)
 E  budget(n4)
 E  budget(n5)
 E  budget(n6)
 G  target_gap(n7)
 G  target_gap(n8)
 G  target_gap(n9)
 G  target_gap(n10)
 G  target_gap(n11)
 G  target_gap(n12)
 G  target_gap(n13)
 G  target_gap(n14)
COLUMNS
 cash(n0) budget(n0) 1
 cash(n0) budget(n1) -1
 cash(n0) budget(n2) -1
 hold(n0,stocks) budget(n0) 1
 hold(n0,stocks) budget(n1) -1.25
 hold(n0,stocks) budget(n2) -1.06
 hold(n0,bonds) budget(n0) 1
 hold(n0,bonds) budget(n1) -1.14
 hold(n0,bonds) budget(n2) -1.12
 cash(n1) budget(n1) 1
 cash(n1) budget(n3) -1
 cash(n1) budget(n4) -1
 hold(n1,stocks) budget(n1) 1.25
 hold(n1,stocks) budget(n3) -1.5625
 hold(n1,stocks) budget(n4) -1.325
 hold(n1,bonds) budget(n1) 1.14
 hold(n1,bonds) budget(n3) -1.2996
 hold(n1,bonds) budget(n4) -1.2768
 cash(n2) budget(n2) 1
 cash(n2) budget(n5) -1
 cash(n2) budget(n6) -1
 hold(n2,stocks) budget(n2) 1.06
 hold(n2,stocks) budget(n5) -1.325
 hold(n2,stocks) budget(n6) -1.1236
 hold(n2,bonds) budget(n2) 1.12
 hold(n2,bonds) budget(n5) -1.2768
 hold(n2,bonds) budget(n6) -1.2544
 cash(n3) objective -0.25
 cash(n3) budget(n3) 1
 cash(n3) target_gap(n7) 1
 cash(n3) target_gap(n8) 1
 hold(n3,stocks) objective -0.451171875
 hold(n3,stocks) budget(n3) 1.5625
 hold(n3,stocks) target_gap(n7) 1.953125
 hold(n3,stocks) target_gap(n8) 1.65625
 hold(n3,bonds) objective -0.367137
 hold(n3,bonds) budget(n3) 1.2996
 hold(n3,bonds) target_gap(n7) 1.481544
 hold(n3,bonds) target_gap(n8) 1.455552
 cash(n4) objective -0.25
 cash(n4) budget(n4) 1
 cash(n4) target_gap(n9) 1
 cash(n4) target_gap(n10) 1
 hold(n4,stocks) objective -0.38259375
 hold(n4,stocks) budget(n4) 1.325
 hold(n4,stocks) target_gap(n9) 1.65625
 hold(n4,stocks) target_gap(n10) 1.4045
 hold(n4,bonds) objective -0.360696
 hold(n4,bonds) budget(n4) 1.2768
 hold(n4,bonds) target_gap(n9) 1.455552
 hold(n4,bonds) target_gap(n10) 1.430016
 cash(n5) objective -0.25
 cash(n5) budget(n5) 1
 cash(n5) target_gap(n11) 1
 cash(n5) target_gap(n12) 1
 hold(n5,stocks) objective -0.38259375
 hold(n5,stocks) budget(n5) 1.325
 hold(n5,stocks) target_gap(n11) 1.65625
 hold(n5,stocks) target_gap(n12) 1.4045
 hold(n5,bonds) objective -0.360696
 hold(n5,bonds) budget(n5) 1.2768
 hold(n5,bonds) target_gap(n11) 1.455552
 hold(n5,bonds) target_gap(n12) 1.430016
 cash(n6) objective -0.25
 cash(n6) budget(n6) 1
 cash(n6) target_gap(n13) 1
 cash(n6) target_gap(n14) 1
 hold(n6,stocks) objective -0.3244395
 hold(n6,stocks) budget(n6) 1.1236
 hold(n6,stocks) target_gap(n13) 1.4045
 hold(n6,stocks) target_gap(n14) 1.191016
 hold(n6,bonds) objective -0.354368
 hold(n6,bonds) budget(n6) 1.2544
 hold(n6,bonds) target_gap(n13) 1.430016
 hold(n6,bonds) target_gap(n14) 1.404928
 target_shortfall(n7) objective 0.375
 target_shortfall(n7) target_gap(n7) 1
 target_shortfall(n8) objective 0.375
 target_shortfall(n8) target_gap(n8) 1
 target_shortfall(n9) objective 0.375
 target_shortfall(n9) target_gap(n9) 1
 target_shortfall(n10) objective 0.375
 target_shortfall(n10) target_gap(n10) 1
 target_shortfall(n11) objective 0.375
 target_shortfall(n11) target_gap(n11) 1
 target_shortfall(n12) objective 0.375
 target_shortfall(n12) target_gap(n12) 1
 target_shortfall(n13) objective 0.375
 target_shortfall(n13) target_gap(n13) 1
 target_shortfall(n14) objective 0.375
 target_shortfall(n14) target_gap(n14) 1
 constant objective 80
RHS
 RHS budget(n0) 55
 RHS target_gap(n7) 80
 RHS target_gap(n8) 80
 RHS target_gap(n9) 80
 RHS target_gap(n10) 80
 RHS target_gap(n11) 80
 RHS target_gap(n12) 80
 RHS target_gap(n13) 80
 RHS target_gap(n14) 80
BOUNDS
 FX BOUND constant 1
ENDATA
