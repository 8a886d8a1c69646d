# The cash is not a number.
version: 1
scenarios:
  dates: [1y]
  branching: [500]
  market:
    yields: [{name: short, maturity: 1y, start: 2%, mean_reversion: 0.5, long_run: 2%, volatility: 1bp}]
    indices: [{name: stock, expected_return: 8%, volatility: 20%}]
    correlation: 0
alm:
  cash: plenty
  benchmark: {return: 0%, confidence: 90%, cvar_limit: 5%}
