package convex

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// model is a Problem scaled and laid out as its Newton system
//
//	[ H  Jᵀ ]
//	[ J  0  ]
//
// whose unknowns are the n variables, then a multiplier for each equality, then
// one for each inequality. Vectors of that length are said to be stacked.
type model struct {
	n, firstInequality, size int
	// linear is stacked: the costs, then minus each row's bound.
	linear       []float64
	lower, upper []float64
	// scale is stacked. A variable of the Problem is scale times the model's, and
	// a row of the model is scale times the Problem's. All are powers of 2.
	scale     []float64
	costScale float64

	// The system's entries, of one triangle: first its diagonal, then up to
	// constants those that never change, then those of the curves.
	rows, cols []int32
	values     []float64
	constants  int
	curves     []placedCurve
}

// placedCurve is a curve of the row with a stacked index, or of the cost if that is -1.
type placedCurve struct {
	Curve
	row int
	// first is the index of its entries: the Hessian's triangle, then in a row the gradient.
	first                int
	x, gradient, hessian []float64
}

// load replaces the model with p, reusing its memory.
func (m *model) load(p *Problem) {
	m.n = len(p.Cost)
	m.firstInequality = m.n + len(p.Equal)
	m.size = m.firstInequality + len(p.AtMost)
	m.rows, m.cols, m.values, m.curves = m.rows[:0], m.cols[:0], m.values[:0], m.curves[:0]
	m.linear = append(m.linear[:0], p.Cost...)
	entries := m.size + len(p.Quadratic)
	for _, row := range slices.Concat(p.Equal, p.AtMost) {
		entries += len(row.Terms)
	}
	m.rows, m.cols, m.values = slices.Grow(m.rows, entries), slices.Grow(m.cols, entries), slices.Grow(m.values, entries)
	for i := range m.size {
		m.add(i, i, 0)
	}
	for _, e := range p.Quadratic {
		m.add(e.Row, e.Col, e.Value)
	}
	for _, rows := range [][]Row{p.Equal, p.AtMost} {
		for _, row := range rows {
			for _, t := range row.Terms {
				m.add(len(m.linear), t.Var, t.Value)
			}
			m.linear = append(m.linear, -row.Bound)
		}
	}
	m.constants = len(m.values)
	m.place(p.Curves, -1)
	for i, row := range p.AtMost {
		m.place(row.Curves, m.firstInequality+i)
	}
	m.equilibrate()
	m.lower, m.upper = make([]float64, m.n), make([]float64, m.n)
	for j := range m.n {
		lower, upper := p.bounds(j)
		m.lower[j], m.upper[j] = lower/m.scale[j], upper/m.scale[j]
	}
}

func (m *model) add(i, j int, value float64) {
	m.rows, m.cols, m.values = append(m.rows, int32(i)), append(m.cols, int32(j)), append(m.values, value)
}

func (m *model) place(curves []Curve, row int) {
	for _, c := range curves {
		k := len(c.Vars)
		space := make([]float64, k*(k+2))
		m.curves = append(m.curves, placedCurve{c, row, len(m.values), space[:k], space[k : 2*k], space[2*k:]})
		for a, i := range c.Vars {
			for _, j := range c.Vars[a:] {
				m.add(i, j, 0)
			}
		}
		if row >= 0 {
			for _, j := range c.Vars {
				m.add(row, j, 0)
			}
		}
	}
}

