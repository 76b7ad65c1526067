package mpec

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"wardrop/internal/convex"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

func draw(n int, next func() float64) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = next()
	}
	return v
}

// gram returns RᵀR/n + shift·I for a random normal R of order n.
func gram(random *rand.Rand, n int, shift float64) Matrix {
	return gramOf(draw(n*n, random.NormFloat64), n, float64(n), shift)
}

// gramOf returns RᵀR/divisor + shift·I, given R by columns.
func gramOf(r []float64, n int, divisor, shift float64) Matrix {
	return fill(n, n, func(i, j int) float64 {
		v := floats.Dot(r[i*n:(i+1)*n], r[j*n:(j+1)*n]) / divisor
		if i == j {
			v += shift
		}
		return v
	})
}

// InverseQP returns the LPCC (34) of Jara-Moroni, Pang and Wächter, with m pairs:
// find the x, b and c nearest to noisy targets, in the 1-norm, such that x
// minimises ½ xᵀQx + c·x subject to Ax ≥ b. Their bounds, which serve an integer
// program, are left out.
func InverseQP(m, seed int) *QPLCC {
	random, n := seeded(seed), max(1, 3*m/4)
	q := gram(random, n, 0.5)
	a := fill(m, n, func(int, int) float64 {
		if random.IntN(n) >= 10 {
			return 0
		}
		return random.Float64()
	})
	// The free variables are (x, b, c), then a bound on each one's distance from its target.
	size := 2*n + m
	x := draw(n, random.NormFloat64)
	b, c := a.times(x), q.times(x)
	floats.Scale(-1, c)
	var transposed []convex.Entry
	for i, row := range a.Rows {
		multiplier := 10 * random.Float64()
		if random.IntN(2) == 0 {
			b[i], multiplier = b[i]-multiplier, 0
		}
		for _, t := range row {
			c[t.Var] += t.Value * multiplier
			transposed = append(transposed, convex.Entry{Row: t.Var, Col: i, Value: -t.Value})
		}
	}
	target := slices.Concat(x, b, c)
	floats.Add(target, draw(size, random.NormFloat64))
	identity := func(n int, sign float64, down, right int) []convex.Entry {
		return newMatrix(n, n, diagonal(n, sign)).entries(1, down, right)
	}
	return &QPLCC{
		P: newMatrix(2*size+m, 2*size+m, nil), CostX: append(make([]float64, size), slices.Repeat([]float64{1}, size)...), CostY: make([]float64, m),
		A: newMatrix(2*size, 2*size, slices.Concat(identity(size, 1, 0, 0), identity(size, -1, 0, size), identity(size, -1, size, 0), identity(size, -1, size, size))),
		B: newMatrix(2*size, m, nil), OffsetA: append(floats.ScaleTo(make([]float64, size), -1, target), target...),
		E: newMatrix(n, 2*size, append(q.entries(1, 0, 0), identity(n, 1, 0, n+m)...)), F: newMatrix(n, m, transposed), OffsetE: make([]float64, n),
		N: newMatrix(m, 2*size, append(a.entries(1, 0, 0), identity(m, -1, 0, n)...)), M: newMatrix(m, m, nil), Q: make([]float64, m),
	}
}

// randomQPLCC returns a convex QPLCC with n free variables and m pairs. Its M is
// positive definite, so every x has a y.
func randomQPLCC(n, m, seed int) *QPLCC {
	random := seeded(seed)
	return &QPLCC{
		P: gram(random, n+m, 0.1), CostX: draw(n, random.NormFloat64), CostY: draw(m, random.NormFloat64),
		A: newMatrix(0, n, nil), B: newMatrix(0, m, nil), E: newMatrix(0, n, nil), F: newMatrix(0, m, nil),
		N: fill(m, n, func(int, int) float64 { return random.NormFloat64() }), M: gram(random, m, 0.5), Q: draw(m, random.NormFloat64),
	}
}

// RandomEiCP returns a problem with B = I and an asymmetric A of order n, with a
// diagonal and four more normal entries in each row, within band places of it.
func RandomEiCP(n, band, seed int) *EiCP {
	random := seeded(seed)
	var entries []convex.Entry
	for i := range n {
		entries = append(entries, convex.Entry{Row: i, Col: i, Value: random.NormFloat64()})
		for range 4 {
			first, last := max(0, i-band), min(n-1, i+band)
			entries = append(entries, convex.Entry{Row: i, Col: first + random.IntN(last-first+1), Value: random.NormFloat64()})
		}
	}
	return withIdentity(newMatrix(n, n, entries))
}

