package convex

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

var inf = math.Inf(1)

func row(bound float64, coefficients ...float64) Row {
	r := Row{Bound: bound}
	for j, c := range coefficients {
		if c != 0 {
			r.Terms = append(r.Terms, Term{j, c})
		}
	}
	return r
}

// addCurves returns the curves' sum at x, and adds their gradient times a weight.
func addCurves(curves []Curve, x, gradient []float64, weight float64) (sum float64) {
	for _, c := range curves {
		k := len(c.Vars)
		local, g := make([]float64, k), make([]float64, k)
		for a, j := range c.Vars {
			local[a] = x[j]
		}
		sum += c.Eval(local, g, make([]float64, k*k))
		for a, j := range c.Vars {
			gradient[j] += weight * g[a]
		}
	}
	return sum
}

// violation is the worst breach of the Karush-Kuhn-Tucker conditions, which prove a convex optimum.
func violation(p *Problem, s *Solution) float64 {
	gradient, worst := slices.Clone(p.Cost), 0.0
	for _, e := range p.Quadratic {
		if gradient[e.Row] += e.Value * s.X[e.Col]; e.Row != e.Col {
			gradient[e.Col] += e.Value * s.X[e.Row]
		}
	}
	addCurves(p.Curves, s.X, gradient, 1)
	size := 1 + floats.Norm(gradient, inf)
	excess := func(r Row, multiplier float64) float64 {
		value := addCurves(r.Curves, s.X, gradient, multiplier) - r.Bound
		for _, t := range r.Terms {
			value += t.Value * s.X[t.Var]
			gradient[t.Var] += multiplier * t.Value
		}
		return value
	}
	gap := 0.0
	for i, r := range p.Equal {
		worst = max(worst, math.Abs(excess(r, s.Equal[i]))/(1+math.Abs(r.Bound)))
	}
	for i, r := range p.AtMost {
		e := excess(r, s.AtMost[i])
		worst, gap = max(worst, e/(1+math.Abs(r.Bound)), -s.AtMost[i]), gap+math.Abs(e*s.AtMost[i])
	}
	for j, z := range s.Reduced {
		lower, upper := p.bounds(j)
		worst = max(worst, math.Abs(gradient[j]-z)/size, lower-s.X[j], s.X[j]-upper)
		if z > 0 {
			gap += z * (s.X[j] - lower)
		} else if z < 0 {
			gap += z * (s.X[j] - upper)
		}
	}
	return max(worst, gap/(1+math.Abs(s.Objective)))
}

func mustSolve(t testing.TB, solver *Solver, p *Problem) *Solution {
	t.Helper()
	s, err := solver.Solve(context.Background(), p)
	if err != nil || !s.Status.Solved() {
		t.Fatalf("got %+v, %v", s, err)
	}
	if v := violation(p, s); !(v < 1e-5) {
		t.Fatalf("%s, but the optimality conditions are off by %g", s.Status, v)
	}
	return s
}

func exponential(j int, rate float64) Curve {
	return Curve{Vars: []int{j}, Eval: func(x, g, h []float64) float64 {
		v := math.Exp(rate * x[0])
		g[0], h[0] = rate*v, rate*rate*v
		return v
	}}
}

// squareOver is x²/y.
func squareOver(x, y int) Curve {
	return Curve{Vars: []int{x, y}, Eval: func(v, g, h []float64) float64 {
		r := v[0] / v[1]
		g[0], g[1], h[0], h[1], h[3] = 2*r, -r*r, 2/v[1], -2*r/v[1], 2*r*r/v[1]
		return r * v[0]
	}}
}

