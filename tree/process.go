package tree

// Process is a stochastic model of asset prices, which a [Generator] samples
// into a tree. It is safe for concurrent use.
type Process interface {
	Layout() Layout
	// Start fills in today's state, prices and factors.
	Start(root *Node)
	// Stepper prepares the step between two times. Each goroutine asks for a
	// stepper of its own, so a stepper may keep scratch space.
	Stepper(from, to float64) (Stepper, error)
}

// Layout says what the nodes of a process hold.
type Layout struct {
	Assets  []Asset
	Factors []string
	// StateSize is how many numbers the process needs to carry on from a node.
	StateSize int
}

// Node is a node in the making. Its slices have the lengths that the layout
// gives, and start at 0; the fields mean what they do in [Data].
type Node struct {
	State               []float64
	Price, Flow, Factor []float64
	CashGrowth          float64
	Probability         float64
}

// Stepper takes a process over one step.
type Stepper interface {
	// Branch draws the children of a parent, with all its randomness from
	// draws. Of the parent, only State and Price are given. The children start
	// out equally likely; a stepper that samples otherwise sets their
	// probabilities, summing to 1.
	Branch(draws *Draws, parent *Node, children []Node)
}

// Expecter is a stepper that knows its conditional expectations, to which a
// matched tree is then held exactly.
type Expecter interface {
	Stepper
	// Expect fills in the expected Price, Flow and CashGrowth after the step.
	Expect(parent, mean *Node)
}

// Pricer is a process that prices its assets without arbitrage.
type Pricer interface {
	Process
	// RiskNeutral returns the process under which each asset, with its cash
	// flows and discounted at the cash rate, is a martingale.
	RiskNeutral() Process
}

// Branching is the number of children at each node of a stage: every one of the
// Economic draws is paired with Credit draws of its own. A process without
// credit events takes only their product.
type Branching struct{ Economic, Credit int }

// Children returns the number of children.
func (b Branching) Children() int { return b.Economic * b.Credit }
