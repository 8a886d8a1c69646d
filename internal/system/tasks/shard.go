package tasks

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// Shard is share number Index, counted from 1, of Of shares. The zero value is
// the whole. A *Shard is a command-line flag.
type Shard struct{ Index, Of int }

// tasks assigns the tasks round robin, so that shards take about equally long.
func (s Shard) tasks(count int) []int {
	var numbers []int
	for task := range count {
		if s.Of == 0 || task%s.Of == s.Index-1 {
			numbers = append(numbers, task)
		}
	}
	return numbers
}

// Type names the flag's value in the help.
func (*Shard) Type() string { return "I/N" }

func (s *Shard) String() string {
	if s.Of == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Of)
}

// Set reads a shard such as 3/8.
func (s *Shard) Set(text string) error {
	first, second, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(first)
	of, errOf := strconv.Atoi(second)
	if errIndex != nil || errOf != nil || index < 1 || index > of {
		return errors.New("give a share and the number of shares, from 1/N to N/N, such as 3/8")
	}
	*s = Shard{index, of}
	return nil
}
