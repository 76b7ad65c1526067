package convex

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// regularisation is added to the diagonal, with each pivot's sign, to make the
// system quasi-definite. Refinement then takes its effect out of the answer.
// Where rounding spoils a pivot all the same, the larger ones are tried in turn.
var regularisation = []float64{1e-9, 1e-7, 1e-5}

// system solves the model's Newton system with a diagonal added. It keeps its
// analysis while the pattern stays the same, and its factor while the values do.
type system struct {
	*ldl
	n          int
	rows, cols []int32
	// entries were factored, with shift on their diagonal; next is scratch for their successors.
	entries, next, shift []float64

	rhs, residual, trial []float64
}

// analyse prepares for the model's pattern, and reports whether that is the last one's.
func (s *system) analyse(m *model) (same bool, err error) {
	if s.ldl != nil && s.n == m.n && slices.Equal(s.rows, m.rows) && slices.Equal(s.cols, m.cols) {
		return true, nil
	}
	*s = system{n: m.n, rows: slices.Clone(m.rows), cols: slices.Clone(m.cols)}
	for _, v := range []*[]float64{&s.shift, &s.rhs, &s.residual, &s.trial} {
		*v = make([]float64, m.size)
	}
	s.ldl, err = newLDL(m.size, m.n, m.rows, m.cols)
	return false, err
}

// update factors the model's system plus a diagonal. An infinite entry there
// holds that unknown at zero.
func (s *system) update(ctx context.Context, m *model, diagonal []float64) error {
	const holding = 1e40
	s.next = append(s.next[:0], m.values...)
	for _, shift := range regularisation {
		for i, d := range diagonal {
			if s.shift[i] = shift; i >= m.n {
				s.shift[i] = -shift
			}
			s.next[i] = max(-holding, min(d, holding)) + s.shift[i]
		}
		if !slices.Equal(s.next, s.entries) {
			s.entries = append(s.entries[:0], s.next...)
			if err := s.factor(ctx, s.entries); err != nil {
				s.entries = s.entries[:0]
				return err
			}
		}
		if !s.spoilt {
			break
		}
	}
	return nil
}

// refine overwrites b with the system's solution, refined at most so many times.
func (s *system) refine(b []float64, rounds int) {
	copy(s.rhs, b)
	if s.solve(b); rounds == 0 {
		return
	}
	size := floats.Norm(s.rhs, math.Inf(1))
	miss := s.miss(b)
	for ; rounds > 0 && miss > 1e-11*size; rounds-- {
		s.solve(s.residual)
		floats.AddTo(s.trial, b, s.residual)
		next := s.miss(s.trial)
		if next < miss {
			copy(b, s.trial)
		}
		if !(next < miss/2) {
			return
		}
		miss = next
	}
}

// miss sets the residual of x in the system without its shift, and returns its norm.
func (s *system) miss(x []float64) float64 {
	residual := s.residual
	for i, b := range s.rhs {
		residual[i] = b + s.shift[i]*x[i]
	}
	rows, cols := s.rows[:len(s.entries)], s.cols[:len(s.entries)]
	for k, value := range s.entries {
		i, j := rows[k], cols[k]
		if residual[i] -= value * x[j]; i != j {
			residual[j] -= value * x[i]
		}
	}
	return floats.Norm(residual, math.Inf(1))
}
