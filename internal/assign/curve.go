package assign

import (
	"math"

	"wardrop/internal/network"
)

// Costs is the gradient of the separable convex function that a solver
// minimises. A link's cost must not be negative, nor fall as its flow rises.
type Costs interface {
	// At returns a link's cost and its finite derivative, at a flow of 0 or more.
	At(link int, flow float64) (cost, slope float64)
}

// Curve is the cost Base + Delay * (flow/Capacity)^Power.
type Curve struct{ Base, Delay, Capacity, Power float64 }

// Curves holds a Curve for each link, and implements [Costs].
type Curves []Curve

// Times returns the links' travel times.
func Times(net *network.Network) Curves {
	curves := make(Curves, len(net.Links))
	for i := range net.Links {
		switch l := &net.Links[i]; {
		case l.Capacity == 0 || l.Delay() == 0 || l.Capacity.Infinite() || l.Power == 0:
			curves[i] = Curve{Base: l.Time(0), Capacity: 1, Power: 1}
		default:
			curves[i] = Curve{l.FreeFlowTime, l.Delay(), float64(l.Capacity), l.Power}
		}
	}
	return curves
}

// SocialCosts returns what a trip costs society: time, and distance by its
// factor. Tolls are transfers, so they are left out.
func SocialCosts(net *network.Network) Curves {
	curves := Times(net)
	for i := range curves {
		curves[i].Base += net.DistanceFactor * net.Links[i].Length
	}
	return curves
}

// PrivateCosts returns what a trip costs its maker. Their minimum is the user
// equilibrium.
func PrivateCosts(net *network.Network) Curves {
	curves := SocialCosts(net)
	for i := range curves {
		curves[i].Base += net.TollFactor * net.Links[i].Toll
	}
	return curves
}

// Marginal returns the derivatives of flow times cost. Their minimum is the
// system optimum.
func (cs Curves) Marginal() Curves {
	marginal := make(Curves, len(cs))
	for i, c := range cs {
		c.Delay *= 1 + c.Power
		marginal[i] = c
	}
	return marginal
}

// At implements [Costs].
func (cs Curves) At(link int, flow float64) (cost, slope float64) { return cs[link].At(flow) }

// Total returns the sum of flow times cost.
func (cs Curves) Total(flows []float64) float64 {
	total := 0.0
	for i, x := range flows {
		total += x * (cs[i].Base + cs[i].Congestion(x))
	}
	return total
}

// Beckmann returns the sum of each cost's integral from 0 to its flow.
func (cs Curves) Beckmann(flows []float64) float64 {
	total := 0.0
	for i, x := range flows {
		total += x * (cs[i].Base + cs[i].Congestion(x)/(cs[i].Power+1))
	}
	return total
}

// Values returns each link's cost at its flow.
func (cs Curves) Values(flows []float64) []float64 {
	values := make([]float64, len(flows))
	for i, x := range flows {
		values[i] = cs[i].Base + cs[i].Congestion(x)
	}
	return values
}

// Congestion returns the part of the cost that grows with flow.
func (c *Curve) Congestion(flow float64) float64 {
	r := flow / c.Capacity
	switch c.Power {
	case 4:
		r *= r
		return c.Delay * r * r
	case 1:
		return c.Delay * r
	case 2:
		return c.Delay * r * r
	}
	// Half the time of math.Pow, and accurate to a few units in the last place.
	return c.Delay * math.Exp(c.Power*math.Log(r))
}

// At returns the cost and its derivative.
func (c *Curve) At(flow float64) (cost, slope float64) {
	// The slope at 0 is infinite for a power below 1, so it is taken just above.
	if floor := 1e-12 * c.Capacity; flow < floor {
		if c.Power <= 1 {
			slope = c.Power * c.Congestion(floor) / floor
		}
		if flow == 0 {
			return c.Base, slope
		}
	}
	congestion := c.Congestion(flow)
	return c.Base + congestion, c.Power * congestion / flow
}