func TestKnownSolutions(t *testing.T) {
	entropy := func(j int) Curve {
		return Curve{Vars: []int{j}, Eval: func(x, g, h []float64) float64 {
			g[0], h[0] = math.Log(x[0])+1, 1/x[0]
			return x[0] * math.Log(x[0])
		}}
	}
	for name, c := range map[string]struct {
		p              Problem
		x, multipliers []float64
	}{
		"linear": {Problem{Cost: []float64{-3, -5}, Lower: []float64{0, 0}, AtMost: []Row{row(4, 1), row(12, 0, 2), row(18, 3, 2)}},
			[]float64{2, 6}, []float64{0, 1.5, 1}},
		"projection": {Problem{Cost: []float64{0, 0}, Quadratic: []Entry{{0, 0, 1}, {1, 1, 1}}, Equal: []Row{row(2, 1, 1)}},
			[]float64{1, 1}, []float64{-1}},
		"unconstrained": {Problem{Cost: []float64{-3, -3}, Quadratic: []Entry{{0, 0, 2}, {0, 1, 1}, {1, 1, 2}}}, []float64{1, 1}, nil},
		"degenerate":    {Problem{Cost: []float64{0}, Quadratic: []Entry{{0, 0, 1}}, Lower: []float64{0}}, []float64{0}, nil},
		"fixed": {Problem{Cost: []float64{1, 1}, Lower: []float64{2, -inf}, Upper: []float64{2, inf}, AtMost: []Row{row(-5, -1, -1)}},
			[]float64{2, 3}, []float64{1}},
		"far from zero": {Problem{Cost: []float64{1, -1e-3}, Lower: []float64{1e7, 0}, Upper: []float64{inf, 1e9}, AtMost: []Row{row(0, -2, 1)}},
			[]float64{1e7, 2e7}, []float64{1e-3}},
		"disc": {Problem{Cost: []float64{3, 4}, AtMost: []Row{{Curves: []Curve{Square(0, 2), Square(1, 2)}, Bound: 25}}},
			[]float64{-3, -4}, []float64{0.5}},
		"entropy": {Problem{Cost: []float64{0, 0}, Curves: []Curve{entropy(0), entropy(1)}, Lower: []float64{0, 0}, Equal: []Row{row(1, 1, 1)}},
			[]float64{0.5, 0.5}, []float64{math.Ln2 - 1}},
	} {
		t.Run(name, func(t *testing.T) {
			s := mustSolve(t, new(Solver), &c.p)
			if got := slices.Concat(s.Equal, s.AtMost); s.Status != Optimal || !floats.EqualApprox(s.X, c.x, 1e-7) || !floats.EqualApprox(got, c.multipliers, 1e-7) {
				t.Errorf("%s: x = %v with multipliers %v, want %v with %v", s.Status, s.X, got, c.x, c.multipliers)
			}
		})
	}
}

func TestVerdicts(t *testing.T) {
	disc := Row{Curves: []Curve{Square(0, 2), Square(1, 2)}, Bound: 1}
	for name, c := range map[string]struct {
		p    Problem
		want Status
	}{
		"crossed bounds":           {Problem{Cost: []float64{0}, Lower: []float64{1}, Upper: []float64{0}}, Infeasible},
		"parallel equalities":      {Problem{Cost: []float64{0, 0}, Equal: []Row{row(1, 1, 1), row(1.001, 1, 1)}}, Infeasible},
		"empty row":                {Problem{Cost: []float64{0}, AtMost: []Row{{Bound: -1}}}, Infeasible},
		"infeasible, with a ray":   {Problem{Cost: []float64{-1, -1}, AtMost: []Row{row(-1, 1, -1), row(-1, -1, 1)}}, Infeasible},
		"disc beside a half-plane": {Problem{Cost: []float64{1, 0}, AtMost: []Row{disc, row(-2, 1, 1)}}, Infeasible},
		"free variable":            {Problem{Cost: []float64{1}}, Unbounded},
		"flat valley":              {Problem{Cost: []float64{-1, -1}, Quadratic: []Entry{{0, 0, 1}, {0, 1, -1}, {1, 1, 1}}}, Unbounded},
		"beside a disc":            {Problem{Cost: []float64{0, 0, 1}, AtMost: []Row{disc}}, Unbounded},
		"inside a parabola":        {Problem{Cost: []float64{0, -1}, AtMost: []Row{{Terms: []Term{{1, -1}}, Curves: []Curve{Square(0, 1)}}}}, Unbounded},
		"along an exponential":     {Problem{Cost: []float64{1}, AtMost: []Row{{Curves: []Curve{exponential(0, 1)}, Bound: 2}}}, Unbounded},
	} {
		if s, err := Solve(t.Context(), &c.p); err != nil || s.Status != c.want {
			t.Errorf("%s: got %+v, %v; want %s", name, s, err, c.want)
		}
	}
}

// Small whole coefficients make many of these programs degenerate, infeasible or unbounded.
func TestAgreesWithSimplex(t *testing.T) {
	seen := map[Status]int{}
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 2))
		m := 1 + rng.IntN(6)
		n := m + 1 + rng.IntN(8)
		a, b := mat.NewDense(m, n, nil), make([]float64, m)
		p := &Problem{Cost: make([]float64, n), Lower: make([]float64, n)}
		for j := range n {
			p.Cost[j] = float64(rng.IntN(9) - 2)
			for i := range m {
				a.Set(i, j, float64(rng.IntN(9)-4))
			}
		}
		for i := range m {
			b[i] = float64(rng.IntN(9) - 4)
			p.Equal = append(p.Equal, row(b[i], a.RawRowView(i)...))
		}
		value, _, err := lp.Simplex(p.Cost, a, b, 1e-10, nil)
		want := Optimal
		switch {
		case errors.Is(err, lp.ErrInfeasible):
			want = Infeasible
		case errors.Is(err, lp.ErrUnbounded) && !hasZeroColumn(a):
			want = Unbounded
		case err != nil:
			continue
		}
		s, err := Solve(t.Context(), p)
		if err != nil || s.Status != want || want == Optimal && math.Abs(s.Objective-value) > 1e-7*(1+math.Abs(value)) {
			t.Fatalf("seed %d: got %+v, %v; simplex gives %s, %g", seed, s, err, want, value)
		}
		seen[want]++
	}
	if min(seen[Optimal], seen[Infeasible], seen[Unbounded]) < 20 {
		t.Errorf("too few of some verdict: %v", seen)
	}
}

