version: 1
scenarios: {file: tree.csv}
alm:
  cash: 100
  rebalance: all
  transaction_cost: {Baa: 40bp, default: 10bp}
  weight_limits: [{rating: each, max: 50%}]
