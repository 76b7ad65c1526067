package convex

import (
	"context"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"wardrop/internal/sharedtest"
)

func TestLDLAgreesWithDenseSolve(t *testing.T) {
	sharedtest.Check(t, 100, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
		n, m, density := 1+rng.IntN(40), rng.IntN(40), rng.Float64()*rng.Float64()
		var rows, cols []int32
		var values []float64
		dense := mat.NewDense(n+m, n+m, nil)
		add := func(i, j int, v float64) {
			rows, cols, values = append(rows, int32(i)), append(cols, int32(j)), append(values, v)
			dense.Set(i, j, v)
			dense.Set(j, i, v)
		}
		b := make([]float64, n+m)
		for i := range b {
			if b[i] = rng.NormFloat64(); i < n {
				add(i, i, float64(n))
			} else {
				add(i, i, -1)
			}
			for j := range min(i, n) {
				if rng.Float64() < density {
					add(i, j, rng.Float64())
				}
			}
		}
		var want mat.VecDense
		if err := want.SolveVec(dense, mat.NewVecDense(n+m, b)); err != nil {
			t.Fatal(err)
		}
		f, err := newLDL(n+m, n, rows, cols)
		if err != nil {
			t.Fatal(err)
		}
		if err := f.factor(context.Background(), values); err != nil {
			t.Fatal(err)
		}
		if f.solve(b); !floats.EqualApprox(b, want.RawVector().Data, 1e-9) {
			t.Fatalf("got %v, want %v", b, want.RawVector().Data)
		}
	})
}

func TestOrderReducesFill(t *testing.T) {
	// In its own order a grid fills a band, side³ entries; a hub placed first fills everything.
	const side = 60
	var rows, cols []int32
	for i := int32(1); i <= side*side; i++ {
		rows, cols = append(rows, i, i), append(cols, 0, max(0, i-side))
		if i%side != 1 {
			rows, cols = append(rows, i), append(cols, i-1)
		}
	}
	f, err := newLDL(side*side+1, 0, rows, cols)
	if err != nil {
		t.Fatal(err)
	}
	tail := len(f.d) - f.head
	if entries := len(f.rows) + tail*(tail+1)/2; entries > side*side*side/3 {
		t.Errorf("the factor has %d entries; the band has %d", entries, side*side*side)
	}
}

func BenchmarkSolve(b *testing.B) {
	p := randomProblem(rand.New(rand.NewPCG(1, 1)), 2000, false)
	for b.Loop() {
		mustSolve(b, new(Solver), p)
	}
}
