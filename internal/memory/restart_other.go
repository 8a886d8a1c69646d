//go:build !linux

package memory

func restartIfCapped() {}
