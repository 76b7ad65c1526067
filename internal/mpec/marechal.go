package mpec

import (
	"math"

	"wardrop/internal/dca"
)

// marechalPenalty rises as the thesis's does: the paper fixes a μ that is "large
// enough", which is not known beforehand.
var marechalPenalty = schedule{first: 1, factor: 1.5, most: 1e6}

// regularisedDCA is Maréchal and Correa's scheme (21): DCA on f + μ Φ_ρ, where Φ_ρ
// is the Fischer-Burmeister penalty smoothed by ρ (20). ρ halves at each step,
// so its changes have a finite sum, as Proposition 9 asks.
func regularisedDCA(s *search, name string) error {
	rho := 1.0
	return s.stage(name, thesisStop, func(int) (dca.Step, error) {
		step, err := s.standardStep(func(a, b float64) (value, da, db float64) {
			norm := math.Sqrt(a*a + b*b + rho*rho)
			return a + b + rho - norm, 1 - a/norm, 1 - b/norm
		})
		// A rest means little until ρ is small beside every pair that is not (0, 0).
		least := math.Inf(1)
		for i := range s.pairs {
			if norm := math.Hypot(s.z[s.y+i], s.z[s.w+i]); norm > zero {
				least = min(least, norm)
			}
		}
		step.Unsettled = step.Unsettled || rho > least/10
		rho = max(rho/2, zero/100)
		return step, err
	})
}
