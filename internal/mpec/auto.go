package mpec

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"wardrop/internal/dca"
)

const (
	// nearPairs are set free in a search of the pieces near a point.
	nearPairs = 50
	// Each budget, over the square of the number of pairs, gives how many nodes of
	// that search, or how many random restarts, to try.
	nodeBudget, maxNodes   = 1_500_000, 3000
	shakeBudget, maxShakes = 40_000, 8
)

// portfolio is the default method for a QPLCC. Which local minimum a method finds
// depends on its first penalty, so this tries several, as the thesis did.
type portfolio struct {
	*run
	program *program
	relaxed []float64
	// best is the attempt that found the best point.
	best *search
}

func solveAuto(r *run, problem *QPLCC) (err error) {
	o := portfolio{run: r, program: problem.program()}
	if o.relaxed, err = r.relax(o.program); err != nil {
		return err
	}
	pl := plan{"pl-enhanced", piecewiseLinear(true), jaraPenalty, fromOnes}
	start := pl.from.points(o.program, o.relaxed)[0].z
	if err := o.attempt(r.newSearch(o.program, start, r.adjusted(o.program, pl.penalty)), pl, ""); err != nil {
		return err
	}
	if start = o.relaxed; start == nil {
		start = o.program.ones()
	}
	for _, next := range []plan{
		{"dca4", generalDCA(fischerBurmeister), schedule{o.balance(math.Min, math.Max) / 8, 2, jaraPenalty.most}, fromRelaxed},
		{"bl2-enhanced", bilinear(bl2, true), schedule{o.balance(product, plus) / 10, 3, jaraPenalty.most}, fromRelaxed},
		{"dca3", generalDCA(minimum), schedule{o.balance(math.Min, math.Max) / 8, 5, jaraPenalty.most}, fromRelaxed},
	} {
		if r.over() {
			return nil
		}
		if err := o.attempt(r.newSearch(o.program, start, next.penalty), next, ""); err != nil {
			return err
		}
	}
	// A low penalty lets the best point slide out of its piece, and into a better one.
	// Later rounds shake it first.
	shakes := min(maxShakes, shakeBudget/(o.program.pairs*o.program.pairs))
	for k := 0; k <= shakes && !r.over(); k++ {
		pl.penalty = schedule{o.balance(math.Min, plus) / 4, 2, jaraPenalty.most}
		from := " from the best point"
		if start = o.best.z; k > 0 {
			start, from = o.shake(start), from+", shaken"
		}
		if err := o.attempt(r.newSearch(o.program, start, pl.penalty), pl, from); err != nil {
			return err
		}
		if k == 0 {
			if err := o.searchNearby(); err != nil {
				return err
			}
		}
	}
	return nil
}

// attempt runs a plan, and follows its point downhill to a local minimum. That counts as one stage.
func (o *portfolio) attempt(s *search, plan plan, from string) error {
	defer o.joinStages(len(o.result.Stages))
	if err := plan.method(s, fmt.Sprintf("%s%s, penalty %.2g", plan.name, from, s.t)); err != nil {
		return err
	}
	if err := s.polish(); err != nil {
		return err
	}
	if err := s.changePieces(); err != nil {
		return err
	}
	if s.close() {
		o.best = s
	}
	return nil
}

func plus(a, b float64) float64 { return a + b }

// balance returns the penalty at which the relaxation's point, penalised by φ
// combined over its pairs, is as good as the best point. It gives a penalty the
// problem's own scale.
func (o *portfolio) balance(phi, combine func(a, b float64) float64) float64 {
	p, penalty := o.program, 0.0
	for i := 0; o.relaxed != nil && i < p.pairs; i++ {
		penalty = combine(penalty, phi(o.relaxed[p.y+i], o.relaxed[p.w+i]))
	}
	if penalty <= Tolerance {
		return 10
	}
	return max(1e-6, min(math.Abs(o.result.Objective-p.assess(o.relaxed).Objective)/penalty, 1e6))
}

// shake adds noise to a point, of about the size of its pairs.
func (o *portfolio) shake(z []float64) []float64 {
	z = slices.Clone(z)
	size := floats.Norm(z[o.program.y:], 1) / float64(o.program.pairs)
	if size <= Tolerance {
		size = 1
	}
	for j := range z {
		if z[j] += size * o.random.NormFloat64(); j >= o.program.y {
			z[j] = math.Abs(z[j])
		}
	}
	return z
}

// searchNearby goes through the pieces that differ from the best point's only in
// the pairs nearest (0, 0). Where those are all the pairs, it can prove the minimum.
func (o *portfolio) searchNearby() error {
	p, s := o.program, o.best
	nodes := min(maxNodes, nodeBudget/(p.pairs*p.pairs))
	for again := p.convex && nodes > nearPairs/2; again && !o.over(); {
		pairs := make([]int, p.pairs)
		for i := range pairs {
			pairs[i] = i
		}
		slices.SortStableFunc(pairs, func(a, b int) int { return cmp.Compare(s.z[p.y+a]+s.z[p.w+a], s.z[p.y+b]+s.z[p.w+b]) })
		name, held := "enumerate", []int(nil)
		for _, i := range pairs[min(nearPairs, p.pairs):] {
			small, _ := p.sides(s.z, i)
			name, held = "nearby pieces", append(held, small)
		}
		o.resume()
		before, status := o.at.Objective, o.status
		if err := s.branch(name, held, nodes); err != nil {
			return err
		}
		if o.status != dca.Converged && o.proven == "" {
			o.status = status
		}
		if err := s.changePieces(); err != nil {
			return err
		}
		again = s.close() && held != nil && o.at.Objective < before
	}
	return nil
}

// changePieces moves to a neighbouring piece of the feasible set for as long as one descends.
func (s *search) changePieces() error {
	for !s.over() && s.at.feasible() {
		d, _ := s.coneAt(s.z).feasibleDescent(s.ctx, nil) // A failed search just ends the descent.
		if d == nil {
			break
		}
		before := s.at.Objective
		guide := floats.AddScaledTo(make([]float64, len(d)), s.z, Tolerance, d)
		if err := s.descend("change of piece", guide, -1); err != nil {
			return err
		}
		if s.at.Objective > before-1e-9*(1+math.Abs(before)) {
			break
		}
	}
	return nil
}
