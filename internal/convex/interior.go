package convex

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// side is one inequality: a variable's lower bound (sign 1), its upper bound
// (sign -1), or a row (sign 0), by its stacked index.
type side struct {
	index int
	sign  float64
}

// point is a stacked vector v, with a slack and a multiplier for each side. A
// row's multiplier is in v too. A direction has the same shape.
type point struct{ v, slack, dual []float64 }

func (p point) clone() point {
	return point{slices.Clone(p.v), slices.Clone(p.slack), slices.Clone(p.dual)}
}

// interior is one run of the interior-point method. Variables stay strictly
// within their bounds, while rows are met only in the limit.
type interior struct {
	*model
	system *system
	sides  []side

	at, step, trial point
	state           state
	// newton is the stacked residual of the optimality conditions at the point last measured.
	newton, diagonal []float64
	// target is the product of slack and multiplier that a step aims at, for each side.
	target []float64
	steps  int
}

func newInterior(m *model, s *system) *interior {
	r := &interior{model: m, system: s, newton: make([]float64, m.size), diagonal: make([]float64, m.size)}
	for j := range m.n {
		if !m.fixed(j) && finite(m.lower[j]) {
			r.sides = append(r.sides, side{j, 1})
		}
		if !m.fixed(j) && finite(m.upper[j]) {
			r.sides = append(r.sides, side{j, -1})
		}
	}
	for i := m.firstInequality; i < m.size; i++ {
		r.sides = append(r.sides, side{i, 0})
	}
	r.target = make([]float64, len(r.sides))
	r.at = point{make([]float64, m.size), slices.Clone(r.target), slices.Clone(r.target)}
	r.step, r.trial = r.at.clone(), r.at.clone()
	return r
}

// room returns how far v lies inside a side. For a row it needs v evaluated.
func (r *interior) room(s side, v []float64) float64 {
	switch s.sign {
	case 1:
		return v[s.index] - r.lower[s.index]
	case -1:
		return r.upper[s.index] - v[s.index]
	}
	return -r.state.residual[s.index]
}

// centre moves the variables a margin inside their bounds, and gives every side
// the same product of slack and multiplier.
func (r *interior) centre(margin, dual float64) bool {
	v := r.at.v
	for j := range r.n {
		if pad := min(margin, (r.upper[j]-r.lower[j])/2); r.fixed(j) {
			v[j] = r.lower[j]
		} else {
			v[j] = max(r.lower[j]+pad, min(v[j], r.upper[j]-pad))
		}
	}
	if !r.evaluate(v, &r.state) {
		return false
	}
	for k, s := range r.sides {
		room := r.room(s, v)
		if s.sign == 0 {
			room = max(math.Abs(room), margin)
		}
		r.at.slack[k] = max(room, 1e-100)
		if r.at.dual[k] = margin * dual / r.at.slack[k]; s.sign == 0 {
			v[s.index] = r.at.dual[k]
		}
	}
	return true
}

// start chooses the first point. Without curves, a trial step shows how large
// the answer and its multipliers are likely to be (after Mehrotra, 1992).
func (r *interior) start(ctx context.Context, guess []float64) (ok bool, err error) {
	clear(r.at.v)
	for j, x := range guess {
		r.at.v[j] = x / r.scale[j]
	}
	if len(r.curves) > 0 {
		return r.centre(0.1, 1) || r.centre(1, 1), nil
	}
	r.centre(1, 1)
	r.measure(r.at)
	if err := r.factor(ctx); err != nil {
		return false, err
	}
	clear(r.target)
	r.direction(0)
	margin, dual := 1.0, 1.0
	for k := range r.sides {
		margin = max(margin, -(r.at.slack[k] + r.step.slack[k]))
		dual = max(dual, math.Abs(r.at.dual[k]+r.step.dual[k]))
	}
	// A step this long came from a singular system, and tells nothing.
	if size := floats.Norm(r.step.v, math.Inf(1)); size < 1e6*(1+floats.Norm(r.linear, math.Inf(1))) {
		floats.Add(r.at.v, r.step.v)
		return r.centre(margin, dual), nil
	}
	return true, nil
}

// progress holds the relative errors of a point.
type progress struct{ primal, dual, gap float64 }

func (p progress) worst() float64 { return max(p.primal, p.dual, p.gap) }

// costUnit is a cost that counts as large beside the tolerance, in the model and in the Problem.
func (r *interior) costUnit() float64 { return min(1, r.costScale) }

