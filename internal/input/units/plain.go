package units

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

const (
	maxDigits   = 19 // Any number of this many digits fits in 64 bits.
	maxDecimals = 27 // 5^27 is the largest power of five that fits in 64 bits.
)

var powersOfFive = func() (powers [maxDecimals + 1]uint64) {
	powers[0] = 1
	for k := range maxDecimals {
		powers[k+1] = 5 * powers[k]
	}
	return powers
}()

// Plain is a fast path for Number: it reads a number as programs write it, and
// reports false for anything else, and whenever the decimal mark is not known.
func (n Notation) Plain(text []byte) (x float64, ok bool) { return n.plainScaled(text, Bare) }

func (n Notation) plainScaled(text []byte, scale Scale) (x float64, ok bool) {
	if n.Decimal == AnyMark || len(text) == 0 {
		return 0, false
	}
	i, sign := 0, 1.0
	if text[0] == '-' {
		i, sign = 1, -1
	}
	start, decimals := i, 0
	mantissa, i := digits(text, i, 0)
	count := i - start
	if count == 1 && mantissa == 0 {
		count = 0 // A leading zero is not a significant digit.
	}
	if i == start {
		return 0, false
	}
	if i < len(text) && text[i] == byte(n.Decimal) {
		mark := i
		for i++; mantissa == 0 && i < len(text) && text[i] == '0'; i++ {
			count--
		}
		mantissa, i = digits(text, i, mantissa)
		decimals = i - mark - 1
	}
	if i == len(text) && count+decimals <= maxDigits && decimals+int(scale) <= maxDecimals {
		return sign * divide(mantissa, decimals+int(scale)), true
	}
	if n.Decimal == Point && scale == Bare && i < len(text) && text[i]|0x20 == 'e' && len(text)-i <= len("e-308") {
		x, err := strconv.ParseFloat(string(text), 64)
		return x, err == nil
	}
	return 0, false
}

// digits appends the digits of text from i to m, which overflows if there are too many.
func digits(text []byte, i int, m uint64) (uint64, int) {
	const each = 0x0101010101010101
	for ; i+8 <= len(text); i += 8 {
		// Eight at a time: neighbours merge into numbers of two digits, then four, then eight.
		w := binary.LittleEndian.Uint64(text[i:]) ^ '0'*each
		if (w|(w+6*each))&(0xf0*each) != 0 {
			break
		}
		w = (10*w + w>>8) & 0x00ff00ff00ff00ff
		w = (100*w + w>>16) & 0x0000ffff0000ffff
		m = 1e8*m + (1e4*w+w>>32)&0xffffffff
	}
	for ; i < len(text) && text[i]-'0' <= 9; i++ {
		m = 10*m + uint64(text[i]-'0')
	}
	return m, i
}

// divide returns the float nearest to m / 10^k = m / (5^k 2^k). With m and 5^k shifted to fill 64
// bits, their quotient has 62 or 63 bits. Its last bit is a sticky bit: it is set if there is a
// remainder, so that rounding to 53 bits never sees a false tie.
func divide(m uint64, k int) float64 {
	if k == 0 || m == 0 {
		return float64(m)
	}
	d := powersOfFive[k]
	mShift, dShift := bits.LeadingZeros64(m), bits.LeadingZeros64(d)
	m, d = m<<mShift, d<<dShift
	q, remainder := bits.Div64(m>>2, m<<62, d)
	if remainder != 0 {
		q |= 1
	}
	const bias, fractionBits = 1023, 52
	return float64(int64(q)) * math.Float64frombits(uint64(bias+dShift-mShift-62-k)<<fractionBits)
}
