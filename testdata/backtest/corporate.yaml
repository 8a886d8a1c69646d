# The example tracking-backtest, with bonds on the US Treasury's high-quality corporate
# curve (HQM) that the portfolio may hold but the index does not. The curves and
# volatilities come from the history; the default rate and recovery are illustrative.
version: 1

backtest: {yields: [treasury.csv, corporate.csv], from: 1998-12-31, to: 2001-12-31, window: 5y}

scenarios:
  dates: [3m, 6m]
  branching: [10x20, 6x10]
  seed: 1
  credit:
    curve:
      par: {1y: 5%}
      compounding: semiannual
    rate: {mean_reversion: 0.05, volatility: 80bp, price_of_risk: -0.15}
    spreads: {today: {HQM: 1%}, volatility: 30bp, mean_reversion: 0.3}
    correlation: {rate_spread: 0}
    migration: {matrix: {HQM: [99.94, 0.06]}, correlation: 20%}
    recovery: 51%
    conventions: {frequency: semiannual, day_count: act/act}
    bonds:
      - {name: 1-3y,   rating: government, maturity: 2y,  coupon: 5%}
      - {name: 3-5y,   rating: government, maturity: 4y,  coupon: 5%}
      - {name: 5-7y,   rating: government, maturity: 6y,  coupon: 5%}
      - {name: 7-9y,   rating: government, maturity: 8y,  coupon: 5%}
      - {name: 9-21y,  rating: government, maturity: 15y, coupon: 6%}
      - {name: 21-30y, rating: government, maturity: 25y, coupon: 6%}
      - {name: corporate-2y, rating: HQM, maturity: 2y, coupon: 6%}
      - {name: corporate-4y, rating: HQM, maturity: 4y, coupon: 6%}
      - {name: corporate-6y, rating: HQM, maturity: 6y, coupon: 6%}
      - {name: corporate-9y, rating: HQM, maturity: 9y, coupon: 6%}

tracking:
  cash: 100
  rebalance: [3m]
  transaction_cost: {HQM: 10bp, default: 5bp}
  confidence: 95%
  cvar_limit: 1%
  index:
    weights: {1-3y: 34%, 3-5y: 17%, 5-7y: 9%, 7-9y: 8%, 9-21y: 17%, 21-30y: 15%}
