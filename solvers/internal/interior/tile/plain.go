package tile

func updatePlain(c, u, w []float64, stride, width int) {
	for j := 0; j < width; j += 2 {
		var a0, a1, a2, a3, b0, b1, b2, b3 float64
		for k, weight := range w {
			row := u[k*stride:]
			head := (*[Side]float64)(row)
			a, b := weight*row[j], weight*row[j+1]
			a0, a1, a2, a3 = a0+a*head[0], a1+a*head[1], a2+a*head[2], a3+a*head[3]
			b0, b1, b2, b3 = b0+b*head[0], b1+b*head[1], b2+b*head[2], b3+b*head[3]
		}
		for r, sums := range [Side][2]float64{{a0, b0}, {a1, b1}, {a2, b2}, {a3, b3}} {
			c[r*stride+j] -= sums[0]
			c[r*stride+j+1] -= sums[1]
		}
	}
}

func eliminatePlain(out, c []float64, l *Tile, scale *[Side]float64, stride, width int) {
	for j := range width {
		c0 := c[j]
		c1 := c[stride+j] - l[1]*c0
		c2 := c[2*stride+j] - l[2]*c0 - l[6]*c1
		c3 := c[3*stride+j] - l[3]*c0 - l[7]*c1 - l[11]*c2
		c[stride+j], c[2*stride+j], c[3*stride+j] = c1, c2, c3
		column := out[j/Side*Area+j%Side:]
		column[0], column[4], column[8], column[12] = c0*scale[0], c1*scale[1], c2*scale[2], c3*scale[3]
	}
}

func forwardPlain(packed, x []float64, strips int) {
	for range strips {
		l := (*Tile)(packed)
		x[1] -= l[1] * x[0]
		x[2] -= l[2]*x[0] + l[6]*x[1]
		x[3] -= l[3]*x[0] + l[7]*x[1] + l[11]*x[2]
		scatterPlain(packed[Area:], x[:Side], x[Side:])
		packed, x = packed[Side*len(x):], x[Side:]
	}
}

func backwardPlain(packed, all []float64, strips int) {
	for s := strips - 1; s >= 0; s-- {
		x := all[Side*s:]
		start := len(packed) - Side*len(x)
		gatherPlain(packed[start+Area:], x[:Side], x[Side:])
		l := (*Tile)(packed[start:])
		x[2] -= l[14] * x[3]
		x[1] -= l[13]*x[3] + l[9]*x[2]
		x[0] -= l[12]*x[3] + l[8]*x[2] + l[4]*x[1]
		packed = packed[:start]
	}
}

func scatterPlain(packed, x, y []float64) {
	for ; len(x) > 0; x = x[Side:] {
		x0, x1, x2, x3 := x[0], x[1], x[2], x[3]
		for j := 0; j < len(y); j, packed = j+Side, packed[Area:] {
			b, to := (*Tile)(packed), (*[Side]float64)(y[j:])
			for c := range Side {
				to[c] -= x0*b[c] + x1*b[4+c] + x2*b[8+c] + x3*b[12+c]
			}
		}
	}
}

func gatherPlain(packed, x, y []float64) {
	for ; len(x) > 0; x = x[Side:] {
		for j := 0; j < len(y); j, packed = j+Side, packed[Area:] {
			b, from := (*Tile)(packed), (*[Side]float64)(y[j:])
			for r := range Side {
				x[r] -= b[4*r]*from[0] + b[4*r+1]*from[1] + b[4*r+2]*from[2] + b[4*r+3]*from[3]
			}
		}
	}
}
