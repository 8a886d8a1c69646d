package cases

import (
	"strings"

	"github.com/recourse-alm/recourse/internal/input/settings"
)

// oneOf returns which of some keys that exclude one another a block has, if any.
func oneOf(v settings.Value, keys []string) (key string, ok bool) {
	for _, k := range keys {
		switch other := v.Key(k); {
		case !other.Exists():
		case ok:
			other.Errorf("%s is given too; keep one of %s", key, strings.Join(keys, ", "))
			other.Skip()
		default:
			key, ok = k, true
		}
	}
	return key, ok
}

// requireOneOf is oneOf for a block that must have one of the keys. After a fault it returns the first.
func requireOneOf(v settings.Value, keys ...string) string {
	key, ok := oneOf(v, keys)
	if !ok {
		v.Errorf("it needs one of %s; add one", strings.Join(keys, ", "))
		return keys[0]
	}
	return key
}

func requiredIf(needed bool, v settings.Value) settings.Value {
	if needed {
		return v.Required()
	}
	return v
}

// readOptional returns nil for a number that is absent.
func readOptional(v settings.Value, read func(settings.Value, float64) float64) *float64 {
	if !v.Exists() {
		return nil
	}
	return new(read(v, 0))
}

// readPositive reads a number for which the library would take 0 to mean that none is given.
func readPositive(v settings.Value, def float64) float64 {
	if x := v.Number(1); x <= 0 {
		v.Errorf("found %g; give a number above 0, or leave it empty", x)
		return def
	}
	return v.Number(def)
}

// readEach reads a list of numbers, or one.
func readEach(v settings.Value, read func(settings.Value, float64) float64) []float64 {
	var numbers []float64
	for _, item := range v.Items() {
		numbers = append(numbers, read(item.Required(), 0))
	}
	return numbers
}

func readTimes(v settings.Value) []float64 {
	var times []float64
	for _, item := range v.Items() {
		times = append(times, item.Time(0))
	}
	return times
}

func readNames(v settings.Value) []string {
	var names []string
	for _, item := range v.Items() {
		names = append(names, item.Text(""))
	}
	return names
}

// readNameOrEach returns "" for the word each.
func readNameOrEach(v settings.Value) string {
	if name := v.Text(""); name != "each" {
		return name
	}
	return ""
}

// readByName reads a number for each of some names.
func readByName(v settings.Value, read func(settings.Value, float64) float64) map[string]float64 {
	numbers := map[string]float64{}
	for _, e := range v.Entries() {
		name := e.Key.Text("")
		if _, twice := numbers[name]; twice {
			e.Key.Errorf("%q is listed twice; keep one", name)
		}
		numbers[name] = read(e.Value.Required(), 0)
	}
	return numbers
}

// readWeightRange reads the min and max of a weight limit, which needs at least one of them.
func readWeightRange(v settings.Value, defaultMax float64) (least, most float64) {
	if !v.Key("min").Exists() && !v.Key("max").Exists() {
		v.Errorf("it sets no limit; give min, max or both")
	}
	return v.Key("min").Share(0), v.Key("max").Share(defaultMax)
}

// readConfidence warns of a level that was probably meant as the size of the tail.
func readConfidence(v settings.Value, def float64) float64 {
	confidence := v.Share(def)
	if v.Exists() && confidence > 0 && confidence < 0.5 {
		v.Warnf("a confidence of %g averages over most of the outcomes; for the worst %[1]g of them, write %g", confidence, 1-confidence)
	}
	return confidence
}
