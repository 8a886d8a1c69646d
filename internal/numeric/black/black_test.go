package black

import (
	"math"
	"testing"
)

// The textbook option: spot 42, strike 40, rate 10%, volatility 20%, six months.
func TestTextbookOption(t *testing.T) {
	discount := math.Exp(-0.05)
	for side, want := range map[Side]float64{Call: 4.7594, Put: 0.8086} {
		price := func(volatility float64) float64 {
			return discount * Value(side, 42/discount, 40, volatility*math.Sqrt(0.5))
		}
		if got := price(0.2); math.Abs(got-want) > 5e-5 {
			t.Errorf("side %v: price %v, want %v", side, got, want)
		}
		if got, ok := Implied(price(0.2), 5, price); !ok || math.Abs(got-0.2) > 1e-12 {
			t.Errorf("side %v: implied volatility %v, want 0.2", side, got)
		}
		if got, ok := Implied(43, 5, price); ok {
			t.Errorf("side %v: a price above the share's implies %v", side, got)
		}
	}
}
