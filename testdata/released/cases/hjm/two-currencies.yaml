# Dollar and euro bonds, with the exchange rate, in one HJM model
#
# The yields and the exchange rate are simulated, not market data, and the
# holdings are illustrative.
#
#   recourse scenarios two-currencies.yaml
version: 1
name: Bonds in two currencies (simulated history)

scenarios:
  dates: [1d, 10d]
  paths: 10000
  hjm:
    currency: USD    # the home currency, in which every price is given
    yields: simulated-usd.csv
    quotes: par
    compounding: semiannual
    bonds:
      - {name: USD 10y, maturity: 10y, coupon: 4.25%, frequency: semiannual}
    foreign:
      EUR:
        yields: {file: simulated-eur.csv, columns: [3m, 2y, 5y, 10y]}
        quotes: zero
        compounding: continuous
        exchange_rate: {file: simulated-eur.csv, columns: price}    # of 1 EUR, in USD
        bonds:
          - {name: EUR 10y, maturity: 10y, coupon: 3%, frequency: annual}

alm:
  # A unit of a bond is 100 of face value, and a unit of EUR cash is 1 EUR.
  holdings: {USD 10y: 50000, EUR 10y: 40000, EUR cash: 500000}
