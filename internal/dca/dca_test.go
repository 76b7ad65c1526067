package dca

import (
	"context"
	"errors"
	"math"
	"testing"
	"time"
)

// rosenbrock has its minimum at (1, 1), and at (0.5, 0.25) where x is at most 0.5.
func rosenbrock(upper []float64) Smooth {
	return Smooth{
		Evaluate: func(z, g []float64) (float64, error) {
			a, b := 1-z[0], z[1]-z[0]*z[0]
			g[0], g[1] = -2*a-40*b*z[0], 20*b
			return a*a + 10*b*b, nil
		},
		Project: func(z []float64) error { Clip(z, upper); return nil },
	}
}

func TestEveryLoopFindsTheKnownMinimum(t *testing.T) {
	ctx, stop := context.Background(), Stop{MaxIterations: 20_000, MoveTol: 1e-9}
	rho := func(accelerated bool) func(z, upper []float64) (Outcome, error) {
		return func(z, upper []float64) (Outcome, error) {
			return Rho{First: 1, Least: 1e-6, Lower: 2, Raise: 2, Accelerated: accelerated, Memory: 2}.Minimise(ctx, rosenbrock(upper), z, stop)
		}
	}
	iterations := map[string]int{}
	for name, minimise := range map[string]func(z, upper []float64) (Outcome, error){
		"DCA-ρ": rho(false), "ADCA-ρ": rho(true),
		"secant": func(z, upper []float64) (Outcome, error) {
			return (&Secant{Upper: upper}).Minimise(ctx, rosenbrock(upper), z, stop)
		},
		"general": func(z, upper []float64) (Outcome, error) {
			p, g := rosenbrock(upper), make([]float64, 2)
			return General{Step: func(w, next []float64) (float64, error) {
				Clip(w, upper)
				_, _ = p.Evaluate(w, g)
				next[0], next[1] = w[0]-g[0]/500, w[1]-g[1]/500
				Clip(next, upper)
				return p.Evaluate(next, g)
			}}.Minimise(ctx, z, stop)
		},
	} {
		for _, x := range []float64{1, 0.5} {
			z := []float64{0, 1.5}
			out, err := minimise(z, []float64{map[float64]float64{1: 2, 0.5: 0.5}[x], 2})
			if err != nil || out.Status != Converged || math.Hypot(z[0]-x, z[1]-x*x) > 1e-5 {
				t.Errorf("%s: %+v, %v at %v; want (%g, %g)", name, out, err, z, x, x*x)
			}
			iterations[name] += out.Iterations
		}
	}
	if iterations["secant"] >= iterations["ADCA-ρ"] || iterations["ADCA-ρ"] >= iterations["DCA-ρ"] {
		t.Errorf("acceleration does not pay: %v", iterations)
	}
}

func TestDriveSaysWhyItStopped(t *testing.T) {
	live := context.Background()
	cancelled, cancel := context.WithCancel(live)
	cancel()
	late, release := context.WithDeadline(live, time.Unix(0, 0))
	defer release()
	for _, c := range []struct {
		ctx  context.Context
		step func(k int) Step
		want Outcome
	}{
		{live, func(k int) Step { return Step{Value: -float64(k), Move: float64(3 - k)} }, Outcome{Converged, 4, -3}},
		{live, func(int) Step { return Step{Value: 5, Move: 1} }, Outcome{Stalled, 3, 5}},
		{live, func(int) Step { return Step{Value: 5, Unsettled: true} }, Outcome{IterationLimit, 9, 5}},
		{cancelled, nil, Outcome{Status: Cancelled}},
		{late, nil, Outcome{Status: TimeLimit}},
	} {
		got, err := Drive(c.ctx, Stop{MaxIterations: 9, Patience: 2, ValueTol: 0.1}, func(k int) (Step, error) { return c.step(k), nil })
		if err != nil || got != c.want {
			t.Errorf("got %+v, %v; want %+v", got, err, c.want)
		}
	}
	broken := errors.New("broken")
	if _, err := Drive(live, Stop{}, func(int) (Step, error) { return Step{}, broken }); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}