// Brusselator returns a problem with B = I, and for A the Jacobian of the
// Brusselator's reaction and diffusion on a square grid, of order 2 side². The
// thesis's "rdb" matrices come from this model.
func Brusselator(side int) *EiCP {
	const a, b, length = 2, 5.45, 0.5
	n, h := 2*side*side, length/float64(side+1)
	var entries []convex.Entry
	add := func(i, j int, v float64) { entries = append(entries, convex.Entry{Row: i, Col: j, Value: v}) }
	for cell := range side * side {
		u, v := 2*cell, 2*cell+1
		add(u, u, b-1)
		add(u, v, a*a)
		add(v, u, -b)
		add(v, v, -a*a)
		for species, diffusion := range []float64{0.008 / (h * h), 0.004 / (h * h)} {
			add(u+species, u+species, -4*diffusion)
			for _, step := range [][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
				if x, y := cell%side+step[0], cell/side+step[1]; min(x, y) >= 0 && max(x, y) < side {
					add(u+species, 2*(y*side+x)+species, diffusion)
				}
			}
		}
	}
	return withIdentity(newMatrix(n, n, entries))
}

// RandomCournot returns a market of n firms and m materials, with the constants
// of Muu and others (section 4). They do not say how their objective was drawn.
// Here each Q is RᵀR, with R and the linear costs uniform on [0, 1]; or, if inside
// is set, it draws each output and material toward a random target, so that the
// best y tends to lie inside its box, which is much harder to prove.
func RandomCournot(m, n int, inside bool, seed int) *Cournot {
	random := seeded(seed)
	p := &Cournot{
		Alpha: 10, Beta: 0.125, C: fill(n, m, func(int, int) float64 { return random.Float64() }),
		MaxX: slices.Repeat([]float64{5}, n), MaxY: slices.Repeat([]float64{5}, m), Q1: gram(random, n, 0.1), Q2: gram(random, m, 0.1),
	}
	if p.CostX, p.CostY = draw(n, random.Float64), draw(m, random.Float64); inside {
		p.CostX, p.CostY = p.Q1.times(p.CostX), p.Q2.times(p.CostY)
		floats.Scale(-5, p.CostX)
		floats.Scale(-5, p.CostY)
	} else {
		p.Q1, p.Q2 = gramOf(draw(n*n, random.Float64), n, 1, 0), gramOf(draw(m*m, random.Float64), m, 1, 0)
	}
	return p
}

// RandomAVE returns an equation with a solution, drawn as in Abdallah, Haddou and
// Migot (section 6.2): A uniform on [-10, 10], and x on [-1, 1].
func RandomAVE(n, seed int) *AVE {
	random := seeded(seed)
	p := &AVE{A: fill(n, n, func(int, int) float64 { return 20*random.Float64() - 10 })}
	x := draw(n, func() float64 { return 2*random.Float64() - 1 })
	p.B = p.A.times(x)
	for i, v := range x {
		p.B[i] -= math.Abs(v)
	}
	return p
}

// randomLCP returns a problem with one solution: its M is asymmetric and positive definite.
func randomLCP(n, seed int) *LCP {
	random := seeded(seed)
	entries := gram(random, n, 0.1).entries(1, 0, 0)
	for range n {
		i, j, v := random.IntN(n), random.IntN(n), random.NormFloat64()
		entries = append(entries, convex.Entry{Row: i, Col: j, Value: v}, convex.Entry{Row: j, Col: i, Value: -v})
	}
	return &LCP{M: newMatrix(n, n, entries), Q: draw(n, random.NormFloat64)}
}

// CubicChain returns the problem P1 of Abdallah, Haddou and Migot (section 6.4),
// or P2 if it fades: Fᵢ = 2xᵢ - xᵢ₋₁ - xᵢ₊₁ + xᵢ³/3 - bᵢ, with bᵢ = (-1)ⁱ, over √i in P2.
func CubicChain(n int, fades bool) *NCP {
	p := &NCP{}
	for i := 1; i <= n; i++ {
		b := float64(1 - 2*(i%2))
		if fades {
			b /= math.Sqrt(float64(i))
		}
		text := fmt.Sprintf("2*x%d + x%[1]d^3/3", i)
		for _, j := range []int{i - 1, i + 1} {
			if j >= 1 && j <= n {
				text += fmt.Sprintf(" - x%d", j)
			}
		}
		p.F = append(p.F, must(parsePolynomial(fmt.Sprintf("%s %+g", text, -b), n)))
	}
	return p
}

// must is for text that this package wrote itself.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
