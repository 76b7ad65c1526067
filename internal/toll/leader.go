package toll

import (
	"cmp"
	"math"
	"slices"

	"wardrop/internal/assign"
)

// Lever is one price, charged on each of its links.
type Lever struct {
	// Links are positions in the network.
	Links []int
	// Max is the highest price, in the network's unit of toll.
	Max float64
}

// leader implements [bilevel.Leader]. Its y are prices in the network's unit of toll.
type leader struct {
	levers        []Lever
	upper, metric []float64
	// most and step are [Problem.Most] and [Problem.Step].
	most int
	step float64
	// factor is the time that a unit of toll is worth.
	factor float64
}

func (l *leader) Upper() []float64 { return l.upper }

func (l *leader) Apply(y []float64, social, private assign.Curves) {
	for i, lever := range l.levers {
		for _, link := range lever.Links {
			private[link].Base = social[link].Base + l.factor*y[i]
		}
	}
}

// Outlay is nothing: tolls are transfers.
func (*leader) Outlay([]float64) float64 { return 0 }

func (l *leader) Gradient(_ []float64, t float64, penalised, user, gradient []float64) {
	for i, lever := range l.levers {
		sum := 0.0
		for _, link := range lever.Links {
			sum += penalised[link] - user[link]
		}
		gradient[i] = t * l.factor * sum
	}
}

// Admit keeps the weightiest prices, where their number is limited, and rounds them.
func (l *leader) Admit(y []float64) {
	if l.most > 0 {
		for _, i := range l.byWeight(y)[l.most:] {
			y[i] = 0
		}
	}
	if l.step > 0 {
		for i := range y {
			steps := min(math.Round(y[i]/l.step), math.Floor(l.upper[i]/l.step+1e-9))
			// Dividing gives 0.3 where multiplying would give 0.30000000000000004.
			y[i] = min(steps/(1/l.step), l.upper[i])
		}
	}
}

// byWeight orders the levers by how much the objective would miss their prices.
func (l *leader) byWeight(y []float64) []int {
	return ranked(len(y), func(i int) float64 { return y[i] * y[i] * l.metric[i] })
}

// ranked returns the numbers below n, from the highest score down.
func ranked(n int, score func(int) float64) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(score(b), score(a)) })
	return order
}
