package mpec

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"wardrop/internal/dca"
	"wardrop/internal/sharedtest"
)

// leadersCost lets each firm in turn make its best reply, from the outputs x, until none moves.
func leadersCost(p *Cournot, x, y []float64) float64 {
	costs := p.C.times(y)
	for moved := 1.0; moved > 1e-11; {
		moved = 0
		for j := range x {
			others := floats.Sum(x) - x[j]
			reply := max(0, min((p.Alpha-costs[j]-p.Beta*others)/(2*p.Beta), p.MaxX[j]))
			moved, x[j] = max(moved, math.Abs(reply-x[j])), reply
		}
	}
	return floats.Dot(x, p.Q1.times(x))/2 + floats.Dot(y, p.Q2.times(y))/2 + floats.Dot(p.CostX, x) + floats.Dot(p.CostY, y)
}

func checkCertificate(t failer, p *Cournot, r *Result, gap float64) {
	t.Helper()
	want := leadersCost(p, make([]float64, len(p.MaxX)), r.Y)
	if r.Status != dca.Optimal || !near(r.Objective, want, 1e-7) || r.Objective-*r.LowerBound > gap*(math.Abs(r.Objective)+1) {
		t.Fatalf("%s: %s at %v with the bound %v; its y costs %v", r.Method, r.Status, r.Objective, *r.LowerBound, want)
	}
	for i, y := range r.Y {
		if y < 0 || y > p.MaxY[i] {
			t.Fatalf("%s: y is %v", r.Method, r.Y)
		}
	}
}

func TestBranchAndBoundAgainstAGrid(t *testing.T) {
	sharedtest.Check(t, 8, func(t *rapid.T) {
		p := RandomCournot(2, rapid.IntRange(2, 12).Draw(t, "firms"), rapid.Bool().Draw(t, "inside"), rapid.IntRange(0, 1000).Draw(t, "seed"))
		const steps = 80
		x, least := make([]float64, len(p.MaxX)), math.Inf(1)
		for i := range (steps + 1) * (steps + 1) {
			least = min(least, leadersCost(p, x, []float64{p.MaxY[0] * float64(i%(steps+1)) / steps, p.MaxY[1] * float64(i/(steps+1)) / steps}))
		}
		for method, gap := range map[string]float64{"bb-hull": 1e-6, "bb-envelope": 1e-2} {
			r := solve(t, p, Options{Method: method, Gap: gap})
			if checkCertificate(t, p, r, gap); *r.LowerBound > least+1e-7*(1+math.Abs(least)) {
				t.Fatalf("%s: the bound is %v, and the grid has %v", method, *r.LowerBound, least)
			}
		}
	})
}

func TestNoBoxsBoundIsAboveAPointInIt(t *testing.T) {
	sharedtest.Check(t, 40, func(t *rapid.T) {
		seed := rapid.IntRange(0, 1000).Draw(t, "seed")
		p, random := RandomCournot(3, rapid.IntRange(1, 30).Draw(t, "firms"), true, seed), seeded(seed)
		width := rapid.Float64Range(0.01, 5).Draw(t, "width")
		low := draw(3, func() float64 { return (5 - width) * random.Float64() })
		high := slices.Clone(low)
		floats.AddConst(width, high)
		for _, relax := range []relaxation{newHull(p), newEnvelope(p)} {
			b := &box{low: low, high: high, y: low, bound: math.Inf(-1)}
			if err := relax.tighten(t.Context(), b); err != nil {
				t.Fatal(err)
			}
			x, y := make([]float64, len(p.MaxX)), b.y
			for range 20 {
				if cost := leadersCost(p, x, y); b.bound > cost+1e-6*(1+math.Abs(cost)) {
					t.Fatalf("%T: the bound is %v, and %v costs %v", relax, b.bound, y, cost)
				}
				y = floats.AddScaledTo(make([]float64, 3), low, width, draw(3, random.Float64))
			}
		}
	})
}

// The paper's problem 6 has this size. BenchmarkMarket times it.
func TestMarketOf100FirmsAnd5Materials(t *testing.T) {
	p := RandomCournot(5, 100, false, 1)
	checkCertificate(t, p, solve(t, p, Options{}), 1e-4)
}

func BenchmarkMarket(b *testing.B) {
	p := RandomCournot(5, 100, true, 1)
	for b.Loop() {
		solve(b, p, Options{})
	}
}
