// Package credit simulates government and corporate bonds under interest-rate,
// spread, migration and default risk, after Jobst, Mitra and Zenios.
//
// The short rate and the spread of each rating are correlated Hull-White
// processes that fit today's curves and are stepped exactly. A bond is priced
// in closed form on the curve of its issuer's rating. The bonds are those
// of package instrument, and their ratings move as package migration describes.
package credit
