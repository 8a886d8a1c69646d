# The example tracking-backtest, on Treasury yields and with three rate factors. The
# history replaces the curve, the factors and their correlations. What stays of them is
# the Sharpe ratio of a ten-year bond, which is the example's 0.15.
version: 1

backtest: {yields: FRB_H15.csv, from: 1998-12-31, to: 2001-12-31, window: 5y}

scenarios:
  dates: [3m, 6m]
  branching: [200, 60]
  seed: 1
  economy:
    curve: 5%
    rate:
      - {mean_reversion: 0.05, volatility: 80bp, price_of_risk: -0.15}
      - {mean_reversion: 0.5, volatility: 0}
      - {mean_reversion: 1.5, volatility: 0}
    correlation: 0
    conventions: {frequency: semiannual, day_count: act/act}
    bonds:
      - {name: 1-3y,   maturity: 2y,  coupon: 5%}
      - {name: 3-5y,   maturity: 4y,  coupon: 5%}
      - {name: 5-7y,   maturity: 6y,  coupon: 5%}
      - {name: 7-9y,   maturity: 8y,  coupon: 5%}
      - {name: 9-21y,  maturity: 15y, coupon: 6%}
      - {name: 21-30y, maturity: 25y, coupon: 6%}

tracking:
  cash: 100
  rebalance: [3m]
  transaction_cost: 5bp
  weight_limits: [{asset: each, min: 5%, max: 40%}]
  confidence: 95%
  cvar_limit: 1%
  index:
    weights: {1-3y: 34%, 3-5y: 17%, 5-7y: 9%, 7-9y: 8%, 9-21y: 17%, 21-30y: 15%}
