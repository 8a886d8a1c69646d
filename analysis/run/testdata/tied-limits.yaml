# An illustrative market. The caps add up to the whole fund, so the duals are not unique.
version: 1
scenarios:
  dates: [1y, 2y]
  branching: [8, 8]
  market:
    cash_rate: 3%
    correlation: 0.3
    indices:
      - {name: a, expected_return: 9%, volatility: 16%}
      - {name: b, expected_return: 7%, volatility: 12%}
      - {name: c, expected_return: 5%, volatility: 8%}
alm:
  cash: 100
  rebalance: all
  weight_limits: [{asset: a, max: 25%}, {asset: b, max: 25%}, {asset: c, max: 50%}]
