package cendp

import (
	"math"

	"wardrop/internal/assign"
	"wardrop/internal/network"
)

// lever is a link whose capacity may be raised by y, at a cost of price * y^exponent.
type lever struct {
	link            int
	curve           assign.Curve
	price, exponent float64
}

func (v *lever) cost(y float64) float64 {
	if v.exponent == 1 {
		return v.price * y
	}
	return v.price * math.Pow(y, v.exponent)
}

func (v *lever) marginalCost(y float64) float64 {
	return v.price * v.exponent * math.Pow(y, v.exponent-1)
}

// relief is how fast the link's term of Beckmann's function falls as y rises.
// Its term of total travel time falls Power+1 times as fast.
func (v *lever) relief(flow, y float64) float64 {
	c := v.curve
	c.Capacity += y
	return c.Power / (c.Power + 1) * flow * c.Congestion(flow) / c.Capacity
}

// leader implements [bilevel.Leader]. Its y are added capacities.
type leader struct {
	levers []lever
	upper  []float64
	// weight is 0 under a budget, and budget is infinite under a weight.
	weight, budget float64
}

// Expandable reports whether added capacity could change the link's time.
func Expandable(l *network.Link) bool {
	return l.Open() && !l.Capacity.Infinite() && l.Delay() > 0 && l.Power > 0
}

func newLeader(p *Problem) *leader {
	net := p.Graph.Network()
	d, curves := &leader{weight: p.Weight, budget: math.Inf(1)}, assign.Times(net)
	if p.Budget != nil {
		d.weight, d.budget = 0, *p.Budget
	}
	for _, link := range p.Links {
		l := &net.Links[link]
		v, upper := lever{link, curves[link], l.ExpandCost, l.ExpandExponent()}, l.ExpandMax
		if v.price > 0 {
			upper = min(upper, math.Pow(d.budget/v.price, 1/v.exponent))
		}
		d.levers, d.upper = append(d.levers, v), append(d.upper, upper)
	}
	return d
}

func (d *leader) Upper() []float64 { return d.upper }

func (d *leader) Apply(y []float64, social, private assign.Curves) {
	for i := range d.levers {
		v := &d.levers[i]
		social[v.link].Capacity = v.curve.Capacity + y[i]
		private[v.link].Capacity = v.curve.Capacity + y[i]
	}
}

func (d *leader) spent(y []float64) (total float64) {
	for i := range d.levers {
		total += d.levers[i].cost(y[i])
	}
	return total
}

func (d *leader) Outlay(y []float64) float64 { return d.weight * d.spent(y) }

func (d *leader) Gradient(y []float64, t float64, penalised, user, gradient []float64) {
	for i := range d.levers {
		v := &d.levers[i]
		gradient[i] = d.weight*v.marginalCost(y[i]) -
			(v.curve.Power+1+t)*v.relief(penalised[v.link], y[i]) + t*v.relief(user[v.link], y[i])
	}
}

func (d *leader) Admit(y []float64) {
	if d.spent(y) > d.budget {
		d.fitBudget(y)
	}
}

// fitBudget scales what each link costs by one factor, so that they use the whole budget.
func (d *leader) fitBudget(y []float64) {
	spent := d.spent(y)
	if spent == 0 {
		return
	}
	// The margin keeps the sum within the budget in whatever order it is added up.
	factor := d.budget / spent * (1 - 1e-13)
	for i := range d.levers {
		if v := &d.levers[i]; v.price > 0 {
			y[i] *= math.Pow(factor, 1/v.exponent)
		}
	}
}

// excess implements [bilevel.Limit] for the budget.
func (d *leader) excess(y []float64, weight float64, gradient []float64) float64 {
	for i := range gradient {
		gradient[i] += weight * d.levers[i].marginalCost(y[i])
	}
	return d.spent(y) - d.budget
}
