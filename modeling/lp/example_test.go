package lp_test

import (
	"log"
	"os"

	"github.com/recourse-alm/recourse/modeling"
	"github.com/recourse-alm/recourse/modeling/lp"
)

func ExampleWrite() {
	m := modeling.New("savings")
	lots := m.Var("lots", modeling.Between(0, 8.5).Integer())
	inflow := m.Var("inflow", modeling.Free)
	m.Constrain("budget", modeling.Sum(inflow).Add(-9.5, lots).Between(-100, 0))
	m.Maximize(modeling.Sum(inflow).Add(10, lots).AddConstant(3))
	p, err := m.Compile()
	if err == nil {
		err = lp.Write(os.Stdout, p, lp.Options{KeepSense: true})
	}
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// \ savings
	// \ The last column is fixed at 1 and carries the objective's constant.
	// Maximize
	//  objective: + 10 lots + _inflow + 3 constant
	// Subject To
	//  budget: + _inflow - 9.5 lots >= -100
	//  budget~upper: + _inflow - 9.5 lots <= 0
	// Bounds
	//  0 <= lots <= 8
	//  _inflow free
	//  constant = 1
	// Generals
	//  lots
	// End
}
