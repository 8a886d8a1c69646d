//go:build !linux

package memory

func restartIfCapped() {}

func adviseHuge([]byte) {}
