package mps_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/mps"
)

func ExampleWrite() {
	m := modeling.New("savings")
	bond := m.For("T 5% 2031").Var("hold", modeling.Between(0, 8))
	cash := m.Var("cash", modeling.NonNegative)
	m.Constrain("budget", modeling.Sum(cash).Add(9.5, bond).Equals(100))
	m.Maximize(modeling.Sum(cash).Add(10, bond))
	p, err := m.Compile()
	if err == nil {
		err = mps.Write(os.Stdout, p, mps.Options{})
	}
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// * The model is a maximisation, written as the minimisation of its negative.
	// NAME savings FREE
	// ROWS
	//  N  objective
	//  E  budget
	// COLUMNS
	//  hold(T_5__2031) objective -10
	//  hold(T_5__2031) budget 9.5
	//  cash objective -1
	//  cash budget 1
	// RHS
	//  RHS budget 100
	// BOUNDS
	//  LO BOUND hold(T_5__2031) 0
	//  UP BOUND hold(T_5__2031) 8
	// ENDATA
}

func ExampleRead() {
	const text = `NAME diet
ROWS
 N cost
 G energy
COLUMNS
 bread cost 2 energy 3
RHS
 rhs energy 12
ENDATA`
	p, _, err := mps.Read(strings.NewReader(text), "diet.mps")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.RowName(0), ">=", p.RowLower[0])
	// Output: energy >= 12
}
