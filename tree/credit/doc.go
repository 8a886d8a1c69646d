// Package credit simulates an economy: interest rates, spreads, migration and default, after Jobst,
// Mitra and Zenios, and beside them inflation and share indices. It serves the case file's credit and
// economy generators, of which the first is the second with one rate factor and only bonds.
//
// The short rate, the spread of each rating and expected inflation are correlated Hull-White
// processes that fit today's curves and are stepped exactly. A bond is priced
// in closed form on the curve of its issuer's rating. The bonds, funds and swaps are those
// of package instrument, and ratings move as package migration describes.
package credit
