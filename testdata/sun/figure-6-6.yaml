# Sun's figure 6.6: each of five swaptions with each of five mixes of bonds.
version: 1
scenarios:
  dates: [2y, 4y, 6y, 8y, 10y, 12y]
  paths: 40000
  antithetic: true
  lmm:
    curve: {par: ../../cases/examples/guarantee/swaps.csv, compounding: annual}
    loadings: ../../cases/examples/guarantee/loadings.csv
    price_of_risk: 0.2
    instruments:
      - {name: 1x12, kind: rolled_bond, term: 12y}
      - {name: 2x6, kind: rolled_bond, term: 6y}
      - {name: 4x3, kind: rolled_bond, term: 3y}
      - {name: 12x1, kind: rolled_bond, term: 1y}
      - {name: 6y6y, kind: receiver_swaption, expiry: 6y, term: 6y}
      - {name: 4y8y, kind: receiver_swaption, expiry: 4y, term: 8y}
      - {name: 8y4y, kind: receiver_swaption, expiry: 8y, term: 4y}
      - {name: 2y10y, kind: receiver_swaption, expiry: 2y, term: 10y}
      - {name: 10y2y, kind: receiver_swaption, expiry: 10y, term: 2y}
guarantee:
  premium: 100
  term: 12y
  guaranteed_rate: 4%
  shortfall_limit: 3%
  idle_proceeds: [6y6y, 4y8y, 8y4y, 2y10y, 10y2y]
  strategies:
    - {units: {6y6y: 1}, weights: {1x12: 1}}
    - {units: {6y6y: 1}, weights: {2x6: 1}}
    - {units: {6y6y: 1}, weights: {4x3: 1}}
    - {units: {6y6y: 1}, weights: {12x1: 1}}
    - {units: {6y6y: 1}, weights: {1x12: 25%, 2x6: 25%, 4x3: 25%, 12x1: 25%}}
    - {units: {4y8y: 1}, weights: {1x12: 1}}
    - {units: {4y8y: 1}, weights: {2x6: 1}}
    - {units: {4y8y: 1}, weights: {4x3: 1}}
    - {units: {4y8y: 1}, weights: {12x1: 1}}
    - {units: {4y8y: 1}, weights: {1x12: 25%, 2x6: 25%, 4x3: 25%, 12x1: 25%}}
    - {units: {8y4y: 1}, weights: {1x12: 1}}
    - {units: {8y4y: 1}, weights: {2x6: 1}}
    - {units: {8y4y: 1}, weights: {4x3: 1}}
    - {units: {8y4y: 1}, weights: {12x1: 1}}
    - {units: {8y4y: 1}, weights: {1x12: 25%, 2x6: 25%, 4x3: 25%, 12x1: 25%}}
    - {units: {2y10y: 1}, weights: {1x12: 1}}
    - {units: {2y10y: 1}, weights: {2x6: 1}}
    - {units: {2y10y: 1}, weights: {4x3: 1}}
    - {units: {2y10y: 1}, weights: {12x1: 1}}
    - {units: {2y10y: 1}, weights: {1x12: 25%, 2x6: 25%, 4x3: 25%, 12x1: 25%}}
    - {units: {10y2y: 1}, weights: {1x12: 1}}
    - {units: {10y2y: 1}, weights: {2x6: 1}}
    - {units: {10y2y: 1}, weights: {4x3: 1}}
    - {units: {10y2y: 1}, weights: {12x1: 1}}
    - {units: {10y2y: 1}, weights: {1x12: 25%, 2x6: 25%, 4x3: 25%, 12x1: 25%}}