// measure evaluates p, and sets newton. The errors are infinite outside a curve's domain.
func (r *interior) measure(p point) progress {
	if !r.evaluate(p.v, &r.state) {
		return progress{math.Inf(1), math.Inf(1), math.Inf(1)}
	}
	copy(r.newton, r.state.residual)
	for k, s := range r.sides {
		if s.sign == 0 {
			r.newton[s.index] += p.slack[k]
		} else {
			r.newton[s.index] -= s.sign * p.dual[k]
		}
	}
	var e progress
	for i, residual := range r.newton {
		// Terms that cancel excuse little more than their rounding.
		size := 1e-3 * r.state.magnitude[i]
		switch {
		case i >= r.n:
			e.primal = max(e.primal, math.Abs(residual)/(1+size))
		case r.fixed(i):
			r.newton[i] = 0
		default:
			e.dual = max(e.dual, math.Abs(residual)/(max(r.costUnit(), 1e-3)+size))
		}
	}
	e.gap = floats.Dot(p.slack, p.dual) / (max(r.costUnit(), 1e-6) + math.Abs(r.state.cost))
	return e
}

// mean returns μ, the mean product of slack and multiplier.
func mean(p point) float64 { return floats.Dot(p.slack, p.dual) / float64(max(1, len(p.slack))) }

// factor eliminates the sides from the Newton system, and factors the rest.
func (r *interior) factor(ctx context.Context) error {
	clear(r.diagonal)
	for k, s := range r.sides {
		if s.sign == 0 {
			r.diagonal[s.index] = -r.at.slack[k] / r.at.dual[k]
		} else {
			r.diagonal[s.index] += r.at.dual[k] / r.at.slack[k]
		}
	}
	for j := range r.n {
		if r.fixed(j) {
			r.diagonal[j] = math.Inf(1)
		}
	}
	r.steps++
	return r.system.update(ctx, r.model, r.diagonal)
}

// direction sets step to Newton's, toward the target.
func (r *interior) direction(refinements int) {
	at, step := r.at, r.step
	floats.ScaleTo(step.v, -1, r.newton)
	for k, s := range r.sides {
		if want := r.target[k] - at.slack[k]*at.dual[k]; s.sign == 0 {
			step.v[s.index] -= want / at.dual[k]
		} else {
			step.v[s.index] += s.sign * want / at.slack[k]
		}
	}
	r.system.refine(step.v, refinements)
	for k, s := range r.sides {
		if want := r.target[k] - at.slack[k]*at.dual[k]; s.sign == 0 {
			step.dual[k] = step.v[s.index]
			step.slack[k] = (want - at.slack[k]*step.dual[k]) / at.dual[k]
		} else {
			step.slack[k] = s.sign * step.v[s.index]
			step.dual[k] = (want - at.dual[k]*step.slack[k]) / at.slack[k]
		}
	}
}

// reach returns the longest step, up to 1, that takes at most a share of each of x.
func reach(x, step []float64, share float64) float64 {
	length := 1.0
	for k, d := range step {
		if length*d < -share*x[k] {
			length = -share * x[k] / d
		}
	}
	return length
}

// advance sets trial to the point that steps of these lengths reach.
func (r *interior) advance(primal, dual float64) {
	floats.AddScaledTo(r.trial.v[:r.n], r.at.v[:r.n], primal, r.step.v[:r.n])
	floats.AddScaledTo(r.trial.v[r.n:], r.at.v[r.n:], dual, r.step.v[r.n:])
	floats.AddScaledTo(r.trial.slack, r.at.slack, primal, r.step.slack)
	floats.AddScaledTo(r.trial.dual, r.at.dual, dual, r.step.dual)
}

// stepper takes one step from r.at, whose errors are given and whose system is
// factored. It leaves the new point in r.trial, measured, and returns its errors.
type stepper func(now progress) progress

// run steps until the tolerance is met or patience steps bring no gain. It
// leaves the best point in r.at, and returns that point's error.
func (r *interior) run(ctx context.Context, step stepper, tolerance float64, patience int) (float64, error) {
	const maxSteps, divergent = 400, 1e18
	now := r.measure(r.at)
	best, least := r.at.clone(), now.worst()
	mark, idle := math.Inf(1), 0
	for k := 0; k < maxSteps && least > tolerance && idle < patience; k++ {
		if err := r.factor(ctx); err != nil {
			return least, err
		}
		now = step(now)
		if !finite(now.worst()) || floats.Norm(r.trial.v, math.Inf(1)) > divergent {
			break
		}
		r.at, r.trial = r.trial, r.at
		if now.worst() < least {
			best, least = r.at.clone(), now.worst()
		}
		// The relative gap can rest while the cost falls with it, so μ counts as well.
		if level := min(now.worst(), max(now.primal, now.dual, mean(r.at))); level < 0.9*mark {
			mark, idle = level, 0
		} else {
			idle++
		}
	}
	r.at, r.trial = best, r.at
	return least, nil
}
