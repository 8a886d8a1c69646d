# The five families of strategies in Sun's chapter 6, in one case.
version: 1
scenarios:
  dates: [6y, 12y]
  paths: 20000
  antithetic: true
  lmm:
    curve: {par: ../../cases/examples/guarantee/swaps.csv, compounding: annual}
    loadings: ../../cases/examples/guarantee/loadings.csv
    price_of_risk: 0.2
    pricing_paths: 20000
    equity: {volatility: 15%, price_of_risk: 0.2, correlations: [0.15, -0.30, 0.15]}
    instruments:
      - {name: 1x12, kind: rolled_bond, term: 12y}
      - {name: 2x6, kind: rolled_bond, term: 6y}
      - {name: 4x3, kind: rolled_bond, term: 3y}
      - {name: 12x1, kind: rolled_bond, term: 1y}
      - {name: equity, kind: equity}
      - {name: put, kind: put, expiry: 12y, strike: 185}
      - {name: hybrid, kind: hybrid_put, expiry: 12y, strike: 185, full_below: 4%, none_above: 8%}
      - {name: 6y6y, kind: receiver_swaption, expiry: 6y, term: 6y}
guarantee:
  premium: 100
  term: 12y
  guaranteed_rate: 4%
  shortfall_limit: 3%
  idle_proceeds: [6y6y]
  strategies:
    - {name: "1", weights: {equity: [0, 10%, 20%], 2x6: [0, 40%], 4x3: [0, 40%], 1x12: rest}}
    - {name: "2", weights: {equity: [10%, 20%, 30%], 1x12: rest}, hedges: {put: equity}}
    - {name: "3", weights: {1x12: [0, 1], 2x6: [0, 1], 12x1: [0, 1]}, units: {6y6y: 1}}
    - {name: "4", weights: {equity: [10%, 20%, 30%], 1x12: rest}, hedges: {put: equity}, units: {6y6y: 1}}
    - {name: "5", weights: {equity: [10%, 20%, 30%], 1x12: rest}, hedges: {hybrid: equity}}
