# Buy and hold 16 corporate bonds against liabilities and a benchmark
#
# The case study of Jobst, Mitra and Zenios, section 5.2. The bonds, the tree and
# the limits are theirs, and the Treasury curve is real. They do not publish the
# spreads, volatilities or recovery, so those here are illustrative.
#
# Rates may be written 4%, 40bp or 0.04, and times 6m, 2y, 1.5 or as dates. Any
# list or matrix may instead name a CSV file or {file: book.xlsx, sheet: Bonds}.
version: 1
name: Bonds against liabilities, bought and held

scenarios:
  today: 2001-06-30
  dates: [3m, 6m, 9m, 12m, 15m, 18m]
  # The children of each node, date by date: 1,000 scenarios in all. 2x5 is two
  # draws of rates and spreads, each with five of ratings and defaults. This
  # is the paper's shape, and too thin for real use, as run will warn.
  branching: [2x5, 1, 2x5, 1, 2x5, 1]
  # A matched tree gives every bond its true expected return and its true chance
  # of default at each branching. Write plain for the paper's random sample.
  sampling: matched
  seed: 1

  credit:
    # US Treasury par yields on 29 June 2001 (Federal Reserve, H.15).
    curve:
      par: {file: data.xlsx, sheet: Curve}
      compounding: semiannual
    # The short rate. Volatility is that of the rate itself, over a year.
    rate: {mean_reversion: 0.1, volatility: 60bp}
    # A spread for every rating that a bond could reach. Each setting is one
    # number for all ratings, or one for each.
    spreads:
      today: {file: data.xlsx, sheet: Spreads}
      volatility: {Aaa: 15bp, Aa: 20bp, A: 25bp, Baa: 40bp, Ba: 100bp, B: 170bp, Caa: 350bp}
      mean_reversion: 0.3
    correlation: {rate_spread: -0.3, spread_spread: 0.8}

    migration:
      # One-year transition probabilities in percent: Standard & Poor's, as
      # printed in CreditMetrics (J.P. Morgan, 1997), under Moody's names.
      matrix: {file: data.xlsx, sheet: Transitions}
      correlation: 20%    # between any two issuers
    recovery: 51%         # of face value, on default

    # A unit of each bond has a face value of 100. Add a price to a bond to use
    # the market's, and an issuer to make bonds default together.
    conventions: {frequency: annual, day_count: act/act}
    bonds: {file: data.xlsx, sheet: Bonds}

# Maximise expected wealth after 18 months.
alm:
  cash: 100
  holdings: {file: data.xlsx, sheet: Holdings}
  # Trade today and never again. The example alm-multistage trades at every date.
  rebalance: none
  liabilities:
    # A reserve is cash that must be on hand; write paid for cash that leaves.
    treatment: reserve
    schedule: {file: data.xlsx, sheet: Liabilities}
    # Over the worst 1% of outcomes, the mean shortfall may not exceed 0.
    confidence: 99%
    cvar_limit: 0
  benchmark:
    # Over the worst 1%, wealth may trail 4% a year by 0.5% on average.
    return: 4%
    dates: [6m, 9m, 12m, 18m]
    confidence: 99%
    cvar_limit: 0.5%
