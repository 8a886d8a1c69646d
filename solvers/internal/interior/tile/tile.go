// Package tile holds the dense kernels of the factorisation. They work on
// strips of four rows, whose width is a multiple of four.
//
// A finished strip of a factor is packed as a run of 4 x 4 tiles, each by rows,
// so that a solve reads memory in one stream. Each kernel has a plain Go form,
// and an AVX2/FMA twin that is used where the processor has those instructions.
package tile

// Side is the number of rows in a strip, and of rows and columns in a tile.
const Side = 4

// Area is the number of entries in a tile.
const Area = Side * Side

// Tile is a square of a matrix, by rows.
type Tile = [Area]float64

// Pad rounds n up to a multiple of Side.
func Pad(n int) int { return (n + Side - 1) &^ (Side - 1) }

// Update subtracts the first four rows of U' diag(w) U from the strip c. U has
// len(w) rows. Both have the given width, and rows that lie stride apart.
func Update(c, u, w []float64, stride, width int) {
	if len(w) == 0 || width == 0 {
		return
	}
	_, _ = c[(Side-1)*stride+width-1], u[(len(w)-1)*stride+width-1]
	if vectorised {
		updateVector(&c[0], &u[0], &w[0], len(w), stride, width)
		return
	}
	updatePlain(c, u, w, stride, width)
}

// Eliminate subtracts l[r][s] times row r of the strip c from each later row s,
// in order, and packs the rows, each times its scale, into out.
func Eliminate(out, c []float64, l *Tile, scale *[Side]float64, stride, width int) {
	if width == 0 {
		return
	}
	_, _ = c[(Side-1)*stride+width-1], out[Side*width-1]
	if vectorised {
		eliminateVector(&out[0], &c[0], l, scale, stride, width)
		return
	}
	eliminatePlain(out, c, l, scale, stride, width)
}

// Trapezoid returns the packed length of that many strips, the first as given
// in width and each next one a tile shorter.
func Trapezoid(strips, width int) int { return strips * (Side*width - Area*(strips-1)/2) }

// Forward overwrites x with the solution of L x = x, where L' is a packed
// trapezoid with a unit diagonal. The tile on the diagonal holds L' above it
// and L below it.
func Forward(packed, x []float64, strips int) {
	_ = packed[Trapezoid(strips, len(x))-1]
	if vectorised {
		forwardVector(&packed[0], &x[0], strips, len(x))
		return
	}
	forwardPlain(packed, x, strips)
}

// Backward overwrites x with the solution of L' x = x, for the L of Forward.
func Backward(packed, x []float64, strips int) {
	size := Trapezoid(strips, len(x))
	_ = packed[size-1]
	if vectorised {
		backwardVector(&packed[0], &x[0], strips, len(x), size)
		return
	}
	backwardPlain(packed[:size], x, strips)
}

// Scatter subtracts B' x from y, where B is packed and len(x) by len(y).
func Scatter(packed, x, y []float64) {
	if len(x) == 0 || len(y) == 0 {
		return
	}
	_ = packed[len(x)*len(y)-1]
	if vectorised {
		scatterVector(&packed[0], &x[0], &y[0], len(x)/Side, len(y))
		return
	}
	scatterPlain(packed, x, y)
}

// Gather subtracts B y from x, for the B of Scatter.
func Gather(packed, x, y []float64) {
	if len(x) == 0 || len(y) == 0 {
		return
	}
	_ = packed[len(x)*len(y)-1]
	if vectorised {
		gatherVector(&packed[0], &x[0], &y[0], len(x)/Side, len(y))
		return
	}
	gatherPlain(packed, x, y)
}
