package convex

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// mehrotra returns the predictor-corrector step (Mehrotra, 1992): a step toward
// μ = 0 shows how far μ can fall, and gives a second-order correction. It is
// fast, and nearly always converges.
func (r *interior) mehrotra() stepper {
	linear := len(r.curves) == 0 && (r.constants == r.size || int(r.rows[r.size]) >= r.n)
	return func(now progress) progress {
		mu := mean(r.at)
		clear(r.target)
		r.direction(0)
		r.advance(reach(r.at.slack, r.step.slack, 1), reach(r.at.dual, r.step.dual, 1))
		sigma := math.Pow(min(1, mean(r.trial)/max(mu, 1e-300)), 3)
		if len(r.curves) > 0 {
			// Curves keep the residuals from falling as fast as μ can, and a point that
			// is near its bounds too early moves slowly.
			sigma = max(sigma, min(0.5, 0.01*max(now.primal, now.dual)/now.gap), 1e-3)
		}
		for k := range r.target {
			r.target[k] = sigma*mu - r.step.slack[k]*r.step.dual[k]
		}
		primal, dual := r.lengths(mu)
		if min(primal, dual) < 0.1 { // The correction has misled: centre instead.
			for k := range r.target {
				r.target[k] = max(sigma, 0.3) * mu
			}
			primal, dual = r.lengths(mu)
		}
		if !linear {
			primal, dual = min(primal, dual), min(primal, dual)
		}
		before := max(floats.Norm(r.newton, 2), mu)
		for cuts := 0; ; cuts++ {
			r.advance(primal, dual)
			next := r.measure(r.trial)
			if len(r.curves) == 0 || cuts == 30 || finite(next.worst()) && floats.Norm(r.newton, 2) < 10*before {
				return next
			}
			primal, dual = primal/2, dual/2
		}
	}
}

// lengths finds the direction, and how far slacks and multipliers may go along it.
func (r *interior) lengths(mu float64) (primal, dual float64) {
	r.direction(4)
	share := max(0.99, min(1-mu, 0.9999))
	return reach(r.at.slack, r.step.slack, share), reach(r.at.dual, r.step.dual, share)
}

// barrier returns the step of the classical barrier method, which holds μ until
// its own problem is nearly solved, and searches along each direction for a fall
// in a merit function (Nocedal and Wright, 2006, chapter 19). It is slow and sure.
func (r *interior) barrier() stepper {
	mu, weight := mean(r.at), 0.0
	merit := func(p point) float64 {
		value := r.state.cost + weight*floats.Norm(r.newton[r.n:], 2)
		for _, s := range p.slack {
			value -= mu * math.Log(s)
		}
		return value
	}
	return func(now progress) progress {
		if mean(r.at) < 3*mu && (floats.Norm(r.newton, math.Inf(1)) < 10*mu || max(now.primal, now.dual) < 1e-3*now.gap) {
			mu /= 5
		}
		for k := range r.target {
			r.target[k] = mu
		}
		primal, dual := r.lengths(mu)
		var multipliers float64
		for i := r.n; i < r.size; i++ {
			multipliers = math.Hypot(multipliers, r.at.v[i]+r.step.v[i])
		}
		weight = max(1.5*multipliers, weight/2)
		before := merit(r.at)
		for cuts := 0; ; cuts++ {
			r.advance(primal, dual)
			if finite(r.measure(r.trial).worst()) {
				r.resetSlacks()
				if merit(r.trial) <= before+1e-13*(1+math.Abs(before)) {
					break
				}
			}
			if primal /= 2; cuts == 40 {
				break
			}
		}
		return r.measure(r.trial)
	}
}

// resetSlacks gives each row of the trial point its true slack, where that is
// not far below the slack it has. A curved row is then not charged for its bend.
func (r *interior) resetSlacks() {
	for k, s := range r.sides {
		if room := r.room(s, r.trial.v); s.sign == 0 && room > r.trial.slack[k]/2 {
			r.trial.slack[k], r.newton[s.index] = room, 0
		}
	}
}