// hasZeroColumn finds the programs that gonum may call unbounded without checking their feasibility.
func hasZeroColumn(a *mat.Dense) bool {
	for j := range a.RawMatrix().Cols {
		if mat.Norm(a.ColView(j), 1) == 0 {
			return true
		}
	}
	return false
}

// randomProblem is feasible and bounded, with rows of very different sizes, some repeated and some tight.
func randomProblem(rng *rand.Rand, n int, curved bool) *Problem {
	p, x := &Problem{}, make([]float64, n)
	for j := range x {
		x[j] = 0.1 + 3*rng.Float64()
		p.Cost = append(p.Cost, 10*rng.NormFloat64())
		p.Lower, p.Upper = append(p.Lower, x[j]*rng.Float64()), append(p.Upper, x[j]+math.Pow(10, 3*rng.Float64()-1))
		if rng.IntN(10) == 0 {
			p.Lower[j], p.Upper[j] = x[j], x[j]
		}
	}
	for range rng.IntN(n) {
		i, j, u, v := rng.IntN(n), rng.IntN(n), rng.NormFloat64(), rng.NormFloat64()
		if i != j {
			p.Quadratic = append(p.Quadratic, Entry{i, i, u * u}, Entry{i, j, u * v}, Entry{j, j, v * v})
		}
	}
	randomRow := func() (r Row) {
		size := math.Pow(10, 4*rng.Float64()-2)
		for range 1 + rng.IntN(4) {
			t := Term{rng.IntN(n), size * rng.NormFloat64()}
			r.Terms, r.Bound = append(r.Terms, t), r.Bound+t.Value*x[t.Var]
		}
		return r
	}
	for range rng.IntN(n/2 + 1) {
		if p.Equal = append(p.Equal, randomRow()); rng.IntN(8) == 0 {
			p.Equal = append(p.Equal, p.Equal[0])
		}
	}
	for range rng.IntN(2 * n) {
		r := randomRow()
		if i, j := rng.IntN(n), rng.IntN(n); curved && i != j && rng.IntN(2) == 0 {
			r.Curves = []Curve{[]Curve{Square(i, 5), exponential(i, 2*rng.Float64()-1), squareOver(i, j)}[rng.IntN(3)]}
			r.Bound += addCurves(r.Curves, x, make([]float64, n), 0) + 0.01
		}
		r.Bound += float64(rng.IntN(3))
		p.AtMost = append(p.AtMost, r)
	}
	if curved {
		p.Curves = []Curve{exponential(0, 0.5)}
	}
	return p
}

func TestOptimalityConditions(t *testing.T) {
	for name, curved := range map[string]bool{"quadratic": false, "curved": true} {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(150) {
				rng := rand.New(rand.NewPCG(seed, 1))
				mustSolve(t, new(Solver), randomProblem(rng, 2+rng.IntN(40), curved))
			}
		})
	}
}

func TestBarrierAlone(t *testing.T) {
	for seed := range uint64(30) {
		p := randomProblem(rand.New(rand.NewPCG(seed, 3)), 20, true)
		var s Solver
		want := mustSolve(t, &s, p).Objective
		r := newInterior(&s.model, &s.system)
		status, err := r.attempt(t.Context(), nil, r.barrier, 1e-9, 60)
		if got := s.finish(r, status); err != nil || !status.Solved() || math.Abs(got.Objective-want) > 1e-5*(1+math.Abs(want)) {
			t.Errorf("seed %d: %s, %v at %g; want %g", seed, status, err, got.Objective, want)
		}
	}
}

func TestSimilarProblemsTakeFewSteps(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	p := randomProblem(rng, 60, false)
	for j := range p.Cost {
		p.Quadratic = append(p.Quadratic, Entry{j, j, 1})
	}
	var solver Solver
	var cold, warm int
	for range 20 {
		for j := range p.Cost {
			p.Cost[j] += 0.02 * rng.NormFloat64()
		}
		warm += mustSolve(t, &solver, p).Iterations
		cold += mustSolve(t, new(Solver), p).Iterations
	}
	if 2*warm > cold {
		t.Errorf("%d steps warm, %d cold", warm, cold)
	}
}

func TestRefusals(t *testing.T) {
	for name, p := range map[string]*Problem{
		"NaN cost":        {Cost: []float64{math.NaN()}},
		"short bounds":    {Cost: []float64{1, 1}, Lower: []float64{0}},
		"stray variable":  {Cost: []float64{1}, AtMost: []Row{row(1, 0, 1)}},
		"stray entry":     {Cost: []float64{1}, Quadratic: []Entry{{0, 1, 1}}},
		"curved equality": {Cost: []float64{1}, Equal: []Row{{Curves: []Curve{Square(0, 1)}}}},
	} {
		if _, err := Solve(t.Context(), p); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Solve(ctx, &Problem{Cost: []float64{1}, Lower: []float64{0}}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}
