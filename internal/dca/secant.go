package dca

import (
	"context"
	"math"
	"slices"
)

// Secant is DCA-ρ over a box in a quasi-Newton metric: G is the limited-memory
// BFGS model of F on the coordinates that no bound holds (Bertsekas's
// two-metric projection), and ρ is set by a weak Wolfe search, which copes with
// nearly kinked functions (Lewis and Overton, 2013).
//
// Where a penalty makes F ill-conditioned it needs far fewer evaluations than
// [Rho]. It keeps what it has learnt from one Minimise to the next.
type Secant struct {
	// Upper bounds the box, from 0.
	Upper []float64
	// Noise is the error in a value of F.
	Noise float64
	// Observe, if set, sees each iterate.
	Observe func(z []float64, value float64)

	pairs []secantPair
	// scale multiplies the inverse metric in the model's first guess.
	scale float64
}

// secantPair is a step, and the change of gradient along it.
type secantPair struct {
	s, y []float64
	// Scratch of the two-loop recursion.
	curvature, alpha float64
}

const (
	secantMemory = 20
	maxTrials    = 12
)

// Minimise runs the method from z, and leaves the last iterate there. It sets p.Project itself.
func (q *Secant) Minimise(ctx context.Context, p Smooth, z []float64, stop Stop) (Outcome, error) {
	p.Project = func(z []float64) error { Clip(z, q.Upper); return nil }
	now, next, spare := newPoint(len(z)), newPoint(len(z)), newPoint(len(z))
	copy(now.z, z)
	if err := p.evaluate(now); err != nil {
		return failed(ctx, err)
	}
	direction := make([]float64, len(z))
	outcome, err := Drive(ctx, stop, func(int) (Step, error) {
		q.direction(&p, now, direction)
		found, err := q.search(&p, now, next, spare, direction)
		if err != nil || !found {
			// The model may be stale, so a failure counts only without it.
			retry := len(q.pairs) > 0
			q.pairs = nil
			if retry {
				return Step{Value: now.value, Move: math.Inf(1)}, err
			}
			return Step{Value: now.value}, err
		}
		q.learn(&p, now, next)
		move := RelativeMove(now.z, next.z)
		now, next = next, now
		if q.Observe != nil {
			q.Observe(now.z, now.value)
		}
		return Step{Value: now.value, Move: move}, nil
	})
	copy(z, now.z)
	return outcome, err
}

// direction is the two-loop recursion on the free coordinates.
func (q *Secant) direction(p *Smooth, at *point, d []float64) {
	var free []int
	for i, g := range at.gradient {
		if d[i] = 0; !(at.z[i] <= 0 && g >= 0 || at.z[i] >= q.Upper[i] && g <= 0) {
			free, d[i] = append(free, i), -g
		}
	}
	dot := func(a, b []float64) (sum float64) {
		for _, i := range free {
			sum += a[i] * b[i]
		}
		return sum
	}
	add := func(factor float64, v []float64) {
		for _, i := range free {
			d[i] += factor * v[i]
		}
	}
	for k := len(q.pairs) - 1; k >= 0; k-- {
		pair := &q.pairs[k]
		if pair.curvature = dot(pair.s, pair.y); pair.curvature > 0 {
			pair.alpha = dot(pair.s, d) / pair.curvature
			add(-pair.alpha, pair.y)
		}
	}
	if q.scale == 0 {
		q.scale = 1
	}
	for _, i := range free {
		d[i] *= q.scale / p.weight(i)
	}
	for k := range q.pairs {
		if pair := &q.pairs[k]; pair.curvature > 0 {
			add(pair.alpha-dot(pair.y, d)/pair.curvature, pair.s)
		}
	}
}

// search looks along the projection of d for a point that lowers F enough and
// where its slope has eased, and leaves that in found.
func (q *Secant) search(p *Smooth, from, found, trial *point, d []float64) (ok bool, err error) {
	short, long, length := 0.0, math.Inf(1), 1.0
	for range maxTrials {
		for i := range d {
			trial.z[i] = from.z[i] + length*d[i]
		}
		Clip(trial.z, q.Upper)
		promised := slope(from.gradient, from.z, trial.z)
		if ok && slices.Equal(trial.z, found.z) || promised == 0 {
			break
		}
		if promised > 0 { // Clipping has turned the direction uphill.
			long, length = length, (short+length)/2
			continue
		}
		if err := p.evaluate(trial); err != nil {
			return false, err
		}
		rise := trial.value - from.value
		if rise > 1e-4*promised || ok && trial.value >= found.value {
			if ok || -promised < q.Noise {
				break
			}
			long = length
			length *= max(0.1, min(0.5, promised/(2*(promised-rise))))
			continue
		}
		*found, *trial, ok = *trial, *found, true
		if slope(found.gradient, from.z, found.z) >= 0.9*promised {
			break
		}
		short, length = length, min(3*length, (length+long)/2)
	}
	return ok, nil
}

func slope(gradient, from, to []float64) (sum float64) {
	for i, g := range gradient {
		sum += g * (to[i] - from[i])
	}
	return sum
}

// learn adds a step to the model, unless F was concave along it.
func (q *Secant) learn(p *Smooth, from, to *point) {
	pair := secantPair{s: make([]float64, len(from.z)), y: make([]float64, len(from.z))}
	var sy, yy float64
	for i := range pair.s {
		pair.s[i], pair.y[i] = to.z[i]-from.z[i], to.gradient[i]-from.gradient[i]
		if pair.s[i] != 0 {
			sy += pair.s[i] * pair.y[i]
			yy += pair.y[i] * pair.y[i] / p.weight(i)
		}
	}
	if sy > 0 {
		q.scale = sy / yy
		q.pairs = append(q.pairs[max(0, len(q.pairs)+1-secantMemory):], pair)
	}
}
