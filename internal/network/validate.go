package network

import (
	"errors"
	"fmt"
	"math"

	"wardrop/internal/fault"
)

// Index is a network's ids resolved to positions in Nodes and Links.
type Index struct {
	Node map[string]int32
	Link map[string]int32
	// From and To hold, by link, the positions of its end nodes.
	From, To []int32
	// Origin and Destination hold the same by row of Demand.
	Origin, Destination []int32
}

// Validate reports the first record that is malformed or that names something
// absent. A valid network may still be unfit for a task: see [Diagnose].
func (n *Network) Validate() error {
	_, err := n.Index()
	return err
}

// Index validates the network and resolves its ids.
func (n *Network) Index() (*Index, error) {
	if err := nonNegative(field{"toll factor", n.TollFactor}, field{"distance factor", n.DistanceFactor}); err != nil {
		return nil, fault.Invalidf("%v", err)
	}
	ix := &Index{}
	for _, step := range []func(*Network) error{ix.addNodes, ix.addLinks, ix.addDemand} {
		if err := step(n); err != nil {
			return nil, err
		}
	}
	return ix, nil
}

func (ix *Index) addNodes(n *Network) error {
	ix.Node = make(map[string]int32, len(n.Nodes))
	for i := range n.Nodes {
		node := &n.Nodes[i]
		if err := node.Check(); err != nil {
			return fault.Invalidf("node %q: %v", node.ID, err)
		}
		if ix.Node[node.ID] = int32(i); len(ix.Node) != i+1 {
			return fault.Invalidf("two nodes have the id %q", node.ID)
		}
	}
	return nil
}

func (ix *Index) addLinks(n *Network) error {
	ix.Link = make(map[string]int32, len(n.Links))
	ix.From, ix.To = make([]int32, len(n.Links)), make([]int32, len(n.Links))
	for i := range n.Links {
		l := &n.Links[i]
		if err := l.Check(); err != nil {
			return fault.Invalidf("link %q: %v", l.ID, err)
		}
		if ix.Link[l.ID] = int32(i); len(ix.Link) != i+1 {
			return fault.Invalidf("two links have the id %q", l.ID)
		}
		var ok bool
		if ix.From[i], ok = ix.Node[l.From]; !ok {
			return fault.Invalidf("link %q starts at node %q, which is not in the network", l.ID, l.From)
		}
		if ix.To[i], ok = ix.Node[l.To]; !ok {
			return fault.Invalidf("link %q ends at node %q, which is not in the network", l.ID, l.To)
		}
	}
	return nil
}

func (ix *Index) addDemand(n *Network) error {
	ix.Origin, ix.Destination = make([]int32, len(n.Demand)), make([]int32, len(n.Demand))
	for i := range n.Demand {
		t := &n.Demand[i]
		if err := t.Check(); err != nil {
			return fault.Invalidf("demand from %q to %q: %v", t.Origin, t.Destination, err)
		}
		var ok bool
		if i > 0 && t.Origin == n.Demand[i-1].Origin {
			ix.Origin[i] = ix.Origin[i-1]
		} else if ix.Origin[i], ok = ix.Node[t.Origin]; !ok {
			return fault.Invalidf("demand starts at node %q, which is not in the network", t.Origin)
		}
		if ix.Destination[i], ok = ix.Node[t.Destination]; !ok {
			return fault.Invalidf("demand ends at node %q, which is not in the network", t.Destination)
		}
	}
	return nil
}

// Twin returns the position of the link that link i is the reverse of. It is
// false where that link is gone or no longer joins the same two nodes.
func (ix *Index) Twin(n *Network, i int) (int, bool) {
	if n.Links[i].ReverseOf == "" {
		return 0, false
	}
	j, ok := ix.Link[n.Links[i].ReverseOf]
	ok = ok && int(j) != i && n.Links[j].ReverseOf == "" && ix.From[j] == ix.To[i] && ix.To[j] == ix.From[i]
	return int(j), ok
}

// Check returns the cause, without the record's name, if a value is out of range.
func (n *Node) Check() error {
	switch {
	case n.ID == "":
		return errors.New("the id is empty")
	case n.Role != "" && n.Role != Source && n.Role != Sink:
		return fmt.Errorf("role is %q; it must be source, sink or empty", n.Role)
	case n.At != nil && !finitePoint(*n.At):
		return errors.New("the coordinates are not finite")
	}
	return nil
}

// Check returns the cause, without the record's name, if a value is out of range.
func (t *Trip) Check() error { return nonNegative(field{"trips", t.Trips}) }

// Check returns the cause, without the record's name, if a value is out of range.
func (l *Link) Check() error {
	if l.ID == "" {
		return errors.New("the id is empty")
	}
	if !l.Capacity.Infinite() {
		if err := nonNegative(field{"capacity", float64(l.Capacity)}); err != nil {
			return err
		}
	}
	err := nonNegative(
		field{"free_flow_time", l.FreeFlowTime}, field{"b", l.B}, field{"power", l.Power},
		field{"delay_at_capacity", orZero(l.DelayAtCapacity)}, field{"length", l.Length},
		field{"toll", l.Toll}, field{"toll_max", l.TollMax}, field{"expand_max", l.ExpandMax},
		field{"expand_cost", l.ExpandCost}, field{"expand_power", l.ExpandPower},
		field{"interdiction_cost", orZero(l.InterdictionCost)})
	if err != nil {
		return err
	}
	if l.ExpandExponent() < 1 {
		return fmt.Errorf("expand_power is %g; it must be at least 1, so that investment is convex", l.ExpandPower)
	}
	for _, p := range l.Bends {
		if !finitePoint(p) {
			return errors.New("the geometry is not finite")
		}
	}
	return nil
}

type field struct {
	name  string
	value float64
}

func nonNegative(fields ...field) error {
	for _, f := range fields {
		if f.value < 0 {
			return fmt.Errorf("%s is negative (%g)", f.name, f.value)
		}
		if !finite(f.value) {
			return fmt.Errorf("%s is %g; it must be a finite number", f.name, f.value)
		}
	}
	return nil
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

func finitePoint(p Point) bool { return finite(p[0]) && finite(p[1]) }

func orZero(p *float64) float64 {
	if p == nil {
		return 0
	}
	return *p
}
