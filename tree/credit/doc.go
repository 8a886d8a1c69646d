// Package credit simulates government and corporate bonds under interest-rate,
// spread, migration and default risk, after Jobst, Mitra and Zenios.
//
// The short rate and the spread of each rating are correlated Hull-White
// processes that fit today's curves and are stepped exactly. A bond is priced
// in closed form on the curve of its issuer's rating. Ratings move as in
// CreditMetrics: each issuer has a normal latent variable, correlated with the
// others', which is compared with barriers that give the transition matrix.
//
// A plain tree is a random sample of this model. In a matched tree the children
// of a node have unequal probabilities, so that the default and the downgrade of
// every issuer appear among them however rare they are.
package credit
