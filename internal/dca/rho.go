package dca

import (
	"context"
	"math"
	"slices"
)

// Smooth is the problem of minimising a differentiable function over a closed
// convex set.
type Smooth struct {
	// Evaluate returns the function's value at z, and writes its gradient.
	Evaluate func(z, gradient []float64) (float64, error)
	// Project moves z to the set's nearest point.
	Project func(z []float64) error
	// Metric, if set, weighs each coordinate in the norm: best is the function's
	// curvature along it. Project must then be nearest in that norm too, as
	// clipping to a box is.
	Metric []float64
}

// Rho holds the settings of DCA-ρ (Algorithm 3.2) and ADCA-ρ (Algorithm 3.3).
//
// With G = ρ/2 |z|² and H = G - F, a DCA step is the projection of
// w - ∇F(w)/ρ. Each iteration lowers ρ, then raises it until H lies above its
// tangent at w, so no Lipschitz constant need be known.
type Rho struct {
	// First is the first ρ, and Least the lowest (the thesis's ρ⁰).
	First, Least float64
	// Lower and Raise are the factors η₁ and η₂, both above 1.
	Lower, Raise float64
	// Accelerated steps start from an extrapolated point, where that is no
	// worse than the last Memory+1 iterates (the thesis's q). The thesis drops
	// such a point if it leaves the set; here it is projected.
	Accelerated bool
	Memory      int
	// Noise is the error in a value of F, which the test on ρ forgives.
	Noise float64
	// Observe, if set, sees each iterate.
	Observe func(z []float64, value float64)
}

// point is an iterate with its value and gradient.
type point struct {
	z, gradient []float64
	value       float64
}

func newPoint(n int) *point { return &point{z: make([]float64, n), gradient: make([]float64, n)} }

func (p *Smooth) evaluate(at *point) (err error) {
	if err := p.Project(at.z); err != nil {
		return err
	}
	at.value, err = p.Evaluate(at.z, at.gradient)
	return err
}

func (p *Smooth) weight(i int) float64 {
	if p.Metric == nil {
		return 1
	}
	return p.Metric[i]
}

// maxRaises ends the search for ρ where noise keeps the test from passing.
const maxRaises = 60

// Minimise runs the method from z, and leaves the last iterate there.
func (r Rho) Minimise(ctx context.Context, p Smooth, z []float64, stop Stop) (Outcome, error) {
	now, ahead, next := newPoint(len(z)), newPoint(len(z)), newPoint(len(z))
	copy(now.z, z)
	if err := p.evaluate(now); err != nil {
		return failed(ctx, err)
	}
	previous, recent := slices.Clone(now.z), []float64{now.value}
	rho, momentum := r.First*r.Lower, Momentum{}
	outcome, err := Drive(ctx, stop, func(int) (Step, error) {
		w := now
		if tau := momentum.Next(); r.Accelerated && tau > 0 {
			Extrapolate(ahead.z, now.z, previous, tau)
			if err := p.evaluate(ahead); err != nil {
				return Step{}, err
			}
			if ahead.value <= slices.Max(recent) {
				w = ahead
			}
		}
		var err error
		if rho, err = r.descend(ctx, &p, w, next, max(r.Least, rho/r.Lower)); err != nil {
			return Step{}, err
		}
		copy(previous, now.z)
		now, next = next, now
		recent = append(recent[max(0, len(recent)-r.Memory):], now.value)
		if r.Observe != nil {
			r.Observe(now.z, now.value)
		}
		return Step{Value: now.value, Move: RelativeMove(previous, now.z)}, nil
	})
	copy(z, now.z)
	return outcome, err
}

// descend is step 6: it sets next to the DCA step from w, and returns the ρ that allowed it.
func (r Rho) descend(ctx context.Context, p *Smooth, w, next *point, rho float64) (float64, error) {
	for raises := 0; ; raises++ {
		for i := range w.z {
			next.z[i] = w.z[i] - w.gradient[i]/(rho*p.weight(i))
		}
		if err := p.evaluate(next); err != nil {
			return 0, err
		}
		model := w.value + r.Noise
		for i := range w.z {
			d := next.z[i] - w.z[i]
			model += d * (w.gradient[i] + rho/2*p.weight(i)*d)
		}
		if next.value <= model || raises == maxRaises || ctx.Err() != nil {
			return rho, ctx.Err()
		}
		rho *= r.Raise
	}
}

// failed is the outcome of an error before the first iteration.
func failed(ctx context.Context, err error) (Outcome, error) {
	if status, ok := Interrupted(ctx); ok {
		return Outcome{Status: status}, nil
	}
	return Outcome{}, err
}

// Momentum is Nesterov's sequence of extrapolation weights. The zero value starts it.
type Momentum struct{ t float64 }

// Next returns the next weight: 0 at first, then rising toward 1.
func (m *Momentum) Next() float64 {
	t := max(m.t, 1)
	m.t = (1 + math.Sqrt(1+4*t*t)) / 2
	return (t - 1) / m.t
}

// Extrapolate sets dst to now + tau*(now - previous).
func Extrapolate(dst, now, previous []float64, tau float64) {
	for i := range dst {
		dst[i] = now[i] + tau*(now[i]-previous[i])
	}
}

// Clip moves z into the box from 0 to upper.
func Clip(z, upper []float64) {
	for i := range z {
		z[i] = max(0, min(z[i], upper[i]))
	}
}
