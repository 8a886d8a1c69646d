# The figures are illustrative.
version: 1
name: Forty years of savings in ten asset classes
scenarios:
  step: 1y
  horizon: 40y
  market:
    cash_rate: 2%
    correlation: 0.35
    indices:
      - {name: bills, expected_return: 2.4%, volatility: 2%}
      - {name: government, expected_return: 3%, volatility: 5%}
      - {name: corporate, expected_return: 3.8%, volatility: 7%}
      - {name: high-yield, expected_return: 5%, volatility: 11%}
      - {name: property, expected_return: 5.5%, volatility: 13%}
      - {name: infrastructure, expected_return: 6%, volatility: 15%}
      - {name: home-shares, expected_return: 7%, volatility: 17%}
      - {name: foreign-shares, expected_return: 7.2%, volatility: 18%}
      - {name: emerging, expected_return: 8.5%, volatility: 24%}
      - {name: commodities, expected_return: 4%, volatility: 20%}
alm:
  cash: 100
  policy: adaptive
  transaction_cost: 20bp
  weight_limits: [{asset: each, max: 40%}]
  benchmark: {return: 2%, dates: [5, 10, 15, 20, 25, 30, 35, 40], confidence: 95%, cvar_limit: 15%}
