# Tracks the first column of a table of weekly prices with the others, over its second half.
version: 1
backtest: {periods: 36, every: 4w, window: 145w}
scenarios:
  dates: [1w]
  branching: [145]
  history: {prices: prices.csv, period: 1w, index: s0}
tracking:
  cash: 100
  transaction_cost: 1bp
  objective: min_cvar
  confidence: 80%