// equilibrate brings the largest entry of each linear row and column near 1
// (Ruiz, 2001), and the largest cost too.
func (m *model) equilibrate() {
	m.scale = slices.Repeat([]float64{1}, m.size)
	largest := make([]float64, m.size)
	for range 8 {
		clear(largest)
		for k := m.size; k < m.constants; k++ {
			if i, j := m.rows[k], m.cols[k]; int(i) >= m.n {
				v := math.Abs(m.values[k]) * m.scale[i] * m.scale[j]
				if v > largest[i] {
					largest[i] = v
				}
				if v > largest[j] {
					largest[j] = v
				}
			}
		}
		// A curve's slope is not known yet, so it counts as 1 in the Problem's units.
		for k := m.constants; k < len(m.values); k++ {
			if i, j := m.rows[k], m.cols[k]; int(i) >= m.n {
				v := m.scale[i] * m.scale[j]
				largest[i], largest[j] = max(largest[i], v), max(largest[j], v)
			}
		}
		settled := true
		for i, v := range largest {
			if v > 8 || v > 0 && v < 1./8 {
				m.scale[i], settled = m.scale[i]*powerOfTwo(1/math.Sqrt(v)), false
			}
		}
		if settled {
			break
		}
	}
	floats.Mul(m.linear, m.scale)
	cost := floats.Norm(m.linear[:m.n], math.Inf(1))
	for k := m.size; k < m.constants; k++ {
		if m.values[k] *= m.scale[m.rows[k]] * m.scale[m.cols[k]]; int(m.rows[k]) < m.n {
			cost = max(cost, math.Abs(m.values[k]))
		}
	}
	if m.costScale = 1; cost > 0 && (cost > 1 || len(m.curves) == 0) {
		m.costScale = powerOfTwo(1 / max(cost, 1e-100))
	}
	floats.Scale(m.costScale, m.linear[:m.n])
	for k := m.size; k < m.constants && int(m.rows[k]) < m.n; k++ {
		m.values[k] *= m.costScale
	}
}

func powerOfTwo(v float64) float64 { return math.Exp2(math.Round(math.Log2(v))) }

// fixed reports whether variable j has no room between its bounds.
func (m *model) fixed(j int) bool {
	width := m.upper[j] - m.lower[j]
	return width < math.Inf(1) && width <= 1e-14*math.Abs(m.lower[j])
}

// state is the model at one point. Its vectors are stacked.
type state struct {
	// residual is the Lagrangian's gradient without the bounds' part, then each row less its bound.
	residual []float64
	// magnitude is the sum of the sizes of each residual's terms, against which it is judged.
	magnitude []float64
	cost      float64
}

// evaluate fills in s at the stacked point v, and sets the curves' entries of
// the system. It reports whether every curve is defined there.
func (m *model) evaluate(v []float64, s *state) bool {
	s.residual, s.magnitude = append(s.residual[:0], m.linear...), append(s.magnitude[:0], m.linear...)
	residual, magnitude := s.residual, s.magnitude
	for i, c := range magnitude {
		magnitude[i] = math.Abs(c)
	}
	cost := floats.Dot(m.linear[:m.n], v[:m.n])
	for k := m.size; k < m.constants; k++ {
		i, j, value := m.rows[k], m.cols[k], m.values[k]
		across, down := value*v[j], value*v[i]
		residual[i] += across
		magnitude[i] += math.Abs(across)
		if i == j {
			cost += across * v[i] / 2
			continue
		}
		residual[j] += down
		magnitude[j] += math.Abs(down)
		if int(i) < m.n {
			cost += across * v[i]
		}
	}
	s.cost = cost
	for k := range m.curves {
		m.evaluateCurve(&m.curves[k], v, s)
	}
	return finite(s.cost + floats.Sum(residual) + floats.Sum(m.values[m.constants:]))
}

func (m *model) evaluateCurve(c *placedCurve, v []float64, s *state) {
	for a, j := range c.Vars {
		c.x[a] = max(m.lower[j], min(v[j], m.upper[j])) * m.scale[j]
	}
	clear(c.gradient)
	clear(c.hessian)
	value := c.Eval(c.x, c.gradient, c.hessian)
	weight := m.costScale
	if c.row < 0 {
		s.cost += weight * value
	} else {
		s.residual[c.row] += m.scale[c.row] * value
		s.magnitude[c.row] += m.scale[c.row] * math.Abs(value)
		weight = m.scale[c.row] * v[c.row]
	}
	k := c.first
	for a, i := range c.Vars {
		slope := weight * c.gradient[a] * m.scale[i]
		s.residual[i] += slope
		s.magnitude[i] += math.Abs(slope)
		for b := a; b < len(c.Vars); b++ {
			m.values[k] = weight * c.hessian[a*len(c.Vars)+b] * m.scale[i] * m.scale[c.Vars[b]]
			k++
		}
	}
	if c.row >= 0 {
		for a, j := range c.Vars {
			m.values[k+a] = m.scale[c.row] * c.gradient[a] * m.scale[j]
		}
	}
}
