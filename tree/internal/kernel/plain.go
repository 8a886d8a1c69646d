package kernel

func (m *Mover) stepPlain(x, shocks []float64) {
	m.predict(x, shocks)
	m.correct(x)
}

// predict moves the rates under the drift of their present weights, which it keeps.
func (m *Mover) predict(x, shocks []float64) {
	weights, moves := m.weights[:len(x)], m.moves[:len(x)]
	for k, rate := range x {
		weights[k], moves[k] = rate/(rate+m.offset), m.Drift[k]
	}
	for f := range m.factors {
		addFactor(moves, weights, m.loadings(f), shocks[f])
	}
	growBy(x, moves)
}

// correct moves the predicted rates by half the change in drift that they
// bring, which is the drift of half the change in weights.
func (m *Mover) correct(x []float64) {
	weights, moves := m.weights[:len(x)], m.moves[:len(x)]
	for k, rate := range x {
		weights[k], moves[k] = (rate/(rate+m.offset)-weights[k])/2, 0
	}
	for f := range m.factors {
		addFactor(moves, weights, m.loadings(f), 0)
	}
	growBy(x, moves)
}

// addFactor adds b_k (shock + Σ_{j≤k} w_j b_j) to each move: one running sum
// gives both the noise and the drift of a factor.
func addFactor(moves, w, b []float64, shock float64) {
	w, b = w[:len(moves)], b[:len(moves)]
	for k := range moves {
		shock += w[k] * b[k]
		moves[k] += b[k] * shock
	}
}
