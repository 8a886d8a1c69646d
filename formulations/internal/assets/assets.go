// Package assets checks the names and weights of assets that a user has typed.
package assets

import (
	"fmt"
	"strings"

	"github.com/recourse-alm/recourse/internal/input/fault"
)

// WeightRounding is how far from 1 typed or published weights may sum. They are then scaled to 1.
const WeightRounding = 0.005

// Unknown returns the fault of a setting that names none of the known assets.
func Unknown(key, name string, known []string) error {
	return fault.Setting(key, "the scenarios have no asset %q; use one of %s", name, Abridge(known))
}

// Abridge lists the first few of many names, for a message.
func Abridge(names []string) string {
	const most = 12
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// Swap returns the fault of giving a share of money to a swap, in the setting key.
func Swap(key, name string) error {
	return fault.Setting(key, "%s is a swap, whose price says nothing of its size, so money cannot be divided to buy it; leave it out", name)
}
