// Package years holds the limits on times, in years, that the generators share.
package years

const (
	// Instant is half a minute. Two times this near each other are one date.
	Instant = 1e-6
	// Longest admits century bonds, and catches a year typed where a term belongs.
	Longest = 200
)
