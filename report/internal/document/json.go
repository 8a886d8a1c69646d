package document

import (
	"encoding/json"
	"math"
)

// A Number is a float64 that JSON shows as null when it is NaN or infinite.
type Number float64

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) {
	v := float64(n)
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return []byte("null"), nil
	case v == 0:
		return []byte("0"), nil // never -0
	}
	return json.Marshal(v)
}

// Named is a JSON object of numbers whose keys keep the order in which they
// were added. The zero value is an empty object.
type Named []NamedNumber

// A NamedNumber is one member of a Named.
type NamedNumber struct {
	Name  string
	Value Number
}

// Add appends a member, whose name must be new.
func (n *Named) Add(name string, value float64) {
	*n = append(*n, NamedNumber{Name: name, Value: Number(value)})
}

// MarshalJSON implements json.Marshaler.
func (n Named) MarshalJSON() ([]byte, error) {
	out := []byte{'{'}
	for i, member := range n {
		name, err := json.Marshal(member.Name)
		if err != nil {
			return nil, err
		}
		value, err := member.Value.MarshalJSON()
		if err != nil {
			return nil, err
		}
		if i > 0 {
			out = append(out, ',')
		}
		out = append(append(append(out, name...), ':'), value...)
	}
	return append(out, '}'), nil
}
