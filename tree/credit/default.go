package credit

import "github.com/recourse-alm/recourse/internal/numeric/black"

// paidInDefault returns all that a bond pays in the step in which its issuer defaults from a
// class: the payments before the default, and then the recovery. A share of face value is cut
// to the bond's price before the step, and to what is lost, so that default is never a gain.
func (v *valuer) paidInDefault(bond, class int, before, timing, share float64) float64 {
	paid, lost := 0.0, v.price(bond, class)
	for _, pay := range v.step.bonds[bond].due {
		if timing < v.step.due[pay.date].missed[class] {
			lost += v.withInterest(pay)
		} else {
			paid += v.withInterest(pay)
		}
	}
	if v.bonds[bond].recoversValue {
		return paid + share*lost
	}
	return paid + min(share*v.bonds[bond].face, before, lost)
}

// expectInDefault returns the mean of [valuer.paidInDefault], over the market, the timing and the share.
func (s *stepper) expectInDefault(bond, class int, before float64) (mean float64) {
	issuer, defaulted := s.bonds[bond].issuer, s.market.Classes()
	due, lost, until := s.step.bonds[bond].due, s.expectGiven(bond, class, defaulted), 1.0
	deviation := s.deviation(bond, class)
	// The default comes after all the payments, then between the last two, and so on.
	for k := len(due) - 1; k >= 0; k-- {
		date := &s.step.due[due[k].date]
		missed, amount := date.missed[class], s.withInterest(due[k])*s.family.Tilt(issuer, defaulted, defaulted, date.WithClimate)
		mean += (until-missed)*s.expectRecovery(bond, before, lost, deviation) + (1-missed)*amount
		lost, until = lost+amount, missed
	}
	return mean + until*s.expectRecovery(bond, before, lost, deviation)
}

// deviation returns about the standard deviation of a bond's price at the end of the step, after [valuer.price].
func (v *valuer) deviation(bond, class int) float64 {
	_, sum := v.weighed(bond, class, func(date int) float64 { return v.step.later[date].Volatility(class) })
	return sum
}

// expectRecovery takes the mean and the standard deviation of what is lost.
func (v *valuer) expectRecovery(bond int, before, lost, deviation float64) (mean float64) {
	if v.bonds[bond].recoversValue || lost == 0 {
		return v.config.Recovery.Mean * lost
	}
	for _, r := range v.recoveries {
		mean += r.Probability * expectLesser(min(r.Share*v.bonds[bond].face, before), lost, deviation/lost)
	}
	return mean
}

// expectLesser returns the mean of the lesser of a constant and a lognormal variable, by Black's formula.
func expectLesser(constant, mean, volatility float64) float64 {
	const outOfReach = 6 // standard deviations
	if constant < mean*(1-outOfReach*volatility) {
		return min(constant, mean)
	}
	return constant - black.Value(black.Put, mean, constant, volatility)
}
